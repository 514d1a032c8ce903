// The C and C++ lexer, which splits text into preprocessing tokens and comments. All code that needs tokens uses it.
// The exception is `scanner.ts`, a faster way to find directives and identifiers in bytes, which has to agree with it.
import {
  APOSTROPHE,
  BACKSLASH,
  CLASSES,
  DIGIT,
  DOT,
  HASH,
  LESS,
  LETTER,
  MINUS,
  NEWLINE,
  PLUS,
  QUOTE,
  SLASH,
  SPACE,
  STAR,
} from "./characters.js";
import type { Token, TokenKind } from "./token.js";

const PUNCTUATION = /\.\.\.|->\*?|<=>|<<=?|>>=?|::|##|\+\+|--|&&|\|\||[-+*/%&|^!=<>]=|\.\*|[^]/y;
/** Whether a character can be part of a multi-character operator, indexed by character code. */
const IN_OPERATOR = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(".-><=:#+&|*/%^!".includes(String.fromCharCode(code))),
);
const PLAIN_CODE = /[^/"'#]*/y;
const INCLUDE = /^(include|include_next|import)$/;
const HEADER_NAME = /<[^>\n]*>?/y;
const LITERAL_PREFIX = /^(u8|[uUL])?R?$/;
/** The suffix of `"text"sv` or `"text"_id` is part of the literal. `PRIu64` in `"%"PRIu64` is a name. */
const LITERAL_SUFFIX = /(?:_[\w$\x80-\uffff]*|sv?)(?![\w$\x80-\uffff])/y;

const NUMBER = /\.?\d(?:'?[eEpP][+-]|'?[\w$\x80-\uffff]|\.)*/y;
const RAW_OPENING = /"([^\s()\\"]{0,16})\(/y;
const SPLICE = /\\[ \t]*\r?\n/y;

/** Appends the tokens between two offsets to `tokens`, and returns that array. Comments are left out. */
export function lex(
  text: string,
  from = 0,
  to = text.length,
  firstLine = 1,
  segment = 0,
  tokens: Token[] = [],
): Token[] {
  for (const lexer = new Lexer(text, from, to, firstLine); lexer.next();) {
    const { kind, start, end, line } = lexer;
    if (kind !== "comment")
      tokens.push({ kind, text: text.slice(start, end), offset: start, line, segment, marks: 0, hideSet: undefined });
  }
  return tokens;
}

export function identifiersIn(text: string, from = 0, to = text.length): string[] {
  const names: string[] = [];
  for (const lexer = new Lexer(text, from, to); lexer.next();)
    if (lexer.kind === "name") names.push(text.slice(lexer.start, lexer.end));
  return names;
}

export function replaceComments(text: string, replace: (comment: string) => string): string {
  if (!/\/[/*]/.test(text)) return text;
  let result = "";
  let copied = 0;
  for (const lexer = new Lexer(text); lexer.nextCommentOrLiteral();) {
    if (lexer.kind !== "comment") continue;
    result += text.slice(copied, lexer.start) + replace(text.slice(lexer.start, lexer.end));
    copied = lexer.end;
  }
  return result + text.slice(copied);
}

/** Steps through a text without creating token objects. After `next`, the fields describe one token or comment. */
export class Lexer {
  /** A character literal and the `<stdio.h>` of an include count as strings. */
  kind: TokenKind | "comment" = "punctuation";
  start = 0;
  end: number;
  /** The line on which the token starts. */
  line: number;
  /** Whether this token is the first on its line, after spliced lines are joined. */
  startsLine = true;

  private endLine: number;
  private tokensOnLine = 0;
  /** The offset of the `#` that opens the current line, or -1. */
  private directiveStart = -1;
  private expectsHeaderName = false;
  /** Where `skipPlainCode` last found a character that may open a comment, a literal or a directive. */
  private opener = -1;

  constructor(
    private readonly text: string,
    from = 0,
    private readonly to = text.length,
    firstLine = 1,
  ) {
    this.end = from;
    this.line = this.endLine = firstLine;
  }

  /** Advances to the next token or comment. Returns false at the end of the text. */
  next(): boolean {
    const { text, to } = this;
    const start = this.skipSpace();
    if (start >= to) return false;
    this.start = this.end = start;
    this.line = this.endLine;
    const code = text.charCodeAt(start);
    const following = codeAt(text, start + 1);
    if (code === SLASH && (following === STAR || following === SLASH)) {
      this.read("comment", following === STAR ? blockCommentEnd(text, start) : lineCommentEnd(text, start));
      return true;
    }

    const kindOfCode = classOf(code);
    if (kindOfCode === LETTER) this.readName();
    else if (kindOfCode === DIGIT || (code === DOT && classOf(following) === DIGIT)) {
      this.kind = "number";
      this.end = endOf(NUMBER, text, start);
    } else if (code === QUOTE || code === APOSTROPHE) this.readLiteral(start, false);
    else if (code === LESS && this.expectsHeaderName) this.read("string", endOf(HEADER_NAME, text, start));
    else {
      this.kind = "punctuation";
      this.end =
        following < 128 && IN_OPERATOR[code] && IN_OPERATOR[following] ? endOf(PUNCTUATION, text, start) : start + 1;
    }

    this.startsLine = this.tokensOnLine++ === 0;
    if (this.startsLine) this.directiveStart = code === HASH && this.end === start + 1 ? start : -1;
    this.expectsHeaderName =
      this.directiveStart >= 0 && this.tokensOnLine === 2 && INCLUDE.test(text.slice(start, this.end));
    return true;
  }

  /** Like `next`, for comments and literals alone. It jumps over the code between them, and does not keep `line`. */
  nextCommentOrLiteral(): boolean {
    do {
      this.skipPlainCode();
      if (!this.next()) return false;
    } while (this.kind !== "comment" && this.kind !== "string");
    return true;
  }

  /** Moves to a token boundary shortly before the next `/`, quote or `#`. */
  private skipPlainCode(): void {
    const { text, end } = this;
    // The first tokens of a directive decide whether a header name follows.
    if (this.opener >= end || (this.directiveStart >= 0 && this.tokensOnLine <= 2)) return;
    let at = (this.opener = Math.min(endOf(PLAIN_CODE, text, end), this.to));
    // The quote may belong to the token before it, as in `R"(a)"` and `1'000`.
    while (at > end && mayBeInNameOrNumber(text.charCodeAt(at - 1))) at--;
    while (at > end && classOf(text.charCodeAt(at - 1)) === SPACE) at--;
    // A line ending is left for `next` to read. If it is spliced, nothing is skipped.
    if (codeAt(text, at - 1) === NEWLINE) at--;
    while (at > end && classOf(text.charCodeAt(at - 1)) === SPACE) at--;
    if (at <= end || text.charCodeAt(at - 1) === BACKSLASH) return;
    this.end = at;
    this.tokensOnLine++;
    this.directiveStart = -1;
  }

  /** Skips white space and line splices, and returns the offset after them. */
  private skipSpace(): number {
    const { text, to } = this;
    let at = this.end;
    while (at < to) {
      const code = text.charCodeAt(at);
      if (code < 128 && CLASSES[code] === SPACE) at++;
      else if (code === NEWLINE) {
        at++;
        this.endLine++;
        this.tokensOnLine = 0;
        this.expectsHeaderName = false;
      } else if (code === BACKSLASH && endOf(SPLICE, text, at) > at) {
        at = SPLICE.lastIndex;
        this.endLine++;
      } else break;
    }
    return at;
  }

  private readName(): void {
    const { text, start, to } = this;
    let at = start;
    for (at++; at < to; at++) {
      const code = text.charCodeAt(at);
      if (code < 128 && CLASSES[code]! < LETTER) break;
    }
    this.kind = "name";
    this.end = at;
    const next = codeAt(text, at);
    if ((next === QUOTE || next === APOSTROPHE) && LITERAL_PREFIX.test(text.slice(start, at)))
      this.readLiteral(at, text[at - 1] === "R");
  }

  private readLiteral(quote: number, isRaw: boolean): void {
    this.read("string", stringEnd(this.text, quote, isRaw));
    this.end = endOf(LITERAL_SUFFIX, this.text, this.end);
  }

  /** Ends the current token at `end`, and counts the lines that it spans. */
  private read(kind: Lexer["kind"], end: number): void {
    const last = Math.min(end, this.to);
    const token = this.text.slice(this.end, last);
    for (let at = token.indexOf("\n"); at >= 0; at = token.indexOf("\n", at + 1)) this.endLine++;
    this.kind = kind;
    this.end = last;
  }
}

export const isIdentifierPart = (code: number): boolean => classOf(code) >= LETTER;

const mayBeInNameOrNumber = (code: number): boolean =>
  isIdentifierPart(code) || code === DOT || code === PLUS || code === MINUS;

const classOf = (code: number): number => (code > 127 ? LETTER : CLASSES[code]!);

/** A character's code, or 0 outside the text. The `NaN` of `charCodeAt` would make V8 give up its fast code. */
export const codeAt = (text: string, at: number): number => (at >= 0 && at < text.length ? text.charCodeAt(at) : 0);

/** The end of what a sticky pattern matches at an offset, or that offset if it matches nothing. */
function endOf(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : at;
}

function blockCommentEnd(text: string, from: number): number {
  const close = text.indexOf("*/", from + 2);
  return close < 0 ? text.length : close + 2;
}

function lineCommentEnd(text: string, from: number): number {
  for (let end = text.indexOf("\n", from); end >= 0; end = text.indexOf("\n", end + 1)) {
    const last = text[end - 1] === "\r" ? end - 2 : end - 1;
    // In Shift-JIS decoded as Latin-1, the second byte of a character may equal a backslash. That is not a splice.
    const before = text.charCodeAt(last - 1);
    if (text[last] !== "\\" || (before > 127 && before < 256)) return end;
  }
  return text.length;
}

/** The offset after the literal whose quote is at `open`. An unterminated literal ends with its line, unless raw. */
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
    if (text[at] === "\\") at = Math.max(endOf(SPLICE, text, at) - 1, at + 1);
  }
  return text.length;
}
