// Which symbols an object file defines and needs, and how they bind.
import { C, CPP } from "../support/compiler.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { include, lines, main, once } from "../support/source-text.js";

testIdiom("a board overrides a weak default", {
  build: C,
  change: {
    "board.h": once("#define WEAK __attribute__((weak))", "int clock_rate(void);", "int pin_count(void);"),
    "generic.c": lines(
      include("board.h"),
      "__attribute__((weak)) int clock_rate(void) { return 8; }",
      "WEAK int pin_count(void) { return 4; }",
    ),
    "fast.c": lines(include("board.h"), "int clock_rate(void) { return 64; }", "int pin_count(void) { return 40; }"),
    "main.c": main("clock_rate() + pin_count()", include("board.h")),
  },
});

testIdiom("internal functions share a name with an external one", {
  build: CPP,
  change: {
    "clamp.h": once("int clamp(int n);"),
    "clamp.cpp": lines(include("clamp.h"), "int clamp(int n) { return n; }"),
    "left.cpp": lines("namespace { int clamp(int n) { return -n; } }", "int left() { return clamp(1); }"),
    "right.cpp": lines("static int clamp(int n) { return n + 1; }", "int right() { return clamp(1); }"),
    "main.cpp": main("clamp(0)", include("clamp.h")),
  },
});

testChange("a C source says inline of a function that its header does not", {
  build: C,
  change: {
    "log.h": once("int record(void);"),
    "log.c": lines(include("log.h"), "inline int record(void) { return 0; }"),
    "main.c": main("record()", include("log.h")),
  },
});

testChange("a definition goes that is only called through a macro", {
  build: C,
  base: {
    "scan.h": once("int _scan_fence(int at);", "#define scan_fence() _scan_fence(0)"),
    "scan.c": lines(include("scan.h"), "int _scan_fence(int at) { return at; }"),
    "main.c": main("scan_fence()", include("scan.h")),
  },
  change: { "scan.c": lines(include("scan.h")) },
  says: ["error undefined-symbol"],
  fails: /undefined reference to `_scan_fence'/,
});
