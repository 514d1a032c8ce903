// One mutant, put to the compiler and to headerbot.
import { stem } from "../../src/base/paths.js";
import type { Finding, Place } from "../../src/review/result.js";
import type { Mutant } from "./mutants.js";
import type { Referee, Verdict } from "./referee.js";
import type { Reviewer } from "./reviewer.js";

export interface Trial extends Omit<Mutant, "change" | "sites"> {
  readonly verdict: Verdict;
  readonly findings: readonly (Finding & { readonly onEdit: boolean })[];
  /** Absent when no safe fix was offered. */
  readonly afterFix?: Verdict;
  /** Whether a review of the whole mutated tree gives an error too. Absent unless asked for and the diff gets one. */
  readonly hasErrorWithoutBase?: boolean;
  readonly crash?: string;
}

export async function runTrial(
  { change, sites, ...mutant }: Mutant,
  referee: Referee,
  reviewer: Reviewer | undefined,
  buildsFixes: boolean,
  reviewsTree = false,
): Promise<Trial> {
  const trial: Trial = { ...mutant, verdict: referee.judge(change), findings: [] };
  if (!reviewer) return trial;

  const isOnEdit = ({ path, side, line }: Place): boolean =>
    sites.some((site) => site.path === path && site.side === side && site.first <= line && line <= site.last);
  let findings, fixed, hasErrorWithoutBase;
  try {
    const found = await reviewer.review(change);
    findings = found.map((finding) => ({ ...finding, onEdit: [finding, ...finding.related].some(isOnEdit) }));
    if (buildsFixes && found.some(({ fix }) => fix?.safe)) fixed = await reviewer.fix(change);
    if (reviewsTree && found.some(isError)) {
      const paths = [...change.keys(), ...found.flatMap((each) => [each, ...each.related]).map(({ path }) => path)];
      // Reviewing the files near the diff's findings first only saves time.
      hasErrorWithoutBase =
        (await reviewer.reviewTree(change, new Set(paths.map(stem)))).some(isError) ||
        (await reviewer.reviewTree(change)).some(isError);
    }
  } catch (error) {
    return { ...trial, crash: (error as Error).stack ?? String(error) };
  }
  return { ...trial, findings, hasErrorWithoutBase, afterFix: fixed && referee.judge(fixed) };
}

const isError = ({ severity }: Finding): boolean => severity === "error";
const hasError = ({ findings }: Trial): boolean => findings.some(isError);
const isNoticed = ({ findings }: Trial): boolean => findings.some(({ onEdit }) => onEdit);

/** The ways in which a trial can turn out. One trial may have several. */
export const OUTCOMES = {
  builds: (trial) => trial.verdict.builds,
  "false-error": (trial) => trial.verdict.builds && hasError(trial),
  "broken-by-fix": (trial) => trial.verdict.builds && trial.afterFix?.builds === false,
  breaks: (trial) => !trial.verdict.builds,
  noticed: (trial) => !trial.verdict.builds && isNoticed(trial),
  unnoticed: (trial) => !trial.verdict.builds && !isNoticed(trial),
  error: (trial) => !trial.verdict.builds && hasError(trial),
  "no-error": (trial) => !trial.verdict.builds && !hasError(trial),
  "kept-without-base": (trial) => trial.hasErrorWithoutBase === true,
  "lost-without-base": (trial) => trial.hasErrorWithoutBase === false,
  repaired: (trial) => !trial.verdict.builds && trial.afterFix?.builds === true,
  unrepaired: (trial) => !trial.verdict.builds && trial.afterFix?.builds === false,
  crash: (trial) => trial.crash !== undefined,
} satisfies Record<string, (trial: Trial) => boolean>;

export type Outcome = keyof typeof OUTCOMES;
