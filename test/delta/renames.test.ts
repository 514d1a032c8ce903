import { C } from "../support/compiler.js";
import { testChange } from "../support/scenario.js";
import { include, main, once } from "../support/source-text.js";

testChange("a header is renamed and loses an include in one change", {
  build: C,
  base: {
    "money.h": once("enum { CENT };"),
    "cart.h": once(include("money.h"), "int total(void);", "int count(void);"),
    "main.c": main("CENT", include("cart.h")),
  },
  change: {
    "cart.h": null,
    "basket.h": once("int total(void);", "int count(void);"),
    "main.c": main("CENT", include("basket.h")),
  },
  says: ["error broken-includer"],
  fails: /'CENT' undeclared/,
});
