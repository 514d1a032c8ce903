// Code that can be parsed only after its macros are expanded.
import { C, CPP } from "../support/compiler.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { include, lines, main, once } from "../support/source-text.js";

testChange("one macro writes two functions, and the second calls the first", {
  build: C,
  change: {
    "tree.h": once(
      "#define TREE(name) static int name##_turn(void) { return 0; } static int name##_insert(void) { return name##_turn(); }",
    ),
    "main.c": main("pending_signal_tree_insert()", include("tree.h"), "TREE(pending_signal_tree)"),
  },
});

testIdiom('a pair of macros opens and closes `extern "C"`', {
  build: "gcc -c crc.c && g++ main.cpp crc.o -o app",
  change: {
    "decls.h": once(
      "#ifdef __cplusplus",
      '#define DECLS_OPEN extern "C" {',
      "#define DECLS_CLOSE }",
      "#else",
      "#define DECLS_OPEN",
      "#define DECLS_CLOSE",
      "#endif",
    ),
    "crc.h": once(include("decls.h"), "DECLS_OPEN", "int crc(int seed);", "DECLS_CLOSE"),
    "crc.c": lines(include("crc.h"), "int crc(int seed) { return seed; }"),
    "main.cpp": main("crc(0)", include("crc.h")),
  },
});

testIdiom("a macro instantiates the templates of a source", {
  build: CPP,
  change: {
    "sum.h": once("template <class T> T twice(T value);", "template <class T> struct Sum { T total() const; };"),
    "sum.cpp": lines(
      include("sum.h"),
      "template <class T> T twice(T value) { return value + value; }",
      "template <class T> T Sum<T>::total() const { return T(); }",
      "#define FOR_TYPE(T) template T twice<T>(T); template struct Sum<T>;",
      "FOR_TYPE(int)",
      "FOR_TYPE(float)",
    ),
    "main.cpp": main("twice(0) + Sum<int>{}.total()", include("sum.h")),
  },
});

testIdiom("a logging macro drops its arguments", {
  build: C,
  warns: ["missing-include", "undeclared-name"],
  change: {
    "log.h": once(
      "#ifdef MILL_DEBUG",
      include("<stdio.h>"),
      "#define LOG(...) printf(__VA_ARGS__)",
      "#else",
      "#define LOG(...) 0",
      "#endif",
    ),
    "stats.h": once("int open_files(void);"),
    "stats.c": lines(include("stats.h"), "int open_files(void) { return 0; }"),
    "main.c": main('LOG("%d", open_files())', include("log.h")),
  },
});
