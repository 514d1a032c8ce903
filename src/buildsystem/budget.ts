// A bound on the work that one build system may cause, counted in steps so that results are deterministic.

/** The reader gives up on a build system. The message says why. */
export class UnreadableBuildError extends Error {}

export const MAX_STEPS = 20_000_000;
/** Characters that count as one step. */
const CHARACTERS_PER_STEP = 8;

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
