import { C } from "../support/compiler.js";
import { testIdiom } from "../support/scenario.js";
import { include, main, once } from "../support/source-text.js";

testIdiom("a configuration header only sets feature macros", {
  build: C,
  silent: ["unused-include"],
  base: { "features_on.h": once("#define _GNU_SOURCE"), "main.c": main("0") },
  change: { "main.c": main('strcasestr("a", "A") == 0', include("features_on.h", "<string.h>")) },
});
