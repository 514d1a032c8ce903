import { expect, test } from "vitest";
import { reviewChange } from "../support/review.js";
import { include, lines, once } from "../support/source-text.js";

const header = { "core.h": once("int core();") };
const grown = { "core.h": once("int core();", "int more();") };
const sources = (content) => Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`part${i}.c`, content]));

test.each([
  ["a header that is surely read", { ...header, "a.c": lines(include("core.h")) }, grown, 1, false],
  ["a header under an #if", { ...header, "a.c": lines("#if WIDE", include("core.h"), "#endif") }, grown, 1, true],
  ["many deleted sources", sources(lines("static int n;")), sources(null), -30, true],
])("the change in preprocessed lines says whether it is an estimate: %s", async (_, base, edit, change, estimated) => {
  expect((await reviewChange(base, edit)).impact.preprocessedLines).toEqual({ change, estimated });
});
