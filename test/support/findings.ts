// Findings, reviews and patches made up on the spot, for what renders them.
import { structuredPatch } from "diff";
import { DEFAULT_SETTINGS } from "../../src/rules/settings.js";

export const LINKS = { repositoryUrl: "https://github.example/acme/shop", base: "b".repeat(40), head: "a".repeat(40) };

export const findingOf = (fields = {}) => ({
  rule: "definition-in-header",
  severity: "error",
  message: "`area` is defined in this header.",
  path: "a.h",
  line: 1,
  side: "head",
  related: [],
  fingerprint: "0123456789abcdef",
  ...fields,
});

export const summaryInput = ({ findings = [], impact = {}, skipped = [], configuration = {}, fixes = {} }) => ({
  review: {
    findings,
    impact: { rebuilt: [], headers: [], reachedHeaders: [], broken: [], via: {}, ...impact },
    skipped,
    stats: { changedFiles: 1 },
  },
  configuration: { inForce: { settings: DEFAULT_SETTINGS, problems: [] }, ...configuration },
  links: LINKS,
  fails: findings.some(({ severity }) => severity === "error"),
  fixes: { count: 0, edits: [], files: new Map(), hasButton: false, ...fixes },
});

/** A changed file as GitHub lists it. */
export function changedFile(filename, before, after, fields = {}) {
  const { hunks } = structuredPatch("", "", before, after, "", "", { context: 3 });
  const range = (start, count) => `${count === 0 ? start - 1 : start},${count}`;
  const patch = hunks
    .flatMap((hunk) => [
      `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@`,
      ...hunk.lines,
    ])
    .join("\n");
  return { filename, status: before === "" ? "added" : "modified", patch, ...fields };
}

/** What a click on "Commit suggestion" makes of a file with LF endings. */
export function applySuggestion(text, { line, start_line: first }, lines) {
  return text
    .split("\n")
    .toSpliced((first ?? line) - 1, line - (first ?? line) + 1, ...lines)
    .join("\n");
}
