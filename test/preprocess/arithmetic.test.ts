// The arithmetic of `#if`, by example and against GCC's preprocessor.
import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { MAYBE, NO, YES } from "../../src/base/truth.js";
import { evaluate } from "../../src/preprocess/conditions.js";
import { canBuild } from "../support/compiler.js";

const SCOPE = {
  isDefined: (name) => (name === "UNKNOWN" ? MAYBE : NO),
  textOf: () => undefined,
  hasInclude: () => MAYBE,
};

test.each([
  ["-1 > 0u", YES],
  ["-1 > 0", NO],
  ["0xffffffffffffffff > 0", YES],
  ["0xffffffff > -1", YES],
  ["(1 ? -1 : 0u) > 0", YES],
  ["(-1 >> 1u) < 0", YES],
  ["~0u >> 63 == 1", YES],
  ["(0u < 1) - 2 < 0", YES],
  ["'\\n' == 10 && '\\x41' == 'A' && '\\0' == 0 && 'ab' == 0x6162", YES],
  ["'\\377' < 0", MAYBE],
  ["(1 ? -1 : UNKNOWN) > 0", MAYBE],
  ["(1 ? 2 : UNKNOWN) > 1", YES],
  ["0 && 1 / 0", NO],
  ["09", MAYBE],
])("#if %s", (text, truth) => {
  expect(evaluate(text, SCOPE)).toBe(truth);
});

const OPERANDS = String.raw`0 1 2 7 63 010 0u 1U 3ul 5LL 0b11 0x7fffffff 0xffffffff 4294967296 0x7fffffffffffffff
  0x8000000000000000 0xffffffffffffffff 18446744073709551615u 'a' '\t' '\'' '\101' u'a' ABSENT defined(ABSENT)`.split(
  /\s+/,
);
const OPERATORS = "+ - * / % << >> < > <= >= == != & | ^ && ||".split(" ");

test.skipIf(!canBuild)("random conditions have the value that GCC gives them", () => {
  let seed = 1;
  const pick = (items) => items[(seed = (seed * 48271) % 2147483647) % items.length];
  const forms = [
    () => pick(OPERANDS),
    (next) => `${pick(["-", "~", "!", "+"])} ${next()}`,
    (next) => `${next()} ${pick(OPERATORS)} ${next()}`,
    (next) => `(${next()} ${pick(OPERATORS)} ${next()})`,
    (next) => `(${next()} ? ${next()} : ${next()})`,
  ];
  const expression = (depth) => (depth === 0 ? pick(OPERANDS) : pick(forms)(() => expression(depth - 1)));
  const all = Array.from({ length: 4000 }, () => `(${expression(3)}) ${pick(["<", ">", "&"])} ${expression(1)}`);
  // What is left undecided divides by zero or shifts too far.
  const decided = all.filter((text) => evaluate(text, SCOPE) !== MAYBE);
  expect(decided.length).toBeGreaterThan(all.length * 0.75);

  const input = decided.map((text) => `#if ${text}\nyes\n#else\nno\n#endif\n`).join("");
  const answers = spawnSync("gcc", ["-E", "-P", "-w", "-xc", "-"], { input, encoding: "utf8" })
    .stdout.trim()
    .split(/\s+/);
  expect(answers).toHaveLength(decided.length);
  expect(decided.filter((text, i) => (evaluate(text, SCOPE) === YES) !== (answers[i] === "yes"))).toEqual([]);
});
