// One thing that the model or a real tool says about a translation unit, and what the other says to it.

export const SYMBOL_SUBJECTS = ["strong symbol", "internal symbol", "needed symbol"] as const;
export const SUBJECTS = ["source", "include", ...SYMBOL_SUBJECTS, "declaration"] as const;

export type Subject = (typeof SUBJECTS)[number];

export interface Outcome {
  readonly outcome: "agrees" | "disagrees" | "uncertain" | "left out";
  /** Undefined for a fact that agrees. */
  readonly reason?: string;
}

export interface Fact extends Outcome {
  readonly subject: Subject;
  readonly name: string;
  readonly path: string;
  readonly line: number;
  /** Whether a real tool shows it. False if only the model asserts it. */
  readonly isReal: boolean;
}

export const AGREES: Outcome = { outcome: "agrees" };
export const disagrees = (reason: string): Outcome => ({ outcome: "disagrees", reason });
export const uncertain = (reason: string): Outcome => ({ outcome: "uncertain", reason });
export const leftOut = (reason: string): Outcome => ({ outcome: "left out", reason });

/** The outcome for something real that the model lacks: a disagreement, unless the model has a reason for doubt. */
export const missed = (doubt: string | undefined, reason = "the model lacks it"): Outcome =>
  doubt === undefined ? disagrees(reason) : uncertain(doubt);
