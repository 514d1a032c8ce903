import { CPP } from "../support/compiler.js";
import { testChange } from "../support/scenario.js";
import { include, lines, main, once } from "../support/source-text.js";

testChange("a guard goes from a header that is marked private", {
  build: CPP,
  base: {
    "part.h": once("// IWYU pragma: private", "struct Part {};"),
    "main.cpp": main("0", include("whole.h"), include("part.h")),
    "whole.h": once(include("part.h")),
  },
  change: { "part.h": lines("// IWYU pragma: private", "struct Part {};") },
  says: ["error guard-missing"],
  fails: /redefinition of 'struct Part'/,
});
