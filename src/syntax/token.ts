// A preprocessing token, and the marks that macro expansion and attributes leave on it.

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
export const AFTER_UNKNOWN_MACRO = 8;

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
