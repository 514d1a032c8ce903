// Macros of which enough is known, although their `#define` is in doubt or in a header of the system.
import { expect, test } from "vitest";
import { C } from "../support/compiler.js";
import { activeDirectiveNames } from "../support/project.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { include, lines, main, once } from "../support/source-text.js";

testIdiom("the C library defines __GLIBC__", {
  build: C,
  change: {
    "main.c": main("0", include("<pthread.h>"), "int spare = 0;", "#ifndef __GLIBC__", "int spare = 1;", "#endif"),
  },
});

testIdiom("two headers make unique names from __COUNTER__, and a source from __LINE__", {
  build: C,
  change: {
    "join.h": once("#define PASTE(a, b) a##b", "#define UNIQUE(a, n) PASTE(a, n)"),
    "a.h": once(include("join.h"), "static const int UNIQUE(mark, __COUNTER__) = 1;"),
    "b.h": once(include("join.h"), "static const int UNIQUE(mark, __COUNTER__) = 2;"),
    "main.c": main("0", include("a.h", "b.h"), "int UNIQUE(at, __LINE__) = 1;", "int UNIQUE(at, __LINE__) = 2;"),
  },
});

const ifDefined = (macro) => lines(`#ifdef ${macro}`, `#define HAS_${macro}`, "#else", `#define NO_${macro}`, "#endif");

test("a header that only may be included is sure of what it has defined itself", async () => {
  const files = {
    "main.c": lines("#ifdef OUTSIDE", "#define BEFORE", include("a.h"), "#endif", ifDefined("LATER")),
    "a.h": lines(
      ...["#define OWN", "#define LATER", include("b.h"), "#ifdef OTHER", "#define SOME", "#endif"],
      ...["OWN", "NESTED", "SOME", "BEFORE"].map(ifDefined),
    ),
    "b.h": lines("#define NESTED"),
  };
  const [names] = await activeDirectiveNames(files, ["main.c"]);
  expect(names.filter((name) => name.startsWith("NO_"))).toEqual(["NO_LATER?", "NO_SOME?", "NO_BEFORE?"]);
});

const api = (other) =>
  once(
    "#define OLD __attribute__((deprecated))",
    "#define PUBLIC extern",
    ...["#ifdef MILL_STRICT", `#define API ${other}`, "#else", "#define API", "#endif"],
  );
const twice = (definition) => ({
  "other.c": lines(include("api.h"), definition),
  "main.c": main("0", include("api.h"), definition),
});

testChange("a function is defined twice, behind a macro that may add `extern` and an attribute", {
  build: C,
  base: { "api.h": api("OLD PUBLIC"), "main.c": main("0") },
  change: twice("API int turn(void) { return 0; }"),
  says: ["error duplicate-symbol"],
  fails: /multiple definition/,
});

for (const [other, definition] of [
  ["static", "API int turn(void) { return 0; }"],
  ["OLD PUBLIC", "API int turns;"],
])
  testIdiom(`a macro may add ${other} to ${definition}`, {
    build: `${C} -DMILL_STRICT`,
    change: { "api.h": api(other), ...twice(definition) },
  });
