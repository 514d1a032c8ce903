import { expect, test } from "vitest";
import { parseCondition } from "../../src/syntax/condition.js";
import { scan } from "../../src/syntax/directives.js";
import { findGuard } from "../../src/syntax/include-guard.js";
import { lex } from "../../src/syntax/lexer.js";

const SHOW = {
  literal: ({ value }) => `${value}`,
  defined: ({ macro }) => `?${macro}`,
  name: ({ token }) => token.text,
  call: ({ name, argument }) => `${name}[${argument}]`,
  unary: ({ operator, operand }) => operator + show(operand),
  binary: ({ operator, left, right }) => `(${show(left)} ${operator} ${show(right)})`,
  conditional: ({ test, yes, no }) => `(${show(test)} ? ${show(yes)} : ${show(no)})`,
};
const show = (condition) => SHOW[condition.kind](condition);

test.each([
  ["defined A || !defined(B) && C", "(?A || (!?B && C))"],
  ["1 - 2 - 3 * 0x10uL >= 010", "(((1 - 2) - (3 * 16)) >= 8)"],
  ["not A and 'a'", "(!A && 97)"],
  ["__has_include(<a/b.h>) ? V(1, 2) : 0", "(__has_include[<a/b.h>] ? V[1,2] : 0)"],
])("#if %s", (text, tree) => {
  expect(show(parseCondition(lex(text)))).toBe(tree);
});

test.each(["", "A B", "(A", "A &&", "A ? B", `${"(".repeat(300)}1${")".repeat(300)}`])(
  "%.20j is no expression",
  (text) => {
    expect(parseCondition(lex(text))).toBeUndefined();
  },
);

test.each([
  ["!defined(SEAT_H)", "macro"],
  ["!(defined SEAT_H)", "macro"],
  ["(!defined(SEAT_H) && (A || B))", "macro"],
  ["!defined(SEAT_H) || A", "none"],
  ["!defined(SEAT_H) && A || B", "none"],
])("the include guard of #if %s is: %s", (condition, kind) => {
  const text = `#if ${condition}\n#define SEAT_H\nstruct Seat;\n#endif\n`;
  expect(findGuard(scan(Buffer.from(text)), "seat.h").kind).toBe(kind);
});
