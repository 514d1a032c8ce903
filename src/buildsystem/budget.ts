// Limits the work of reading one build system. Work is counted in steps, not in time, so that results are
// deterministic.

import type { BuildFileSpan } from "./build-file.js";

export class StepBudget {
  spent = 0;

  spend(steps: number): void {
    this.spent += steps;
    if (this.spent > MAX_STEPS) throw new UnreadableBuildError("it takes too many steps to follow");
  }

  spendOnText(length: number): void {
    this.spend(1 + Math.floor(length / CHARACTERS_PER_STEP));
  }
}

/** Thrown when a reader gives up on a build system. The message completes the sentence "Not read, because …". */
export class UnreadableBuildError extends Error {
  constructor(
    message: string,
    readonly at?: BuildFileSpan,
  ) {
    super(message);
  }
}

export const MAX_STEPS = 20_000_000;
/** This many characters of text count as one step. */
const CHARACTERS_PER_STEP = 8;
