import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { AstDumpReader } from "../../tools/oracle/ast-dump.js";
import { compareProject } from "../../tools/oracle/compare-project.js";
import { readCompileDatabase } from "../../tools/oracle/compile-database.js";
import { parseSymbolName } from "../../tools/oracle/names.js";
import { missedGoals } from "../../tools/oracle/report.js";
import { has } from "../support/programs.js";

const scratch = mkdtempSync(join(tmpdir(), "headerbot-oracle-test-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** Writes a project whose database compiles each source with `flags`. Its `build` folder is no part of the tree. */
function writeProject(files, flags = "", cmake = "") {
  const folder = mkdtempSync(join(scratch, "project-"));
  const sources = Object.keys(files).filter((path) => /\.(c|cpp)$/.test(path));
  const entries = sources.map((file) => ({
    directory: folder,
    file,
    command: `${file.endsWith(".c") ? "gcc" : "g++"} -O2 -Werror ${flags} -o ${file}.o -c ${file}`,
  }));
  const all = {
    ...files,
    "CMakeLists.txt": `project(p)\n${cmake}\nadd_library(p ${sources.join(" ")})\n`,
    "build/compile_commands.json": JSON.stringify(entries),
  };
  for (const [path, text] of Object.entries(all)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text.replace(/^ +/gm, ""));
  }
  return [folder, join(folder, "build/compile_commands.json")];
}

const listed = ({ facts }, outcome) =>
  facts.filter((fact) => fact.outcome === outcome).map(({ subject, name }) => `${subject} ${name}`);

test("reads a command's quotes, and drops its flags for output, warnings and optimization", () => {
  const flags = String.raw`-DA=\"a\" "-DB=b c" '-DC="c"' -MD -MF x.d -Wp,-DD -isystem include`;
  const [compilation] = readCompileDatabase(writeProject({ "a.c": "" }, flags)[1]);
  expect(compilation.flags).toEqual(['-DA="a"', "-DB=b c", '-DC="c"', "-Wp,-DD", "-isystem", "include"]);
});

test.each([
  ["open_file", { scopes: [], name: "open_file", parameterCount: undefined }],
  ["a::(anonymous namespace)::f[abi:cxx11](int, ...)", { scopes: ["a"], name: "f", parameterCount: 1 }],
  ["int* Box<a<b, c> >::get<int>(void (*)(int, int), char) const", { name: "get", parameterCount: 2, isConst: true }],
  ["bool operator< <int>(A<int>, A<int>)", { scopes: [], name: "operator<", parameterCount: 2 }],
  ["A::operator()(int)", { scopes: ["A"], name: "operator()", parameterCount: 1 }],
  ["A::operator char const*() const", { scopes: ["A"], name: "operator type", parameterCount: 0 }],
  ["A::f(int) const::count", { name: "count", isLocal: true }],
  ["count.3", { name: "count", isLocal: true }],
])("reads the symbol name %s", (demangled, name) => expect(parseSymbolName(demangled)).toMatchObject(name));

test("follows the dump back from a concept's header through a template argument", () => {
  const reader = new AstDumpReader((file) => (file === "box.h" ? file : undefined));
  for (const line of [
    "TranslationUnitDecl 0x1 <<invalid sloc>> <invalid sloc>",
    "`-ClassTemplateDecl 0x2 <box.h:3:1, line:4:13> col:8 Box",
    "  |-TemplateTypeParmDecl 0x3 <line:3:11, col:25> col:25 Concept 0x4 'integral' depth 0 index 0 T",
    "  | `-ConceptSpecializationExpr 0x5 <col:11, col:16> 'bool' Concept 0x4 'integral'",
    "  |   |-ImplicitConceptSpecializationDecl 0x6 </usr/include/concepts:90:13> col:13",
    "  |   `-TemplateArgument <box.h:3:25> type 'T'",
    "  `-CXXRecordDecl 0x7 <line:4:1, col:13> col:8 struct Box definition",
  ])
    reader.read(line);
  expect(reader.ast.declarations).toMatchObject([{ path: "box.h", line: 4, name: "Box" }]);
});

test("holds each share to its goal, and counts a wrong answer against both", () => {
  const run = (counts) => ({
    facts: Object.entries(counts).flatMap(([outcome, count]) =>
      Array(count).fill({ subject: "strong symbol", isReal: true, outcome }),
    ),
  });
  expect(missedGoals([run({ agrees: 999, disagrees: 1, uncertain: 51, "left out": 500 })])).toEqual([]);
  expect(missedGoals([run({ agrees: 998, disagrees: 1 })])).toEqual([expect.stringContaining("99.89%")]);
  expect(missedGoals([run({ agrees: 999, disagrees: 1, uncertain: 52 })])).toEqual([expect.stringContaining("94.96%")]);
  expect(missedGoals([run({})])).toHaveLength(2);
});

describe.skipIf(!has("gcc", "g++", "clang", "clang++", "nm"))("with the real tools", { timeout: 60_000 }, () => {
  test("agrees on ordinary C and C++", async () => {
    const files = {
      "include/shape.h": `
        #pragma once
        namespace geo { inline namespace v1 {
        template <class T> struct Box { T get() const; static int count; };
        template <class T> T Box<T>::get() const { return T(); }
        template <> struct Box<char> { int letter; };
        struct Shape {
          explicit Shape(int sides);
          Shape(const Shape&) = delete;
          virtual ~Shape();
          operator bool() const;
          bool operator<(const Shape&) const;
          friend bool same(const Shape&, const Shape&) { return true; }
          enum class Kind { flat };
          using Size = long;
          union { int sides; };
          struct Cache;
          static int made;
        };
        } int area(int); }
        extern "C" int legacy;`,
      "shape.cpp": `
        #include <shape.h>
        #define GETTER(name) int get_##name() { return 1; }
        GETTER(size)
        template struct geo::Box<long>;
        namespace { int hidden() { static int calls; return ++calls; } }
        struct geo::Shape::Cache { int used; };
        int geo::Shape::made;
        geo::Shape::Shape(int) { hidden(); }
        geo::Shape::~Shape() { geo::area(legacy); }
        #ifdef __clang__
        int only_clang;
        #endif`,
      "list.c": `
        typedef struct node { struct node *next; enum { RED } colour; } node_t;
        int length; int length;
        int grow(void);
        static int twice(void) { return 2 * grow(); }
        int size(void) { return twice(); }`,
    };
    const result = await compareProject(
      ...writeProject(files, "-isystem include", "include_directories(SYSTEM include)"),
    );
    expect([result.failures, listed(result, "disagrees")]).toEqual([[], []]);
    expect(listed(result, "agrees")).toEqual(
      expect.arrayContaining([
        "include include/shape.h",
        "strong symbol geo::v1::Shape::~Shape()",
        "strong symbol get_size()",
        "strong symbol length",
        "internal symbol (anonymous namespace)::hidden()::calls",
        "internal symbol twice",
        "needed symbol geo::area(int)",
        "needed symbol grow",
        "declaration function geo::Box::get/0 (definition)",
        "declaration class geo::Shape::Cache (definition)",
        "declaration variable legacy",
        "declaration field node::next",
      ]),
    );
    expect(listed(result, "left out")).toContain("strong symbol vtable for geo::v1::Shape");
  });

  const switched = {
    "old.h": "int old_call(void);\n",
    "new.h": "int new_call(void);\n",
    "a.c": `
      #ifdef NEW
      #include "new.h"
      int fresh(void) { return new_call(); }
      static int shared = 1;
      #else
      #include "old.h"
      int stale(void) { return old_call(); }
      int shared = 1;
      #endif
      #define NEW 1`,
  };

  test("finds disagreements in both directions when the model has other flags than the build", async () => {
    const cmake = "option(WITH_NEW new OFF)\nif(WITH_NEW)\nadd_compile_definitions(NEW)\nendif()";
    const project = writeProject(switched, "-DNEW", cmake);
    expect(listed(await compareProject(...project), "disagrees")).toEqual(
      expect.arrayContaining([
        "include new.h",
        "include old.h",
        "strong symbol fresh",
        "strong symbol stale",
        "internal symbol shared",
        "needed symbol old_call",
        "declaration function fresh/0 (definition)",
        "declaration function stale/0 (definition)",
      ]),
    );
    expect(listed(await compareProject(...project, { option: { WITH_NEW: "ON" } }), "disagrees")).toEqual([]);
  });

  test("counts code under an undecided #if as uncertain", async () => {
    const files = {
      "build/outside.h": "#define OUTSIDE_LEVEL 2\n",
      "a.c": "#include <outside.h>\n#if OUTSIDE_LEVEL > 1\nint high;\n#else\nint low;\n#endif\n",
    };
    const result = await compareProject(...writeProject(files, "-Ibuild"));
    expect(listed(result, "disagrees")).toEqual([]);
    expect(listed(result, "uncertain")).toEqual(["strong symbol high", "declaration variable high (definition)"]);
  });

  test("does not claim a binding for a static member that holds a lambda", async () => {
    const source = `
      template <class T> constexpr auto same = [](T n) { return n; };
      struct Steps { static constexpr auto next = [](int n) { return n + 1; }; static constexpr auto stay = same<int>; };
      const void* steps[] = { &Steps::next, &Steps::stay };`;
    const result = await compareProject(...writeProject({ "a.cpp": source }, "-std=c++17"));
    expect(listed(result, "disagrees")).toEqual([]);
  });

  test("answers from the cache until a file changes", async () => {
    const [folder, database] = writeProject({ "build/made.h": "", "a.c": '#include "made.h"\nint a;\n' }, "-Ibuild");
    const options = { cache: join(scratch, "cache") };
    const first = await compareProject(folder, database, options);
    rmSync(join(folder, "build/made.h"));
    expect(await compareProject(folder, database, options)).toEqual(first);
    writeFileSync(join(folder, "a.c"), '#include "made.h"\nint b;\n');
    expect((await compareProject(folder, database, options)).failures).toEqual([expect.stringContaining("made.h")]);
  });

  test("draws the same sample from the same seed", async () => {
    const project = writeProject({ "a.c": "int a;", "b.c": "int b;", "c.c": "int c;" });
    const first = await compareProject(...project, { sample: 1, seed: 3 });
    expect(first).toMatchObject({ sources: 3, compared: 1 });
    expect(await compareProject(...project, { sample: 1, seed: 3 })).toEqual(first);
  });

  test("exits with 1 when a goal is missed, and lists each disagreement with its place", () => {
    const out = join(scratch, "run.json");
    const args = ["tsx", "tools/oracle/main.ts", ...writeProject(switched, "-DNEW"), "--out", out];
    const { status, stdout } = spawnSync("npx", args, { encoding: "utf8" });
    expect(status).toBe(1);
    expect(stdout).toContain("/a.c:4 fresh");
    expect(JSON.parse(readFileSync(out, "utf8")).compared).toBe(1);
  });
});
