// A function that moves into a header cannot take along what its source keeps to itself.
import { expect, test } from "vitest";
import { C } from "../support/compiler.js";
import { reviewChange } from "../support/review.js";
import { testChange } from "../support/scenario.js";
import { include, lines, main, once } from "../support/source-text.js";

const moving = (own, result, specifiers) => ({
  base: {
    "gear.h": once("int ratio(void);"),
    "gear.c": lines(include("gear.h"), own, `int ratio(void) { return ${result}; }`),
    "main.c": main("ratio()", include("gear.h")),
  },
  change: {
    "gear.h": once(`${specifiers}int ratio(void) { return ${result}; }`),
    "gear.c": lines(include("gear.h"), own),
  },
});

for (const [what, own, result] of [
  ["a static variable", "static int teeth;", "teeth"],
  ["a macro", "#define TEETH 0", "TEETH"],
  ["a type", "typedef int tooth_count;", "(tooth_count)0"],
])
  testChange(`a header uses ${what} of its source`, {
    build: C,
    ...moving(own, result, "static inline "),
    says: ["error undeclared-name"],
    fails: /undeclared/,
  });

test("marking such a function inline would not make it compile, so that fix is not safe", async () => {
  const { base, change } = moving("static int teeth;", "teeth", "");
  const { findings } = await reviewChange(base, change);
  expect(findings.map(({ rule, fix }) => [rule, fix?.safe]).sort()).toEqual([
    ["definition-in-header", false],
    ["undeclared-name", undefined],
  ]);
});
