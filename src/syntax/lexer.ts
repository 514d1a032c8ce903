// Text to preprocessing tokens. Directives are the scanner's: this reads the code between them, and their arguments.
import { CLASSES, DIGIT, LETTER, SPACE } from "./scanner.js";

export type TokenKind = "name" | "number" | "string" | "punctuation";

export interface Token {
  readonly kind: TokenKind;
  readonly text: string;
  /** In the decoded text. What a macro gives has the offset of the macro's name. */
  readonly offset: number;
  readonly line: number;
  readonly segment: number;
  marks: number;
  /** The macros that it came through, which may not expand it again. */
  readonly hidden?: Hidden;
}

export interface Hidden {
  readonly name: string;
  readonly depth: number;
  readonly outer?: Hidden;
}

/** It came through a macro, as an argument or from the body. */
export const EXPANDED = 1;
/** It is written in a macro's body. */
export const FROM_MACRO = 2;
/** It came through a macro that may be defined otherwise, or not at all. */
export const DOUBTFUL = 4;
/** An unknown macro stood before it. */
export const OBSCURED = 8;
/** An attribute before it makes its declaration weak. */
export const WEAK = 16;
/** An attribute before it gives its declaration a body or a symbol from elsewhere. */
export const ALIASED = 32;
/** `__global__` stood before it. */
export const KERNEL = 64;

/** The words that C++ has for operators. */
export const SPELT_OUT: ReadonlyMap<string, string> = new Map(
  Object.entries({
    and: "&&",
    or: "||",
    not: "!",
    not_eq: "!=",
    bitand: "&",
    bitor: "|",
    xor: "^",
    compl: "~",
    and_eq: "&=",
    or_eq: "|=",
    xor_eq: "^=",
  }),
);

const PUNCTUATION = /\.\.\.|->\*?|<=>|<<=?|>>=?|::|##|\+\+|--|&&|\|\||[-+*/%&|^!=<>]=|\.\*|[^]/y;
const SINGLE = new Set("(){}[];,?~");
const NUMBER = /\.?\d(?:[eEpP][+-]|'\w|[\w.])*/y;
const RAW_OPENING = /"([^\s()\\"]{0,16})\(/y;
const SPLICE = /\\[ \t]*\r?\n/y;

export function lex(
  text: string,
  from = 0,
  to = text.length,
  firstLine = 1,
  segment = 0,
  tokens: Token[] = [],
): Token[] {
  let at = from;
  let line = firstLine;
  const passTo = (end: number): void => {
    for (; at < end && at < to; at++) if (text.charCodeAt(at) === 10) line++;
  };
  const endOf = (pattern: RegExp): number => {
    pattern.lastIndex = at;
    return pattern.test(text) ? pattern.lastIndex : at;
  };

  while (at < to) {
    const code = text.charCodeAt(at);
    const kindOfCode = classOf(code);
    if (kindOfCode === SPACE || code === 10) {
      if (code === 10) line++;
      at++;
      continue;
    }
    const char = text[at]!;
    if (char === "/" && text[at + 1] === "*") {
      const close = text.indexOf("*/", at + 2);
      passTo(close < 0 ? to : close + 2);
      continue;
    }
    if (char === "/" && text[at + 1] === "/") {
      passTo(lineCommentEnd(text, at));
      continue;
    }
    if (char === "\\" && endOf(SPLICE) > at) {
      passTo(SPLICE.lastIndex);
      continue;
    }

    const offset = at;
    const tokenLine = line;
    let kind: TokenKind = "punctuation";
    if (kindOfCode === LETTER) {
      while (++at < to && classOf(text.charCodeAt(at)) >= LETTER);
      kind = "name";
      if ((text[at] === '"' || text[at] === "'") && /^(u8|[uUL])?R?$/.test(text.slice(offset, at))) {
        passTo(stringEnd(text, at, text[at - 1] === "R"));
        kind = "string";
      }
    } else if (kindOfCode === DIGIT || (char === "." && classOf(text.charCodeAt(at + 1)) === DIGIT)) {
      at = endOf(NUMBER);
      kind = "number";
    } else if (char === '"' || char === "'") {
      passTo(stringEnd(text, at, false));
      kind = "string";
    } else at = SINGLE.has(char) ? at + 1 : endOf(PUNCTUATION);
    // A literal's suffix is no name of its own.
    if (kind === "string" && /^(_\w*|sv?)\b/.test(text.slice(at, at + 24))) at = endOf(/\w+/y);
    tokens.push({ kind, text: text.slice(offset, at), offset, line: tokenLine, segment, marks: 0, hidden: undefined });
  }
  return tokens;
}

/** The index of the token that closes the bracket at `open`, or -1. */
export function closing(tokens: readonly Token[], open: number): number {
  const opener = tokens[open]!.text;
  const closer = opener === "(" ? ")" : opener === "[" ? "]" : "}";
  for (let at = open, depth = 0; at < tokens.length; at++) {
    const { text } = tokens[at]!;
    if (text === opener) depth++;
    else if (text === closer && --depth === 0) return at;
  }
  return -1;
}

const classOf = (code: number): number => (code > 127 ? LETTER : (CLASSES[code] ?? 0));

function lineCommentEnd(text: string, from: number): number {
  for (let end = text.indexOf("\n", from); end >= 0; end = text.indexOf("\n", end + 1)) {
    const last = text[end - 1] === "\r" ? end - 2 : end - 1;
    // In Shift-JIS, read as Latin-1, the second byte of a letter may look like a backslash.
    const before = text.charCodeAt(last - 1);
    if (text[last] !== "\\" || (before > 127 && before < 256)) return end;
  }
  return text.length;
}

function stringEnd(text: string, open: number, raw: boolean): number {
  RAW_OPENING.lastIndex = open;
  const delimiter = raw ? RAW_OPENING.exec(text)?.[1] : undefined;
  if (delimiter !== undefined) {
    const close = text.indexOf(`)${delimiter}"`, open);
    return close < 0 ? text.length : close + delimiter.length + 2;
  }
  for (let at = open + 1; at < text.length; at++) {
    if (text[at] === text[open]) return at + 1;
    if (text[at] === "\n") return at;
    if (text[at] === "\\") at += text[at + 1] === "\r" ? 2 : 1;
  }
  return text.length;
}
