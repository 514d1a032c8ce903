// C and C++ give one function different symbols.
import { MAKE } from "../support/compiler.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { include, lines, main, once } from "../support/source-text.js";

testChange("a linkage block goes, and its declarations stay", {
  build: "gcc -c crc.c && g++ main.cpp crc.o -o app",
  base: {
    "crc.h": once(
      "#ifdef __cplusplus",
      'extern "C" {',
      "#endif",
      "",
      "",
      "int crc(void);",
      "",
      "#ifdef __cplusplus",
      "}",
      "#endif",
    ),
    "crc.c": lines(include("crc.h"), "int crc(void) { return 0; }"),
    "main.cpp": main("crc()", include("crc.h")),
  },
  change: { "crc.h": once("", "", "int crc(void);", "") },
  says: ["error extern-c"],
  fails: /undefined reference to `crc\(\)'/,
});

testIdiom('the includer wraps a header in `extern "C"`, even its own', {
  build: "gcc -c crc.c && g++ *.cpp crc.o -o app",
  change: {
    "crc.h": once("int crc(int seed);"),
    "salt.h": once("int salt(void);"),
    "crc.c": lines(include("crc.h", "salt.h"), "int crc(int seed) { return seed + salt(); }"),
    "salt.cpp": lines('extern "C" {', include("salt.h"), "}", "int salt(void) { return 0; }"),
    "main.cpp": main("crc(0)", 'extern "C" {', include("crc.h"), "}"),
  },
});

testIdiom('a C header lacks `extern "C"`, and no C++ calls it', {
  build: "gcc -c crc.c && g++ main.cpp crc.o -o app",
  change: {
    "crc.h": once("enum { CRC_SEED };", "int crc(int seed);"),
    "crc.c": lines(include("crc.h"), "int crc(int seed) { return seed; }"),
    "main.cpp": main("CRC_SEED", include("crc.h")),
  },
});

testIdiom("a test target compiles a C source as C++", {
  build: MAKE,
  change: {
    Makefile: lines(
      "all: app check",
      "app: main.c crc.c",
      "\tgcc $^ -o $@",
      "check: check.cpp crc.c",
      "\tg++ $^ -o $@",
    ),
    "crc.h": once("int crc(int seed);"),
    "crc.c": lines(include("crc.h"), "int crc(int seed) { return seed; }"),
    "main.c": main("crc(0)", include("crc.h")),
    "check.cpp": main("crc(1) != 1", include("crc.h")),
  },
});
