// The linker takes from a static library only the members that it needs.
import { CMAKE } from "../support/compiler.js";
import { testChange } from "../support/scenario.js";
import { cmake, include, lines, main, once } from "../support/source-text.js";

testChange("a test includes a source that it also gets from a static library", {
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
});

testChange("a static library holds an object library", {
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
});
