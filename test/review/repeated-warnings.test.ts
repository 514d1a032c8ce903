// Many warnings with one cause in one header are one finding.
import { expect, test } from "vitest";
import { brief, changed, fixed, reviewChange, reviewFiles } from "../support/review.js";
import { include, main, once } from "../support/source-text.js";

const BASE = { "main.cpp": main("0", include("modes.h")), "modes.h": once() };
const modes = (count) => ({
  "modes.h": once(...Array.from({ length: count }, (_, i) => `int mode${i}() { return ${i}; }`)),
});

test("three definitions in a header get a warning each", async () => {
  expect(brief(await reviewChange(BASE, modes(3)))).toHaveLength(3);
});

test("more get one warning that lists the rest, and one fix repairs them all", async () => {
  const review = await reviewChange(BASE, modes(6));
  expect(brief(review)).toEqual(["warning definition-in-header modes.h:2"]);
  expect(review.findings[0].related.map(({ line }) => line)).toEqual([3, 4, 5, 6, 7]);
  expect(brief(await reviewFiles(BASE, fixed(changed(BASE, modes(6)), review.findings)))).toEqual([]);
});

test("errors are never folded", async () => {
  const base = { ...BASE, "other.cpp": `${include("modes.h")}\n` };
  expect(brief(await reviewChange(base, modes(6)))).toHaveLength(6);
});

test("an old definition is not reported again when the condition for including its header changes", async () => {
  const under = (macro) => main("0", `#ifdef ${macro}`, include("modes.h"), "#endif");
  const header = (result) => once(`int mode() { return ${result}; }`);
  const review = await reviewChange(
    { "main.cpp": under("WITH_OLD_MODES"), "modes.h": header(1) },
    { "main.cpp": under("WITH_MODES"), "modes.h": header(2) },
  );
  expect(brief(review)).toEqual([]);
});
