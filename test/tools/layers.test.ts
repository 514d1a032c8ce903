// The import rules that `npm run lint` checks, on small trees that break each of them.
import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../support/scratch.js";

/** `imports` gives, for each file of `src`, what it imports. Every import is of a type alone. */
function violations(imports) {
  const cwd = scratchFolder();
  for (const [path, targets] of Object.entries(imports)) {
    const text = targets.map((target, i) => `import type { T as T${i} } from "${target}";\n`).join("");
    mkdirSync(dirname(join(cwd, "src", path)), { recursive: true });
    writeFileSync(join(cwd, "src", path), `${text}export type T = 1;\n`);
  }
  const options = ["--config", resolve(".dependency-cruiser.js"), "--no-progress", "src"];
  const { status, stdout } = spawnSync(resolve("node_modules/.bin/depcruise"), options, {
    cwd,
    encoding: "utf8",
    env: { ...process.env, NO_COLOR: "1", FORCE_COLOR: "0" },
  });
  return { failed: status !== 0, rules: [...new Set(stdout.match(/(?<=error )[a-z-]+(?=:)/g))] };
}

test("an import of a lower phase's interface passes", () => {
  expect(violations({ "link/a.ts": ["../sema/index.js"], "sema/index.ts": ["./b.js"], "sema/b.ts": [] })).toEqual({
    failed: false,
    rules: [],
  });
});

test.each([
  ["upward-import", { "sema/a.ts": ["../link/index.js"], "link/index.ts": [] }],
  ["import-cycle", { "sema/a.ts": ["./b.js"], "sema/b.ts": ["./c.js"], "sema/c.ts": ["./a.js"] }],
  ["rule-imports-rule", { "rules/guards/a.ts": ["./b.js"], "rules/guards/b.ts": [] }],
  ["bypasses-phase-interface", { "link/a.ts": ["../sema/b.js"], "sema/b.ts": [] }],
  ["must-not-know", { "buildsystem/a.ts": ["../syntax/index.js"], "syntax/index.ts": [] }],
  ["input-or-output", { "sema/a.ts": ["node:fs"] }],
  ["folder-has-no-layer", { "sema/a.ts": ["../misc/b.js"], "misc/b.ts": [] }],
])("the linter fails with %s", (rule, imports) => {
  expect(violations(imports)).toEqual({ failed: true, rules: [rule] });
});
