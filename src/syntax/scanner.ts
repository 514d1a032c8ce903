// Finds a file's directives and identifiers in one pass over its bytes, without allocating anything per token. The
// scanner handles comments, literals and line splices, but does not interpret directives.
import { isUtf8 } from "node:buffer";
import {
  APOSTROPHE,
  BACKSLASH,
  CAPITAL_R,
  CLASSES,
  DIGIT,
  DOT,
  GREATER,
  HASH,
  LESS,
  LETTER,
  MINUS,
  NEWLINE,
  OPEN_PAREN,
  PLUS,
  QUOTE,
  RETURN,
  SLASH,
  SPACE,
  STAR,
} from "./characters.js";
import { HASH_PRIME, HASH_SEED, hashName, type NameSet, PASTING, USING_NAMESPACE } from "./name-hash.js";

export interface RawDirective {
  /** The byte range from just after the `#` to the end of the directive. */
  readonly start: number;
  readonly end: number;
  readonly line: number;
  readonly endLine: number;
  /** Whether code stands between the previous directive and this one. */
  readonly codeBefore: boolean;
  /**
   * The hashes of the first two tokens, as `define` and `X` in `#define X 1`. Each is 0 if its token is not an
   * identifier, and `name` is also 0 if `word` is.
   */
  readonly word: number;
  readonly name: number;
}

export interface ScanEnd {
  readonly lines: number;
  /** Whether code follows the last directive. */
  readonly codeAfter: boolean;
}

const MAX_RAW_DELIMITER = 16;
const USING = hashName("using") | 0;
const ENUM = hashName("enum") | 0;
const INCLUDES = ["include", "include_next", "import"].map((word) => hashName(word) | 0);
const PASTE = hashName(PASTING);
const NAMESPACE = hashName("namespace") | 0;

/** Calls `visit` for each directive, and adds each identifier's hash to `names`. `bytes` come from `narrowBytes`. */
export function scanBytes(bytes: Buffer, names: NameSet | undefined, visit: (found: RawDirective) => void): ScanEnd {
  const size = bytes.length;
  const classes = CLASSES;
  let at = 0;
  let line = 1;
  let lineIsBlank = true;
  let sawCode = false;
  // The offset after the `#` of the directive that is being scanned, or -1 outside a directive.
  let directiveStart = -1;
  let directiveLine = 0;
  let word = 0;
  let name = 0;
  let tokensInDirective = 0;
  let previousHash = 0;
  let isLegacyEncoding: boolean | undefined;

  while (at < size) {
    let byte = bytes[at]!;
    const kind = classes[byte]!;
    if (kind === SPACE) {
      while (++at < size && classes[bytes[at]!] === SPACE);
      continue;
    }
    if (byte === NEWLINE) {
      if (directiveStart >= 0) {
        visit({ start: directiveStart, end: at, line: directiveLine, endLine: line, codeBefore: sawCode, word, name });
        directiveStart = -1;
        sawCode = false;
      }
      line++;
      at++;
      lineIsBlank = true;
      continue;
    }
    if (byte === SLASH && bytes[at + 1] === STAR) {
      for (at += 2; at < size && !((byte = bytes[at]!) === STAR && bytes[at + 1] === SLASH); at++) {
        if (byte === NEWLINE) line++;
      }
      at += 2;
      continue;
    }
    if (byte === SLASH && bytes[at + 1] === SLASH) {
      for (; at < size; at++) {
        if (bytes[at] !== NEWLINE) continue;
        const last = bytes[at - 1] === RETURN ? at - 2 : at - 1;
        if (bytes[last] !== BACKSLASH) break;
        // In Shift-JIS, the second byte of a character may equal a backslash, and does not continue the comment.
        if (bytes[last - 1]! > 127 && (isLegacyEncoding ??= !isUtf8(bytes))) break;
        line++;
      }
      continue;
    }
    if (byte === BACKSLASH) {
      const end = spliceEnd(bytes, at);
      if (end > at) {
        at = end;
        line++;
        continue;
      }
    }
    if (byte === HASH && lineIsBlank && directiveStart < 0 && bytes[at + 1] !== HASH) {
      directiveStart = ++at;
      directiveLine = line;
      word = name = tokensInDirective = 0;
      lineIsBlank = false;
      continue;
    }

    lineIsBlank = false;
    if (directiveStart < 0) sawCode = true;
    else tokensInDirective++;
    const start = at;
    if (kind === LETTER) {
      let hash = HASH_SEED;
      do hash = Math.imul(hash ^ byte, HASH_PRIME);
      while (++at < size && classes[(byte = bytes[at]!)]! >= LETTER);
      if (directiveStart >= 0 && tokensInDirective === 1) word = hash;
      else if (directiveStart >= 0 && tokensInDirective === 2 && word !== 0) name = hash;
      if (byte === QUOTE && bytes[at - 1] === CAPITAL_R && isRawPrefix(bytes, start, at)) {
        for (const end = rawStringEnd(bytes, at); at < end; at++) if (bytes[at] === NEWLINE) line++;
      } else if (names) {
        names.add(hash);
        if (previousHash === USING && (hash === NAMESPACE || hash === ENUM)) names.add(hashName(USING_NAMESPACE));
        previousHash = hash;
      }
    } else if (kind === DIGIT) {
      while (
        ++at < size &&
        (classes[(byte = bytes[at]!)]! >= LETTER ||
          byte === DOT ||
          isDigitSeparator(bytes, at) ||
          isExponentSign(bytes, at))
      );
    } else if (byte === QUOTE || byte === APOSTROPHE) {
      for (at++; at < size && bytes[at] !== byte && bytes[at] !== NEWLINE; at++) {
        if (bytes[at] !== BACKSLASH) continue;
        const end = spliceEnd(bytes, at);
        if (end > at) line++;
        at = end > at ? end - 1 : at + 1;
      }
      if (bytes[at] === byte) at++;
    } else if (byte === LESS && directiveStart >= 0 && tokensInDirective === 2 && INCLUDES.includes(word)) {
      // A header name is not made of tokens: `<a//b.h>` starts no comment and mentions no identifier.
      while (at < size && bytes[at] !== GREATER && bytes[at] !== NEWLINE) at++;
    } else if (bytes[++at] === HASH && byte === HASH) names?.add(PASTE);
  }
  if (directiveStart >= 0)
    visit({ start: directiveStart, end: size, line: directiveLine, endLine: line, codeBefore: sawCode, word, name });
  return {
    lines: size === 0 || bytes[size - 1] === NEWLINE ? line - 1 : line,
    codeAfter: directiveStart < 0 && sawCode,
  };
}

/** The offset after the line splice that starts with the backslash at `at`, or `at` if no splice starts there. */
function spliceEnd(bytes: Buffer, at: number): number {
  let end = at + 1;
  while (end < bytes.length && CLASSES[bytes[end]!] === SPACE) end++;
  return bytes[end] === NEWLINE ? end + 1 : at;
}

/** Whether the byte is a digit separator, as in `1'000`. */
const isDigitSeparator = (bytes: Buffer, at: number): boolean =>
  bytes[at] === APOSTROPHE && at + 1 < bytes.length && CLASSES[bytes[at + 1]!]! >= LETTER;

/** The sign in `1e+5` or `0x1p-3` is part of the number. */
const isExponentSign = (bytes: Buffer, at: number): boolean =>
  (bytes[at] === PLUS || bytes[at] === MINUS) && "eEpP".includes(String.fromCharCode(bytes[at - 1]!));

const isRawPrefix = (bytes: Buffer, start: number, end: number): boolean =>
  /^(u8|[uUL])?R$/.test(bytes.toString("latin1", start, end));

/** The offset after the raw string whose opening quote is at `at`, or `at` if no valid delimiter follows the quote. */
function rawStringEnd(bytes: Buffer, at: number): number {
  const length = bytes.subarray(at + 1, at + 2 + MAX_RAW_DELIMITER).indexOf(OPEN_PAREN);
  const delimiter = bytes.toString("latin1", at + 1, at + 1 + Math.max(length, 0));
  if (length < 0 || /[\s)\\"]/.test(delimiter)) return at;
  const close = bytes.indexOf(`)${delimiter}"`, at, "latin1");
  return close < 0 ? bytes.length : close + length + 2;
}
