import { C } from "../support/compiler.js";
import { testChange } from "../support/scenario.js";
import { include, main, once } from "../support/source-text.js";

testChange("a header names strings with pointers that nothing assigns", {
  build: C,
  change: {
    "names.h": once('static const char *greeting = "hello";'),
    "main.c": main("!greeting", include("names.h")),
  },
});
