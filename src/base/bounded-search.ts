// The one way to put a limit on a search. The search knows whether it was complete, and one that was cut short is
// listed with the review's result.
import type { SkippedFiles } from "./skipped.js";

export interface Bound {
  /** How many candidates are looked at. */
  readonly limit: number;
  /** The candidates in the plural, as seen from `path`: "files that may define one of its symbols". */
  readonly candidates: string;
  /** The file that is listed if the search is cut short. */
  readonly path: string;
  readonly skipped: SkippedFiles;
  /** Ends the search before `limit` once it returns true, for a search whose candidates differ widely in cost. */
  readonly isOverBudget?: () => boolean;
}

/**
 * Yields the candidates up to a limit. Filter them first, lazily if that is costly, so that the limit counts only those
 * that matter. The search is cut short only if its user asks for a candidate past the limit and there is one. A loop
 * that ends early because it has found what it wanted leaves the search complete.
 */
export class BoundedSearch<T> implements Iterable<T> {
  private isCut = false;

  constructor(
    private readonly candidates: Iterable<T>,
    private readonly bound: Bound,
  ) {}

  /** Whether no candidate was left out. Ask after the loop. Finding nothing proves nothing unless this is true. */
  get isComplete(): boolean {
    return !this.isCut;
  }

  *[Symbol.iterator](): Generator<T> {
    const { limit, candidates, path, skipped, isOverBudget } = this.bound;
    let count = 0;
    for (const candidate of this.candidates) {
      if (count >= limit || isOverBudget?.()) {
        this.isCut = true;
        return skipped.add(path, `Checked only in part: the search stopped after ${count} of the ${candidates}.`);
      }
      count++;
      yield candidate;
    }
  }
}
