// Declarations of which a part depends on a macro or an `#if` that cannot be decided.
import { C, CMAKE, CPP } from "../support/compiler.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { cmake, include, lines, main, once } from "../support/source-text.js";

const NO_CONST = once("#ifdef ANCIENT_COMPILER", "#define const", "#endif");

testIdiom("`const` may be defined away between a prototype and its definition", {
  build: C,
  change: {
    "old.h": NO_CONST,
    "main.c": main(
      "0",
      "int width(const char *text);",
      include("old.h"),
      "int width(const char *text) { return *text; }",
    ),
  },
});

testChange("a definition lacks a `const` that may be a macro", {
  build: C,
  change: {
    "old.h": NO_CONST,
    "main.c": main("0", include("old.h"), "int width(const char *text);", "int width(char *text) { return *text; }"),
  },
  fails: "conflicting types",
  says: ["error declaration-mismatch"],
});

testIdiom("a parameter's qualifier is a macro with two definitions", {
  build: C,
  change: {
    "main.c": main(
      "0",
      ...["#ifndef ANCIENT_COMPILER", "#define READ_ONLY const", "#else", "#define READ_ONLY", "#endif"],
      "int width(READ_ONLY char *text);",
      "int width(const char *text) { return *text; }",
    ),
  },
});

testIdiom("the configure step fills in a specifier", {
  build: CMAKE,
  change: {
    "CMakeLists.txt": cmake(
      "set(FAST inline)",
      "configure_file(setup.h.in setup.h)",
      "add_executable(app main.c other.c)",
      "target_include_directories(app PRIVATE ${CMAKE_BINARY_DIR})",
    ),
    "setup.h.in": lines("#define FAST @FAST@"),
    "half.h": once(include("setup.h"), "static FAST int half(int n);", "int half(int n) { return n / 2; }"),
    "other.c": lines(include("half.h")),
    "main.c": main("half(0)", include("half.h")),
  },
});

testIdiom("an undecided `#if` holds a parameter, an initializer, a specifier or a body", {
  build: C,
  change: {
    "pump.h": once(
      ...["int start(int speed", "#ifdef WITH_TRACING", ", int line", "#endif", ");"],
      ...["extern int running", "#ifdef FOR_THE_MANUAL", "= 1", "#endif", ";"],
      ...["enum mode", "#ifdef FOR_THE_MANUAL", "{ SOME_MODE }", "#endif", ";"],
    ),
    "pump.c": lines(
      include("pump.h"),
      "enum mode { SLOW };",
      "int running = 0;",
      "int start(int speed) { return speed; }",
      ...["#ifdef ONE_OBJECT", "static", "#endif", "int stop(void) { return 0; }"],
    ),
    "main.c": main("start(running) + stop()", include("pump.h"), "int stop(void);"),
  },
  warns: ["local-declaration"],
});

testChange("a class is redefined, and only its members are under an undecided `#if`", {
  build: C,
  change: {
    "main.c": main(
      "0",
      "struct pump {",
      "#ifdef WITH_TRACING",
      "int line;",
      "#endif",
      "int speed; };",
      "struct pump { int speed; };",
    ),
  },
  fails: "redefinition",
  says: ["error redefinition"],
});

testIdiom("two branches share one template head", {
  build: CPP,
  change: {
    "fail.h": once(
      "template <class T>",
      "#ifdef NO_THROWING",
      "void fail(T) {}",
      "#else",
      "void fail(T error) { throw error; }",
      "#endif",
    ),
    "main.cpp": main("0", include("fail.h")),
  },
});

testIdiom("one macro writes a static prototype and its definition", {
  build: C,
  change: {
    "check.h": once("#define CHECKER(name) int name(int n); int name(int n)"),
    "main.c": main("is_odd(0)", include("check.h"), "static CHECKER(is_odd) { return n & 1; }"),
  },
});

testIdiom("macros write definitions on indented lines", {
  build: CPP,
  change: {
    "make.h": once("#define GETTER(field) int get_##field() { return 0; }", "#define RESET int reset() { return 0; }"),
    "api.h": once("namespace a { namespace b { int get_size(); int reset(); } }"),
    "api.cpp": lines(
      include("api.h", "make.h"),
      "namespace a {",
      "\tnamespace b {",
      "\t\tGETTER(size)",
      "\t\tRESET",
      "\t}",
      "}",
    ),
    "main.cpp": main("a::b::get_size() + a::b::reset()", include("api.h")),
  },
});

testIdiom("names are pasted through a second macro, without a separator, and from a table", {
  build: C,
  change: {
    "join.h": once("#define JOIN_TOKENS(a, b) a##b", "#define JOIN(a, b) JOIN_TOKENS(a, b)"),
    "make.h": once(
      include("join.h"),
      "#define GETTER(field) int JOIN(get_, field)(void) { return 0; }",
      "#define SETTER(field) int set##field(void) { return 0; }",
    ),
    "keys.def": lines("    KEY(escape)"),
    "api.h": once("int get_size(void);", "int setwidth(void);", "int press_escape(void);"),
    "api.c": lines(include("api.h", "make.h"), "GETTER(size)", "SETTER(width)"),
    "keys.c": lines(include("api.h"), "#define KEY(name) int press_##name(void) { return 0; }", include("keys.def")),
    "main.c": main("get_size() + setwidth() + press_escape()", include("api.h")),
  },
});
