import { describe, expect, test } from "vitest";
import { scan } from "../../src/syntax/directives.js";
import { Mentions } from "../../src/syntax/mentions.js";
import { readOutline } from "../../src/syntax/outline.js";

const declares = (text) =>
  readOutline({
    text,
    scan: scan(Buffer.from(text)),
    language: "c++",
    macros: () => undefined,
    mayBeCompiled: () => true,
  }).declarations.some(({ name }) => name === "size");

test("a mention is a whole identifier outside comments and literals", () => {
  const text = '/*\n size\n*/ sizes("size", size_t, size); // size\n#if size';
  expect([...new Mentions(text).of("size")]).toEqual([text.indexOf("size)"), text.lastIndexOf("size")]);
});

test("a sequence of tokens may be split by lines and comments", () => {
  expect(new Mentions("using /* a */\n namespace std;").hasSequence("using", "namespace", "std")).toBe(true);
  expect(new Mentions("// using namespace std;\nusing namespace stdx;").hasSequence("using", "namespace", "std")).toBe(
    false,
  );
});

describe("the filter that spares a file from being parsed agrees with the parser", () => {
  test.each([
    "int size();",
    "int\nsize(void) { return 0; }",
    "int a = 1, size;",
    "int f() { return 0; } int size;",
    "/* We\n return it. */ int size;",
    "int /* = */ size;",
    "int\n * size;",
    "#define FAIL return\nint size;",
  ])("on the declaration in %j", (text) => {
    expect([declares(text), new Mentions(text).mayDeclare("size")]).toEqual([true, true]);
  });

  test.each([
    "int f(A a) { a.size(); }",
    "int f() { return 1 + size(); }",
    "void f() { if (1 < size()) g(); }",
    "int a = size;",
    "int a; // The size.",
    "/*\n  The size.\n*/",
    '#include <size>\nconst char* a[] = {"size"};',
  ])("on the use in %j", (text) => {
    expect([declares(text), new Mentions(text).mayDeclare("size")]).toEqual([false, false]);
  });
});
