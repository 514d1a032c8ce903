// What a review with no base can prove about files and functions that do not exist.
import { expect, test } from "vitest";
import { brief, reviewFiles } from "../support/review.js";
import { cmake, include, main } from "../support/source-text.js";

const errorsIn = async (files) => brief(await reviewFiles(undefined, files)).filter((each) => /^error/.test(each));
const BUILD = { "CMakeLists.txt": cmake("add_executable(mill main.c)") };

test("a call of a function that nothing declares is an error where every header is in view", async () => {
  expect(await errorsIn({ ...BUILD, "main.c": main("grind()", include("<stdio.h>")) })).toEqual([
    "error undeclared-name main.c:2",
  ]);
});

test.each([
  ["a library's header", { ...BUILD, "main.c": main("grind()", include("<mill.h>")) }],
  ["a POSIX header, which gains functions", { ...BUILD, "main.c": main("grind()", include("<unistd.h>")) }],
  ["a name that a newer C library may have", { ...BUILD, "main.c": main("strgrind()", include("<string.h>")) }],
  ["a command line that we do not know", { "main.c": main("grind()") }],
])("it is none beside %s", async (_, files) => {
  expect(await errorsIn(files)).toEqual([]);
});

test("a listed header that does not exist is an error", async () => {
  const files = { "CMakeLists.txt": cmake("add_executable(mill main.c stone.h)"), "main.c": main("0") };
  expect(await errorsIn(files)).toEqual(["error source-not-built CMakeLists.txt:3"]);
});

test.each([
  ["a generator's input has its name", { "stone.y": "%%\n" }],
  ["git ignores it", { ".gitignore": "stone.h\n" }],
])("it is none if %s", async (_, more) => {
  const files = { "CMakeLists.txt": cmake("add_executable(mill main.c stone.h)"), "main.c": main("0"), ...more };
  expect(await errorsIn(files)).toEqual([]);
});
