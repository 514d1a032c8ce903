// Describes edits to a file's text, and applies them without changing any other byte.
import { decode, encode } from "./encoding.js";

/** A place in a file. Lines and columns count from 1, and columns count UTF-16 code units of the decoded line. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/**
 * Replaces the text from `start` up to, but not including, `end`, on the head side of the change. A `\n` in `text` is
 * written as the file's own line ending.
 */
export interface Edit {
  readonly path: string;
  readonly start: Position;
  readonly end: Position;
  readonly text: string;
}

export const insertAt = (path: string, at: Position, text: string): Edit => ({ path, start: at, end: at, text });

/** Inserts whole lines above `line`. To append to the file, pass the number after its last line. */
export const insertLines = (path: string, line: number, lines: readonly string[]): Edit =>
  replaceLines(path, line, line - 1, lines);

export const replaceLines = (path: string, first: number, last: number, lines: readonly string[]): Edit => ({
  path,
  start: { line: first, column: 1 },
  end: { line: last + 1, column: 1 },
  text: lines.map((line) => `${line}\n`).join(""),
});

export const comparePositions = (a: Position, b: Position): number => a.line - b.line || a.column - b.column;

export const sameEdit = (a: Edit, b: Edit): boolean =>
  a.path === b.path && a.text === b.text && !comparePositions(a.start, b.start) && !comparePositions(a.end, b.end);

export const editsOverlap = (a: Edit, b: Edit): boolean =>
  a.path === b.path && comparePositions(a.start, b.end) < 0 && comparePositions(b.start, a.end) < 0;

/** Applies edits, which must all be for this file and must not overlap. Insertions at one place keep their order. */
export function editText(text: string, edits: readonly Edit[]): string {
  const starts = lineStarts(text);
  const offsetOf = ({ line, column }: Position): number =>
    Math.min((starts[line - 1] ?? text.length) + column - 1, text.length);
  const ordered = edits.toSorted((a, b) => comparePositions(a.start, b.start) || comparePositions(a.end, b.end));
  let result = "";
  let copied = 0;
  for (const edit of ordered) {
    const start = offsetOf(edit.start);
    const ending = lineEndingAt(text, start);
    result += text.slice(copied, start);
    // If the file has no final newline, add one so that appended text starts on its own line.
    if (edit.start.line > starts.length && result !== "" && !result.endsWith("\n")) result += ending;
    result += edit.text.replace(/\r?\n/g, ending);
    copied = offsetOf(edit.end);
  }
  return result + text.slice(copied);
}

/** Applies edits to a file's bytes, keeping its encoding and its byte order mark. */
export function editBytes(bytes: Uint8Array, edits: readonly Edit[]): Buffer {
  const decoded = decode(bytes);
  return encode({ ...decoded, text: editText(decoded.text, edits) });
}

/** The offset at which each line starts. */
export function lineStarts(text: string): number[] {
  const starts = [0];
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
  return starts;
}

/** Converts an offset to a line and column. `starts` comes from `lineStarts`. */
export function positionAt(starts: readonly number[], offset: number): Position {
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle]! <= offset) low = middle;
    else high = middle - 1;
  }
  return { line: low + 1, column: offset - starts[low]! + 1 };
}

/** The ending of the line that contains `offset`. A last line with no ending takes that of the line before. */
function lineEndingAt(text: string, offset: number): string {
  const next = text.indexOf("\n", offset);
  return text[(next >= 0 ? next : text.lastIndexOf("\n")) - 1] === "\r" ? "\r\n" : "\n";
}
