import { expect, test } from "vitest";
import { MAX_CONDITION_DEPTH, MAX_MACRO_DEPTH } from "../../src/base/limits.js";
import { MAIN, range, reviewMain, testDepthLimit } from "../support/limits.js";

const conditions = (depth) => ({ "main.c": "#if 1\n".repeat(depth) + MAIN + "#endif\n".repeat(depth) });
const macros = (depth) => ({
  "main.c": `#define M0 int\n${range(depth)
    .map((n) => `#define M${n + 1} M${n}\n`)
    .join("")}M${depth} level;\n${MAIN}`,
});

testDepthLimit("nested conditions", MAX_CONDITION_DEPTH, conditions);
testDepthLimit("nested macros", MAX_MACRO_DEPTH, macros);

test("a macro that doubles at each step is cut short", async () => {
  const doubling = range(40).map((n) => `#define M${n + 1} M${n} M${n}\n`);
  const { skipped } = await reviewMain({ "main.c": `#define M0 ;\n${doubling.join("")}M40\n${MAIN}` });
  expect(skipped).toEqual([{ path: "main.c", reason: expect.stringContaining("limit") }]);
});
