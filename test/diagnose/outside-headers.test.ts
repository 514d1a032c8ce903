import { describe, expect, test } from "vitest";
import { reviewChange } from "../support/review.js";

const build = (more = "", sources = "main.c") => ({
  "CMakeLists.txt": `cmake_minimum_required(VERSION 3.20)\nproject(mill C)\nadd_executable(app ${sources})\n${more}\n`,
});
const SDK = "target_include_directories(app PRIVATE $ENV{SDK}/include)";
const HEADER = "#pragma once\nstruct gear { int teeth; };\n";
const main = (...includes) => ({
  "main.c": `${includes.map((each) => `#include ${each}\n`).join("")}int main(void) { struct gear g = {0}; return g.teeth; }\n`,
});
const PLAIN = { "main.c": "int main(void) { return 0; }\n" };

async function said(base, change) {
  const { findings } = await reviewChange({ ...PLAIN, ...base }, change);
  return findings.flatMap(({ severity, rule }) =>
    /^include-(not-found|path)$/.test(rule) ? `${severity} ${rule}` : [],
  );
}

describe("an outside header may have a namesake in the repository", () => {
  test.each([
    ["a mock of an SDK's header", { ...build(SDK), "tests/mocks/gear.h": HEADER }, main('"gear.h"')],
    ["a copy for another platform", { ...build(), "win32/gear.h": HEADER }, main("<gear.h>")],
    [
      "a copy of a library that is linked",
      { ...build("target_link_libraries(app gear)"), "copy/gear.h": HEADER },
      main('"gear.h"'),
    ],
    ["a wrapper that includes it", { ...build(), "util/gear.h": `#include <gear.h>\n${HEADER}` }, main("<gear.h>")],
    ["a header that differs in case", { ...build(SDK), "Gear.h": HEADER }, main('"Gear.h"', '"gear.h"')],
    ["a header that differs by a letter", { ...build(), "gears.h": HEADER }, main('"gears.h"', '"geers.h"')],
    [
      "a header that another source already gets",
      { ...build("", "main.c cog.c"), "cog.c": '#include "gear.h"\nstruct gear cog;\n', "other/gear.h": HEADER },
      main('"gear.h"'),
    ],
    [
      "a stand-in that the change deletes",
      {
        ...build("target_include_directories(app PRIVATE compat)"),
        "compat/gear.h": HEADER,
        "compat/cog.h": "",
        ...main("<gear.h>"),
      },
      { "compat/gear.h": null },
    ],
  ])("%s", async (_, base, change) => {
    expect(await said(base, change)).toEqual([]);
  });
});

describe("an SDK does not excuse a wrong include of the project's own header", () => {
  test.each([
    [
      "beside a source",
      { ...build(SDK, "main.c lib/cog.c"), "lib/cog.c": "int cog;\n", "lib/gear.h": HEADER },
      '"gear.h"',
      "error include-not-found",
    ],
    ["in the public folder", { ...build(SDK), "include/gear.h": HEADER }, '"gear.h"', "error include-not-found"],
    [
      "in a folder that nothing builds",
      { ...build(SDK), "parts/gear.h": HEADER },
      '"gear.h"',
      "warning include-not-found",
    ],
    ["in the wrong case", { ...build(SDK), "gear.h": HEADER }, '"Gear.h"', "error include-path"],
  ])("%s", async (_, base, include, finding) => {
    expect(await said(base, main(include))).toEqual([finding]);
  });
});
