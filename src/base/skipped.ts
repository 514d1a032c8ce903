// Records what a review could not analyse, so that the report can say so.
import { remember } from "./collections.js";

/** The files that were not analysed in full, each with its reasons. */
export class SkippedFiles {
  private readonly reasons = new Map<string, Set<string>>();

  add(path: string, reason: string): void {
    remember(this.reasons, path, () => new Set<string>()).add(reason);
  }

  /** One entry for each file and reason, sorted by path. */
  list(): { path: string; reason: string }[] {
    return [...this.reasons]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .flatMap(([path, reasons]) => [...reasons].map((reason) => ({ path, reason })));
  }
}
