// One real fault among many files, names or lines that look like it. No limit on a search may hide it in silence.
import { describe, expect, test } from "vitest";
import { reviewChange } from "../support/review.js";
import { testBothSides } from "../support/scenario.js";
import { cmake, guarded, include, lines, once } from "../support/source-text.js";

const times = (count, make) => Array.from({ length: count }, (_, i) => make(String(i).padStart(3, "0")));
const many = (count, extension, content) => Object.fromEntries(times(count, (n) => [`p${n}.${extension}`, content(n)]));
const includers = (count, header, more = (n) => `int part${n};`) =>
  many(count, "cpp", (n) => lines(include(header), more(n)));
/** It sorts into the middle of the others, between the ones that a sample takes. */
const ODD = "p041x.cpp";
const said = ({ findings }) =>
  findings.filter(({ severity }) => severity !== "notice").map(({ severity, rule }) => `${severity} ${rule}`);

const project = (...more) => cmake("file(GLOB ALL *.cpp)", "add_library(mill ${ALL})", ...more);

describe.concurrent.each([
  {
    title: "a new macro, and headers that use its name and never meet it",
    base: {
      ...many(40, "h", (n) => once(`enum class State${n} { IDLE, BUSY };`)),
      "core.h": once("int core();"),
      [ODD]: lines(include("core.h"), "enum Reply { SENT, BUSY };"),
    },
    change: { "core.h": once("#define BUSY 7", "int core();") },
    says: "error name-clash",
    fails: /expected identifier/,
  },
  {
    title: "a new macro, and sources that include the clashing header first",
    base: {
      ...many(90, "cpp", () => lines(include("reply.h", "core.h"))),
      "core.h": once("int core();"),
      "reply.h": once("enum Reply { SENT, BUSY };"),
      [ODD]: lines(include("core.h", "reply.h")),
    },
    change: { "core.h": once("#define BUSY 7", "int core();") },
    says: "error name-clash",
    fails: /expected identifier/,
  },
  {
    title: "a new enumerator, and files and functions that use its name for a variable",
    base: {
      ...includers(60, "core.h", (n) => `int part${n}() { int Circle = 1; return Circle; }`),
      "core.h": once("enum Kind { Square };"),
      [ODD]: lines(
        include("core.h"),
        "struct Circle {};",
        ...times(9, (n) => `int f${n}() { int Circle = 1; return Circle; }`),
        "void draw() { Circle shape; }",
      ),
    },
    change: { "core.h": once("enum Kind { Square, Circle };") },
    says: "error name-clash",
    fails: /expected ';'/,
  },
  {
    title: "a removed name, and files and functions with their own",
    base: {
      ...includers(50, "core.h", (n) => `int part${n}(int limit) { return limit; }`),
      "core.h": once("const int limit = 1;", "int core();"),
      [ODD]: lines(
        include("core.h"),
        ...times(9, (n) => `int f${n}(int limit) { return limit; }`),
        "int last() { return limit; }",
      ),
    },
    change: { "core.h": once("int core();") },
    says: "error broken-includer",
    fails: /'limit' was not declared/,
  },
  {
    title: "a name that moves to a header which all its users but one include",
    base: {
      ...many(200, "cpp", (n) => lines(include("core.h", "grain.h"), `Grain part${n};`)),
      "core.h": once("struct Grain {};", "int core();"),
      "grain.h": once(),
      [ODD]: lines(include("core.h"), "Grain odd;"),
    },
    change: { "core.h": once("int core();"), "grain.h": once("struct Grain {};") },
    says: "error broken-includer",
    fails: /'Grain' does not name a type/,
  },
  {
    title: "a removed member, used without naming its class, and other members of that name",
    base: {
      ...includers(200, "core.h", (n) => `struct S${n} { int size; }; int part${n}(S${n} s) { return s.size; }`),
      "core.h": once("struct Bin {", "int id;", "int size;", "};", "Bin* current();"),
      [ODD]: lines(include("core.h"), "int odd() { return current()->size; }"),
    },
    change: { "core.h": once("struct Bin {", "int id;", "};", "Bin* current();") },
    says: "error broken-includer",
    fails: /no member named 'size'/,
  },
  {
    title: "a removed name that one source uses through a macro",
    base: {
      ...includers(50, "core.h", (n) => `int part${n}(int limit) { return limit; }`),
      "core.h": once("const int limit = 1;", "int core();"),
      "room.h": once("#define ROOM (limit - 1)"),
      [ODD]: lines(include("core.h", "room.h"), "int odd() { return ROOM; }"),
    },
    change: { "core.h": once("int core();") },
    says: "error broken-includer",
    fails: /'limit' was not declared/,
  },
  {
    title: "a new class that one includer defines too",
    base: {
      ...includers(100, "core.h"),
      "core.h": once("int core();"),
      [ODD]: lines(include("core.h"), "struct Point { int x; };"),
    },
    change: { "core.h": once("int core();", "struct Point { int y; };") },
    says: "error redefinition",
    fails: /redefinition of 'struct Point'/,
  },
  {
    title: "a new include of a function that one includer defines too",
    base: {
      ...includers(100, "core.h"),
      "core.h": once("int core();"),
      "maths.h": once("inline int twice(int n) { return 2 * n; }"),
      [ODD]: lines(include("core.h"), "static int twice(int n) { return n + n; }"),
    },
    change: { "core.h": once(include("maths.h"), "int core();") },
    says: "error redefinition",
    fails: /twice/,
  },
  {
    title: "a lost guard, where one includer reaches the header twice",
    base: {
      ...includers(100, "core.h"),
      "core.h": once("struct Core {};"),
      "more.h": once(include("core.h")),
      [ODD]: lines(include("core.h", "more.h")),
    },
    change: { "core.h": lines("struct Core {};") },
    says: "error guard-missing",
    fails: /redefinition of 'struct Core'/,
  },
  {
    title: "a switch that one includer tests",
    base: {
      ...includers(100, "core.h"),
      "core.h": once("#define TRACING 0"),
      [ODD]: lines(include("core.h"), "#if TRACING", "Tracer tracer;", "#endif"),
      "tracer.h": once("struct Tracer {};"),
    },
    change: { "core.h": once("#define TRACING 1") },
    says: "error missing-include",
    fails: /'Tracer' does not name a type/,
  },
  {
    title: "a removed include folder that one source needs",
    base: {
      ...includers(100, "core.h"),
      "CMakeLists.txt": project("target_include_directories(mill PRIVATE extra)"),
      "core.h": once("int core();"),
      "extra/sieve.h": once("struct Sieve {};"),
      [ODD]: lines(include("sieve.h"), "Sieve sieve;"),
    },
    change: { "CMakeLists.txt": project() },
    build: `g++ -fsyntax-only $(grep -q extra CMakeLists.txt && echo -Iextra) ${ODD}`,
    says: "error include-not-found",
    fails: /sieve.h: No such file/,
  },
  {
    title: "a new include that brings many headers, of which the last lacks an include",
    base: {
      ...many(90, "h", (n) => once(`struct Part${n} {};`)),
      "all.h": once(...times(90, (n) => include(`p${n}.h`)), include("sack.h")),
      "sack.h": once("struct Sack { Grain grain; };"),
      "grain.h": once("struct Grain {};"),
      [ODD]: lines("int odd;"),
    },
    change: { [ODD]: lines(include("all.h"), "Sack odd;") },
    says: "error missing-include",
    fails: /'Grain' does not name a type/,
  },
  {
    title: "a guard that many ports share on purpose, and one header by mistake",
    base: {
      ...Object.fromEntries(times(20, (n) => [`boards/b${n}/pins.h`, guarded("PINS_H", `enum { LED = 1${n} };`)])),
      "spins.h": guarded("SPINS_H", "struct Spin {};"),
      [ODD]: lines(include("boards/b019/pins.h", "spins.h"), "Spin spin;"),
    },
    change: { "spins.h": guarded("PINS_H", "struct Spin {};") },
    says: "error guard-collision",
    fails: /'Spin' does not name a type/,
  },
  {
    title: "an inline function whose macro one source defines differently",
    base: {
      ...many(60, "cpp", () => lines("#define DEPTH 1", include("core.h"))),
      "CMakeLists.txt": cmake("file(GLOB ALL *.cpp)", "add_executable(mill ${ALL})"),
      "core.h": once("int core();"),
      [ODD]: lines("#define DEPTH 2", include("core.h"), "int main() {}"),
    },
    change: { "core.h": once("inline int core() { return DEPTH; }") },
    says: "warning macro-odr",
  },
])("$title", ({ base, change, says, fails, build = `g++ -fsyntax-only ${ODD}` }) => {
  test("is found, and no search is cut short", async () => {
    const result = await reviewChange(base, change);
    expect(said(result)).toEqual([says]);
    expect(result.skipped).toEqual([]);
  });

  testBothSides({ base, change, build, fails });
});

test("a search for a removed name that has too many candidates is listed", async () => {
  const base = {
    ...includers(160, "core.h", (n) => `int part${n}(int limit) { return limit; }`),
    "core.h": once("const int limit = 1;", "int core();"),
  };
  const { skipped } = await reviewChange(base, { "core.h": once("int core();") });
  expect(skipped.map(({ reason }) => reason)).toEqual([expect.stringMatching(/stopped after 150 of the 16\d files/)]);
});
