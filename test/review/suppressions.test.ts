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
