import { expect, test } from "vitest";
import { entriesIn, groupSkipped } from "../../src/report/skipped.js";

test("files that share a reason are folded, and come after the rare reasons", () => {
  const alike = [1, 2, 3, 4].map((n) => ({ path: `a${n}.c`, reason: `It stopped after ${n}.` }));
  const groups = groupSkipped([...alike, { path: "z.mk", reason: "It is not understood." }]);
  expect(groups.map(({ path, others }) => [path, others])).toEqual([
    ["z.mk", 0],
    ["a1.c", 3],
  ]);
  expect(entriesIn(groups)).toBe(5);
});
