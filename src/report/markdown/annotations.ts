// Findings as a check run's annotations. GitHub shows these as plain text, on the head's files.
import { type ConfigProblem, formatProblem } from "../../config/load.js";
import type { Finding, Severity } from "../../review/result.js";
import type { ReadText } from "../context.js";
import { onHead } from "../head-places.js";
import { inert } from "../words.js";
import { clip } from "./text.js";

export interface Annotation {
  readonly path: string;
  readonly start_line: number;
  readonly end_line: number;
  readonly annotation_level: "notice" | "warning" | "failure";
  readonly title: string;
  readonly message: string;
}

/** GitHub takes 64 KB, but 50 of those make too large a request. */
const MAX_MESSAGE_BYTES = 8000;
const LEVELS: Record<Severity, Annotation["annotation_level"]> = {
  error: "failure",
  warning: "warning",
  notice: "notice",
};

/** No two are alike. A finding that lies wholly in deleted files gets none, and the summary lists it. */
export function renderAnnotations(
  findings: readonly Finding[],
  problems: readonly ConfigProblem[],
  readText: ReadText,
): Annotation[] {
  const all = [
    ...problems.map((problem) => annotate(problem, "warning", "configuration", [formatProblem(problem)])),
    ...findings
      .map((finding) => onHead(finding, readText))
      .filter(({ side }) => side === "head")
      .map((finding) => {
        const related = finding.related.map(({ path, line, message }) => `${path}:${line}: ${message}`);
        return annotate(finding, finding.severity, finding.rule, [finding.message, ...related]);
      }),
  ];
  return [...new Map(all.map((annotation) => [annotationKey(annotation), annotation])).values()];
}

export const annotationKey = (annotation: Pick<Annotation, "path" | "start_line" | "message">): string =>
  JSON.stringify([annotation.path, annotation.start_line, annotation.message]);

function annotate(at: { path: string; line: number }, severity: Severity, title: string, lines: string[]): Annotation {
  const message = clip(lines.map(inert).join("\n"), MAX_MESSAGE_BYTES).trim();
  return { path: at.path, start_line: at.line, end_line: at.line, annotation_level: LEVELS[severity], title, message };
}
