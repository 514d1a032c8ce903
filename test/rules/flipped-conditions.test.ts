import { C } from "../support/compiler.js";
import { testChange } from "../support/scenario.js";
import { include, lines, main, once } from "../support/source-text.js";

const WARNS = ["warning broken-includer"];
const options = (...all) => once("#define LEVEL 3", ...all, "#define WANTS_FAN (HAS_FAN && LEVEL)");
const renamed = options("#define USE_FAN 1");

for (const [title, condition, before, after, says] of [
  ["is renamed under an #elif", "#if LEVEL < 2\n#elif HAS_FAN", "1", renamed, WARNS],
  ["is renamed beside an unknown macro", "#if HAS_FAN && !defined(SIMULATED)", "1", renamed, WARNS],
  ["is renamed behind another macro", "#if WANTS_FAN", "1", renamed, WARNS],
  ["was 0 and is removed", "#if HAS_FAN", "0", options(), []],
  ["is renamed where either name will do", "#if defined(HAS_FAN) || defined(USE_FAN)", "1", renamed, []],
  ["is commented out", "#ifdef HAS_FAN", "1", options("/* #define HAS_FAN 1 */"), []],
])
  testChange(`a switch ${title}`, {
    build: C,
    base: {
      "options.h": options(`#define HAS_FAN ${before}`),
      "main.c": main("0", include("options.h"), condition, "int fan;", "#endif"),
    },
    change: { "options.h": after },
    says,
  });

const tested = lines("#ifdef HAS_FAN", "enum { FANS = 1 };", "#endif");
testChange("a header renames a switch that it tests itself", {
  build: C,
  base: { "options.h": once("#define HAS_FAN 1", tested), "main.c": main("0", include("options.h")) },
  change: { "options.h": once("#define USE_FAN 1", tested) },
  says: WARNS,
});
