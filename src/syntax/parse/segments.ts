// The tokens of the segments that the compiler may see. Where an `#if` is unknown, all its branches are kept,
// unless they are alternatives for one part of a declaration: then the first stands for the rest.
import { lineStarts } from "../../base/edits.js";
import { hasCode, type Scan } from "../directives.js";
import type { Body } from "../facts.js";
import { lex } from "../lexer.js";
import type { Token } from "../token.js";

export interface Text {
  readonly text: string;
  readonly scan: Scan;
  isLive(segment: number): boolean;
}

export interface FileTokens {
  readonly tokens: Token[];
  readonly dropped: number[];
  readonly droppedTokens: Token[];
}

export function fileTokens(file: Text): FileTokens {
  const { directives } = file.scan;
  const starts = lineStarts(file.text);
  const segments = Array.from({ length: directives.length + 1 }, (_, segment) =>
    file.isLive(segment) && hasCode(file.scan, segment) ? lexSegment(file, starts, segment) : [],
  );
  const dropped: number[] = [];
  const droppedTokens: Token[][] = [];
  for (let open = directives.length - 1; open >= 0; open--) {
    if (directives[open]!.kind !== "if") continue;
    const branches: [number, number][] = [];
    for (let at = open, next = directives[at]!.next; next !== undefined; at = next, next = directives[at]!.next) {
      if (file.isLive(at + 1)) branches.push([at + 1, next + 1]);
    }
    if (branches.length < 2) continue;
    const filled = branches.filter((range) => segments.slice(...range).some((tokens) => tokens.length > 0));
    if (filled.every((range) => isSelfContained(segments.slice(...range).flat()))) continue;
    for (const [from, to] of filled.slice(1)) {
      for (let segment = from; segment < to; segment++) {
        dropped.push(segment);
        droppedTokens.push(segments[segment]!);
        segments[segment] = [];
      }
    }
  }
  return {
    tokens: ([] as Token[]).concat(...segments.filter((tokens) => tokens.length > 0)),
    dropped,
    droppedTokens: droppedTokens.flat(),
  };
}

export function bodyTokens(file: Text, starts: readonly number[], body: Body, dropped: readonly number[]): Token[] {
  const { directives } = file.scan;
  const tokens: Token[] = [];
  for (let segment = body.segment; segment <= directives.length; segment++) {
    const line = segment === body.segment ? body.line : directives[segment - 1]!.endLine + 1;
    const from = segment === body.segment ? body.start : (starts[line - 1] ?? file.text.length);
    if (from >= body.end) break;
    const to = Math.min(segmentEnd(file, starts, segment), body.end);
    if (file.isLive(segment) && !dropped.includes(segment)) lex(file.text, from, to, line, segment, tokens);
  }
  return tokens;
}

function lexSegment(file: Text, starts: readonly number[], segment: number): Token[] {
  const line = (file.scan.directives[segment - 1]?.endLine ?? 0) + 1;
  return lex(file.text, starts[line - 1] ?? file.text.length, segmentEnd(file, starts, segment), line, segment);
}

const segmentEnd = ({ text, scan }: Text, starts: readonly number[], segment: number): number =>
  starts[(scan.directives[segment]?.line ?? Infinity) - 1] ?? text.length;

function isSelfContained(tokens: readonly Token[]): boolean {
  let depth = 0;
  for (const { text } of tokens) {
    if (text === "{" || text === "(") depth++;
    else if ((text === "}" || text === ")") && --depth < 0) return false;
  }
  return depth === 0 && /^[;},]$/.test(tokens.at(-1)!.text) && tokens[0]!.text !== "else";
}
