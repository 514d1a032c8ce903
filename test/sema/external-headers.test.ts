// What a header outside the repository may declare, and what it may not.
import { C, CMAKE, CPP } from "../support/compiler.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { cmake, include, lines, main, once } from "../support/source-text.js";

testChange("the project's own test macros give way to a library's", {
  build: CPP,
  external: { "include/checker/checker.h": once("#define EXPECT_ZERO(value) (value)") },
  base: {
    "harness.h": once("#define EXPECT_ZERO(value) (value)"),
    "main.cpp": main("EXPECT_ZERO(0)", include("harness.h")),
  },
  change: { "harness.h": once(include("<checker/checker.h>")) },
});

testIdiom("a framework's header brings in standard names", {
  build: C,
  external: { "include/rtos.h": lines(include("<stdint.h>")) },
  warns: ["missing-include"],
  change: { "main.c": main("ticks", include("<rtos.h>"), "static uint32_t ticks;") },
});

testChange("a generated export header supplies no standard name", {
  build: `CFLAGS=-Werror=implicit-function-declaration ${CMAKE}`,
  base: {
    "CMakeLists.txt": cmake(
      "include(GenerateExportHeader)",
      "add_library(mill STATIC mill.c)",
      "generate_export_header(mill)",
      "target_include_directories(mill PUBLIC ${CMAKE_BINARY_DIR})",
    ),
    "mill.c": lines(include("<stdlib.h>"), include("mill_export.h"), "void stop(void) { exit(1); }"),
  },
  change: { "mill.c": lines(include("mill_export.h"), "void stop(void) { exit(1); }") },
  says: ["error missing-include"],
  fails: /implicit declaration of function 'exit'/,
});
