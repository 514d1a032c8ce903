import { describe, expect, test } from "vitest";
import { BoundedSearch } from "../../src/base/bounded-search.js";
import { SkippedFiles } from "../../src/base/skipped.js";

function searchOf(candidates, bound) {
  const skipped = new SkippedFiles();
  return { skipped, search: new BoundedSearch(candidates, { path: "a.h", candidates: "users", skipped, ...bound }) };
}

describe("a bounded search", () => {
  test("is complete when the candidates just fit the limit", () => {
    const { search, skipped } = searchOf([1, 2], { limit: 2 });
    expect([...search]).toEqual([1, 2]);
    expect(search.isComplete).toBe(true);
    expect(skipped.list()).toEqual([]);
  });

  test("is cut short and listed when a candidate is left out", () => {
    const { search, skipped } = searchOf([1, 2, 3], { limit: 2 });
    expect([...search]).toEqual([1, 2]);
    expect(search.isComplete).toBe(false);
    expect(skipped.list()).toEqual([
      { path: "a.h", reason: "Checked only in part: the search stopped after 2 of the users." },
    ]);
  });

  test("stays complete when its loop ends early", () => {
    const { search, skipped } = searchOf([1, 2, 3], { limit: 2 });
    for (const candidate of search) if (candidate === 2) break;
    expect(search.isComplete).toBe(true);
    expect(skipped.list()).toEqual([]);
  });

  test("is cut short when its budget runs out", () => {
    const seen = [];
    const { search } = searchOf([1, 2, 3], { limit: 9, isOverBudget: () => seen.length > 0 });
    for (const candidate of search) seen.push(candidate);
    expect(seen).toEqual([1]);
    expect(search.isComplete).toBe(false);
  });
});
