// Finds the lines of a file that changed in a way that matters to the compiler.
import { diffArrays } from "diff";
import { splitLines } from "../base/encoding.js";
import { replaceComments } from "../syntax/index.js";
import type { FileChange } from "./change.js";

export type LineDiff = Omit<FileChange, "path" | "basePath">;

/** With more edits than this, every line between the common prefix and the common suffix counts as changed. */
const MAX_EDITS = 3000;

/** Splits text into trimmed lines. If the text is C or C++ (`isCode`), comments are removed first. */
export function codeLines(text: string, isCode: boolean): string[] {
  const bare = isCode ? replaceComments(text, (comment) => ` ${comment.replace(/[^\n]+/g, "")}`) : text;
  return splitLines(bare).map((line) => line.trim());
}

export function diffLines(before: readonly string[], after: readonly string[]): LineDiff {
  let start = 0;
  let end = 0;
  const shorter = Math.min(before.length, after.length);
  while (start < shorter && before[start] === after[start]) start++;
  while (end < shorter - start && before[before.length - 1 - end] === after[after.length - 1 - end]) end++;

  // A line that only one side has is certainly changed. Leaving such lines out makes the diff fast.
  const middle = (lines: readonly string[]): string[] => lines.slice(start, lines.length - end);
  const shared = (own: readonly string[], other: readonly string[]): number[] => {
    const known = new Set(middle(other));
    return middle(own).flatMap((line, i) => (line !== "" && known.has(line) ? [start + i] : []));
  };
  const [left, right] = [shared(before, after), shared(after, before)];
  const toHead = new Int32Array(before.length + 1);
  const toBase = new Int32Array(after.length + 1);
  const pair = (a: number, b: number): void => {
    toHead[a + 1] = b + 1;
    toBase[b + 1] = a + 1;
  };
  for (let i = 0; i < start; i++) pair(i, i);
  for (let i = 1; i <= end; i++) pair(before.length - i, after.length - i);
  let [a, b] = [0, 0];
  for (const { added, removed, count } of diffArrays(
    left.map((i) => before[i]),
    right.map((i) => after[i]),
    { maxEditLength: MAX_EDITS },
  ) ?? []) {
    for (let i = 0; i < count && !added && !removed; i++) pair(left[a + i]!, right[b + i]!);
    if (!added) a += count;
    if (!removed) b += count;
  }
  return {
    added: unpaired(after, toBase),
    removed: unpaired(before, toHead),
    toBase: lineMapper(toBase),
    toHead: lineMapper(toHead),
  };
}

/** Returns the numbers of the non-blank lines that have no counterpart on the other side. */
const unpaired = (lines: readonly string[], pairs: Int32Array): Set<number> =>
  new Set(lines.flatMap((line, i) => (line !== "" && pairs[i + 1] === 0 ? [i + 1] : [])));

/** Maps a line to its counterpart, or else to that of the nearest line above that has one. Gives 0 if none has. */
const lineMapper = (pairs: Int32Array) => (line: number) => {
  let at = Math.min(line, pairs.length - 1);
  while (at > 0 && pairs[at] === 0) at--;
  return pairs[at] ?? 0;
};
