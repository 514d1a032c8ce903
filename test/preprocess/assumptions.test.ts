import { expect, test } from "vitest";
import { MAYBE, NO, YES } from "../../src/base/truth.js";
import { assumptionsFor } from "../../src/preprocess/assumptions.js";
import { evaluate } from "../../src/preprocess/conditions.js";

const scopeOf = (macros) => ({
  isDefined: (name) => (!macros.has(name) ? MAYBE : macros.get(name) === false ? NO : YES),
  textOf: (name) => (macros.get(name) ? ` ${macros.get(name)}` : undefined),
  hasInclude: () => MAYBE,
});

test.each([
  "defined A",
  "!defined(A) && B",
  "(defined A || defined B) && defined C",
  "!(A && B) || C",
  "_WIN32_WINNT >= 0x0600",
  "(LEVEL < 3) && MODE != 2",
])("the assumed macros make #if %s true, and false", (condition) => {
  const outcomes = [true, false].map((wanted) => evaluate(condition, scopeOf(assumptionsFor(condition, wanted))));
  expect(outcomes).toEqual([YES, NO]);
});
