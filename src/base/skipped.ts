// Records what a review could not analyse, so that the report can say so.

/** The files that were not analysed in full, each with the first reason that was given. */
export class SkippedFiles {
  readonly reasons = new Map<string, string>();

  add(path: string, reason: string): void {
    if (!this.reasons.has(path)) this.reasons.set(path, reason);
  }
}
