// A table of X-macros means something else wherever it is included.
import { C } from "../support/compiler.js";
import { testIdiom } from "../support/scenario.js";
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
