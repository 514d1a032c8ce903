import { expect, test } from "vitest";
import {
  LimitError,
  MAX_CONDITION_DEPTH,
  MAX_FILE_BYTES,
  MAX_FILES,
  MAX_INCLUDE_DEPTH,
  MAX_MACRO_DEPTH,
} from "../../src/base/limits.js";
import { reviewFiles } from "../support/review.js";

const MAIN = "int main(void) { return 0; }\n";
const range = (count) => Array.from({ length: count }, (_, index) => index);

const conditions = (depth) => ({ "main.c": "#if 1\n".repeat(depth) + MAIN + "#endif\n".repeat(depth) });
const macros = (depth) => ({
  "main.c": `#define M0 int\n${range(depth)
    .map((n) => `#define M${n + 1} M${n}\n`)
    .join("")}M${depth} level;\n${MAIN}`,
});
const includes = (depth) => ({
  ...Object.fromEntries(range(depth).map((n) => [`h${n + 1}.h`, `#pragma once\n#include "h${n}.h"\n`])),
  "h0.h": "#pragma once\n",
  "main.c": `#include "h${depth}.h"\n${MAIN}`,
});

/** The change is to `main.c` alone. */
const reviewMain = (files) => reviewFiles({ ...files, "main.c": MAIN }, files);

test.each([
  ["nested conditions", MAX_CONDITION_DEPTH, conditions],
  ["nested macros", MAX_MACRO_DEPTH, macros],
  ["nested includes", MAX_INCLUDE_DEPTH, includes],
])("%s are read up to their limit, and past it `skipped` names it", async (_, limit, filesOf) => {
  expect((await reviewMain(filesOf(limit - 2))).skipped).toEqual([]);
  const { skipped, findings } = await reviewMain(filesOf(limit + 1));
  expect(skipped).toEqual([{ path: "main.c", reason: expect.stringContaining(`limit of ${limit}`) }]);
  expect(findings.filter(({ severity }) => severity === "error")).toEqual([]);
});

test("a file over the limit is skipped, and may declare anything", async () => {
  const { skipped, findings } = await reviewFiles(
    {},
    {
      "table.h": `#pragma once\nenum { ROWS };\n${" ".repeat(MAX_FILE_BYTES)}`,
      "other.h": "#pragma once\nenum { ROWS };\n",
      "main.c": '#include "table.h"\nint main(void) { return ROWS; }\n',
    },
  );
  const reason = expect.stringContaining(`limit of ${MAX_FILE_BYTES / 2 ** 20} MiB`);
  expect(skipped).toEqual([{ path: "table.h", reason }]);
  expect(findings.filter(({ severity }) => severity === "error")).toEqual([]);
});

test("a macro that doubles at each step is cut short", async () => {
  const doubling = range(40).map((n) => `#define M${n + 1} M${n} M${n}\n`);
  const { skipped } = await reviewMain({ "main.c": `#define M0 ;\n${doubling.join("")}M40\n${MAIN}` });
  expect(skipped).toEqual([{ path: "main.c", reason: expect.stringContaining("limit") }]);
});

test("a repository of too many files is refused", async () => {
  // A submodule has no content to hash.
  const entry = { submodule: "0".repeat(40) };
  const refusal = reviewFiles(undefined, Object.fromEntries(range(MAX_FILES + 1).map((n) => [n, entry])));
  await expect(refusal).rejects.toThrow(LimitError);
  await expect(refusal).rejects.toThrow(`limit of ${MAX_FILES}`);
});
