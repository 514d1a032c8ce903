// An error needs a translation unit of the default build that is sure to fail.
import { C, CMAKE, MAKE } from "../support/compiler.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { cmake, include, lines, main, once } from "../support/source-text.js";

testChange("a second build lists a test that the default one leaves off", {
  build: CMAKE,
  base: {
    "CMakeLists.txt": cmake("add_executable(app main.c)"),
    "BUILD.bazel": lines('cc_test(name = "check", srcs = ["check.c"])'),
    "size.h": once("enum { SIZE };"),
    "main.c": main("SIZE", include("size.h")),
    "check.c": main("SIZE", include("size.h")),
  },
  change: { "size.h": null, "sizes.h": once("enum { SIZE };"), "main.c": main("SIZE", include("sizes.h")) },
  says: ["warning include-not-found"],
});

testIdiom("only one of two build systems has a folder on its path", {
  build: MAKE,
  warns: ["include-not-found"],
  change: {
    Makefile: lines("app: main.c", "\tgcc -Iextra $^ -o $@"),
    "CMakeLists.txt": cmake("add_executable(app main.c)"),
    "extra/limit.h": once("enum { LIMIT };"),
    "main.c": main("LIMIT", include("limit.h")),
  },
});

testChange("a failing translation unit also includes a file that Git LFS holds", {
  // A checkout replaces the pointer with the file.
  build: `echo "enum { ROWS };" >table.h && ${C}`,
  base: {
    "table.h": lines("version https://git-lfs.github.com/spec/v1", `oid sha256:${"0".repeat(64)}`, "size 9"),
    "area.h": once(),
    "main.c": main("0", include("area.h"), include("table.h")),
    "area.c": lines(include("area.h")),
  },
  change: { "area.h": once("int area(void) { return 1; }") },
  says: ["error definition-in-header"],
  fails: /multiple definition of `area'/,
});
