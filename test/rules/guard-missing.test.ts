import { CPP } from "../support/compiler.js";
import { testChange, testIdiom } from "../support/scenario.js";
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

const parts = Array.from({ length: 11 }, (_, i) => `part${i}.h`);
testIdiom("a project whose headers have no guards, and are each included once", {
  build: CPP,
  change: {
    ...Object.fromEntries(parts.map((path, i) => [path, lines(`struct Part${i} {};`)])),
    "main.cpp": main("0", include(...parts)),
  },
});

testIdiom("a table of data for one source", {
  build: CPP,
  change: { "font.h": lines("static const char font[] = { 0, 1 };"), "main.cpp": main("font[0]", include("font.h")) },
});
