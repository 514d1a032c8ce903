// Random directives, played by the replay and by GCC. Each `#define MARK_n` shows whether its place is live.
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadSettings } from "../../src/config/load.js";
import { Project } from "../../src/delta/project.js";
import { MAYBE, YES } from "../../src/base/truth.js";
import { analyse } from "../../src/review/analysis.js";
import { MemorySource } from "../../src/sources/memory.js";
import { memoryCache } from "../../src/store/cache.js";
import { has } from "../support/programs.js";
import { runOn } from "../support/compiler.js";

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

async function replayed(files, sources) {
  const blobs = new MemorySource();
  const head = blobs.addTree(files);
  const { settings } = await loadSettings(head, blobs);
  return analyse({ head, blobs, cache: memoryCache(), settings }, [], (catalog, facts) => {
    const project = new Project(head, catalog, facts, settings);
    return sources.map((path) => {
      const translation = project.translate(project.unitsOf(path)[0]);
      const visits = [path, path.replace(/s(\d+)\.cpp/, "h$1.h")].flatMap((file) => translation.visitsOf(file));
      const marks = visits.flatMap(({ scan, states }) =>
        scan.directives.flatMap(({ name: macro }, index) => {
          const suffix = { [YES]: "", [MAYBE]: "?" }[states[index]];
          return macro.startsWith("MARK") && suffix !== undefined ? macro + suffix : [];
        }),
      );
      return [...new Set(marks)].sort();
    });
  });
}

test.skipIf(!has("g++"))("the replay and `g++ -E` agree on which directives are live", async () => {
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
  (await replayed(files, sources)).forEach((marks, index) => {
    const live = [...new Set(outputs[index].match(/MARK_\d+/g))].sort();
    expect(marks, `${files[sources[index]]}\n${files[`h${index}.h`]}`).toEqual(live);
  });
});
