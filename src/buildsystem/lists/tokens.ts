// Splits build files into lines, words and tokens, for the readers that scan a file without interpreting it.
import type { BuildFile, BuildFileSpan } from "../build-file.js";

export interface LogicalLine {
  /** The line's text, with continuations and comments replaced by spaces so that offsets stay valid. */
  readonly text: string;
  readonly start: number;
}

/** The logical lines of a file that has `#` comments and `\` continuations. */
export function logicalLines({ text }: BuildFile): LogicalLine[] {
  const blanked = text.replace(/#.*|\\[ \t]*\r?\n/g, (found) =>
    found.endsWith("\\") ? `${" ".repeat(found.length - 1)}\\` : " ".repeat(found.length),
  );
  const joined = blanked.includes("\\") ? blanked.replace(/\\\r?\n/g, (found) => " ".repeat(found.length)) : blanked;
  return [...joined.matchAll(/[^\r\n]+/g)].map(({ 0: line, index }) => ({ text: line, start: index }));
}

export interface ScannedWord {
  readonly text: string;
  readonly at: BuildFileSpan;
}

export function wordsIn(file: BuildFile, { text, start }: LogicalLine, from: number): ScannedWord[] {
  return [...text.slice(from).matchAll(/"([^"]*)"|\S+/g)].map(({ 0: whole, 1: quoted, index }) => {
    const offset = start + from + index + (quoted === undefined ? 0 : 1);
    return { text: quoted ?? whole, at: file.span(offset, offset + (quoted ?? whole).length) };
  });
}

/** The tokens of a Python-like file. The `text` of a string is its content, without the quotes. */
export function scriptTokens(file: BuildFile): (ScannedWord & { readonly isString: boolean })[] {
  const pattern = /#.*|'''[^]*?(?:'''|$)|"""[^]*?(?:"""|$)|(["'])((?:\\.|(?!\1)[^\\\n])*)\1?|\w+|\n|\S/g;
  return [...file.text.matchAll(pattern)].flatMap(({ 0: whole, 2: content, index }) => {
    if (/^(#|'''|""")/.test(whole)) return [];
    const start = index + (content === undefined ? 0 : 1);
    const text = content ?? whole;
    return { text, at: file.span(start, start + text.length), isString: content !== undefined };
  });
}
