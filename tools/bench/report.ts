// The benchmark's table.
import { formatTable } from "../support/table.js";
import type { Comparison } from "./bench.js";

/** `undefined` where there is no goal, or no reference to hold it against. */
export function meetsGoal({ value, reference, limit, invalid }: Comparison): boolean | undefined {
  if (invalid !== undefined) return false;
  return reference === undefined || limit === undefined ? undefined : value <= limit * reference;
}

export function formatComparisons(comparisons: readonly Comparison[]): string {
  const rows = comparisons.map((comparison) => {
    const { work, value, unit, against, reference, limit, note, invalid } = comparison;
    const met = meetsGoal(comparison);
    return [
      work,
      `${rounded(value)} ${unit}`,
      `${against}: ${reference === undefined ? "not run" : `${rounded(reference)} ${unit}`}`,
      reference === undefined ? "" : formatRatio(value / reference),
      limit === undefined ? "" : `at most ${formatRatio(limit)}`,
      met === undefined ? "" : met ? "yes" : "no",
      [invalid, note].filter(Boolean).join("; "),
    ];
  });
  return formatTable(["Work", "headerbot", "Against", "Ratio", "Goal", "Met", "Note"], rows);
}

const rounded = (value: number): number => Number(value.toPrecision(3));
const formatRatio = (ratio: number): string => (ratio < 0.1 ? `1/${rounded(1 / ratio)}` : `${rounded(ratio)}×`);
