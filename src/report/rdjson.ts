// A review in the Reviewdog Diagnostic Format.
import type { Finding, Place, Review } from "../review/result.js";
import type { Position } from "../base/edits.js";
import type { ReadText, ReportContext } from "./context.js";
import { literalEdit, onHead } from "./head-places.js";
import { jsonText } from "./json.js";

const LEVELS = { error: "ERROR", warning: "WARNING", notice: "INFO" };

export function rdjsonReport({ findings }: Review, { readText }: ReportContext): string {
  const diagnostics = findings
    .map((finding) => onHead(finding, readText))
    .map((finding) => ({
      message: finding.message,
      location: locationOf(finding),
      severity: LEVELS[finding.severity],
      code: { value: finding.rule },
      suggestions: suggestionsOf(finding, readText),
      related_locations: finding.related.map((place) => ({ message: place.message, location: locationOf(place) })),
    }));
  return jsonText({ source: { name: "headerbot" }, diagnostics });
}

const locationOf = ({ path, line }: Place): object => ({ path, range: { start: { line } } });

/** The format has no way to edit another file or to mark a fix as unsafe, and it counts columns in UTF-8 bytes. */
function suggestionsOf({ fix, path }: Finding, readText: ReadText): object[] {
  const text = fix?.safe && fix.edits.every((edit) => edit.path === path) ? readText("head", path) : undefined;
  if (!fix || text === undefined) return [];
  const lines = text.split("\n");
  const inBytes = ({ line, column }: Position): Position => ({
    line,
    column: Buffer.byteLength(lines[line - 1]!.slice(0, column - 1)) + 1,
  });
  return fix.edits
    .map((edit) => literalEdit(edit, text))
    .map(({ start, end, text }) => ({ range: { start: inBytes(start), end: inBytes(end) }, text }));
}
