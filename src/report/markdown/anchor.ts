// Where a comment may sit. One anchor outside GitHub's own patch fails the whole review, so nothing else is trusted.
import { parsePatch, type StructuredPatchHunk } from "diff";
import type { Finding, Place } from "../../review/result.js";

/** In the words of GitHub's API. `line` is the last of a range. */
export interface Anchor {
  readonly path: string;
  readonly side: "LEFT" | "RIGHT";
  readonly line: number;
  readonly start_side?: "RIGHT";
  readonly start_line?: number;
}

export interface PatchedFile {
  readonly filename: string;
  readonly previous_filename?: string | null;
  readonly status: string;
  /** Absent for a binary file and for a large diff. */
  readonly patch?: string | null;
}

interface FileDiff {
  /** The new name. */
  readonly path: string;
  readonly removed: Set<number>;
  /** The head's lines that are shown. Two have the same number when no gap or removed line parts them. */
  readonly stretches: Map<number, number>;
}

export class PullDiff {
  private readonly sides = { base: new Map<string, FileDiff>(), head: new Map<string, FileDiff>() };

  constructor(files: readonly PatchedFile[]) {
    for (const { filename, previous_filename: previous, status, patch } of files) {
      const file = readPatch(filename, patch ?? "");
      // A file that became a symbolic link is listed twice, once as removed and once as added.
      if (status !== "removed") this.sides.head.set(filename, file);
      if (status !== "added" && status !== "copied") this.sides.base.set(previous ?? filename, file);
    }
  }

  anchorAt({ path, line, side }: Place): Anchor | undefined {
    const file = this.sides[side].get(path);
    if (side === "head") return file?.stretches.has(line) ? { path, side: "RIGHT", line } : undefined;
    return file?.removed.has(line) ? { path: file.path, side: "LEFT", line } : undefined;
  }

  /** A range of the head's lines on which GitHub can apply a suggestion. */
  anchorOver(path: string, first: number, last: number): Anchor | undefined {
    const stretches = this.sides.head.get(path)?.stretches;
    if (!stretches?.has(first) || stretches.get(first) !== stretches.get(last)) return undefined;
    return { path, side: "RIGHT", line: last, ...(first < last && { start_side: "RIGHT", start_line: first }) };
  }
}

/** The finding's first place inside the diff: its own, then the related ones. */
export function findAnchor(finding: Finding, diff: PullDiff): { place: Place; anchor: Anchor } | undefined {
  for (const place of [finding, ...finding.related]) {
    const anchor = diff.anchorAt(place);
    if (anchor) return { place, anchor };
  }
  return undefined;
}

function readPatch(path: string, patch: string): FileDiff {
  const file: FileDiff = { path, removed: new Set(), stretches: new Map() };
  let stretch = 0;
  for (const { oldStart, newStart, lines } of hunksOf(patch)) {
    let [before, after] = [oldStart, newStart];
    stretch++;
    for (const line of lines) {
      if (line.startsWith("\\")) continue;
      if (line.startsWith("-")) {
        file.removed.add(before++);
        stretch++;
        continue;
      }
      file.stretches.set(after++, stretch);
      if (!line.startsWith("+")) before++;
    }
  }
  return file;
}

/** A patch that does not add up gives no anchor. */
function hunksOf(patch: string): StructuredPatchHunk[] {
  try {
    return parsePatch(patch)[0]?.hunks ?? [];
  } catch {
    return [];
  }
}
