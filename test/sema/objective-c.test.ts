// Objective-C is never given to the C++ grammar, whose error recovery may not end on it.
import { expect, test } from "vitest";
import { brief, reviewChange } from "../support/review.js";
import { include, lines, main, once } from "../support/source-text.js";

const view = (...more) =>
  lines(
    include("zoom.h"),
    "@implementation View",
    "- (void) zoomBy: (long) step { [self set: step value: 0]; }",
    "@end",
    ...more,
  );

test("an edited Objective-C source is listed as not reviewed, and may define what C++ needs", async () => {
  const review = await reviewChange(
    { "zoom.h": once(), "view.mm": view(), "main.cpp": main("0", include("zoom.h")) },
    {
      "zoom.h": once("int zoom();"),
      "view.mm": view("int zoom() { return 0; }"),
      "main.cpp": main("zoom()", include("zoom.h")),
    },
  );
  expect(brief(review)).toEqual([]);
  expect(review.skipped.map(({ path }) => path)).toEqual(["view.mm"]);
});
