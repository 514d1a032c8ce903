// What the App posted, for a terminal. The Markdown is printed as it was sent.
import { counted } from "../../src/base/numbers.js";
import type { CheckRun, ReviewComment } from "../standin/index.js";
import type { Played } from "./play.js";

const RULE_WIDTH = 100;
const EXCERPT_LINES = 4;

export function transcript({ pull, run, requests, seconds }: Played): string {
  const sections = [
    section(
      `Pull request ${pull.repository.fullName}#${pull.number}`,
      `${pull.title} (${counted(pull.files().length, "file")})`,
    ),
    ...(pull.reviews.length === 0 ? [section("No review", "The App posted no comment.")] : []),
    ...pull.reviews.map(({ author, body }) => section(`Review by ${author}`, body)),
    ...pull.comments.map((comment) =>
      section(`Comment on ${placeOf(comment)}`, excerptOf(comment).join("\n"), comment.body),
    ),
    section(
      `Check run ${run.name}: ${run.conclusion}`,
      run.output.title,
      run.output.summary,
      run.output.text,
      buttonsOf(run),
    ),
    ...(run.annotations.length > 0 ? [section("Annotations", annotationsOf(run))] : []),
    `From webhook to completed check: ${seconds.toFixed(1)} s and ${counted(requests, "request")}, with an empty cache.`,
  ];
  return `${sections.join("\n\n")}\n`;
}

/** The end of the diff above a comment. */
export const excerptOf = ({ diff_hunk }: ReviewComment): string[] =>
  diff_hunk.split("\n").slice(1).slice(-EXCERPT_LINES);

const section = (title: string, ...parts: (string | null)[]): string =>
  [`── ${title} `.padEnd(RULE_WIDTH, "─"), ...parts.filter(Boolean)].join("\n\n");

const placeOf = ({ path, start_line, line, side }: ReviewComment): string =>
  `${path}:${start_line ? `${start_line}-` : ""}${line}${side === "LEFT" ? " (a removed line)" : ""}`;

const buttonsOf = ({ actions }: CheckRun): string =>
  actions.map(({ label, description }) => `[ ${label} ] ${description}`).join("\n");

const annotationsOf = ({ annotations }: CheckRun): string =>
  annotations
    .map(
      ({ path, start_line, annotation_level, message }) =>
        `${path}:${start_line}: ${annotation_level}: ${message.replaceAll("\n", "\n  ")}`,
    )
    .join("\n");
