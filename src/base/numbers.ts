// Formats numbers for messages and reports.

/** Writes 12345 as `12,345`. `toLocaleString` would load locale data, which takes longer than a small review. */
export const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

/** Writes a count with its noun: `1 file`, `1,200 files`. */
export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${grouped(count)} ${count === 1 ? noun : plural}`;
