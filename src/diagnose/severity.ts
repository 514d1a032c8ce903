// Decides a finding's severity from its evidence. No other code does.
import { memoize } from "../base/collections.js";
import { YES } from "../base/truth.js";
import type { Evidence, Witness } from "./evidence.js";
import { SEVERITIES, type Severity } from "./finding.js";

export function severityOf(evidence: Evidence): Severity {
  if (evidence.kind === "harmless") return "notice";
  return isProven(evidence) ? "error" : "warning";
}

/** A failure is proven when nothing is unknown, every search was complete, and the build surely runs every witness. */
export const isProven = memoize(
  (evidence: Evidence): boolean =>
    evidence.kind === "failure" &&
    (evidence.unknowns ?? []).length === 0 &&
    (evidence.searches ?? []).every(({ isComplete }) => isComplete) &&
    evidence.witnesses.length > 0 &&
    evidence.witnesses.every(isCertain),
);

/** Whether the build surely runs this step, and our model of the step has no unknowns. */
export const isCertain = (witness: Witness): boolean => witness.unknown === undefined && witness.runs === YES;

/** A severity that `.headerbot.yml` sets for a rule replaces the one that the evidence gives. */
export const reportedSeverity = (severity: Severity, configured: Severity | "off" | undefined): Severity =>
  configured === undefined || configured === "off" ? severity : configured;

interface WithEvidence {
  readonly evidence: Evidence;
}

/** A comparison for `sort` that puts the most severe fault first. It is 0 for faults of equal severity. */
export const mostSevereFirst = (a: WithEvidence, b: WithEvidence): number =>
  SEVERITIES.indexOf(severityOf(b.evidence)) - SEVERITIES.indexOf(severityOf(a.evidence));

/** The first of the most severe faults in a list that is not empty. */
export const mostSevere = <T extends WithEvidence>(faults: readonly T[]): T => faults.toSorted(mostSevereFirst)[0]!;
