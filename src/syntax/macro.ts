// A macro's definition, as the expander needs it.
import { lex } from "./lexer.js";
import { closing, type Token } from "./token.js";

export interface MacroDefinition {
  /** What follows the name in its `#define`: the parameters, if any, and the body. */
  readonly text: string;
  /** It may have another meaning here, or none. */
  readonly doubtful: boolean;
}

/** The macro that a name stands for in a segment of the file that is being read. */
export type MacroSource = (name: string, segment: number) => MacroDefinition | undefined;

export interface MacroBody {
  readonly parameters?: readonly string[];
  readonly variadic: boolean;
  readonly tokens: readonly Token[];
}

const MAX_REMEMBERED = 50_000;
const bodies = new Map<string, MacroBody>();

export function bodyOf(text: string): MacroBody {
  let body = bodies.get(text);
  if (!body) {
    if (bodies.size > MAX_REMEMBERED) bodies.clear();
    bodies.set(text, (body = readBody(text)));
  }
  return body;
}

function readBody(text: string): MacroBody {
  const tokens = lex(text);
  // A macro is function-like only if its parenthesis follows its name with no space between.
  const close = text.startsWith("(") ? tokens.findIndex((token) => token.text === ")") : -1;
  if (close < 0) return { variadic: false, tokens };
  const list = tokens.slice(1, close);
  const parameters = list.flatMap(({ kind, text: word }, at) =>
    kind === "name" ? [word] : word === "..." && list[at - 1]?.kind !== "name" ? ["__VA_ARGS__"] : [],
  );
  return { parameters, variadic: list.at(-1)?.text === "...", tokens: tokens.slice(close + 1) };
}

/** A definition without the attributes that change nothing for us. Two with one essence are read alike. */
export function normalizeBody(text: string): string {
  if (/weak|alias|selectany/.test(text)) return text;
  const { parameters, tokens } = bodyOf(text);
  const kept: string[] = [String(parameters?.length)];
  for (let at = 0; at < tokens.length; at++) {
    const { text: word, kind } = tokens[at]!;
    const next = tokens[at + 1]?.text;
    if (/^(__attribute__|__declspec|_Pragma|__pragma)$/.test(word) && next === "(")
      at = Math.max(closing(tokens, at + 1), at);
    else if (word === "[" && next === "[") at = Math.max(closing(tokens, at), at);
    else if (kind === "number" || kind === "string") kept.push(kind);
    else kept.push(parameters?.includes(word) ? `#${parameters.indexOf(word)}` : word);
  }
  return kept.join(" ");
}

/** The names in a macro's body that are not its parameters. */
export function namesIn(text: string): string[] {
  const { parameters, tokens } = bodyOf(text);
  return tokens
    .filter((token) => token.kind === "name" && !parameters?.includes(token.text))
    .map((token) => token.text);
}

/** A pattern for each name that the macro pastes together. */
export function pastedNames(text: string): RegExp[] {
  if (!text.includes("##")) return [];
  const { parameters, tokens } = bodyOf(text);
  const patterns: RegExp[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const parts = [tokens[at]!];
    for (; tokens[at + 1]?.text === "##" && tokens[at + 2]; at += 2) parts.push(tokens[at + 2]!);
    if (parts.length < 2 || !parts.every((part) => /^\w+$/.test(part.text))) continue;
    const source = parts.map((part) => (parameters?.includes(part.text) ? ".*" : part.text)).join("");
    patterns.push(new RegExp(`^${source.replace(/(\.\*)+/g, ".*")}$`));
  }
  return patterns;
}
