import { describe, expect, test } from "vitest";
import { brief, reviewChange } from "../support/review.js";
import { testBothSides } from "../support/scenario.js";
import { include, lines } from "../support/source-text.js";

const source = (headers, comment) => ({
  "main.cpp": lines(include(...headers), `int main() { std::stringstream text; }${comment}`),
});

describe.concurrent.each([
  ["a bare NOLINT that was there before", " // NOLINT", " // NOLINT", ["error incomplete-type main.cpp:2"]],
  ["a new bare NOLINT", "", " // NOLINT", []],
  ["an old NOLINT that names the rule", " // NOLINT(incomplete-type)", " // NOLINT(incomplete-type)", []],
])("a use that loses its include, with %s", (_, before, after, says) => {
  const base = source(["<sstream>", "<iosfwd>"], before);
  const change = source(["<iosfwd>"], after);

  test(says.length > 0 ? "is reported" : "is suppressed", async () => {
    expect(brief(await reviewChange(base, change))).toEqual(says);
  });

  testBothSides({ base, change, build: "g++ -fsyntax-only main.cpp", fails: /incomplete type/ });
});

test.each([
  ["// headerbot-ignore -- the next line is needed", true],
  ["// headerbot-ignore unused-include -- for its side effects", true],
  ["// headerbot-ignore pragma-leak -- not unused-include", false],
  ["// IWYU pragma: begin_exports\n// NOLINTBEGIN\n// NOLINTEND", true],
  ["// NOLINTBEGIN\n// IWYU pragma: begin_exports\n// IWYU pragma: end_exports", true],
  ["// NOLINTBEGIN(misc-*)\n// NOLINTBEGIN\n// NOLINTEND", true],
  ["// NOLINTBEGIN\n// IWYU pragma: begin_keep\n// NOLINTEND\n// IWYU pragma: end_keep", false],
])("whether %j silences the next line", async (comment, isSilenced) => {
  const { findings } = await reviewChange({}, { "main.c": lines(comment, include("<string.h>"), "int main(void) {}") });
  expect(findings.map(({ rule }) => rule)).toEqual(isSilenced ? [] : ["unused-include"]);
});
