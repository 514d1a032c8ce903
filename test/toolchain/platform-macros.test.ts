import { CMAKE } from "../support/compiler.js";
import { testChange } from "../support/scenario.js";
import { cmake, include, lines, main, once } from "../support/source-text.js";

testChange("a fault sits behind a test for a platform that no table knows", {
  build: CMAKE,
  base: {
    "CMakeLists.txt": cmake("add_executable(app main.c other.c)"),
    "port.h": once("#ifndef __ORCHARD_OS__", "static inline int pages(void) { return 0; }", "#endif"),
    "main.c": main("pages()", include("port.h")),
    "other.c": lines(include("port.h")),
  },
  change: { "port.h": once("#ifndef __ORCHARD_OS__", "int pages(void) { return 0; }", "#endif") },
  says: ["error definition-in-header"],
  fails: /multiple definition of `pages'/,
});
