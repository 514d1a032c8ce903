// The values of integer and character literals in an `#if`, where every integer is an `intmax_t` or a `uintmax_t`.
import { MAYBE, NO, type Truth, truthOf, YES } from "../base/truth.js";

export interface Literal {
  /** Undefined if the literal is malformed, or if its value depends on the target, as that of `'\xff'` does. */
  readonly value: bigint | undefined;
  readonly isUnsigned: Truth;
}

export const UNKNOWN_LITERAL: Literal = { value: undefined, isUnsigned: MAYBE };

const INTEGER = /^(0x[\da-f]{1,80}|0b[01]{1,80}|0[0-7]{0,80}|[1-9]\d{0,80})(u?(?:ll?|z|i64)?|(?:ll?|z)u)$/i;
const CHARACTER = /\\(?:x[\da-fA-F]+|[0-7]{1,3}|.)|./g;
const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };
/** An `int` holds this many characters of a literal such as `'RIFF'`. */
const CHARACTERS_IN_INT = 4;

/** A literal is unsigned if it has the suffix `u`, or is too large for an `intmax_t`. */
export function integerValue(text: string): Literal {
  const [, digits, suffix = ""] = INTEGER.exec(text.replaceAll("'", "")) ?? [];
  if (digits === undefined) return UNKNOWN_LITERAL;
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  return value >> 64n ? UNKNOWN_LITERAL : { value, isUnsigned: truthOf(/u/i.test(suffix) || value >> 63n > 0n) };
}

export function characterValue(text: string): Literal {
  const [, prefix, content] = /^(u8|[uUL]?)'(.+)'$/.exec(text) ?? [];
  const codes = content?.match(CHARACTER)?.map(codeOf) ?? [];
  if (codes.length === 0 || codes.length > (prefix ? 1 : CHARACTERS_IN_INT) || !codes.every((code) => code < 128))
    return UNKNOWN_LITERAL;
  return {
    value: codes.reduce((value, code) => (value << 8n) | BigInt(code), 0n),
    // The target decides whether `wchar_t` is signed, and the language standard whether `u8'a'` is.
    isUnsigned: prefix === "L" || prefix === "u8" ? MAYBE : prefix ? YES : NO,
  };
}

/** The code of one character or escape sequence. `Infinity` for an escape that we do not know. */
function codeOf(character: string): number {
  if (character.length === 1) return character.charCodeAt(0);
  const escaped = character.slice(1);
  if (/^[0-7]/.test(escaped)) return parseInt(escaped, 8);
  if (/^x./.test(escaped)) return parseInt(escaped.slice(1), 16);
  return ESCAPES[escaped] ?? (/['"?\\]/.test(escaped) ? escaped.charCodeAt(0) : Infinity);
}
