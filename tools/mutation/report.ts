// The figures of a mutation run.
import { formatTable, share } from "../support/table.js";
import { type Outcome, OUTCOMES, type Trial } from "./trial.js";

const MIN_NOTICED = 0.9;
const MIN_ERRORS = 0.75;
const MIN_KEPT_WITHOUT_BASE = 0.8;

const count = (trials: readonly Trial[], outcome: Outcome): number => trials.filter(OUTCOMES[outcome]).length;

const countWithoutBase = (trials: readonly Trial[]): number =>
  count(trials, "kept-without-base") + count(trials, "lost-without-base");

export function formatFigures(trials: readonly Trial[], reviewed: boolean): string {
  const heading = [
    "Kind",
    "Build",
    "Break",
    "False errors",
    "Broken by fix",
    "Finding on edit",
    "Error",
    "Repaired",
    "Not repaired by a safe fix",
    "Error kept by --all",
    "Crashes",
  ];
  const row = (label: string, group: readonly Trial[]): (string | number)[] => [
    label,
    ...(["builds", "breaks", "false-error", "broken-by-fix"] as const).map((outcome) => count(group, outcome)),
    ...(["noticed", "error", "repaired"] as const).map((outcome) =>
      share(count(group, outcome), count(group, "breaks")),
    ),
    count(group, "unrepaired"),
    share(count(group, "kept-without-base"), countWithoutBase(group)),
    count(group, "crash"),
  ];
  const kinds = [...new Set(trials.map(({ kind }) => kind))].sort();
  const rows = kinds.map((kind) =>
    row(
      kind,
      trials.filter((trial) => trial.kind === kind),
    ),
  );
  return formatTable(reviewed ? heading : heading.slice(0, 3), [...rows, row("all", trials)]);
}

export function missedGoals(trials: readonly Trial[]): string[] {
  const broken = count(trials, "breaks");
  const goals: [met: boolean, missed: string][] = [
    [count(trials, "crash") === 0, "headerbot crashed"],
    [count(trials, "false-error") === 0, "a mutant that builds got an error"],
    [count(trials, "broken-by-fix") === 0, "a fix broke a mutant that built"],
    [count(trials, "unrepaired") === 0, "a tree does not build after its safe fixes"],
    [
      count(trials, "kept-without-base") >= MIN_KEPT_WITHOUT_BASE * countWithoutBase(trials),
      `a review of the whole tree kept under ${MIN_KEPT_WITHOUT_BASE * 100}% of the errors`,
    ],
    [
      count(trials, "noticed") >= MIN_NOTICED * broken,
      `under ${MIN_NOTICED * 100}% of broken mutants got a finding on the edit`,
    ],
    [count(trials, "error") >= MIN_ERRORS * broken, `under ${MIN_ERRORS * 100}% of broken mutants got an error`],
  ];
  return goals.filter(([met]) => !met).map(([, missed]) => missed);
}

export function formatTrial({ id, kind, path, line, description, verdict, findings, afterFix, crash }: Trial): string {
  const outcome = (result: Trial["verdict"]): string => (result.builds ? "builds" : result.error);
  return [
    `${id} ${kind} ${path}:${line} (${description})`,
    `compiler: ${outcome(verdict)}`,
    ...findings.map(
      (f) => `${f.severity} ${f.rule} ${f.path}:${f.line}${f.onEdit ? "" : " (off the edit)"}: ${f.message}`,
    ),
    ...(afterFix ? [`after fix: ${outcome(afterFix)}`] : []),
    ...(crash ? [`crash: ${crash}`] : []),
  ].join("\n    ");
}
