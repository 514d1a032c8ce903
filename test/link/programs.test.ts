// Which object files are linked together.
import { CMAKE, GCC, MAKE } from "../support/compiler.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { cmake, include, lines, main, once } from "../support/source-text.js";

testChange("a body moves between two sources that only another platform builds", {
  // The second command stands in for the Windows build.
  build: `${CMAKE} && ${GCC} main.c win/*.c -o app`,
  base: {
    "CMakeLists.txt": cmake(
      "if(WIN32)",
      "  set(port win/core.c win/watch.c)",
      "endif()",
      "add_executable(mill main.c ${port})",
    ),
    "main.c": main("0"),
    "win/queue.h": once("static inline int enqueue(void) { return 0; }"),
    "win/core.c": lines(include("queue.h")),
    "win/watch.c": lines(include("queue.h"), "int watch(void) { return enqueue(); }"),
  },
  change: {
    "win/queue.h": once("int enqueue(void);"),
    "win/core.c": lines(include("queue.h"), "int enqueue(void) { return 0; }"),
  },
});

testChange("a source leaves one program's list and stays in another's, and a test class calls it", {
  build: CMAKE,
  base: {
    "CMakeLists.txt": cmake("add_executable(app main.cpp sum.cpp)", "add_executable(check check.cpp sum.cpp)"),
    "sum.h": once("int sum();"),
    "sum.cpp": lines(include("sum.h"), "int sum() { return 0; }"),
    "main.cpp": main("sum()", include("sum.h")),
    "check.cpp": main(
      "(new Sums)->run()",
      include("sum.h"),
      "namespace {",
      "struct Sums { virtual int run(); };",
      "int Sums::run() { return sum(); }",
      "}",
    ),
  },
  change: { "CMakeLists.txt": cmake("add_executable(app main.cpp sum.cpp)", "add_executable(check check.cpp)") },
  says: ["error source-not-built"],
  fails: /undefined reference to `sum\(\)'/,
});

testChange("a program that drops unused code loses a source", {
  build: MAKE,
  base: {
    Makefile: lines("app: main.o list.o", "\t$(CC) -Wl,--gc-sections -o $@ $^"),
    "list.h": once("int length(void);"),
    "list.c": lines(include("list.h"), "int length(void) { return 0; }"),
    "main.c": main("length()", include("list.h")),
  },
  change: { Makefile: lines("app: main.o", "\t$(CC) -Wl,--gc-sections -o $@ $^") },
  says: ["warning source-not-built"],
  fails: /undefined reference to `length'/,
});

testIdiom("each test is one source, and their helper header has plain definitions", {
  build: "gcc test_add.c -o add && gcc test_sub.c -o sub",
  warns: ["definition-in-header"],
  change: {
    "check.h": once("int failures;", "int check(int holds) { return failures += !holds; }"),
    "test_add.c": main("check(1 + 1 == 2)", include("check.h")),
    "test_sub.c": main("check(2 - 1 == 1)", include("check.h")),
  },
});

testIdiom("image data is in a source that is only included", {
  build: "gcc main.c -o app",
  change: {
    "logo.c": lines("const unsigned char logo[] = {0x00, 0x7e, 0x42};", "const unsigned logo_size = 3;"),
    "main.c": main("logo[logo_size - 3]", include("logo.c")),
  },
});

testIdiom("a board defines a hook that another board's header declares", {
  build: `${GCC} main.c boards/west/screen.c -o app`,
  base: {
    "main.c": main("0"),
    "boards/east/screen.h": once("int screen_show(void);"),
    "boards/east/screen.c": lines(include("screen.h"), "int screen_show(void) { return 0; }"),
    Makefile: "app: main.o boards/west/screen.o\n\t$(CC) $^ -o $@\n",
    "boards/west/screen.c": "",
  },
  change: { "boards/west/screen.c": lines("int screen_show(void) { return 1; }") },
});
