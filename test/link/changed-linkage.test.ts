// Changes that give a function another language linkage without touching its line.
import { CMAKE } from "../support/compiler.js";
import { testChange } from "../support/scenario.js";
import { cmake, include, lines, main, once } from "../support/source-text.js";

const header = (macro) =>
  once(`#ifdef ${macro}`, 'extern "C" {', "#endif", "int grind(int sacks);", `#ifdef ${macro}`, "}", "#endif");
const GRIND = lines("int grind(int sacks) {", "  int flour = sacks * 3;", "  return flour;", "}");
const build = (...sources) => cmake(`add_executable(mill ${sources.join(" ")})`);
const BASE = {
  "CMakeLists.txt": build("main.c", "grind.c"),
  "grind.h": header("__cplusplus"),
  "grind.c": GRIND,
  "main.c": main("grind(0)", include("grind.h")),
};
const FAILS = { build: CMAKE, says: ["error extern-c"], fails: /undefined reference to `grind/ };

testChange("a C source that does not include its header is renamed to C++", {
  ...FAILS,
  base: BASE,
  change: { "CMakeLists.txt": build("main.c", "grind.cpp"), "grind.c": null, "grind.cpp": GRIND },
});

testChange("the build compiles that source as C++", {
  ...FAILS,
  base: BASE,
  change: {
    "CMakeLists.txt": `${BASE["CMakeLists.txt"]}set_source_files_properties(grind.c PROPERTIES LANGUAGE CXX)\n`,
  },
});

const WITHOUT_SOURCE = { "grind.h": BASE["grind.h"], "main.c": BASE["main.c"] };
testChange("a C++ source stops including its header", {
  ...FAILS,
  base: {
    ...WITHOUT_SOURCE,
    "CMakeLists.txt": build("main.c", "grind.cpp"),
    "grind.cpp": `${include("grind.h")}\n${GRIND}`,
  },
  change: { "grind.cpp": GRIND },
});

for (const macro of ["_cplusplus", "__cplusplus__", "cplusplus", "__cpluplus"])
  testChange(`the block is under ${macro}`, {
    ...FAILS,
    base: { "CMakeLists.txt": build("main.cpp"), "main.cpp": main("0") },
    change: {
      "CMakeLists.txt": build("main.cpp", "grind.c"),
      "grind.h": header(macro),
      "grind.c": `${include("grind.h")}\n${GRIND}`,
      "main.cpp": main("grind(0)", include("grind.h")),
    },
  });
