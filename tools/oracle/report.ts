// Turns comparisons into tables, lists and the goals that they miss.
import { groupBy, sortedBy } from "../../src/base/collections.js";
import { formatTable } from "../support/table.js";
import type { Comparison } from "./compare-project.js";
import { type Fact, SUBJECTS, SYMBOL_SUBJECTS } from "./fact.js";

export interface Run extends Comparison {
  readonly project: string;
}

interface Share {
  readonly part: number;
  readonly whole: number;
}

const AGREEMENT_GOAL = 0.999;
const CERTAINTY_GOAL = 0.95;

const isSymbol = ({ subject }: Fact): boolean => SYMBOL_SUBJECTS.some((each) => each === subject);
const agreeingAmong = (facts: readonly Fact[]): Share => ({
  part: facts.filter(({ outcome }) => outcome === "agrees").length,
  whole: facts.length,
});
const agreement = (facts: readonly Fact[]): Share =>
  agreeingAmong(facts.filter(({ outcome }) => outcome === "agrees" || outcome === "disagrees"));
/** What the model is certain of and has wrong does not count towards its certainty. */
const certainty = (facts: readonly Fact[]): Share =>
  agreeingAmong(facts.filter(({ isReal, outcome }) => isReal && outcome !== "left out"));

/** Rounds down, so that a share below a goal never prints as the goal. */
const formatShare = ({ part, whole }: Share): string =>
  whole === 0 ? "-" : `${part}/${whole} (${(Math.floor((10_000 * part) / whole) / 100).toFixed(2)}%)`;

export function missedGoals(runs: readonly Run[]): string[] {
  const facts = runs.flatMap((run) => run.facts);
  const goals = [
    ["Certain facts that agree", agreement(facts), AGREEMENT_GOAL],
    ["Symbols of which the model is certain", certainty(facts.filter(isSymbol)), CERTAINTY_GOAL],
  ] as const;
  return goals
    .filter(([, { part, whole }, goal]) => whole === 0 || part / whole < goal)
    .map(([name, share, goal]) => `${name}: ${formatShare(share)}, below the goal of ${100 * goal}%.`);
}

/** `examples` is how many facts are listed for each reason. */
export function formatRuns(runs: readonly Run[], examples: number): string {
  const facts = runs.flatMap(({ project, facts }) => facts.map((fact) => ({ ...fact, project })));
  const projectRow = (name: string, some: readonly Run[]): string[] => {
    const own = some.flatMap((run) => run.facts);
    const sum = (field: "compared" | "sources"): number => some.reduce((total, run) => total + run[field], 0);
    return [
      name,
      `${sum("compared")} of ${sum("sources")}`,
      formatShare(agreement(own)),
      formatShare(certainty(own.filter(isSymbol))),
    ];
  };
  const subjectRows = SUBJECTS.map((subject) => {
    const own = facts.filter((fact) => fact.subject === subject);
    return [subject, formatShare(agreement(own)), formatShare(certainty(own))];
  });
  const list = (title: string, listed: typeof facts, count: number): string[] => {
    const groups = sortedBy(
      [...groupBy(listed, ({ subject, reason }) => `${subject}: ${reason}`)],
      ([, group]) => -group.length,
    );
    const lines = groups.flatMap(([reason, group]) => [
      `- ${group.length} × ${reason}`,
      ...group
        .slice(0, count)
        .map(
          ({ project, path, line, name, source }) =>
            `  - ${project}/${path}:${line} ${name}${source === path ? "" : ` (in ${source})`}`,
        ),
    ]);
    return lines.length > 0 ? [`## ${title}`, lines.join("\n")] : [];
  };
  return [
    ...list(
      "Disagreements",
      facts.filter(({ outcome }) => outcome === "disagrees"),
      examples,
    ),
    ...list(
      "Uncertain symbols",
      facts.filter((fact) => fact.outcome === "uncertain" && fact.isReal && isSymbol(fact)),
      examples,
    ),
    ...list(
      "Left out",
      facts.filter(({ outcome }) => outcome === "left out"),
      0,
    ),
    "## Figures",
    formatTable(["Subject", "Certain facts that agree", "Real facts that are certain"], subjectRows),
    formatTable(
      ["Project", "Sources", "Certain facts that agree", "Symbols that are certain"],
      [...runs.map((run) => projectRow(run.project, [run])), ...(runs.length > 1 ? [projectRow("All", runs)] : [])],
    ),
    ...runs.flatMap(({ project, failures }) => failures.map((failure) => `Not compared: ${project}/${failure}`)),
    ...missedGoals(runs),
  ].join("\n\n");
}
