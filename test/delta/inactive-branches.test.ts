// Which branches that the default build leaves off are checked for a name that a header lost.
import { GCC } from "../support/compiler.js";
import { testChange } from "../support/scenario.js";
import { lines } from "../support/source-text.js";

const losingPrice = (flags, ...body) => ({
  build: `${GCC} ${flags} main.c -o app`,
  base: {
    ".headerbot.yml": "defines: { A: false, B: false, C: false }\n",
    "price.h": "#pragma once\ntypedef int price;\n",
    "cart.h": '#pragma once\n#include "price.h"\nint cart_size(void);\n',
    "main.c": lines('#include "cart.h"', ...body, "int main(void) { return 0; }"),
  },
  change: { "cart.h": "#pragma once\nint cart_size(void);\n" },
  says: ["warning broken-includer"],
  fails: /unknown type name/,
});

testChange(
  "a use is found behind branches that mention the name in comments only",
  losingPrice(
    "-DC",
    ...["#ifdef A", "int a; // No price.", "#endif", "#ifdef B", "int b; // No price.", "#endif"],
    ...["#ifdef C", "price c;", "#endif"],
  ),
);

testChange(
  "a use is found under a condition with parentheses",
  losingPrice("-DA -DC", "#if (defined A || defined B) && defined C", "price c;", "#endif"),
);
