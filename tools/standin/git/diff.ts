// Git's own diff of two commits, and where its lines are.
import type { ObjectStore } from "./objects.js";

export interface FileDiff {
  readonly path: string;
  readonly previousPath?: string;
  readonly status: "added" | "removed" | "modified" | "renamed" | "changed";
  readonly blob: string;
  /** From the first `@@`. Empty for a binary file and for a pure rename. */
  readonly patch: string;
}

export interface DiffLine {
  readonly kind: "added" | "deleted" | "context";
  readonly hunk: number;
  /** Lines below the first `@@`. */
  readonly position: number;
  /** On the side that lacks the line, the number of the next one. */
  readonly left: number;
  readonly right: number;
  readonly text: string;
}

export type Side = "LEFT" | "RIGHT";

const STATUSES = { A: "added", D: "removed", M: "modified", R: "renamed", T: "changed" } as const;

export function diffCommits(store: ObjectStore, base: string, head: string): FileDiff[] {
  if (base === head) return [];
  const output = store.ask("diff-tree", "-r", "-M", "-z", "--raw", "-p", base, head)!;
  const end = output.indexOf("\0\0");
  if (end < 0) return [];
  const fields = output.slice(0, end).split("\0").reverse();
  const sections = `\n${output.slice(end + 2, -1)}`.split("\ndiff --git ").reverse();
  sections.pop();
  const nextPatch = (): string => /\n(@@ [^]*)/.exec(sections.pop()!)?.[1] ?? "";
  const files: FileDiff[] = [];
  while (fields.length > 0) {
    const [, , before, after, letter] = fields.pop()!.split(" ");
    const status = STATUSES[letter![0] as keyof typeof STATUSES];
    const previousPath = status === "renamed" ? fields.pop() : undefined;
    // Git prints a change of type as a removal and an addition.
    if (status === "changed") nextPatch();
    const blob = status === "removed" ? before! : after!;
    files.push({ path: fields.pop()!, previousPath, status, blob, patch: nextPatch() });
  }
  return files;
}

export function diffLines(patch: string): DiffLine[] {
  const lines: DiffLine[] = [];
  let [hunk, left, right] = [0, 0, 0];
  patch.split("\n").forEach((line, position) => {
    const header = /^@@ -(\d+)(,0)?\S* \+(\d+)(,0)?/.exec(line);
    if (header) {
      hunk++;
      left = Number(header[1]) + (header[2] ? 1 : 0);
      right = Number(header[3]) + (header[4] ? 1 : 0);
    } else if (/^[-+ ]/.test(line)) {
      const kind = line[0] === "+" ? "added" : line[0] === "-" ? "deleted" : "context";
      lines.push({ kind, hunk, position, left, right, text: line.slice(1) });
      if (kind !== "added") left++;
      if (kind !== "deleted") right++;
    }
  });
  return lines;
}

/** `RIGHT` has the added and the context lines, `LEFT` the deleted ones. */
export const findLine = (lines: readonly DiffLine[], side: Side, line: number): DiffLine | undefined =>
  lines.find(({ kind, left, right }) =>
    side === "LEFT" ? kind === "deleted" && left === line : kind !== "deleted" && right === line,
  );

/** Where a line of a file is after a diff, unless the diff changed it or moved the file. */
export function followLine(files: readonly FileDiff[], path: string, line: number): number | undefined {
  const file = files.find((each) => (each.previousPath ?? each.path) === path);
  if (!file) return line;
  if (file.status !== "modified") return undefined;
  let shift = 0;
  for (const { kind, left } of diffLines(file.patch)) {
    if (left > line) break;
    if (kind === "deleted" && left === line) return undefined;
    shift += kind === "added" ? 1 : kind === "deleted" ? -1 : 0;
  }
  return line + shift;
}
