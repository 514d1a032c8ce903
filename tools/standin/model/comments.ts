// Reviews and their comments: where a comment may sit, where it is after a push, and what its suggestion does.
import { diffCommits, type DiffLine, diffLines, findLine, followLine, type Side } from "../git/diff.js";
import type { Files } from "../git/trees.js";
import type { Pull } from "./pull.js";

export interface Review {
  readonly id: number;
  readonly author: string;
  readonly commit_id: string;
  readonly state: string;
  readonly createdAt: string;
  body: string;
  /** The classifier, such as `OUTDATED`. */
  minimized?: string;
}

/** As it was posted. `currentPlace` says where it is now. */
export interface Anchor {
  readonly path: string;
  readonly line: number;
  readonly side: Side;
  readonly start_line?: number;
  readonly start_side?: Side;
  readonly position: number;
  readonly diff_hunk: string;
  readonly commit_id: string;
  readonly mergeBase: string;
}

export interface ReviewComment extends Anchor {
  readonly id: number;
  readonly reviewId: number;
  readonly author: string;
  readonly createdAt: string;
  readonly in_reply_to_id?: number;
  body: string;
  /** On the first comment of a thread. */
  resolvedBy?: string;
  minimized?: string;
}

export interface DraftComment {
  path: string;
  body: string;
  line?: number;
  side?: string;
  start_line?: number;
  start_side?: string;
  position?: number;
  subject_type?: string;
}

/** The anchor, or GitHub's words for what is wrong with it. */
export function anchorOf(pull: Pull, commit: string, draft: DraftComment): Anchor | string {
  const file = pull.files(commit).find(({ path }) => path === draft.path);
  if (!file) return "Path could not be resolved";
  const side = draft.side ?? "RIGHT";
  const startSide = draft.start_side ?? "RIGHT";
  if (!isSide(side) || !isSide(startSide)) return "Side must be one of LEFT, RIGHT";
  const lines = diffLines(file.patch);
  const last =
    draft.line === undefined
      ? lines.find((line) => line.position === draft.position)
      : findLine(lines, side, draft.line);
  if (!last) return "Line could not be resolved";
  if (draft.start_line !== undefined) {
    const first = findLine(lines, startSide, draft.start_line);
    if (first?.hunk !== last.hunk)
      return "Pull request review thread start line must be part of the same hunk as the line.";
    if (first.position >= last.position) return "Pull request review thread start line must precede the end line.";
  }
  const hunkStart = lines.find((line) => line.hunk === last.hunk)!.position - 1;
  return {
    path: draft.path,
    ...(last.kind === "deleted" ? { side: "LEFT", line: last.left } : { side: "RIGHT", line: last.right }),
    ...(draft.start_line !== undefined && { start_line: draft.start_line, start_side: startSide }),
    position: last.position,
    diff_hunk: file.patch
      .split("\n")
      .slice(hunkStart, last.position + 1)
      .join("\n"),
    commit_id: commit,
    mergeBase: pull.mergeBase(commit),
  };
}

export interface Place {
  readonly line: number;
  readonly startLine?: number;
  readonly position: number;
}

/** Nothing for an outdated comment: one of its lines has changed, or has left the diff. */
export function currentPlace(pull: Pull, anchor: Anchor): Place | undefined {
  const lines = currentLines(pull, anchor.path);
  const follow = (side: Side, line: number): DiffLine | undefined => {
    const [then, now] = side === "LEFT" ? [anchor.mergeBase, pull.mergeBase()] : [anchor.commit_id, pull.head];
    const moved = followLine(diffCommits(pull.repository.store, then, now), anchor.path, line);
    return moved === undefined ? undefined : findLine(lines, side, moved);
  };
  const numberOf = (line: DiffLine): number => (line.kind === "deleted" ? line.left : line.right);
  const last = follow(anchor.side, anchor.line);
  if (!last) return undefined;
  if (anchor.start_line === undefined) return { line: numberOf(last), position: last.position };
  const first = follow(anchor.start_side!, anchor.start_line);
  if (!first) return undefined;
  for (let line = anchor.start_line; anchor.start_side === anchor.side && line < anchor.line; line++) {
    if (!follow(anchor.side, line)) return undefined;
  }
  return { line: numberOf(last), startLine: numberOf(first), position: last.position };
}

/** The head's files with each comment's lines replaced by its suggestion. */
export function suggestedFiles(pull: Pull, comments: readonly ReviewComment[]): Files {
  const suggestions = comments.map((comment) => suggestionOf(pull, comment)).sort((a, b) => b.first - a.first);
  const files = new Map<string, { lines: string[]; editedFrom: number }>();
  for (const { path, first, last, lines } of suggestions) {
    // Latin-1 keeps every byte of the other lines.
    const original = (): string[] =>
      pull.repository
        .file(path, pull.head)!
        .bytes.toString("latin1")
        .split(/(?<=\n)/);
    const file = files.get(path) ?? { lines: original(), editedFrom: Infinity };
    if (last >= file.editedFrom) throw new Error(`Two suggestions for ${path}:${last} cannot be applied in one batch`);
    const ending = file.lines[last - 1]!.endsWith("\r\n") ? "\r\n" : "\n";
    const replacement = lines.map((line) => Buffer.from(line + ending).toString("latin1"));
    const isUnterminated = !file.lines[last - 1]!.endsWith("\n");
    if (isUnterminated && lines.length > 0) replacement.push(replacement.pop()!.slice(0, -ending.length));
    file.lines.splice(first - 1, last - first + 1, ...replacement);
    files.set(path, { lines: file.lines, editedFrom: first });
  }
  return Object.fromEntries([...files].map(([path, { lines }]) => [path, Buffer.from(lines.join(""), "latin1")]));
}

function suggestionOf(
  pull: Pull,
  comment: ReviewComment,
): { path: string; first: number; last: number; lines: string[] } {
  const where = `${comment.path}:${comment.line}`;
  const block = /^(`{3,})suggestion\r?\n([^]*?)^ {0,3}\1`*[ \t]*$/m.exec(comment.body);
  if (!block) throw new Error(`The comment on ${where} has no suggestion`);
  const place = currentPlace(pull, comment);
  if (!place) throw new Error(`The suggestion on ${where} is outdated`);
  const first = place.startLine ?? place.line;
  const spansDeletion = currentLines(pull, comment.path).some(
    ({ kind, right }) => kind === "deleted" && right > first && right <= place.line,
  );
  if (comment.side === "LEFT" || comment.start_side === "LEFT" || spansDeletion) {
    throw new Error(`Applying suggestions on deleted lines is not supported: ${where}`);
  }
  return { path: comment.path, first, last: place.line, lines: block[2]!.split(/\r?\n/).slice(0, -1) };
}

const currentLines = (pull: Pull, path: string): DiffLine[] =>
  diffLines(pull.files().find((file) => file.path === path)?.patch ?? "");

const isSide = (side: string): side is Side => side === "LEFT" || side === "RIGHT";
