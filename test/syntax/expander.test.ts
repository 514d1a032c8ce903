import { expect, test } from "vitest";
import { Expander } from "../../src/syntax/expander.js";
import { lex } from "../../src/syntax/lexer.js";
import { Mentions } from "../../src/syntax/mentions.js";

const MACROS = {
  count: " count+1",
  SAME: "(x) x",
  JOIN: "(a, b) a##b",
  PICK: "(n) JOIN(TAKE_, n)",
  TAKE_1: "(x) JOIN(x, _one)",
  f: "(a) a*g",
  g: "(a) f(a)",
};

test.each([
  ["SAME(count)", "count + 1"],
  ["SAME(SAME(count))", "count + 1"],
  ["PICK(1)(get)", "get_one"],
  ["f(2)(9)", "2 * 9 * g"],
])("%s expands to %s", (text, expected) => {
  const macros = (name) => (name in MACROS ? { text: MACROS[name], isUncertain: false } : undefined);
  const tokens = new Expander(lex(text), macros).all();
  expect(tokens.map((token) => token.text).join(" ")).toBe(expected);
});

test.each([
  ["namespace a {\n\tnamespace b {\n\t\tMAKE(x)\n\t}\n}", true],
  ["#if defined(A)\nnamespace a {\n    void f() { }\n    MAKE(x)\n}\n#endif", true],
  ["struct A {\n    MAKE(x)\n};", true],
  ["void f(struct a *p) {\n  MAKE(x);\n}", false],
  ["struct a *f(void) {\n  MAKE(x);\n}", false],
  ["struct a all[] = {\n  MAKE(x)\n};", false],
  ["void f() {\n  if (a) {\n  // }\n  MAKE(x);\n}", true],
])("MAKE is outside the bodies of %j: %s", (text, expected) => {
  expect(new Mentions(text).hasOutsideBodies("MAKE")).toBe(expected);
});
