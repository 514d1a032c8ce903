// Lexes the segments of a file that may be compiled. If an `#if` is undecided, all its branches are kept. The exception
// is when the branches are alternatives for part of one declaration, and would not parse in sequence:
//
//   #ifdef WIDE
//   void f(long n) {
//   #else
//   void f(int n) {
//   #endif
//
// Then only the first branch that has code is kept, and the rest are dropped.
import { lineStarts } from "../../base/edits.js";
import { hasCode, type Scan } from "../directives.js";
import type { Body } from "../facts.js";
import { lex } from "../lexer.js";
import type { Token } from "../token.js";
import { BUILTIN_TYPES, SPECIFIERS } from "./dialect.js";

export interface Text {
  readonly text: string;
  readonly scan: Scan;
  /** Whether the segment may be compiled. False only if an `#if` certainly excludes it. */
  mayBeCompiled(segment: number): boolean;
}

export interface FileTokens {
  readonly tokens: Token[];
  /** The segments that were dropped as alternatives to an earlier branch. */
  readonly droppedSegments: number[];
  readonly droppedTokens: Token[];
}

export function fileTokens(file: Text): FileTokens {
  const { directives } = file.scan;
  const starts = lineStarts(file.text);
  const segments = Array.from({ length: directives.length + 1 }, (_, segment) =>
    file.mayBeCompiled(segment) && hasCode(file.scan, segment) ? lexSegment(file, starts, segment) : [],
  );
  const droppedSegments: number[] = [];
  const droppedTokens: Token[][] = [];
  // Go backwards, so that an inner conditional is reduced before the one that encloses it.
  for (let open = directives.length - 1; open >= 0; open--) {
    if (directives[open]!.kind !== "if") continue;
    const branches: [number, number][] = [];
    for (let at = open, next = directives[at]!.next; next !== undefined; at = next, next = directives[at]!.next) {
      if (file.mayBeCompiled(at + 1)) branches.push([at + 1, next + 1]);
    }
    if (branches.length < 2) continue;
    const branchesWithCode = branches.filter((range) => segments.slice(...range).some((tokens) => tokens.length > 0));
    const areSelfContained = branchesWithCode.every((range) => isSelfContained(segments.slice(...range).flat()));
    if (areSelfContained && !endsInSpecifiers(segments, open)) continue;
    for (const [from, to] of branchesWithCode.slice(1)) {
      for (let segment = from; segment < to; segment++) {
        droppedSegments.push(segment);
        droppedTokens.push(segments[segment]!);
        segments[segment] = [];
      }
    }
  }
  return {
    tokens: ([] as Token[]).concat(...segments.filter((tokens) => tokens.length > 0)),
    droppedSegments,
    droppedTokens: droppedTokens.flat(),
  };
}

/** Lexes a body that the outline skipped, without the segments that are not compiled or that the outline dropped. */
export function bodyTokens(
  file: Text,
  starts: readonly number[],
  body: Body,
  droppedSegments: readonly number[],
): Token[] {
  const { directives } = file.scan;
  const tokens: Token[] = [];
  for (let segment = body.segment; segment <= directives.length; segment++) {
    const line = segment === body.segment ? body.line : directives[segment - 1]!.endLine + 1;
    const from = segment === body.segment ? body.start : (starts[line - 1] ?? file.text.length);
    if (from >= body.end) break;
    const to = Math.min(segmentEnd(file, starts, segment), body.end);
    if (file.mayBeCompiled(segment) && !droppedSegments.includes(segment))
      lex(file.text, from, to, line, segment, tokens);
  }
  return tokens;
}

function lexSegment(file: Text, starts: readonly number[], segment: number): Token[] {
  const line = (file.scan.directives[segment - 1]?.endLine ?? 0) + 1;
  return lex(file.text, starts[line - 1] ?? file.text.length, segmentEnd(file, starts, segment), line, segment);
}

const segmentEnd = ({ text, scan }: Text, starts: readonly number[], segment: number): number =>
  starts[(scan.directives[segment]?.line ?? Infinity) - 1] ?? text.length;

/** Whether the code up to this segment ends in the start of a declaration, such as `template <class T>` or `static`. */
function endsInSpecifiers(segments: readonly (readonly Token[])[], last: number): boolean {
  let segment = last;
  while (segment > 0 && segments[segment]!.length === 0) segment--;
  const text = segments[segment]!.at(-1)?.text ?? "";
  return SPECIFIERS.has(text) || BUILTIN_TYPES.has(text) || /^(>>?|[*&]|const)$/.test(text);
}

/** Whether a branch holds only whole declarations, statements or list items, so that another branch can follow it. */
function isSelfContained(tokens: readonly Token[]): boolean {
  let depth = 0;
  for (const { text } of tokens) {
    if (text === "{" || text === "(") depth++;
    else if ((text === "}" || text === ")") && --depth < 0) return false;
  }
  return depth === 0 && /^[;},]$/.test(tokens.at(-1)!.text) && tokens[0]!.text !== "else";
}
