// Small forms of what real histories and mutants showed to be misread.
import { describe, expect, test } from "vitest";
import { has } from "../support/programs.js";
import { buildFailure } from "../support/compiler.js";
import { changed, fixed, reviewFiles } from "../support/review.js";

const lines = (...all) => `${all.join("\n")}\n`;
const once = (...all) => lines("#pragma once", ...all);
const include = (name) => `#include ${name.startsWith("<") ? name : `"${name}"`}`;
const main = (result, ...before) => lines(...before, `int main(void) { return ${result}; }`);
const cmake = (...all) => lines("cmake_minimum_required(VERSION 3.16)", "project(mill C CXX)", ...all);

const CPP = "g++ *.cpp -o app";
const C = "gcc -Werror=implicit-function-declaration *.c -o app";
const CMAKE = "cmake -S . -B out && cmake --build out";

/** `says` holds each error and warning as `severity rule`. The head builds unless that has an error, or it `fails`. */
const CASES = {
  "a constexpr member is declared again outside its class": {
    build: CPP,
    change: {
      "main.cpp": main("Key::SIZE - 4", "struct Key { static constexpr int SIZE = 4; };", "constexpr int Key::SIZE;"),
    },
  },
  "a body moves between two sources that only another platform builds": {
    build: CMAKE,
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
  },
  "two C structs each hold an unnamed union of one name": {
    build: C,
    change: {
      "main.c": main(
        "sizeof(struct pipe) == 0",
        "struct pipe { union { int fd; } u; };",
        "struct timer { union { long due; } u; };",
      ),
    },
  },
  "a prototype takes a pointer and a pointer to a function": {
    build: CPP,
    change: {
      "once.h": once("typedef int Flag;", "void run_once(Flag* flag, void (*work)());"),
      "once.cpp": lines(include("once.h"), "void run_once(Flag* flag, void (*work)()) { if (!*flag) work(); }"),
      "main.cpp": main("0", include("once.h")),
    },
  },
  "a macro pastes a definition together in a source that never spells it": {
    build: C,
    change: {
      "hooks.h": once("int hook_idle_start(void);"),
      "hooks.c": lines(
        include("hooks.h"),
        "#define HOOK(kind) int hook_##kind##_start(void) { return 0; }",
        "HOOK(idle)",
      ),
      "main.c": main("hook_idle_start()", include("hooks.h")),
    },
  },
  "one macro writes two functions, and the second calls the first": {
    build: C,
    change: {
      "tree.h": once(
        "#define TREE(name) static int name##_turn(void) { return 0; } static int name##_insert(void) { return name##_turn(); }",
      ),
      "main.c": main("pending_signal_tree_insert()", include("tree.h"), "TREE(pending_signal_tree)"),
    },
  },
  "a test includes a source that it also gets from a static library": {
    build: CMAKE,
    change: {
      "CMakeLists.txt": cmake(
        "add_library(core STATIC text.c user.c)",
        "add_executable(check test.c)",
        "target_link_libraries(check core)",
      ),
      "text.h": once("int trim(void);", "int use(void);"),
      "text.c": lines(include("text.h"), "int trim(void) { return 0; }"),
      "user.c": lines(include("text.h"), "int use(void) { return trim(); }"),
      "test.c": main("use()", include("text.c")),
    },
  },
  "a static library holds an object library": {
    build: CMAKE,
    change: {
      "CMakeLists.txt": cmake(
        "add_library(port OBJECT port.c)",
        "add_library(core STATIC $<TARGET_OBJECTS:port>)",
        "add_executable(app main.c)",
        "target_link_libraries(app core)",
      ),
      "port.h": once("int wake(void);"),
      "port.c": lines(include("port.h"), "int wake(void) { return 0; }"),
      "main.c": main("wake()", include("port.h")),
    },
  },
  "a source for Windows defines members that only Windows declares": {
    build: CMAKE,
    change: {
      "CMakeLists.txt": cmake(
        "add_executable(app main.cpp)",
        "if(WIN32)",
        "target_sources(app PRIVATE job-win32.cpp)",
        "endif()",
      ),
      "job.h": once("struct Job {", "#ifdef _WIN32", "  void open_pipe();", "#endif", "};"),
      "job-win32.cpp": lines(include("job.h"), "void Job::open_pipe() {}"),
      "main.cpp": main("0", include("job.h")),
    },
  },
  "the project's own test macros give way to a library's": {
    base: {
      "harness.h": once("#define EXPECT_ZERO(value) (value)"),
      "main.cpp": main("EXPECT_ZERO(0)", include("harness.h")),
    },
    change: { "harness.h": once(include("<checker/checker.h>")) },
  },
  "a class has a typedef with the name of another header's class": {
    build: CPP,
    change: {
      "kinds.h": once("struct cursor { int at; };"),
      "walk.h": once("struct Walk { using cursor = int; cursor start() { return 0; } };"),
      "main.cpp": main("Walk().start()", include("kinds.h"), include("walk.h")),
    },
  },
  "a header names strings with pointers that nothing assigns": {
    build: C,
    change: {
      "names.h": once('static const char *greeting = "hello";'),
      "main.c": main("!greeting", include("names.h")),
    },
  },
  "a second build lists a test that the default one leaves off": {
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
  },
  "each arm of an unknown condition defines the struct that is lost": {
    build: C,
    base: {
      "filter.h": once(
        "#ifdef WITH_FILTERS",
        "struct filter { int mode; };",
        "#else",
        "struct filter { char none; };",
        "#endif",
      ),
      "task.h": once(include("filter.h"), "int spawn(void);"),
      "main.c": main("sizeof(struct job) == 0", include("task.h"), "struct job { struct filter filter; };"),
    },
    change: { "task.h": once("int spawn(void);") },
    says: ["error broken-includer"],
  },
  "a guard goes from a header that is marked private": {
    build: CPP,
    base: {
      "part.h": once("// IWYU pragma: private", "struct Part {};"),
      "main.cpp": main("0", include("whole.h"), include("part.h")),
      "whole.h": once(include("part.h")),
    },
    change: { "part.h": lines("// IWYU pragma: private", "struct Part {};") },
    says: ["error guard-missing"],
  },
  "a linkage block goes, and its declarations stay": {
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
  },
  "a generated export header supplies no standard name": {
    build: `${CMAKE.replace("-B out", "-B out -DCMAKE_C_FLAGS=-Werror=implicit-function-declaration")}`,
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
  },
  "a fault sits behind a test for a platform that no table knows": {
    build: CMAKE,
    base: {
      "CMakeLists.txt": cmake("add_executable(app main.c other.c)"),
      "port.h": once("#ifndef __ORCHARD_OS__", "static inline int pages(void) { return 0; }", "#endif"),
      "main.c": main("pages()", include("port.h")),
      "other.c": lines(include("port.h")),
    },
    change: { "port.h": once("#ifndef __ORCHARD_OS__", "int pages(void) { return 0; }", "#endif") },
    says: ["error definition-in-header"],
  },
  "a source leaves one program's list and stays in another's, and a test class calls it": {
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
  },
  "a definition goes that is only called through a macro": {
    build: C,
    base: {
      "scan.h": once("int _scan_fence(int at);", "#define scan_fence() _scan_fence(0)"),
      "scan.c": lines(include("scan.h"), "int _scan_fence(int at) { return at; }"),
      "main.c": main("scan_fence()", include("scan.h")),
    },
    change: { "scan.c": lines(include("scan.h")) },
    says: ["error undefined-symbol"],
  },
  "a header is renamed and loses an include in one change": {
    build: C,
    base: {
      "money.h": once("enum { CENT };"),
      "cart.h": once(include("money.h"), "int total(void);", "int count(void);"),
      "main.c": main("CENT", include("cart.h")),
    },
    change: {
      "cart.h": null,
      "basket.h": once("int total(void);", "int count(void);"),
      "main.c": main("CENT", include("basket.h")),
    },
    says: ["error broken-includer"],
  },
  "a witness also includes a file that Git LFS holds": {
    base: {
      "table.h": lines("version https://git-lfs.github.com/spec/v1", `oid sha256:${"0".repeat(64)}`, "size 9"),
      "area.h": once(),
      "main.c": main("0", include("area.h"), include("table.h")),
      "area.c": lines(include("area.h")),
    },
    change: { "area.h": once("int area(void) { return 1; }") },
    says: ["error definition-in-header"],
  },
  "a header's lines end in a bare carriage return": {
    build: C,
    change: {
      "old.h": "// Sizes.\r#pragma once\renum { SIZE };\r",
      "new.h": once("enum { SIZE };"),
      "main.c": main("SIZE", include("old.h")),
    },
  },
  "one function is declared thousands of times": {
    change: { "main.c": main("0", ...Array(8000).fill("int again(void);")) },
  },
  "a C source says inline of a function that its header does not": {
    build: C,
    change: {
      "log.h": once("int record(void);"),
      "log.c": lines(include("log.h"), "inline int record(void) { return 0; }"),
      "main.c": main("record()", include("log.h")),
    },
  },
  "a sample finds the project's headers through its installed package": {
    change: {
      "include/mill/grain.h": once("enum { GRAIN };"),
      "sample/CMakeLists.txt": cmake(
        "find_package(mill REQUIRED)",
        "add_executable(app main.c)",
        "target_link_libraries(app mill::mill)",
      ),
      "sample/main.c": main("GRAIN", include("mill/grain.h")),
    },
  },
  "a header that needs its includers already needs one name more": {
    build: C,
    base: {
      "types.h": once("typedef int Client;", "typedef int Table;"),
      "script.h": once("int run(Client client);"),
      "main.c": main("0", include("types.h"), include("script.h")),
    },
    change: { "script.h": once("int run(Client client);", "Table scripts(void);") },
  },
  "one more port has a header of a name that every port has": {
    base: {
      "kernel.c": lines(include("<stdint.h>"), include("port.h"), "Word ticks;"),
      "ports/a/port.h": once("typedef uint32_t Word;"),
    },
    change: { "ports/b/port.h": once("typedef uint16_t Word;") },
  },
  "overloads differ in __int128, and two classes convert to one type": {
    build: CPP,
    change: {
      "main.cpp": main(
        "0",
        "int sign(long) { return 0; }",
        "int sign(__int128) { return 1; }",
        "struct Wide { constexpr explicit operator long() const; };",
        "struct Wider { constexpr explicit operator long() const; };",
        "constexpr Wide::operator long() const { return 0; }",
        "constexpr Wider::operator long() const { return 0; }",
      ),
    },
  },
  "a program that drops unused code loses a source": {
    build: "make",
    fails: true,
    base: {
      Makefile: lines("app: main.o list.o", "\t$(CC) -Wl,--gc-sections -o $@ $^"),
      "list.h": once("int length(void);"),
      "list.c": lines(include("list.h"), "int length(void) { return 0; }"),
      "main.c": main("length()", include("list.h")),
    },
    change: { Makefile: lines("app: main.o", "\t$(CC) -Wl,--gc-sections -o $@ $^") },
    says: ["warning source-not-built"],
  },
};

describe.each(Object.entries(CASES))("%s", (_, { base = {}, change, build, says = [], fails }) => {
  const head = changed(base, change);

  test("is reviewed as the compiler has it", async () => {
    const { findings } = await reviewFiles(base, head);
    const said = findings
      .filter(({ severity }) => severity !== "notice")
      .map(({ severity, rule }) => `${severity} ${rule}`);
    expect(said).toEqual(says);
  });

  if (!build) return;
  test.skipIf(!has("g++", "make", "cmake"))("builds or fails as stated", async () => {
    const isBroken = fails ?? says.some((each) => each.startsWith("error"));
    expect(Boolean(await buildFailure(head, build))).toBe(isBroken);
  });
});

test("a header that C reads too gets the C header of a standard name", async () => {
  const base = {
    "log.h": once(include("<stdio.h>"), "int dump(FILE *to);"),
    "log.c": lines(include("log.h")),
    "main.cpp": main("0", include("log.h")),
  };
  const head = changed(base, { "log.h": once("int dump(FILE *to);") });
  const { findings } = await reviewFiles(base, head);
  expect(fixed(head, findings)["log.h"].match(/#include.*/g)).toEqual(["#include <stdio.h>"]);
});

test("a lost name is restored through the public header that brought it", async () => {
  const base = {
    "detail/modes.h": once("enum { FAST = 1 };"),
    "phy.h": once(include("detail/modes.h")),
    "card.h": once(include("phy.h"), "int probe(void);"),
    "main.c": main("FAST", include("card.h")),
  };
  const head = changed(base, { "card.h": once("int probe(void);") });
  const { findings } = await reviewFiles(base, head);
  expect(fixed(head, findings)["main.c"]).toContain('#include "phy.h"');
});
