// Where the model finds a fault in the base, which builds, it proves nothing about the head.
import { expect, test } from "vitest";
import { brief, reviewChange } from "../support/review.js";
import { include, lines, main, once } from "../support/source-text.js";

// The real build forces both headers in, with a flag that no file of the repository shows.
const HEADERS = {
  "metres.h": once("struct Metres { int count; };"),
  "seconds.h": once("struct Seconds { int count; };"),
  "units.cpp": lines(include("metres.h"), include("seconds.h")),
};

test("an error becomes a warning where the base's translation unit has the same kind of fault", async () => {
  const review = await reviewChange(
    { ...HEADERS, "main.cpp": main("Metres{}.count") },
    { "main.cpp": main("Metres{}.count", "Seconds pause;") },
  );
  expect(brief(review)).toEqual(["warning missing-include main.cpp:1"]);
  expect(review.findings[0].message).toContain("This is not proven: `main.cpp` seems to have such a fault before");
  expect(review.impact.broken).toEqual([]);
});

test("a fault in another translation unit of the base leaves the error alone", async () => {
  const review = await reviewChange(
    { ...HEADERS, "walk.cpp": "Metres stride;\n", "main.cpp": main("0") },
    { "main.cpp": main("0", "Seconds pause;") },
  );
  expect(brief(review)).toEqual(["error missing-include main.cpp:1"]);
});

test("a fault of another kind in the base leaves the error alone", async () => {
  const twice = ["struct Gear {};", "struct Gear {};"];
  const review = await reviewChange(
    { ...HEADERS, "main.cpp": main("0", ...twice) },
    { "main.cpp": main("0", "Seconds pause;", ...twice) },
  );
  expect(brief(review)).toEqual(["error missing-include main.cpp:1"]);
});
