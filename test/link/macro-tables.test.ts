// Definitions and uses that macros write.
import { C, CPP } from "../support/compiler.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { include, lines, main, once } from "../support/source-text.js";

const expanding = (body) => [`#define PIN(name) ${body}`, include("pin_table.h"), "#undef PIN"];

testIdiom("a header declares what a table lists, and one of many sources defines it", {
  build: C,
  change: {
    "pin_table.h": lines("PIN(clock)", "PIN(reset)"),
    "pins.h": once(...expanding("extern int pin_##name;")),
    ...Object.fromEntries(["adc", "bus", "dma"].map((name) => [`${name}.c`, lines(include("pins.h"))])),
    "wiring.c": lines(include("pins.h"), ...expanding("int pin_##name = 0;")),
    "main.c": main("pin_reset", include("pins.h")),
  },
});

const HARNESS = once(
  "struct Check { virtual void run() = 0; };",
  "template <class T> int enrol() { (new T)->run(); return 0; }",
  "#define CHECK(name) struct name##_check : Check { void run() override; static int id; }; \\",
  "  int name##_check::id = enrol<name##_check>(); void name##_check::run()",
);

testChange("a test that a macro registers needs the function that it calls", {
  build: CPP,
  base: {
    "harness.h": HARNESS,
    "gear.h": once("int teeth();"),
    "gear.cpp": lines(include("gear.h"), "int teeth() { return 0; }"),
    "main.cpp": main("0", include("gear.h", "harness.h"), "namespace {", "CHECK(gear) { teeth(); }", "}"),
  },
  change: { "gear.cpp": lines(include("gear.h")) },
  says: ["error undefined-symbol"],
  fails: /undefined reference/,
});
