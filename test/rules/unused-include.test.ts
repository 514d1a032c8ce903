import { expect, test } from "vitest";
import { brief, reviewChange } from "../support/review.js";
import { include, lines, once } from "../support/source-text.js";

const base = { "word.h": once("struct Word {};"), "table.h": once("int count();") };

test.each([
  ["nothing", "", ["notice unused-include main.cpp:1"]],
  ["a quoted fragment that is not in the repository", include("words.inc"), []],
  ["an angled one", include("<gen/words.inc>"), []],
  ["a computed include", "#include WORDS_FILE", []],
])("an include that is followed by %s", async (_, last, says) => {
  const change = { "main.cpp": lines(include("word.h"), "int main() {}", last) };
  expect(brief(await reviewChange(base, change))).toEqual(says);
});

test("a header's include may serve a fragment of one of its includers", async () => {
  const sources = { "a.cpp": lines(include("table.h")), "z.cpp": lines(include("table.h", "words.inc")) };
  const change = { "table.h": once(include("word.h"), "int count();") };
  expect(brief(await reviewChange({ ...base, ...sources }, change))).toEqual([]);
});
