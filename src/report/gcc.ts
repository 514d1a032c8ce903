// One line a place, as a compiler prints them, for an editor's list of errors.
import type { Place, Review } from "../review/result.js";
import type { ReportContext } from "./context.js";
import { onHead } from "./head-places.js";
import { inert } from "./words.js";

export function gccReport({ findings }: Review, { readText, showPath }: ReportContext): string {
  const lineOf = ({ path, line }: Place, kind: string, text: string): string =>
    `${inert(`${showPath(path)}:${line}:1: ${kind}: ${text}`)}\n`;
  return findings
    .map((finding) => onHead(finding, readText))
    .flatMap((finding) => [
      lineOf(
        finding,
        finding.severity === "notice" ? "note" : finding.severity,
        `${finding.message} [${finding.rule}]`,
      ),
      ...finding.related.map((place) => lineOf(place, "note", place.message)),
    ])
    .join("");
}
