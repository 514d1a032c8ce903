import { describe, expect, test } from "vitest";
import { LimitError, MAX_FILE_BYTES, MAX_FILES } from "../../src/base/limits.js";
import { C, testBuilds } from "../support/compiler.js";
import { range } from "../support/limits.js";
import { reviewFiles } from "../support/review.js";

describe("a file over the limit", () => {
  const head = {
    "table.h": `#pragma once\nenum { ROWS };\n${" ".repeat(MAX_FILE_BYTES)}`,
    "other.h": "#pragma once\nenum { ROWS };\n",
    "main.c": '#include "table.h"\nint main(void) { return ROWS; }\n',
  };

  test("is skipped, and may declare anything", async () => {
    const { skipped, findings } = await reviewFiles({}, head);
    const reason = expect.stringContaining(`limit of ${MAX_FILE_BYTES / 2 ** 20} MiB`);
    expect(skipped).toEqual([{ path: "table.h", reason }]);
    expect(findings.filter(({ severity }) => severity === "error")).toEqual([]);
  });

  testBuilds("builds", head, C);
});

test("a repository of too many files is refused", async () => {
  // A submodule has no content to hash.
  const entry = { submodule: "0".repeat(40) };
  const refusal = reviewFiles(undefined, Object.fromEntries(range(MAX_FILES + 1).map((n) => [n, entry])));
  await expect(refusal).rejects.toThrow(LimitError);
  await expect(refusal).rejects.toThrow(`limit of ${MAX_FILES}`);
});
