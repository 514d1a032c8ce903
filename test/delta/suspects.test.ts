// The work of a review follows the diff.
import { describe, expect, test } from "vitest";
import { mill, MILL_CHANGES } from "../support/mill.js";
import { brief, reviewChange } from "../support/review.js";
import { testBothSides } from "../support/scenario.js";

/** Each change's findings, the most files that it may parse, and the compiler's or linker's message. */
const EXPECTED = [
  ["a comment", [], 2],
  ["a new declaration", [], 10],
  ["a lost include", ["error broken-includer core.h:2"], 10, /'Grain' was not declared/],
  ["a body in the header", ["error definition-in-header core.h:6"], 30, /multiple definition of `spare\(\)'/],
  ["a lost definition", ["error undefined-symbol core.h:5"], 30, /undefined reference to `core\(int\)'/],
  ["one source", [], 6],
];

describe("only suspects are parsed", () => {
  const base = mill(500);

  test.each(EXPECTED)("%s, where 500 sources include the header", async (name, findings, most) => {
    const result = await reviewChange(base, MILL_CHANGES[name]);
    expect(brief(result)).toEqual(findings);
    expect(result.stats.parsedFiles).toBeLessThanOrEqual(most);
  });

  test("every source that reaches the header is rebuilt all the same", async () => {
    expect((await reviewChange(base, MILL_CHANGES["a comment"])).impact.rebuilt).toHaveLength(502);
  });

  test("a change to no code parses nothing", async () => {
    expect((await reviewChange(base, { "README.md": "A mill.\n" })).stats).toMatchObject({
      parsedFiles: 0,
      replays: 0,
    });
  });
});

// The other sources are alike, so the compiler is given eight.
describe.concurrent.for(EXPECTED)("%s, where 8 sources include the header", ([name, , , fails]) => {
  testBothSides({ base: mill(8), change: MILL_CHANGES[name], build: "g++ -I. *.cpp parts/*.cpp -o app", fails });
});

describe("a name that hundreds of files mention", () => {
  const base = {
    "label.h": "#pragma once\n#include <string>\nint label();\n",
    "main.cpp": '#include "label.h"\nint main() { return std::string().size(); }\n',
  };
  for (let index = 0; index < 600; index++) base[`part${index}.cpp`] = `#include <string>\nstd::string part${index};\n`;
  const change = { "label.h": "#pragma once\nint label();\n" };

  test("is still missed where it is lost", async () => {
    const result = await reviewChange(base, change);
    expect(brief(result)).toEqual(["error broken-includer label.h:2"]);
    expect(result.stats.parsedFiles).toBeLessThan(10);
  });

  testBothSides({
    base,
    change,
    build: "g++ -fsyntax-only main.cpp part0.cpp",
    fails: /'string' is not a member of 'std'/,
  });
});
