// The figures of replays, and the difference between two.
import type { Severity } from "../../src/review/result.js";
import { seededRandom } from "../support/random.js";
import { formatTable, quantile, share } from "../support/table.js";
import { type CommitResult, type Occurrence, occurrencesOf, type Run } from "./run.js";

const SEVERITIES: readonly Severity[] = ["error", "warning", "notice"];

export interface ListOptions {
  /** How many warnings and how many notices to print. Errors and crashes are printed in full. */
  readonly warnings: number;
  readonly notices: number;
  readonly seed: number;
  readonly rule?: readonly string[];
}

export function formatRuns(runs: readonly Run[], options: ListOptions): string {
  const occurrences = occurrencesOf(runs);
  const crashes = runs.flatMap(({ repository, commits }) =>
    commits.flatMap(({ id, crash }) => (crash ? [`crash ${repository} ${id.slice(0, 10)}: ${crash}`] : [])),
  );
  return [
    ...crashes,
    ...listed(occurrences, options).map(formatOccurrence),
    "",
    byRule(occurrences),
    "",
    byRepository(runs),
  ].join("\n");
}

/** Only commits that both runs reviewed are compared. A finding whose severity changed is both lost and gained. */
export function formatComparison(before: readonly Run[], after: readonly Run[], options: ListOptions): string {
  const reviewedIn = (runs: readonly Run[]): Set<string> =>
    new Set(runs.flatMap(({ commits }) => commits.filter(({ crash }) => !crash).map(({ id }) => id)));
  const keyOf = ({ commit, finding: { rule, severity, side, path, line } }: Occurrence): string =>
    [commit.id, rule, severity, side, path, line].join(" ");
  const onlyIn = (runs: readonly Run[], others: readonly Run[]): Occurrence[] => {
    const [commits, keys] = [reviewedIn(others), new Set(occurrencesOf(others).map(keyOf))];
    return occurrencesOf(runs).filter(
      (occurrence) => commits.has(occurrence.commit.id) && !keys.has(keyOf(occurrence)),
    );
  };
  const section = (title: string, occurrences: readonly Occurrence[]): string[] => [
    `${title}: ${occurrences.length}`,
    ...listed(occurrences, options).map(formatOccurrence),
    ...(occurrences.length > 0 ? [byRule(occurrences)] : []),
    "",
  ];
  return [
    ...section("Gained", onlyIn(after, before)),
    ...section("Lost", onlyIn(before, after)),
    ...["Before", byRepository(before), "", "After", byRepository(after)],
  ].join("\n");
}

function listed(occurrences: readonly Occurrence[], { warnings, notices, seed, rule }: ListOptions): Occurrence[] {
  const random = seededRandom(seed);
  const limits = { error: Infinity, warning: warnings, notice: notices };
  return SEVERITIES.flatMap((severity) => {
    const pool = occurrences.filter(
      ({ finding }) => finding.severity === severity && (rule?.includes(finding.rule) ?? true),
    );
    while (pool.length > limits[severity]) pool.splice(Math.floor(random() * pool.length), 1);
    return pool;
  });
}

function formatOccurrence({ repository, commit, finding }: Occurrence): string {
  const { severity, rule, path, line, side, message, source, related } = finding;
  return [
    `${severity} ${rule} ${repository} ${commit.id.slice(0, 10)} ${commit.subject}`,
    `${path}:${line}${side === "base" ? " (removed)" : ""}: ${source}`,
    message,
    ...related.slice(0, 3).map((place) => `${place.path}:${place.line}: ${place.message}`),
  ].join("\n    ");
}

function byRule(occurrences: readonly Occurrence[]): string {
  const rules = [...new Set(occurrences.map(({ finding }) => finding.rule))].sort();
  const count = (rule: string, severity: Severity): number =>
    occurrences.filter(({ finding }) => finding.rule === rule && finding.severity === severity).length;
  const rows = rules.map((rule) => [rule, ...SEVERITIES.map((severity) => count(rule, severity))]);
  return formatTable(["Rule", "Errors", "Warnings", "Notices"], rows);
}

function byRepository(runs: readonly Run[]): string {
  const row = (label: string, commits: readonly CommitResult[]): (string | number)[] => {
    const count = (severity: Severity): number =>
      commits.flatMap(({ findings }) => findings).filter((finding) => finding.severity === severity).length;
    const times = commits.map(({ cpuMs }) => cpuMs);
    return [
      label,
      commits.filter(({ crash }) => crash).length,
      count("error"),
      count("warning"),
      share(commits.filter(({ findings }) => findings.some(({ commented }) => commented)).length, commits.length),
      (count("notice") / commits.length).toFixed(3),
      [0.5, 0.95, 1].map((fraction) => quantile(times, fraction)).join(" / "),
    ];
  };
  const rows = runs.map(({ repository, commits }) => row(repository, commits));
  if (runs.length > 1)
    rows.push(
      row(
        "all",
        runs.flatMap(({ commits }) => commits),
      ),
    );
  const heading = ["Repository", "Crashes", "Errors", "Warnings", "Commits with a comment", "Notices a commit"];
  return formatTable([...heading, "CPU ms: median / 95% / most"], rows);
}
