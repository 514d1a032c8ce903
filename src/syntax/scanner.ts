// One pass over a file's bytes that finds directives and identifiers and allocates nothing for a token.
// It knows comments, strings and line splices, and nothing of what a directive means.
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
  NEWLINE,
  OPEN_PAREN,
  QUOTE,
  RETURN,
  SLASH,
  SPACE,
  STAR,
} from "./characters.js";
import { HASH_PRIME, HASH_SEED, hashName, type NameSet, PASTING, USING_NAMESPACE } from "./name-hash.js";

export interface RawDirective {
  /** The bytes after `#`, up to the end of the directive. */
  readonly start: number;
  readonly end: number;
  readonly line: number;
  readonly endLine: number;
  /** Whether code stands between the previous directive and this one. */
  readonly codeBefore: boolean;
  /** The hashes of its first two tokens, or 0 from the first that is no identifier. */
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
const PASTE = hashName(PASTING);
const NAMESPACE = hashName("namespace") | 0;

/** `bytes` come from `narrowBytes`. */
export function scanBytes(bytes: Buffer, names: NameSet | undefined, visit: (found: RawDirective) => void): ScanEnd {
  const size = bytes.length;
  const classes = CLASSES;
  let at = 0;
  let line = 1;
  let lineIsBlank = true;
  let code = false;
  let directive = -1;
  let directiveLine = 0;
  let word = 0;
  let name = 0;
  let tokens = 0;
  let previous = 0;
  let legacy: boolean | undefined;

  while (at < size) {
    let byte = bytes[at]!;
    const kind = classes[byte]!;
    if (kind === SPACE) {
      while (++at < size && classes[bytes[at]!] === SPACE);
      continue;
    }
    if (byte === NEWLINE) {
      if (directive >= 0) {
        visit({ start: directive, end: at, line: directiveLine, endLine: line, codeBefore: code, word, name });
        directive = -1;
        code = false;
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
        // In Shift-JIS, the second byte of a letter may look like a backslash.
        if (bytes[last - 1]! > 127 && (legacy ??= !isUtf8(bytes))) break;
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
    if (byte === HASH && lineIsBlank && directive < 0) {
      directive = ++at;
      directiveLine = line;
      word = name = tokens = 0;
      lineIsBlank = false;
      continue;
    }

    lineIsBlank = false;
    if (directive < 0) code = true;
    else tokens++;
    const start = at;
    if (kind === LETTER) {
      let hash = HASH_SEED;
      do hash = Math.imul(hash ^ byte, HASH_PRIME);
      while (++at < size && classes[(byte = bytes[at]!)]! >= LETTER);
      if (directive >= 0 && tokens === 1) word = hash;
      else if (directive >= 0 && tokens === 2 && word !== 0) name = hash;
      if (byte === QUOTE && bytes[at - 1] === CAPITAL_R && isRawPrefix(bytes, start, at)) {
        for (const end = rawStringEnd(bytes, at); at < end; at++) if (bytes[at] === NEWLINE) line++;
      } else if (names) {
        names.add(hash);
        if (previous === USING && (hash === NAMESPACE || hash === ENUM)) names.add(hashName(USING_NAMESPACE));
        previous = hash;
      }
    } else if (kind === DIGIT) {
      while (++at < size && (classes[(byte = bytes[at]!)]! >= LETTER || byte === DOT || isSeparator(bytes, at)));
    } else if (byte === QUOTE || byte === APOSTROPHE) {
      for (at++; at < size && bytes[at] !== byte && bytes[at] !== NEWLINE; at++) {
        if (bytes[at] !== BACKSLASH) continue;
        const end = spliceEnd(bytes, at);
        if (end > at) line++;
        at = end > at ? end - 1 : at + 1;
      }
      if (bytes[at] === byte) at++;
    } else if (byte === LESS && directive >= 0 && at - directive < 32 && isInclude(bytes, directive, at)) {
      while (at < size && bytes[at] !== GREATER && bytes[at] !== NEWLINE) at++;
    } else if (bytes[++at] === HASH && byte === HASH) names?.add(PASTE);
  }
  if (directive >= 0)
    visit({ start: directive, end: size, line: directiveLine, endLine: line, codeBefore: code, word, name });
  return { lines: size === 0 || bytes[size - 1] === NEWLINE ? line - 1 : line, codeAfter: directive < 0 && code };
}

/** Past the line ending that the backslash at `at` splices away, or `at` when it splices nothing. */
function spliceEnd(bytes: Buffer, at: number): number {
  let end = at + 1;
  while (end < bytes.length && CLASSES[bytes[end]!] === SPACE) end++;
  return bytes[end] === NEWLINE ? end + 1 : at;
}

const isSeparator = (bytes: Buffer, at: number): boolean =>
  bytes[at] === APOSTROPHE && at + 1 < bytes.length && CLASSES[bytes[at + 1]!]! >= LETTER;

const isRawPrefix = (bytes: Buffer, start: number, end: number): boolean =>
  /^(u8|[uUL])?R$/.test(bytes.toString("latin1", start, end));

const isInclude = (bytes: Buffer, start: number, end: number): boolean =>
  /^\s*(include|include_next|import)\s*$/.test(bytes.toString("latin1", start, end));

/** Past the raw string whose quote is at `at`, or `at` when it is an ordinary string. */
function rawStringEnd(bytes: Buffer, at: number): number {
  const length = bytes.subarray(at + 1, at + 2 + MAX_RAW_DELIMITER).indexOf(OPEN_PAREN);
  const delimiter = bytes.toString("latin1", at + 1, at + 1 + Math.max(length, 0));
  if (length < 0 || /[\s)\\"]/.test(delimiter)) return at;
  const close = bytes.indexOf(`)${delimiter}"`, at, "latin1");
  return close < 0 ? bytes.length : close + length + 2;
}
