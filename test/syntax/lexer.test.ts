import { expect, test } from "vitest";
import { scan } from "../../src/syntax/directives.js";
import { identifiersIn, lex, replaceComments } from "../../src/syntax/lexer.js";
import { parseMacro } from "../../src/syntax/macro.js";

test.each([
  ["a->*b<<=c...d<=>e::f", "a ->* b <<= c ... d <=> e :: f"],
  ["1'000u+0x1p-3+.5e+2", "1'000u + 0x1p-3 + .5e+2"],
  ['u8"a\\"b"sv L\'c\' "%"PRIu64', 'u8"a\\"b"sv L\'c\' "%" PRIu64'],
  ['R"x(a)"b)x" c', 'R"x(a)"b)x" c'],
  ["a /* b */ c // d \\\n e\nf", "a c f"],
  ["#include <sys//a.h>\na < b > c", "# include <sys//a.h> a < b > c"],
])("the tokens of %j", (text, tokens) => {
  expect(lex(text).map((token) => token.text)).toEqual(tokens.split(" "));
});

test("a token's line counts the lines of comments, raw strings and splices before it", () => {
  expect(lex('a /*\n*/ b R"(\n)" c \\\n d\ne').map(({ line }) => line)).toEqual([1, 2, 2, 3, 4, 5]);
});

test("words in comments, literals and header names are no identifiers", () => {
  expect(identifiersIn('#include <a.h>\nb("c", 0xd); // e')).toEqual(["include", "b"]);
});

test("comment marks inside a literal open no comment", () => {
  expect(replaceComments('a("//", \'"\'); /* b */ c // d', () => "_")).toBe('a("//", \'"\'); _ c _');
});

test("a directive loses its comments, and keeps a path with two slashes", () => {
  const { directives } = scan(Buffer.from('#include <a//b.h> // c\n#define URL "http://a" /* b */\n'));
  expect(directives).toMatchObject([{ name: "a//b.h" }, { name: "URL", text: ' "http://a"' }]);
});

test.each([
  [" (a)", undefined, false],
  ["() a", [], false],
  ["(a, b) a", ["a", "b"], false],
  ["(a, ...) a", ["a", "__VA_ARGS__"], true],
  ["(rest...) rest", ["rest"], true],
])("the parameters of #define M%s", (text, parameters, variadic) => {
  expect([parseMacro(text).parameters, parseMacro(text).variadic]).toEqual([parameters, variadic]);
});
