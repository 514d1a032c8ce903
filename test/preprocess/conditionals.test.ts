// Random directives, preprocessed by headerbot and by GCC. Each `#define MARK_n` shows whether its branch is active.
import fc from "fast-check";
import { expect, test } from "vitest";
import { runOn } from "../support/compiler.js";
import { has } from "../support/programs.js";
import { activeDirectiveNames } from "../support/project.js";

const name = fc.constantFrom("A", "B", "C");
const written = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part))).map((all) => all.join(""));

const { block } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom("0", "1", "2", "010", "0x10", "3L", "'a'"),
    name,
    written("defined ", name),
    written("defined(", name, ")"),
    written(fc.constantFrom("!", "~", "- "), tie("expression")),
    written(
      fc.constantFrom("(", "TWICE("),
      tie("expression").filter((text) => !text.includes("defined")),
      ")",
    ),
    written(
      tie("expression"),
      fc.constantFrom(..."&& || == != < >= + - * & | ^".split(" ").map((sign) => ` ${sign} `)),
      tie("expression"),
    ),
    written("(", tie("expression"), " ? ", tie("expression"), " : ", tie("expression"), ")"),
  ),
  hash: fc.constantFrom("#", "#", "  # ", "/* - */ #", "#/**/", "#\\\n"),
  end: fc.constantFrom("\n", "\n", "\r\n", " // #endif\n", " /*\n#else\n*/\n", " \\\n\n"),
  test: fc.oneof(written("if ", tie("expression")), written("ifdef ", name), written("ifndef ", name)),
  statement: fc.oneof(
    { maxDepth: 3 },
    written(tie("hash"), "define MARK", tie("end")),
    written("#undef ", name, tie("end")),
    name.chain((macro) =>
      written(`#undef ${macro}\n#define ${macro} `, fc.constantFrom("0", "1", "1 + 1", "(A)", "B"), tie("end")),
    ),
    fc.constantFrom(
      "/*\n#define MARK\n*/\n",
      "// spliced \\\n#define MARK\n",
      'auto raw = R"x(\n#define MARK\n)"\n)x";\n',
      "auto text = \"/*\"; char quote = '\"'; int big = 1'000;\n",
      "INCLUDE\n",
    ),
    {
      weight: 3,
      arbitrary: written(
        ...[tie("hash"), tie("test"), tie("end"), tie("block")],
        fc.oneof(fc.constant(""), written("#elif ", tie("expression"), tie("end"), tie("block"))),
        fc.oneof(fc.constant(""), written(tie("hash"), "else", tie("end"), tie("block"))),
        ...[tie("hash"), "endif", tie("end")],
      ),
    },
  ),
  block: fc.array(tie("statement"), { maxLength: 3 }).map((all) => `${all.join("")}#define MARK\n`),
}));

const GUARDS = [(text) => text, (text) => `#pragma once\n${text}`, (text) => `#ifndef G\n#define G\n${text}#endif\n`];

function filesOf([source, header, guard], index) {
  let marks = 0;
  const marked = (text) => text.replaceAll("MARK", () => `MARK_${marks++}`);
  const start = "#undef A\n#undef B\n#undef C\n#define TWICE(x) ((x) * 2)\n";
  return [
    [`s${index}.cpp`, marked(`${start}${source}INCLUDE\n`).replaceAll("INCLUDE", `#include "h${index}.h"`)],
    [`h${index}.h`, marked(GUARDS[guard](header.replaceAll("INCLUDE", "")))],
  ];
}

const marksAmong = (names) => [...new Set(names.filter((each) => each.startsWith("MARK")))].sort();

test.skipIf(!has("g++"))("the preprocessor and `g++ -E` agree on which directives are active", async () => {
  const programs = fc.sample(fc.tuple(block, block, fc.nat(GUARDS.length - 1)), { seed: 3, numRuns: 120 });
  const files = Object.fromEntries(programs.flatMap(filesOf));
  const sources = programs.map((_, index) => `s${index}.cpp`);
  const { status, stdout, stderr } = runOn(
    files,
    `g++ -E -dD -w -nostdinc ${sources.join(" ")} | grep -E '^(# 1 "s[0-9]+.cpp"$|#define MARK_[0-9]+ $)'`,
  );
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  const outputs = stdout.split(/^# 1 .*$/m).slice(1);
  expect(outputs).toHaveLength(sources.length);
  (await activeDirectiveNames(files, sources)).forEach((names, index) => {
    const active = marksAmong(outputs[index].match(/MARK_\d+/g));
    expect(marksAmong(names), `${files[sources[index]]}\n${files[`h${index}.h`]}`).toEqual(active);
  });
});

// The conditions above are mostly short, and only their truth counts, so a wrong precedence seldom shows in them.
test.skipIf(!has("g++"))("the preprocessor and `g++ -E` agree on the value of a chain of operators", async () => {
  const operand = fc.constantFrom("1", "2", "3", "5", "6");
  const operator = fc.constantFrom(..."&& || == != < > <= >= + - * / % & | ^".split(" ").map((sign) => ` ${sign} `));
  const chains = fc.sample(written(operand, operator, operand, operator, operand), { seed: 3, numRuns: 1500 });
  const conditions = chains.flatMap((chain) => [1, 2, 4].map((bit) => `(${chain}) & ${bit}`));
  const files = { "s.cpp": conditions.map((each, index) => `#if ${each}\n#define MARK_${index}\n#endif\n`).join("") };
  const conditionsOf = (marks) => marks.map((mark) => conditions[mark.slice("MARK_".length)] ?? mark);
  const { stdout } = runOn(files, "g++ -E -dD -w s.cpp");
  const [names] = await activeDirectiveNames(files, ["s.cpp"]);
  expect(conditionsOf(names)).toEqual(conditionsOf(stdout.match(/MARK_\d+/g)));
});
