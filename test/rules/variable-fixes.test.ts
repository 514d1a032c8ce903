// The fix for a variable that a header defines.
import { expect, test } from "vitest";
import { changed, fixed, reviewChange } from "../support/review.js";
import { include, lines, main, once } from "../support/source-text.js";

const BASE = {
  "count.h": once("extern int count;"),
  "count.cpp": lines(include("count.h"), "int count = 3;"),
  "main.cpp": main("count", include("count.h")),
};

test("only restores `extern` when a source has the definition already", async () => {
  const change = { "count.h": once("int count;") };
  const { findings } = await reviewChange(BASE, change);
  expect(fixed(changed(BASE, change), findings)).toEqual(BASE);
});

test("is not offered when the header and a source each have an initializer", async () => {
  const { findings } = await reviewChange(BASE, { "count.h": once("int count = 4;") });
  expect(findings.map(({ rule, fix }) => [rule, fix])).toContainEqual(["definition-in-header", undefined]);
});
