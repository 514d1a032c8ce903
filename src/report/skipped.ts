// Shortens the list of what was not analysed, for the reports that people read.
import { groupBy } from "../base/collections.js";
import { grouped } from "../base/numbers.js";
import type { Skipped } from "../review/result.js";

export interface SkippedGroup extends Skipped {
  /** How many other files have a reason that differs from this one in its numbers at most. */
  readonly others: number;
}

/** Up to this many files with the same reason are each named. */
const MAX_NAMED_ALIKE = 3;

/** Folds the files that share a reason into one entry. Rare reasons come first, so that the common cannot hide them. */
export function groupSkipped(skipped: readonly Skipped[]): SkippedGroup[] {
  const groups = [...groupBy(skipped, ({ reason }) => reason.replace(/\d+/g, "")).values()];
  return [
    ...groups.flatMap((group) => (group.length > MAX_NAMED_ALIKE ? [] : group.map((each) => ({ ...each, others: 0 })))),
    ...groups.flatMap((group) => (group.length > MAX_NAMED_ALIKE ? { ...group[0]!, others: group.length - 1 } : [])),
  ];
}

/** The words that follow a group's first path. */
export const andOthers = ({ others }: SkippedGroup): string =>
  others > 0 ? ` and ${grouped(others)} more like it` : "";

/** How many entries of the full list these groups stand for. */
export const entriesIn = (groups: readonly SkippedGroup[]): number =>
  groups.reduce((sum, { others }) => sum + others + 1, 0);
