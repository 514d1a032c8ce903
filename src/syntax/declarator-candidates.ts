// Finds the places where a file may declare a name, from its tokens alone. Most mentions of a name in capitals are
// values, as in `wait(TIMEOUT)` or `{ RED, GREEN }`, and are ruled out here without parsing.
import { append, overlapTest, remember } from "../base/collections.js";
import type { Scan } from "./directives.js";
import { lex } from "./lexer.js";
import type { Token } from "./token.js";

/** One occurrence of a name, with the tokens before and after it. */
export interface DeclaratorCandidate {
  readonly line: number;
  readonly before: string;
  readonly after: string;
}

/** What the innermost open bracket encloses. */
type Bracket = "enumerators" | "values" | "declarations";

const BEFORE_VALUE = /^(return|case|else|do|sizeof|throw|goto|new|delete|co_return|co_yield|and|or|not)$/;

const candidatesByScan = new WeakMap<Scan, ReadonlyMap<string, readonly DeclaratorCandidate[]>>();

/** The occurrences of the name, outside directives, that stand where a declarator or an enumerator can. */
export const declaratorCandidates = (scan: Scan, text: string, name: string): readonly DeclaratorCandidate[] =>
  remember(candidatesByScan, scan, () => allCandidates(scan, text)).get(name) ?? [];

function allCandidates({ directives }: Scan, text: string): Map<string, DeclaratorCandidate[]> {
  const isDirective = overlapTest(
    directives.flatMap(({ line, endLine }) => Array.from({ length: endLine - line + 1 }, (_, i) => line + i)),
  );
  const tokens = lex(text).filter(({ line }) => !isDirective(line, line));
  const candidates = new Map<string, DeclaratorCandidate[]>();
  const open: Bracket[] = [];
  let isInEnumHead = false;
  for (const [at, { kind, text: word, line }] of tokens.entries()) {
    const before = tokens[at - 1];
    if (kind === "name" && before && mayPrecedeDeclarator(before, open.at(-1) ?? "declarations"))
      append(candidates, word, { line, before: before.text, after: tokens[at + 1]?.text ?? "" });
    if (word === "(" || word === "[") open.push("values");
    else if (word === "{")
      open.push(isInEnumHead ? "enumerators" : /^[=,({]$/.test(before?.text ?? "") ? "values" : "declarations");
    else if (word === ")" || word === "]" || word === "}") open.pop();
    if (word === "enum") isInEnumHead = true;
    else if (word === "{" || word === ";" || word === "=") isInEnumHead = false;
  }
  return candidates;
}

function mayPrecedeDeclarator({ kind, text }: Token, bracket: Bracket): boolean {
  if (kind === "name") return !BEFORE_VALUE.test(text);
  if (text === ",") return bracket !== "values";
  if (text === "{") return bracket === "enumerators";
  return /^(\*|&&?|>>?|::|[}\])]|\.\.\.)$/.test(text);
}
