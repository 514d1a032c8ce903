// Macro expansion, a token at a time, so that its reader can pass over a function's body unexpanded.
import { MAX_MACRO_DEPTH } from "../base/limits.js";
import { lex } from "./lexer.js";
import { bodyOf, type MacroBody, type MacroSource } from "./macro.js";
import { AFTER_UNKNOWN_MACRO, DOUBTFUL, EXPANDED, FROM_MACRO, type Hidden, type Token } from "./token.js";

/** Tokens that the macros of one file may give. */
const MAX_EXPANDED_TOKENS = 2_000_000;
const MAX_PASTED_LENGTH = 1024;

export interface Expansions {
  /** The macro names that were written in the text and expanded. */
  readonly invoked: Token[];
  budget: number;
  /** The limit that stopped an expansion. */
  exceeded?: string;
}

export const newExpansions = (budget = MAX_EXPANDED_TOKENS): Expansions => ({ invoked: [], budget });

export class Expander {
  /** The next token of the input. It may be moved while `idle`. */
  position = 0;
  /** What expansions gave, last first. */
  private readonly pending: Token[] = [];

  constructor(
    readonly input: readonly Token[],
    private readonly macros: MacroSource,
    readonly expansions: Expansions = newExpansions(),
    private readonly nesting = 0,
  ) {}

  get idle(): boolean {
    return this.pending.length === 0;
  }

  next(): Token | undefined {
    for (;;) {
      const token = this.nextRaw();
      if (token?.kind !== "name" || !this.expand(token)) return token;
    }
  }

  /** The next token as it stands. */
  nextRaw(): Token | undefined {
    return this.pending.pop() ?? this.input[this.position++];
  }

  peekRaw(ahead = 0): Token | undefined {
    const { pending } = this;
    return ahead < pending.length
      ? pending[pending.length - 1 - ahead]
      : this.input[this.position + ahead - pending.length];
  }

  all(): Token[] {
    const tokens: Token[] = [];
    for (let token = this.next(); token; token = this.next()) tokens.push(token);
    return tokens;
  }

  private expand(name: Token): boolean {
    const macro = this.macros(name.text, name.segment);
    if (!macro || hides(name.hidden, name.text)) return false;
    const body = bodyOf(macro.text);
    if (body.parameters && this.peekRaw()?.text !== "(") return false;

    const depth = (name.hidden?.depth ?? 0) + 1;
    if (depth + this.nesting > MAX_MACRO_DEPTH || this.expansions.budget <= 0) {
      this.expansions.exceeded =
        this.expansions.budget <= 0
          ? `its macros expand to more than the limit of ${MAX_EXPANDED_TOKENS} tokens`
          : `its macros are nested deeper than the limit of ${MAX_MACRO_DEPTH}`;
      name.marks |= AFTER_UNKNOWN_MACRO | DOUBTFUL;
      return false;
    }
    if (!(name.marks & FROM_MACRO)) this.expansions.invoked.push(name);
    const values = body.parameters ? this.readArguments(body) : [];
    const result = this.substitute(body, values, name);
    const hidden: Hidden = { name: name.text, depth, outer: name.hidden };
    const marks = EXPANDED | (name.marks & DOUBTFUL) | (macro.doubtful ? DOUBTFUL : 0);
    this.expansions.budget -= result.length + 1;
    for (let i = result.length - 1; i >= 0; i--) {
      const { kind, text, line, marks: own } = result[i]!;
      this.pending.push({ kind, text, offset: name.offset, line, segment: name.segment, marks: marks | own, hidden });
    }
    const following = this.peekRaw();
    if (macro.doubtful && result.length === 0 && following) following.marks |= AFTER_UNKNOWN_MACRO;
    return true;
  }

  private readArguments({ parameters = [], variadic }: MacroBody): Token[][] {
    const values: Token[][] = [[]];
    this.nextRaw();
    for (let depth = 0, token = this.nextRaw(); token; token = this.nextRaw()) {
      if (token.text === ")" && depth-- === 0) break;
      if (token.text === "(") depth++;
      if (token.text === "," && depth === 0 && !(variadic && values.length === parameters.length)) values.push([]);
      else values.at(-1)!.push(token);
    }
    return values;
  }

  private substitute({ parameters = [], variadic, tokens }: MacroBody, values: Token[][], name: Token): Token[] {
    const result: Token[] = [];
    const expanded: Token[][] = [];
    const make = (kind: Token["kind"], text: string): Token => ({ ...name, kind, text, marks: FROM_MACRO });
    const rest = variadic ? (values[parameters.length - 1] ?? []) : [];
    let paste = false;
    let leftIsEmpty = false;
    let optionalDepth = 0;

    for (let at = 0; at < tokens.length && result.length < this.expansions.budget; at++) {
      const token = tokens[at]!;
      if (token.text === "##") {
        paste = true;
        continue;
      }
      if (token.text === "__VA_OPT__" && tokens[at + 1]?.text === "(") {
        optionalDepth = 1;
        at++;
        continue;
      }
      if (optionalDepth > 0) {
        optionalDepth += token.text === "(" ? 1 : token.text === ")" ? -1 : 0;
        if (optionalDepth === 0 || rest.length === 0) continue;
      }

      const index = token.kind === "name" ? parameters.indexOf(token.text) : -1;
      const quoted = token.text === "#" ? parameters.indexOf(tokens[at + 1]?.text ?? "") : -1;
      let part: Token[];
      if (quoted >= 0) {
        part = [
          make(
            "string",
            JSON.stringify(
              (values[quoted] ?? [])
                .map(({ text }) => text)
                .join("")
                .slice(0, MAX_PASTED_LENGTH),
            ),
          ),
        ];
        at++;
      } else if (index < 0) part = [make(token.kind, token.text)];
      else if (paste || tokens[at + 1]?.text === "##") part = values[index] ?? [];
      else
        part = expanded[index] ??= new Expander(
          values[index] ?? [],
          this.macros,
          this.expansions,
          this.nesting + 1,
        ).all();

      const left: Token | undefined = paste && !leftIsEmpty ? result.at(-1) : undefined;
      if (left?.text === ",") {
        // GNU's `, ## __VA_ARGS__` drops the comma when there are no arguments.
        if (part.length === 0) result.pop();
      } else if (left && part[0]) {
        const text = (result.pop()!.text + part[0].text).slice(0, MAX_PASTED_LENGTH);
        part = [make(lex(text)[0]?.kind ?? "punctuation", text), ...part.slice(1)];
      }
      for (const each of part) result.push(each);
      leftIsEmpty = part.length === 0 && !left;
      paste = false;
    }
    return result;
  }
}

function hides(hidden: Hidden | undefined, name: string): boolean {
  for (let link = hidden; link; link = link.outer) if (link.name === name) return true;
  return false;
}
