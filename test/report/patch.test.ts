import fc from "fast-check";
import { expect, test } from "vitest";
import { patchOfBytes, patchOfEdits } from "../../src/report/patch.js";
import { insertLines } from "../../src/base/edits.js";
import { TestRepository } from "../support/repository.js";

/** `cases` are `[path, before, after]`. */
function expectToApply(cases) {
  const repo = new TestRepository().write(Object.fromEntries(cases.map(([path, before]) => [path, before])));
  const patches = cases.map(([path, before, after]) => patchOfBytes(path, Buffer.from(before), Buffer.from(after)));
  repo.write({ "fix.patch": Buffer.concat(patches) }).git("apply", "fix.patch");
  for (const [path, , after] of cases) expect(repo.read(path, "latin1")).toBe(Buffer.from(after).toString("latin1"));
}

test("edits become hunks with context", () => {
  expect(patchOfEdits("a.h", "int f();\n", [insertLines("a.h", 1, ["#pragma once"])])).toBe(
    "diff --git a/a.h b/a.h\n--- a/a.h\n+++ b/a.h\n@@ -1,1 +1,2 @@\n+#pragma once\n int f();\n",
  );
  expect(patchOfEdits("a.h", "int f();\n", [])).toBe("");
});

test("git applies a patch to any name and encoding", () => {
  const wide = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
  expectToApply([
    ["with space.h", "a\n", "b\n"],
    ['é "quoted" \\\t\n.h', "a\n", "b\n"],
    ["latin1.h", Buffer.from("// é\na\n", "latin1"), Buffer.from("// é\nb\n", "latin1")],
    ["bom.h", "\ufeffa\r\nb", "\ufeffx\r\na\r\nb"],
    ["utf16.h", wide("a\r\nb\r\n"), wide("a\r\nx\r\nb\r\n")],
  ]);
});

test("git applies a patch between any two texts", () => {
  const text = fc.string({ unit: fc.constantFrom("a\n", "b\r\n", "\n", "c", "\r", "-- d\n", "\\\n"), maxLength: 25 });
  const pairs = fc.sample(fc.tuple(text, text), { numRuns: 300, seed: 1 });
  expectToApply(pairs.map(([before, after], i) => [`${i}.h`, before, after]));
});
