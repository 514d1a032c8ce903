import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { FINDERS } from "../../tools/mutation/edits.js";
import { readProject } from "../../tools/mutation/files.js";
import { chooseMutants } from "../../tools/mutation/mutants.js";
import { Referee } from "../../tools/mutation/referee.js";
import { missedGoals } from "../../tools/mutation/report.js";
import { runTrial } from "../../tools/mutation/trial.js";
import { git } from "../../tools/support/git.js";
import { has } from "../support/programs.js";

const scratch = mkdtempSync(join(tmpdir(), "headerbot-mutation-test-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

describe("choosing mutants", () => {
  const { files } = readProject("depot", "fixtures/mutation", {});
  const readers = new Map([...files.keys()].filter((path) => /\.(h|c|cpp)$/.test(path)).map((path) => [path, 1]));
  const ids = (seed, count) => chooseMutants(files, readers, seed, count).map(({ id }) => id);
  const all = chooseMutants(files, readers, 1, Infinity);
  const changeOf = (kind, description) =>
    Object.fromEntries(all.find((mutant) => mutant.kind === kind && mutant.description === description).change);

  test("makes every kind, and no mutant twice", () => {
    expect(new Set(all.map(({ kind }) => kind))).toEqual(new Set(Object.keys(FINDERS)));
    expect(new Set(all.map(({ change }) => JSON.stringify([...change]))).size).toBe(all.length);
  });

  test("follows the seed, and a longer run extends a shorter one", () => {
    expect(ids(1, 30).slice(0, 12)).toEqual(ids(1, 12));
    expect(ids(2, 12)).not.toEqual(ids(1, 12));
  });

  test("moves a member's body below its class", () => {
    const change = changeOf("move-body", "Shelf::grams");
    expect(change["include/depot/shelf.h"]).toContain("};\n\nint Shelf::grams() const {");
    expect(change["src/shelf.cpp"]).not.toContain("Shelf::grams");
  });

  test("forward-declares a class in its namespace", () => {
    expect(Object.values(changeOf("forward-declare", "depot/shelf.h"))[0]).toContain(
      "namespace depot { class Shelf; }\n",
    );
  });
});

describe.skipIf(!has("gcc", "make"))("the referee, with a makefile that does not know its headers", () => {
  const files = new Map([
    ["Makefile", "app: main.o twice.o\n\t$(CC) -o $@ $^\n"],
    ["twice.h", "int twice(int);\n"],
    ["twice.c", "int twice(int n) { return 2 * n; }\n"],
    ["main.c", '#include "twice.h"\nint main(void) { return twice(0); }\n'],
  ]);
  const project = { name: "twice", files, executables: new Set(), options: {} };
  const referee = new Referee(project, scratch);
  const judge = (path, text) => referee.judge(new Map([[path, text]]));

  test("finds what the build reads", () => {
    expect([...referee.readers().keys()].sort()).toEqual(["main.c", "twice.c", "twice.h"]);
  });

  test("rejects an undeclared call and a missing definition, and accepts a comment", () => {
    expect(judge("twice.h", "").error).toMatch(/main\.c:2:.*implicit declaration/);
    expect(judge("twice.c", "").error).toContain("undefined reference to `twice'");
    expect(judge("twice.h", "// Doubles.\nint twice(int);\n")).toEqual({ builds: true });
  });

  test("counts a false error and a harmful fix against the reviewer", async () => {
    const change = new Map([["twice.h", "int twice(int n);\n"]]);
    const reviewer = {
      review: async () => [
        { severity: "error", path: "twice.h", line: 1, side: "head", related: [], fix: { safe: true } },
      ],
      fix: async () => new Map([["twice.h", ""]]),
    };
    const trial = await runTrial({ change, sites: [] }, referee, reviewer, true);
    expect(missedGoals([trial])).toEqual(["a mutant that builds got an error", "a fix broke a mutant that built"]);
  });

  test("counts a finding elsewhere as no finding on the edit", async () => {
    const mutant = {
      change: new Map([["twice.h", ""]]),
      sites: [{ path: "twice.h", side: "base", first: 1, last: 1 }],
    };
    const missedWith = async (related) => {
      const review = async () => [{ severity: "error", path: "main.c", line: 2, side: "head", related }];
      return missedGoals([await runTrial(mutant, referee, { review }, true)]);
    };
    expect(await missedWith([])).toEqual(["under 90% of broken mutants got a finding on the edit"]);
    expect(await missedWith([{ path: "twice.h", line: 1, side: "base" }])).toEqual([]);
  });
});

describe.skipIf(!has("g++", "cmake", "ninja"))("a seeded run on the fixture", () => {
  const mutate = (...args) => {
    const fixed = ["fixtures/mutation", "--option=DEPOT_AUDIT=ON", "--count=33", `--cache=${scratch}`];
    return spawnSync(process.execPath, ["--import=tsx", "tools/mutation/main.ts", ...fixed, ...args], {
      encoding: "utf8",
    });
  };
  const trialsIn = (name) => JSON.parse(readFileSync(join(scratch, name), "utf8")).trials;

  test("meets the goals", { timeout: 600_000 }, () => {
    const { status, stdout, stderr } = mutate(
      `--out=${scratch}/engine.json`,
      "--list",
      "false-error",
      "unnoticed",
      "crash",
    );
    expect(status, stdout + stderr).toBe(0);
    expect(trialsIn("engine.json").filter(({ verdict }) => verdict.builds).length).toBeGreaterThan(5);
    expect(trialsIn("engine.json").filter(({ afterFix }) => afterFix?.builds).length).toBeGreaterThan(5);
  });

  test("gives the same trials through the built command", () => {
    mutate("--command=dist/headerbot.js", `--out=${scratch}/command.json`, "--kind", "remove-include");
    expect(trialsIn("command.json")).toEqual(trialsIn("engine.json").filter(({ kind }) => kind === "remove-include"));
  });

  test("writes one mutant as a repository", () => {
    const { id, path } = trialsIn("engine.json")[0];
    expect(mutate(`--id=${id}`, `--write=${scratch}/one`).status).toBe(0);
    expect(git(`${scratch}/one`, ["diff", "--name-only", "main", "mutant"])).toBe(`${path}\n`);
  });
});
