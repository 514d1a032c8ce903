// What may define a symbol that no source of the program does: a library, a generator, an outside macro, a binary.
import { expect, test } from "vitest";
import { C, CMAKE, GCC } from "../support/compiler.js";
import { changed, reviewFiles } from "../support/review.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { cmake, include, lines, main, once } from "../support/source-text.js";

/** The errors and warnings of a change and of its whole head, for builds that need a framework which is not installed. */
async function said(base, change) {
  const head = changed(base, change);
  const of = ({ findings }) =>
    findings.filter(({ severity }) => severity !== "notice").map(({ severity, rule }) => `${severity} ${rule}`);
  return { change: of(await reviewFiles(base, head)), tree: of(await reviewFiles(undefined, head)) };
}

const ERROR = ["error undefined-symbol"];
const TURN = "int wheel_turn(void) { return 0; }";
const STOP = "int wheel_stop(void) { return 0; }";
const program = (...rest) => cmake("add_executable(mill main.c wheel.c)", ...rest);
const WHEEL = {
  "CMakeLists.txt": program(),
  "wheel.h": once("int wheel_turn(void);", "int wheel_stop(void);"),
  "wheel.c": lines(include("wheel.h"), TURN, STOP),
  "main.c": main("wheel_turn() + wheel_stop()", include("wheel.h")),
};
const LOSES_STOP = { "wheel.c": lines(include("wheel.h"), TURN) };
const GLIB = program(
  "find_package(PkgConfig)",
  "pkg_check_modules(G gobject-2.0)",
  "target_link_libraries(mill ${G_LIBRARIES})",
);

for (const [path, text] of [
  ["art/sail.obj", "v 0 0 1\n"],
  ["board/parts.lib", "EESchema-LIBRARY Version 2.4\n"],
  ["tests/data/libsample.a", "!<arch>\n"],
])
  testChange(`a definition is removed beside ${path}`, {
    build: CMAKE,
    base: { ...WHEEL, [path]: text },
    change: LOSES_STOP,
    says: ERROR,
    fails: /undefined reference to `wheel_stop'/,
  });

test("a prebuilt library that the program links may define what the header declares", async () => {
  const base = { ...WHEEL, "main.c": main("0") };
  const { change, tree } = await said(base, {
    "CMakeLists.txt": program("target_link_libraries(mill ${CMAKE_SOURCE_DIR}/sdk/libradio.a)"),
    "sdk/libradio.a": "!<arch>\n",
    "radio.h": once("int radio_on(void);"),
    "main.c": main("radio_on()", include("radio.h")),
  });
  expect([change, tree]).toEqual([[], []]);
});

/** The two functions that `G_DEFINE_TYPE` needs. */
const initializers = (name) =>
  `static void ${name}_init(Wheel *self) {}\nstatic void ${name}_class_init(WheelClass *klass) {}`;

test("a GLib program loses a definition, beside a type that a macro defines", async () => {
  const top = [
    include("wheel.h", "<glib-object.h>"),
    "G_DEFINE_TYPE(Wheel, mill_gear, G_TYPE_OBJECT)",
    initializers("mill_gear"),
    TURN,
  ];
  const base = { ...WHEEL, "CMakeLists.txt": GLIB, "wheel.c": lines(...top, STOP) };
  expect(await said(base, { "wheel.c": lines(...top) })).toEqual({ change: ERROR, tree: ERROR });
});

test("a GLib program loses a whole source", async () => {
  const base = { ...WHEEL, "CMakeLists.txt": GLIB };
  const { change } = await said(base, { "wheel.c": null, "CMakeLists.txt": GLIB.replace(" wheel.c", "") });
  expect(change).toEqual([...ERROR, ...ERROR]);
});

test("a source is replaced by a library", async () => {
  const build = cmake("add_executable(mill main.c)", "target_link_libraries(mill wheel)");
  expect(await said(WHEEL, { "wheel.c": null, "CMakeLists.txt": build })).toEqual({ change: [], tree: [] });
});

test("an outside macro takes over a definition", async () => {
  const macro = lines(
    include("wheel.h", "<glib-object.h>"),
    TURN,
    "G_DEFINE_TYPE (Wheel,",
    "   wheel, G_TYPE_OBJECT)",
    initializers("wheel"),
  );
  const base = {
    "CMakeLists.txt": GLIB,
    "wheel.h": once("int wheel_turn(void);", "long wheel_get_type(void);"),
    "wheel.c": lines(include("wheel.h"), TURN, "long wheel_get_type(void) { return 0; }"),
    "main.c": main("wheel_get_type()", include("wheel.h")),
  };
  expect(await said(base, { "wheel.c": macro })).toEqual({ change: [], tree: [] });
});

testIdiom("an SDK's macro pastes the name of a function", {
  build: CMAKE,
  external: { "include/sdk.h": "#define SDK_HANDLER(event) int wheel_##event(void) { return 0; }\n" },
  base: WHEEL,
  change: { "wheel.c": lines(include("wheel.h", "<sdk.h>"), TURN, "SDK_HANDLER(stop)") },
});

testIdiom("a definition moves into a fragment that the build writes", {
  build: `sh emit.sh > stop.inc && ${C}`,
  base: { ...WHEEL, "emit.sh": "" },
  change: { "emit.sh": `echo '${STOP}'\n`, "wheel.c": lines(include("wheel.h"), TURN, include("stop.inc")) },
});

testIdiom("a definition moves into a source that the build writes", {
  build: CMAKE,
  base: WHEEL,
  change: {
    ...LOSES_STOP,
    "CMakeLists.txt": program(
      `file(WRITE \${CMAKE_BINARY_DIR}/stop.c "${STOP}")`,
      "target_sources(mill PRIVATE ${CMAKE_BINARY_DIR}/stop.c)",
    ),
  },
});

testIdiom("an assembler's macro forms the name", {
  build: "make",
  base: { ...WHEEL, Makefile: `mill: main.o wheel.o\n\t${GCC} $^ -o $@\n`, "CMakeLists.txt": "" },
  change: {
    ...LOSES_STOP,
    Makefile: `mill: main.o wheel.o fast.o\n\t${GCC} $^ -o $@\n`,
    "fast.s": lines(".macro entry name", ".globl wheel_\\name", "wheel_\\name:", ".endm", "entry stop", "ret"),
  },
});

const QT = {
  "CMakeLists.txt": cmake(
    "set(CMAKE_AUTOMOC ON)",
    "find_package(Qt6 COMPONENTS Core)",
    "add_executable(mill main.cpp sail.cpp)",
    "target_link_libraries(mill Qt6::Core)",
  ),
  "sail.h": once(
    include("<QObject>"),
    "class Sail : public QObject {",
    "  Q_OBJECT",
    "public:",
    "  int furl();",
    "signals:",
    "  void furled();",
    "public slots:",
    "  int reef();",
    "};",
  ),
  "sail.cpp": lines(include("sail.h"), "int Sail::furl() { furled(); return 0; }", "int Sail::reef() { return 0; }"),
  "main.cpp": lines(include("sail.h"), "int main() { Sail sail; return sail.furl() + sail.reef(); }"),
};

test("a Qt program loses a slot's definition, and its signal needs none", async () => {
  const change = { "sail.cpp": lines(include("sail.h"), "int Sail::furl() { furled(); return 0; }") };
  expect(await said(QT, change)).toEqual({ change: ERROR, tree: ERROR });
});

test("a Qt program loses a source from its list", async () => {
  const { change } = await said(QT, { "CMakeLists.txt": QT["CMakeLists.txt"].replace(" sail.cpp", "") });
  expect(change).toEqual(["error source-not-built"]);
});

testChange("a use is at the end of a long chain of static functions", {
  build: CMAKE,
  base: {
    ...WHEEL,
    "main.c": main(
      "step6()",
      include("wheel.h"),
      "static int step0(void) { return wheel_stop(); }",
      ...[1, 2, 3, 4, 5, 6].map((n) => `static int step${n}(void) { return step${n - 1}(); }`),
    ),
  },
  change: LOSES_STOP,
  says: ERROR,
  fails: /undefined reference to `wheel_stop'/,
});

const many = (count, write) => Array.from({ length: count }, (_, n) => write(n));

testChange("a source with many functions leaves its list, and only the last is called", {
  build: CMAKE,
  base: {
    ...WHEEL,
    "wheel.h": once(...many(70, (n) => `int spoke${n}(void);`)),
    "wheel.c": lines(include("wheel.h"), ...many(70, (n) => `int spoke${n}(void) { return 0; }`)),
    "main.c": main("spoke69()", include("wheel.h")),
  },
  change: { "CMakeLists.txt": cmake("add_executable(mill main.c)") },
  says: ["error source-not-built"],
  fails: /undefined reference to `spoke69'/,
});

test("a search for a use that is cut short is listed", async () => {
  const idle = many(30, (n) => [`idle${n}.c`, lines(include("wheel.h"), `int idle${n} = sizeof(wheel_stop());`)]);
  const base = {
    ...WHEEL,
    ...Object.fromEntries(idle),
    "main.c": main("0"),
    "CMakeLists.txt": program(`target_sources(mill PRIVATE ${idle.map(([path]) => path).join(" ")})`),
  };
  const { findings, skipped } = await reviewFiles(base, changed(base, LOSES_STOP));
  expect(findings.map(({ severity }) => severity)).toEqual(["warning"]);
  expect(skipped).toEqual([{ path: "wheel.h", reason: expect.stringContaining("sources that may need `wheel_stop`") }]);
});

testChange("a definition is removed, and another platform's branch and a binding still name it", {
  build: CMAKE,
  base: {
    ...WHEEL,
    "wheel.c": lines(include("wheel.h"), TURN, STOP, "#if 0", "void *hook = wheel_stop;", "#endif"),
    "bindings/lib.rs": 'extern "C" { fn wheel_stop() -> i32; }\n',
  },
  change: { "wheel.c": lines(include("wheel.h"), TURN, "#if 0", "void *hook = wheel_stop;", "#endif") },
  says: ERROR,
  fails: /undefined reference to `wheel_stop'/,
});

testIdiom("a declaration that an outside macro makes weak loses its definition", {
  build: CMAKE,
  external: { "include/sdk.h": "#define SDK_ATTRIBUTE_WEAK __attribute__((weak))\n" },
  base: {
    ...WHEEL,
    "wheel.h": once(include("<sdk.h>"), "int wheel_turn(void);", "SDK_ATTRIBUTE_WEAK int wheel_stop(void);"),
  },
  change: LOSES_STOP,
});

testIdiom("a macro stands in for a function where an option is off", {
  build: `${GCC} -DBRAKE *.c -o app`,
  base: { "wheel.h": WHEEL["wheel.h"], "wheel.c": WHEEL["wheel.c"], "main.c": WHEEL["main.c"] },
  change: {
    "wheel.h": once(
      "int wheel_turn(void);",
      "#ifdef BRAKE",
      "int wheel_stop(void);",
      "#else",
      "#define wheel_stop 0",
      "#endif",
    ),
    "wheel.c": lines(include("wheel.h"), TURN, "#ifdef BRAKE", STOP, "#endif"),
  },
});

testIdiom("a member has an empty body and a semicolon", {
  build: "g++ main.cpp -o app",
  change: {
    "sail.h": once("struct Sail {", "  static void furl(int turns, const char *why){};", "};"),
    "main.cpp": lines(include("sail.h"), 'int main() { Sail::furl(1, ""); }'),
  },
});

test("a whole tree has a needed source that no list names", async () => {
  const { tree } = await said(WHEEL, { "CMakeLists.txt": cmake("add_executable(mill main.c)") });
  expect(tree).toEqual(ERROR);
});
