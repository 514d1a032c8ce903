import { expect, test } from "vitest";
import { changed, fixed, reviewChange } from "../support/review.js";
import { cmake, include, lines, main, once } from "../support/source-text.js";

test("a dropped source goes back to its own target, and not to the program that needs it", async () => {
  const build = (...sources) =>
    cmake("add_library(gears", ...sources, ")", "add_executable(mill main.c)", "target_link_libraries(mill gears)");
  const base = {
    "CMakeLists.txt": build("  cog.c", "  wheel.c"),
    "wheel.h": once("int turn(void);"),
    "wheel.c": lines(include("wheel.h"), "int turn(void) { return 0; }"),
    "cog.c": lines("int teeth;"),
    "main.c": main("turn()", include("wheel.h")),
  };
  const change = { "CMakeLists.txt": build("  cog.c") };
  expect(fixed(changed(base, change), (await reviewChange(base, change)).findings)).toEqual(base);
});
