// Ordinary code that looks like a fault. Each is added whole to an empty repository, unless it has a `base`.
import { describe, expect, test } from "vitest";
import { has } from "../support/programs.js";
import { buildFailure } from "../support/compiler.js";
import { changed, reviewFiles } from "../support/review.js";

const lines = (...all) => `${all.join("\n")}\n`;
const once = (...all) => lines("#pragma once", ...all);
const guarded = (macro, ...all) => lines(`#ifndef ${macro}`, `#define ${macro}`, ...all, "#endif");
const includes = (...names) => names.map((name) => `#include ${name.startsWith("<") ? name : `"${name}"`}`).join("\n");
const main = (result, ...before) => lines(...before, `int main(void) { return ${result}; }`);
const cmake = (...all) => lines("cmake_minimum_required(VERSION 3.16)", "project(mill C CXX)", ...all);

const CPP = "g++ *.cpp -o app";
const C = "gcc -Werror=implicit-function-declaration *.c -o app";
const MAKE = "make";
const CMAKE = "cmake -S . -B out && cmake --build out";

/**
 * `build` is the command that has to succeed.
 * No error or warning may be reported, but for warnings of the rules in `warns`. The rules in `silent` give no notice either.
 */
const GUARDS = {
  "an opt-in section with a second guard follows the first": {
    build: C,
    files: {
      "pack.h":
        guarded("PACK_H", "int pack(int size);") +
        lines("#if defined(PACK_TUNING) && !defined(PACK_TUNING_H)", "#define PACK_TUNING_H") +
        lines("struct tuning { int window; };", "#endif"),
      "pack.c": lines(includes("pack.h"), "int pack(int size) { return size / 2; }"),
      "main.c": main(
        "pack(sizeof(struct tuning))",
        includes("pack.h"),
        "#define PACK_TUNING",
        includes("pack.h", "pack.h"),
      ),
    },
  },
  "macros are reset after the guard, at every inclusion": {
    build: C,
    files: {
      "trace.h":
        guarded("TRACE_H", "int trace_level(void);") +
        lines(
          "#undef TRACE",
          "#ifdef TRACE_ON",
          "#define TRACE() trace_level()",
          "#else",
          "#define TRACE() 0",
          "#endif",
        ) +
        lines(includes("reset.h")),
      "reset.h": lines("#undef TRACE_ON"),
      "trace.c": lines(includes("trace.h"), "int trace_level(void) { return 0; }"),
      "main.c": main("TRACE()", includes("trace.h"), "#define TRACE_ON", includes("trace.h")),
    },
  },
  "a switch wraps a file that has #pragma once": {
    files: {
      "net.h": lines("#ifndef MILL_NO_NETWORK", "#pragma once", "struct Socket { int port; };", "#endif"),
      "client.h": once(includes("net.h"), "struct Client { Socket socket; };"),
      "main.cpp": main("Client{}.socket.port + Socket{}.port", includes("client.h", "net.h")),
    },
  },
  "a header tests another's guard": {
    files: {
      "color.h": guarded("COLOR_H", "struct Color { int hue; };"),
      "print.h": guarded(
        "PRINT_H",
        "#ifdef COLOR_H",
        "inline int print(Color c) { return c.hue; }",
        "#endif",
        "inline int print(int n) { return n; }",
      ),
      "other.cpp": lines(includes("print.h"), "int other() { return print(1); }"),
      "main.cpp": main("print(Color{})", includes("color.h", "print.h")),
    },
  },
  "two headers give the same default": {
    build: C,
    files: {
      "read.h": guarded(
        "READ_H",
        guarded("_GNU_SOURCE"),
        guarded("HAVE_OCTET", "typedef unsigned char octet;"),
        "struct in { octet first; };",
      ),
      "write.h":
        guarded("HAVE_OCTET", "typedef unsigned char octet;") + guarded("WRITE_H", "struct out { octet last; };"),
      "main.c": main("sizeof(struct in) - sizeof(struct out)", includes("read.h", "write.h")),
    },
  },
};

const DEFINITIONS = {
  "a using-directive in a function whose body is not indented": {
    files: {
      "wait.h": once(
        includes("<chrono>"),
        "inline long ticks()",
        "{",
        "using namespace std::chrono;",
        " return seconds(1).count();",
        "}",
      ),
      "main.cpp": main("ticks()", includes("wait.h")),
    },
  },
  "spaced operators and members that are not indented": {
    files: {
      "id.h": once(
        "struct Id",
        "{",
        "int value;",
        "int spare = 0;",
        "bool operator <=(Id other) const;",
        "};",
        "bool operator ==(Id a, Id b);",
      ),
      "id.cpp": lines(
        includes("id.h"),
        "bool operator ==(Id a, Id b) { return a.value == b.value; }",
        "bool Id::operator <=(Id other) const { return value <= other.value; }",
      ),
      "main.cpp": main("Id{} == Id{} && Id{} <= Id{}", includes("id.h")),
    },
  },
  "a board overrides a weak default": {
    build: C,
    files: {
      "board.h": once("#define WEAK __attribute__((weak))", "int clock_rate(void);", "int pin_count(void);"),
      "generic.c": lines(
        includes("board.h"),
        "__attribute__((weak)) int clock_rate(void) { return 8; }",
        "WEAK int pin_count(void) { return 4; }",
      ),
      "fast.c": lines(includes("board.h"), "int clock_rate(void) { return 64; }", "int pin_count(void) { return 40; }"),
      "main.c": main("clock_rate() + pin_count()", includes("board.h")),
    },
  },
  "both arms of a long conditional define a function": {
    files: {
      "pause.h": once("int pause_for(int time);"),
      "pause.cpp": lines(
        includes("pause.h"),
        "#if HAS_TIMER",
        "int pause_for(int time) { return time; }",
        "#else",
        "int pause_for(int) { return 0; }",
        "#endif",
      ),
      "main.cpp": main("pause_for(0)", includes("pause.h")),
    },
  },
  "internal functions share a name with an external one": {
    files: {
      "clamp.h": once("int clamp(int n);"),
      "clamp.cpp": lines(includes("clamp.h"), "int clamp(int n) { return n; }"),
      "left.cpp": lines("namespace { int clamp(int n) { return -n; } }", "int left() { return clamp(1); }"),
      "right.cpp": lines("static int clamp(int n) { return n + 1; }", "int right() { return clamp(1); }"),
      "main.cpp": main("clamp(0)", includes("clamp.h")),
    },
  },
  "each test is one source, and their helper header has plain definitions": {
    build: "gcc test_add.c -o add && gcc test_sub.c -o sub",
    warns: ["definition-in-header"],
    files: {
      "check.h": once("int failures;", "int check(int holds) { return failures += !holds; }"),
      "test_add.c": main("check(1 + 1 == 2)", includes("check.h")),
      "test_sub.c": main("check(2 - 1 == 1)", includes("check.h")),
    },
  },
  "a source carries its header's text in a comment": {
    files: {
      "token.h": guarded("TOKEN_H", "struct Token { int kind; };", "int next(Token token);"),
      "token.cpp": lines(
        includes("token.h"),
        "/* HEADER",
        guarded("TOKEN_H", "struct Token { int kind; };"),
        "*/",
        "int next(Token token) { return token.kind; }",
      ),
      "main.cpp": main("next(Token{})", includes("token.h")),
    },
  },
  "image data is in a source that is only included": {
    build: "gcc main.c -o app",
    files: {
      "logo.c": lines("const unsigned char logo[] = {0x00, 0x7e, 0x42};", "const unsigned logo_size = 3;"),
      "main.c": main("logo[logo_size - 3]", includes("logo.c")),
    },
  },
};

const INCLUDES = {
  "angle brackets find a sibling through the source root": {
    build: MAKE,
    files: {
      Makefile: lines("app: src/main.cpp", "\tg++ -Isrc $^ -o $@"),
      "src/gear.h": once("struct Gear { int teeth; };"),
      "src/main.cpp": main("Gear{}.teeth", includes("<gear.h>")),
    },
  },
  "headers share a name with each other and with a system header": {
    build: MAKE,
    files: {
      Makefile: lines("app: main.c", "\tgcc -Inet -Idisk $^ -o $@"),
      "net/util.h": guarded("NET_UTIL_H", "enum { NET_PORT = 80 };"),
      "disk/util.h": guarded("DISK_UTIL_H", "enum { DISK_BLOCK = 512 };"),
      "disk/file.h": once(includes("util.h"), "struct file { char block[DISK_BLOCK]; };"),
      "text/string.h": once("struct text { int length; };"),
      "main.c": main(
        'NET_PORT + sizeof(struct file) + sizeof(struct text) + strlen("")',
        includes("<string.h>", "file.h", "text/string.h", "util.h"),
      ),
    },
  },
  "only one of two build systems has a folder on its path": {
    build: MAKE,
    warns: ["include-not-found"],
    files: {
      Makefile: lines("app: main.c", "\tgcc -Iextra $^ -o $@"),
      "CMakeLists.txt": cmake("add_executable(app main.c)"),
      "extra/limit.h": once("enum { LIMIT };"),
      "main.c": main("LIMIT", includes("limit.h")),
    },
  },
  "a platform's headers are spelt in mixed case": {
    build: C,
    files: {
      "one.c": lines("#ifdef _WIN32", includes("<Windows.h>", "<WinSock2.h>", "ShlObj.h"), "#endif", "int one;"),
      "main.c": main("0", "#ifdef _WIN32", includes("<windows.h>", "<winsock2.h>"), "#endif"),
    },
  },
  "a platform header includes its dispatcher back": {
    files: {
      "lock.h": guarded("LOCK_H", "typedef int Ticket;", "#ifdef __linux__", includes("lock_linux.h"), "#endif"),
      "lock_linux.h": guarded("LOCK_LINUX_H", includes("lock.h"), "struct Lock { Ticket next; };"),
      "main.cpp": main("Lock{}.next", includes("lock.h")),
    },
  },
  "template bodies include their header back": {
    files: {
      "box.h": once("template <class T> struct Box { T get() const; };", includes("box_impl.h")),
      "box_impl.h": once(includes("box.h"), "template <class T> T Box<T>::get() const { return T(); }"),
      "main.cpp": main("Box<int>{}.get()", includes("box.h")),
    },
  },
  "a macro's body names what only its user includes": {
    files: {
      "sink.h": once("inline int emit(int level) { return level; }"),
      "note.h": once('#define NOTE(level) (emit(level) + std::puts(""))', "#define QUIET 0"),
      "quiet.cpp": lines(includes("note.h"), "int quiet() { return QUIET; }"),
      "main.cpp": main("NOTE(0)", includes("<cstdio>", "note.h", "sink.h")),
    },
  },
  "a framework's header brings in standard names": {
    build: "mkdir kit && echo '#include <stdint.h>' >kit/rtos.h && gcc -Ikit main.c -o app",
    warns: ["missing-include"],
    files: { "main.c": main("ticks", includes("<rtos.h>"), "static uint32_t ticks;") },
  },
  "a configuration header only sets feature macros": {
    build: C,
    silent: ["unused-include"],
    base: { "features_on.h": once("#define _GNU_SOURCE"), "main.c": main("0") },
    files: { "main.c": main('strcasestr("a", "A") == 0', includes("features_on.h", "<string.h>")) },
  },
  "a logging macro drops its arguments": {
    build: C,
    warns: ["missing-include", "undeclared-name"],
    files: {
      "log.h": once(
        "#ifdef MILL_DEBUG",
        includes("<stdio.h>"),
        "#define LOG(...) printf(__VA_ARGS__)",
        "#else",
        "#define LOG(...) 0",
        "#endif",
      ),
      "stats.h": once("int open_files(void);"),
      "stats.c": lines(includes("stats.h"), "int open_files(void) { return 0; }"),
      "main.c": main('LOG("%d", open_files())', includes("log.h")),
    },
  },
  "a pointer to member and a smart pointer need the whole class": {
    silent: ["forward-declare", "unused-include"],
    base: {
      "engine.h": once(includes("<map>", "<regex>"), "struct Engine { std::map<int, std::regex> parts; int power; };"),
      "car.h": once("struct Car { int seats; };"),
      "dial.h": once("struct Dial { int angle; };"),
      ...Object.fromEntries(
        ["a", "b", "c", "d", "e"].map((name) => [
          `${name}.cpp`,
          lines(includes("car.h", "dial.h"), `int ${name}() { return Car{}.seats + Dial{}.angle; }`),
        ]),
      ),
      "main.cpp": main("0"),
    },
    build: "g++ -fsyntax-only a.cpp",
    files: {
      "car.h": once(
        includes("<memory>", "engine.h"),
        "struct Car { int seats; std::unique_ptr<Engine> engine; ~Car() {} };",
      ),
      "dial.h": once(includes("engine.h"), "struct Dial { int angle; int Engine::*shows = &Engine::power; };"),
    },
  },
  "a vector of a forward-declared class is a declared return type": {
    files: {
      "row.h": once("struct Row { int id; };"),
      "table.h": once(includes("<vector>"), "struct Row;", "std::vector<Row> rows();", "int count();"),
      "table.cpp": lines(
        includes("table.h", "row.h"),
        "std::vector<Row> rows() { return {}; }",
        "int count() { return rows().size(); }",
      ),
      "main.cpp": main("count()", includes("table.h")),
    },
  },
};

const LINKING = {
  "a declaration and its definition differ in what is no part of the type": {
    files: {
      "scale.h": once(
        '#define MILL_API __attribute__((visibility("default")))',
        "MILL_API int scale(int amount, const char* unit, int steps[4] = nullptr);",
      ),
      "scale.cpp": lines(includes("scale.h"), "int scale(const int n, char const* const, int*) { return n; }"),
      "main.cpp": main('scale(0, "")', includes("scale.h")),
    },
  },
  "a typedef is the underlying type on this platform": {
    files: {
      "seek.h": once(
        includes("<cstddef>"),
        "#ifdef _WIN32",
        "typedef long long Offset;",
        "#else",
        "typedef long Offset;",
        "#endif",
        "int seek(Offset to, std::size_t size);",
      ),
      "seek.cpp": lines(includes("seek.h"), "int seek(long to, unsigned long size) { return to + size; }"),
      "main.cpp": main("seek(0, 0)", includes("seek.h")),
    },
  },
  "a macro instantiates the templates of a source": {
    files: {
      "sum.h": once("template <class T> T twice(T value);", "template <class T> struct Sum { T total() const; };"),
      "sum.cpp": lines(
        includes("sum.h"),
        "template <class T> T twice(T value) { return value + value; }",
        "template <class T> T Sum<T>::total() const { return T(); }",
        "#define FOR_TYPE(T) template T twice<T>(T); template struct Sum<T>;",
        "FOR_TYPE(int)",
        "FOR_TYPE(float)",
      ),
      "main.cpp": main("twice(0) + Sum<int>{}.total()", includes("sum.h")),
    },
  },
  "the build picks a real source or its stub": {
    build: MAKE,
    files: {
      Makefile: lines(
        "ifdef SOUND",
        "PLAYER = player.cpp",
        "else",
        "PLAYER = player_stub.cpp",
        "endif",
        "app: main.cpp $(PLAYER)",
        "\tg++ $^ -o $@",
      ),
      "player.h": once("struct Player { int play(int track); };"),
      "player.cpp": lines(includes("player.h"), "int Player::play(int track) { return track; }"),
      "player_stub.cpp": lines(includes("player.h"), "int Player::play(int) { return 0; }"),
      "main.cpp": main("Player{}.play(0)", includes("player.h")),
    },
  },
  'a pair of macros opens and closes `extern "C"`': {
    build: "gcc -c crc.c && g++ main.cpp crc.o -o app",
    files: {
      "decls.h": once(
        "#ifdef __cplusplus",
        '#define DECLS_OPEN extern "C" {',
        "#define DECLS_CLOSE }",
        "#else",
        "#define DECLS_OPEN",
        "#define DECLS_CLOSE",
        "#endif",
      ),
      "crc.h": once(includes("decls.h"), "DECLS_OPEN", "int crc(int seed);", "DECLS_CLOSE"),
      "crc.c": lines(includes("crc.h"), "int crc(int seed) { return seed; }"),
      "main.cpp": main("crc(0)", includes("crc.h")),
    },
  },
  'the includer wraps a header in `extern "C"`, even its own': {
    build: "gcc -c crc.c && g++ *.cpp crc.o -o app",
    files: {
      "crc.h": once("int crc(int seed);"),
      "salt.h": once("int salt(void);"),
      "crc.c": lines(includes("crc.h", "salt.h"), "int crc(int seed) { return seed + salt(); }"),
      "salt.cpp": lines('extern "C" {', includes("salt.h"), "}", "int salt(void) { return 0; }"),
      "main.cpp": main("crc(0)", 'extern "C" {', includes("crc.h"), "}"),
    },
  },
  'a C header lacks `extern "C"`, and no C++ calls it': {
    build: "gcc -c crc.c && g++ main.cpp crc.o -o app",
    files: {
      "crc.h": once("enum { CRC_SEED };", "int crc(int seed);"),
      "crc.c": lines(includes("crc.h"), "int crc(int seed) { return seed; }"),
      "main.cpp": main("CRC_SEED", includes("crc.h")),
    },
  },
  "a test target compiles a C source as C++": {
    build: MAKE,
    files: {
      Makefile: lines(
        "all: app check",
        "app: main.c crc.c",
        "\tgcc $^ -o $@",
        "check: check.cpp crc.c",
        "\tg++ $^ -o $@",
      ),
      "crc.h": once("int crc(int seed);"),
      "crc.c": lines(includes("crc.h"), "int crc(int seed) { return seed; }"),
      "main.c": main("crc(0)", includes("crc.h")),
      "check.cpp": main("crc(1) != 1", includes("crc.h")),
    },
  },
  "new sources are listed in indirect ways, and an IDE's list holds a subset": {
    build: CMAKE,
    warns: ["source-not-built"],
    base: {
      "CMakeLists.txt": cmake(
        "include(src/parts.cmake)",
        "file(GLOB PLUGINS plugins/*.c)",
        "list(TRANSFORM PARTS PREPEND src/)",
        "add_executable(app main.c ${PARTS} ${PLUGINS})",
      ),
      "src/parts.cmake": lines("set(PARTS axle.c)"),
      "win/axle.vcxproj": lines(
        "<Project><ItemGroup>",
        '<ClCompile Include="..\\src\\axle.c" />',
        "</ItemGroup></Project>",
      ),
      "parts.h": once("int axle(void);"),
      "src/axle.c": lines(includes("../parts.h"), "int axle(void) { return 0; }"),
      "main.c": main("axle()", includes("parts.h")),
    },
    files: {
      "src/parts.cmake": lines("set(PARTS axle.c)", "list(APPEND PARTS belt.c)"),
      "parts.h": once("int axle(void);", "int belt(void);", "int chime(void);"),
      "src/belt.c": lines(includes("../parts.h"), "int belt(void) { return 0; }"),
      "plugins/chime.c": lines(includes("../parts.h"), "int chime(void) { return 0; }"),
      "main.c": main("axle() + belt() + chime()", includes("parts.h")),
    },
  },
};

const IDIOMS = Object.entries({ ...GUARDS, ...DEFINITIONS, ...INCLUDES, ...LINKING });

test.each(IDIOMS)("%s", async (_, { base = {}, files, warns = [], silent = [] }) => {
  const isTolerated = ({ severity, rule }) =>
    severity === "notice" ? !silent.includes(rule) : severity === "warning" && warns.includes(rule);
  const head = changed(base, files);
  // The second review is of the whole tree, with no base to excuse a misreading.
  for (const { findings, skipped } of [await reviewFiles(base, head), await reviewFiles(undefined, head)]) {
    expect(
      findings
        .filter((finding) => !isTolerated(finding))
        .map(({ severity, rule, path, message }) => `${severity} ${rule} ${path}: ${message}`),
    ).toEqual([]);
    expect(skipped).toEqual([]);
  }
});

describe.skipIf(!has("gcc", "g++", "make", "cmake"))("the compiler accepts it", () => {
  test.each(IDIOMS)("%s", (_, { base = {}, files, build = CPP }) => {
    expect(buildFailure(changed(base, files), build)).toBeUndefined();
  });
});
