// Editors and code scanning know the head's files only, so a place on a removed line needs a stand-in there.
import { diffArrays } from "diff";
import { comparePositions, type Edit, lineStarts, type Position, positionAt } from "../base/edits.js";
import { splitLines } from "../base/encoding.js";
import type { Finding, RelatedPlace } from "../diagnose/index.js";
import type { ReadText } from "./context.js";

/** Past this many changed lines, finding where one stood is not worth the time. */
const MAX_EDIT_LENGTH = 2000;

/** The finding with each removed line replaced by the head's line that now stands there, or else by a related place. */
export function onHead(finding: Finding, readText: ReadText): Finding {
  const related = finding.related.map((place) => moved(place, readText) ?? place);
  const main = moved(finding, readText);
  if (main) return { ...main, related };
  const message = `${finding.message} (was ${finding.path}:${finding.line})`;
  const { path, line, side } = related.find((place) => place.side === "head") ?? finding;
  return { ...finding, path, line, side, message, related };
}

function moved<T extends RelatedPlace>(place: T, readText: ReadText): T | undefined {
  if (place.side === "head") return place;
  const [before, after] = [readText("base", place.path), readText("head", place.path)];
  if (before === undefined || after === undefined) return undefined;
  const lines = splitLines(after);
  const line = Math.max(1, Math.min(lineAfter(splitLines(before), lines, place.line), lines.length));
  return { ...place, line, side: "head", message: `${place.message} (removed line ${place.line})` };
}

function lineAfter(before: string[], after: string[], line: number): number {
  let [from, to] = [1, 1];
  for (const { added, removed, count } of diffArrays(before, after, { maxEditLength: MAX_EDIT_LENGTH }) ?? []) {
    if (!added && line < from + count) return removed ? to : to + line - from;
    if (!added) from += count;
    if (!removed) to += count;
  }
  return line;
}

/** The edit as another tool has to apply it: inside the text, and with the file's own line endings. */
export function literalEdit(edit: Edit, text: string): Edit {
  const last = positionAt(lineStarts(text), text.length);
  const clamp = (position: Position): Position => (comparePositions(position, last) > 0 ? last : position);
  const joinsLastLine = edit.start.line > last.line && last.column > 1;
  const inserted = (joinsLastLine ? "\n" : "") + edit.text;
  const ending = text.includes("\r\n") ? "\r\n" : "\n";
  return { ...edit, start: clamp(edit.start), end: clamp(edit.end), text: inserted.replace(/\r?\n/g, ending) };
}
