// A preprocessing token, and the marks that macro expansion and attributes leave on it.

export type TokenKind = "name" | "number" | "string" | "punctuation";

export interface Token {
  readonly kind: TokenKind;
  readonly text: string;
  /** The offset in the decoded text. A token from a macro expansion has the offset of the invocation. */
  readonly offset: number;
  readonly line: number;
  readonly segment: number;
  /** A bit set of the flags below, such as `EXPANDED`. */
  marks: number;
  /** The macros whose expansion produced this token. They are not expanded again if the token names one of them. */
  readonly hideSet?: HideSet;
}

/** A linked list of macro names, innermost expansion first. `depth` is the length of the list. */
export interface HideSet {
  readonly name: string;
  readonly depth: number;
  readonly outer?: HideSet;
}

/** The token is the result of a macro expansion, whether it comes from an argument or from the macro's body. */
export const EXPANDED = 1;

/** The token comes from a macro's body, and not from an argument. */
export const FROM_MACRO = 2;

/** The token comes from a macro that may have a different definition in the real build, or none. */
export const FROM_UNCERTAIN_MACRO = 4;

/** A macro with an unknown definition was removed just before the token. */
export const AFTER_UNKNOWN_MACRO = 8;

/** An attribute before the token, such as `weak` or `selectany`, lets its declaration have several definitions. */
export const WEAK = 16;

/** An attribute or `asm` label before the token gives its declaration another symbol, or a definition elsewhere. */
export const ALIASED = 32;

/** CUDA's `__global__` was removed before the token. */
export const KERNEL = 64;

/** The name was met inside the expansion of its own macro, so it is never expanded, even as another macro's argument. */
export const NEVER_EXPANDED = 128;

/** The token is the `)` of a parameter list that the grammar could take for the arguments of an initializer. */
export const ENDS_PARAMETERS = 256;

/** The real build may or may not have `extern` before the token. That matters to a variable, but not to a function. */
export const MAY_BE_EXTERN = 512;

/** The marks which say that the real build may have other tokens here. */
export const UNCERTAIN_MARKS = FROM_UNCERTAIN_MACRO | AFTER_UNKNOWN_MACRO;

/** C++'s alternative tokens, each with the operator that it stands for. */
export const ALTERNATIVE_TOKENS: ReadonlyMap<string, string> = new Map(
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

/** The index of the token that closes the bracket at `open`, or -1 if it is never closed. */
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
