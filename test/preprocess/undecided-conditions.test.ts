// Conditionals on a macro that the repository never defines.
import { C, CPP } from "../support/compiler.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { include, lines, main, once } from "../support/source-text.js";

testChange("each arm of an unknown condition defines the struct that is lost", {
  build: C,
  base: {
    "filter.h": once(
      "#ifdef WITH_FILTERS",
      "struct filter { int mode; };",
      "#else",
      "struct filter { char none; };",
      "#endif",
    ),
    "task.h": once(include("filter.h"), "int spawn(void);"),
    "main.c": main("sizeof(struct job) == 0", include("task.h"), "struct job { struct filter filter; };"),
  },
  change: { "task.h": once("int spawn(void);") },
  says: ["error broken-includer"],
  fails: /field 'filter' has incomplete type/,
});

testIdiom("both arms of a long conditional define a function", {
  build: CPP,
  change: {
    "pause.h": once("int pause_for(int time);"),
    "pause.cpp": lines(
      include("pause.h"),
      "#if HAS_TIMER",
      "int pause_for(int time) { return time; }",
      "#else",
      "int pause_for(int) { return 0; }",
      "#endif",
    ),
    "main.cpp": main("pause_for(0)", include("pause.h")),
  },
});
