import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { formatComparison, formatRuns } from "../../tools/history/report.js";
import { commitFolder, git } from "../../tools/support/git.js";

const LIST = { warnings: 0, notices: 0, seed: 1 };
const finding = (severity, rule, line = 1) => {
  const commented = severity !== "notice";
  return {
    severity,
    rule,
    path: "a.h",
    line,
    side: "head",
    message: "Text.",
    related: [],
    source: "int x;",
    commented,
  };
};
const commit = (id, findings, crash) => ({ id, subject: "Subject", cpuMs: 10, findings, crash });
const runOf = (...commits) => [{ version: 1, repository: "shop", commits }];
const squeezed = (text) => text.replace(/ +/g, " ");

describe("the report", () => {
  test("counts by rule and by commit, and prints errors and crashes", () => {
    const first = commit("c1", [finding("error", "guard-missing"), finding("warning", "guard-missing")]);
    const runs = runOf(
      first,
      commit("c2", [finding("notice", "unused-include")]),
      commit("c3", []),
      commit("c4", [], "Oops"),
    );
    const text = squeezed(formatRuns(runs, LIST));
    expect(text).toContain("| guard-missing | 1 | 1 | 0 |");
    expect(text).toContain("| shop | 1 | 1 | 1 | 1/4 (25.0%) | 0.250 | 10 / 10 / 10 |");
    expect(text).toContain("error guard-missing shop c1 Subject\n a.h:1: int x;");
    expect(text).toContain("crash shop c4: Oops");
  });

  test("samples warnings by seed", () => {
    const runs = runOf(
      commit(
        "c1",
        Array.from({ length: 40 }, (_, line) => finding("warning", "own-header", line)),
      ),
    );
    const sample = (seed) => formatRuns(runs, { ...LIST, warnings: 5, seed }).match(/a\.h:\d+/g);
    expect(sample(1)).toHaveLength(5);
    expect(sample(1)).toEqual(sample(1));
    expect(sample(2)).not.toEqual(sample(1));
  });

  test("compares only the commits that both runs reviewed", () => {
    const kept = finding("warning", "own-header");
    const before = runOf(commit("c1", [kept, finding("error", "extern-c")]), commit("c2", [kept]));
    const after = runOf(commit("c1", [kept, finding("warning", "extern-c")]), commit("c3", [kept]));
    expect(squeezed(formatComparison(before, after, LIST))).toMatch(
      /^Gained: 1\n[^]*\| extern-c \| 0 \| 1 \| 0 \|\n\nLost: 1\nerror extern-c/,
    );
  });
});

describe("the command", () => {
  const folder = mkdtempSync(join(tmpdir(), "headerbot-history-test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const history = (...args) =>
    spawnSync(process.execPath, ["--import=tsx", "tools/history/main.ts", ...args], { encoding: "utf8" });

  test("reports a fault on the commit that made it, and on no later one", () => {
    const write = (path, text) => writeFileSync(join(folder, path), text);
    write("area.h", "#pragma once\n");
    write("area.cpp", '#include "area.h"\n');
    write("main.cpp", '#include "area.h"\nint main() { return 0; }\n');
    commitFolder(folder);
    write("area.h", "#pragma once\nint area() { return 1; }\n");
    git(folder, ["commit", "-qam", "Add area"]);
    write("main.cpp", '#include "area.h"\nint main() { return area(); }\n');
    git(folder, ["commit", "-qam", "Call it"]);

    const { stdout, stderr } = history(folder, "--out", join(folder, "run.json"));
    expect(stdout, stderr).toMatch(/error definition-in-header .* Add area\n +area\.h:2: int area\(\) \{ return 1; \}/);
    expect(stdout).toContain("1/2 (50.0%)");
    expect(history("show", join(folder, "run.json")).stdout).toBe(stdout);
  });

  test("names a file that is no saved run", () => {
    const { status, stderr } = history("show", "package.json");
    expect([status, stderr]).toEqual([2, "history: package.json is not a run that this version saved.\n"]);
  });
});
