// Parses and inspects the text of a macro's definition.
import { lex } from "./lexer.js";
import { closing, type Token } from "./token.js";

export interface MacroDefinition {
  /** What follows the name in its `#define`: the parameters, if any, and the body. */
  readonly text: string;
  /** Whether the real build may define the macro differently at this point, or not at all. */
  readonly isUncertain: boolean;
  /** Whether the only doubt is whether it expands to `extern` or to nothing, leaving attributes aside. */
  readonly mayBeExtern?: boolean;
}

/** Looks up the macro that a name stands for in one segment of the file being parsed. Undefined if there is none. */
export type MacroSource = (name: string, segment: number) => MacroDefinition | undefined;

export interface MacroBody {
  /** Undefined for an object-like macro. An unnamed `...` is listed as `__VA_ARGS__`. */
  readonly parameters?: readonly string[];
  readonly variadic: boolean;
  readonly tokens: readonly Token[];
}

const MAX_CACHED_BODIES = 50_000;
const bodies = new Map<string, MacroBody>();

/** Parses a `MacroDefinition.text` into its parameters and replacement list. Results are cached. */
export function parseMacro(text: string): MacroBody {
  let body = bodies.get(text);
  if (!body) {
    if (bodies.size > MAX_CACHED_BODIES) bodies.clear();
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

/**
 * Reduces a definition to what affects parsing, so that two definitions can be compared. Attributes, pragmas, parameter
 * names and the values of literals are dropped, so these two are equal:
 *
 *   #define API __attribute__((visibility("default")))
 *   #define API
 *
 * A definition that mentions `weak`, `alias` or `selectany` affects linking, and is returned unchanged.
 */
export function normalizeBody(text: string): string {
  if (/weak|alias|selectany/.test(text)) return text;
  const { parameters, tokens } = parseMacro(text);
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
  const { parameters, tokens } = parseMacro(text);
  return tokens
    .filter((token) => token.kind === "name" && !parameters?.includes(token.text))
    .map((token) => token.text);
}

/** A pattern for each name that the macro builds with `##`. For a parameter `x`, `get_##x` gives `/^get_(.*)$/`. */
export function pastedNames(text: string): RegExp[] {
  if (!text.includes("##")) return [];
  const { parameters, tokens } = parseMacro(text);
  const patterns: RegExp[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const parts = [tokens[at]!];
    for (; tokens[at + 1]?.text === "##" && tokens[at + 2]; at += 2) parts.push(tokens[at + 2]!);
    if (parts.length < 2 || !parts.every((part) => /^\w+$/.test(part.text))) continue;
    const source = parts.map((part) => (parameters?.includes(part.text) ? ".*" : part.text)).join("");
    patterns.push(new RegExp(`^${source.replace(/(\.\*)+/g, "(.*)")}$`));
  }
  return patterns;
}
