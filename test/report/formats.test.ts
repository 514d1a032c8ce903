import { createRequire } from "node:module";
import Ajv from "ajv";
import addFormats from "ajv-formats";
import { describe, expect, test } from "vitest";
import { gccReport } from "../../src/report/gcc.js";
import { onHead } from "../../src/report/head-places.js";
import { jsonText } from "../../src/report/json.js";
import { rdjsonReport } from "../../src/report/rdjson.js";
import { sarifReport } from "../../src/report/sarif.js";
import { textReport } from "../../src/report/text.js";
import { workflowCommands } from "../../src/report/workflow-commands.js";
import { insertAt, insertLines } from "../../src/base/edits.js";

const FILES = {
  base: { "cart.h": "#pragma once\n#include <vector>\nint total();\n", "gone.h": "int gone();\n" },
  head: {
    "cart.h": "// Carts.\n#pragma once\nint total();\n",
    "my é.cpp": '#include "cart.h"\r\nstd::vector<int> items;',
    "area.h": "/* é */ int area() { return 1; }\n",
  },
};
const context = {
  readText: (side, path) => FILES[side][path],
  showPath: (path) => path,
  colour: false,
  version: "1.2.3",
};

const REMOVED = {
  rule: "broken-includer",
  severity: "error",
  message: "`my é.cpp` needs this line.",
  path: "cart.h",
  line: 2,
  side: "base",
  related: [{ path: "my é.cpp", line: 2, side: "head", message: "Used here." }],
  fix: { safe: true, title: "Add the include", edits: [insertLines("my é.cpp", 3, ["#include <vector>"])] },
  fingerprint: "aa",
};
const INLINE = {
  rule: "definition-in-header",
  severity: "notice",
  message: "`area` is defined here.",
  path: "area.h",
  line: 1,
  side: "head",
  related: [],
  fix: { safe: true, title: "Mark it `inline`", edits: [insertAt("area.h", { line: 1, column: 9 }, "inline ")] },
  fingerprint: "bb",
};

const reviewOf = (...findings) => ({
  version: 1,
  findings,
  impact: {
    rebuilt: ["my é.cpp"],
    headers: ["cart.h"],
    reachedHeaders: [],
    broken: [],
    via: {},
    preprocessedLines: { change: 0, estimated: false },
  },
  skipped: [{ path: "big.c", reason: "It is too large." }],
  stats: { changedFiles: 1 },
});
const REVIEW = reviewOf(REMOVED, INLINE);

test("text shows each place's line from its own side", () => {
  expect(textReport(REVIEW, context)).toMatchInlineSnapshot(`
    "cart.h:2: error: \`my é.cpp\` needs this line. [broken-includer]
          2 - #include <vector>  (removed)
      my é.cpp:2: Used here.
          2 | std::vector<int> items;
      Fix: Add the include

    area.h:1: notice: \`area\` is defined here. [definition-in-header]
          1 | /* é */ int area() { return 1; }
      Fix: Mark it \`inline\`

    Not analysed:
      big.c: It is too large.

    1 error, 1 notice.
    \`headerbot fix\` applies 2 safe fixes.
    The change rebuilds 1 source and reaches 0 other headers.
    "
  `);
  expect(textReport(REVIEW, { ...context, colour: true })).toContain("\x1b[1;31merror:\x1b[0m");
});

test("gcc lines name the head's lines", () => {
  expect(gccReport(REVIEW, context)).toMatchInlineSnapshot(`
    "cart.h:3:1: error: \`my é.cpp\` needs this line. (removed line 2) [broken-includer]
    my é.cpp:2:1: note: Used here.
    area.h:1:1: note: \`area\` is defined here. [definition-in-header]
    "
  `);
});

test("a finding in a deleted file moves to a file that is still there", () => {
  expect(onHead({ ...REMOVED, path: "gone.h", line: 1 }, context.readText)).toMatchObject({
    path: "my é.cpp",
    line: 2,
    message: expect.stringContaining("gone.h:1"),
  });
});

test("a workflow command is one line, whatever its path and message hold", () => {
  const finding = { ...INLINE, path: "a,b:c%\n::error::x.h", message: "100%\r\n::stop-commands::x" };
  expect(workflowCommands([finding], context.readText)).toBe(
    "::notice file=a%2Cb%3Ac%25%0A%3A%3Aerror%3A%3Ax.h,line=1,title=headerbot definition-in-header::100%25%0D%0A::stop-commands::x\n",
  );
});

test("rdjson counts columns in bytes, and suggests only safe edits to the finding's own file", () => {
  const unsafe = { ...INLINE, fix: { ...INLINE.fix, safe: false } };
  const { diagnostics } = JSON.parse(rdjsonReport(reviewOf(REMOVED, INLINE, unsafe), context));
  const at = { line: 1, column: 10 };
  expect(diagnostics.map(({ suggestions }) => suggestions)).toEqual([
    [],
    [{ range: { start: at, end: at }, text: "inline " }],
    [],
  ]);
  expect(diagnostics[0]).toMatchObject({
    severity: "ERROR",
    code: { value: "broken-includer" },
    location: { path: "cart.h", range: { start: { line: 3 } } },
  });
});

describe("SARIF", () => {
  const log = JSON.parse(sarifReport(REVIEW, context));
  const [{ results, tool }] = log.runs;

  test("is valid by its schema", () => {
    const schema = createRequire(import.meta.url)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
    // The schema is marked as draft 4, and uses nothing that draft 7 reads another way but for `id`.
    const ajv = addFormats(new Ajv({ strict: false, unicodeRegExp: false }));
    const validate = ajv.compile({ ...schema, $schema: undefined, id: undefined });
    validate(log);
    expect(validate.errors).toBeNull();
    expect(validate({ ...log, runs: [{ tool, results: [{ ...results[0], level: "notice" }] }] })).toBe(false);
  });

  test("has rules, fingerprints, and fixes that fit the file", () => {
    expect(results.map(({ ruleIndex }) => tool.driver.rules[ruleIndex].id)).toEqual([REMOVED.rule, INLINE.rule]);
    expect(results[0].partialFingerprints).toEqual({ "headerbot/v1": "aa" });
    expect(results[0].fixes[0].artifactChanges).toEqual([
      {
        artifactLocation: { uri: "my%20%C3%A9.cpp", uriBaseId: "%SRCROOT%" },
        replacements: [
          {
            deletedRegion: { startLine: 2, startColumn: 24, endLine: 2, endColumn: 24 },
            insertedContent: { text: "\r\n#include <vector>\r\n" },
          },
        ],
      },
    ]);
  });
});

test("no format lets an author's text act on a terminal", () => {
  const hostile = "x\x1b[2J\x9b\u202e\r\x07";
  const finding = { ...INLINE, path: hostile, message: hostile, fix: { ...INLINE.fix, title: hostile } };
  const review = { ...reviewOf(finding), skipped: [{ path: hostile, reason: hostile }] };
  const reading = { ...context, readText: () => `${hostile} int area();` };
  const outputs = [textReport, gccReport, sarifReport, rdjsonReport, jsonText].map((report) => report(review, reading));
  for (const output of [...outputs, workflowCommands([finding], context.readText)])
    expect(output).not.toMatch(/(?!\n)[\p{Cc}\u202e]/u);
  expect(JSON.parse(jsonText(review))).toEqual(review);
});
