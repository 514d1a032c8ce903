// The benchmark's own workings. No test here depends on how fast headerbot is.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { Bench } from "../../tools/bench/bench.js";
import { measure } from "../../tools/bench/measure.js";
import { formatComparisons, meetsGoal } from "../../tools/bench/report.js";

const work = mkdtempSync(join(tmpdir(), "headerbot-bench-test-"));
afterAll(() => rmSync(work, { recursive: true, force: true }));

test("a goal is met by its ratio, unless the result is invalid or the peer did not run", () => {
  const row = { work: "Cold", value: 0.5, unit: "s CPU", against: "clang-tidy", reference: 100, limit: 1 / 100 };
  const variants = [row, { ...row, value: 2 }, { ...row, invalid: "no witness" }, { ...row, reference: undefined }];
  expect(variants.map(meetsGoal)).toEqual([true, false, false, undefined]);
  expect(formatComparisons([row])).toMatch(/clang-tidy: 100 s CPU \| 1\/200 \| at most 1\/100 \| yes/);
});

test("a slow peer runs once, and not at all when it is known or left out", () => {
  const bench = new Bench({ work, peers: true }, { known: 7 });
  expect([bench.slowPeer("known", () => 1), bench.slowPeer("new", () => 2), bench.slowPeer("new", () => 3)]).toEqual([
    7, 2, 2,
  ]);
  expect(new Bench({ work, peers: false }, {}).slowPeer("new", () => 2)).toBeUndefined();
});

describe.skipIf(!existsSync("/usr/bin/time"))("measuring", () => {
  test("counts the time and memory of a grandchild", () => {
    const script = "const kept = Buffer.alloc(200e6, 1); while (process.cpuUsage().user < 300_000);";
    const { seconds, megabytes } = measure(["sh", "-c", '"$0" -e "$1"; true', process.execPath, script]);
    expect(seconds).toBeGreaterThan(0.29);
    expect(megabytes).toBeGreaterThan(190);
  });

  test("refuses the time of a command that failed", () => {
    expect(() => measure(["sh", "-c", "echo no input >&2; exit 3"])).toThrow(/ended with 3: no input/);
  });

  test("the rows on generated repositories review real faults", () => {
    const args = [
      "diff-size",
      "repository-size",
      "--modules=20",
      "--runs=1",
      `--work=${work}`,
      `--out=${work}/run.json`,
    ];
    const { stderr } = spawnSync(process.execPath, ["--import=tsx", "tools/bench/main.ts", ...args], {
      encoding: "utf8",
    });
    const [diff, size] = JSON.parse(readFileSync(`${work}/run.json`, "utf8")).comparisons;
    expect(diff?.note, stderr).toContain("findings 10, errors 10, rebuilt 10");
    expect(size, stderr).toMatchObject({ note: "5 pull requests" });
    expect(size.invalid).toBeUndefined();
  });
});
