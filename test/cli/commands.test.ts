// The built command, as a user runs it.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { rulePage } from "../../src/report/rule-page.js";
import { RULES } from "../../src/rules/all-rules.js";
import { COMMAND, TestRepository } from "../support/repository.js";

const HEADER = "#pragma once\n";
const BODY = "int area(int side) { return side * side; }\n";
const SOURCES = {
  "src/area.h": HEADER,
  "src/area.cpp": '#include "area.h"\n',
  "src/main.cpp": '#include "area.h"\nint main() { return 0; }\n',
};

/** The working tree defines a function in a header that two sources include. */
const faulty = (more = {}) => new TestRepository({ ...SOURCES, ...more }).write({ "src/area.h": HEADER + BODY });
const rulesOf = ({ stdout }) => JSON.parse(stdout).findings.map(({ rule }) => rule);
const inShell = (repo, script) =>
  spawnSync("sh", ["-c", `headerbot() { "$NODE" "$COMMAND" "$@"; }; ${script}`], {
    cwd: repo.root,
    env: { ...repo.env, NODE: process.execPath, COMMAND },
    encoding: "utf8",
    maxBuffer: Infinity,
  });

describe("check", () => {
  test("shows the line, exits with 1 and leaves the repository as it was", () => {
    const repo = faulty();
    const before = repo.snapshot();
    const { status, stdout, stderr } = repo.headerbot(["check"]);
    expect(stdout).toMatch(/^src\/area\.h:2: error: .*\[definition-in-header\]\n +2 \| int area/);
    expect([status, stderr]).toEqual([1, ""]);
    expect(repo.snapshot()).toEqual(before);
  });

  test("a change with nothing to review exits with 0", () => {
    const repo = new TestRepository(SOURCES).write({ "README.md": "Shapes" });
    expect(repo.headerbot(["check"])).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Nothing to review/) });
  });

  test("two commits give the same findings in a bare clone, and --all finds an old fault", () => {
    const repo = faulty();
    const uncommitted = JSON.parse(repo.headerbot(["check", "--format", "json"]).stdout);
    repo.commit();
    const args = ["check", "--base", "HEAD~", "--head", "HEAD", "--format", "json"];
    expect(JSON.parse(repo.headerbot(args, { cwd: repo.clone("--bare") }).stdout).findings).toEqual(
      uncommitted.findings,
    );
    expect(repo.headerbot(["check"]).status).toBe(0);
    expect(rulesOf(repo.headerbot(["check", "--all", "--format", "json"]))).toContain("definition-in-header");
  });

  test("--staged in a hook stops the commit that holds the fault, and no other", () => {
    const repo = faulty();
    const hook = '#!/bin/sh\nexec "$NODE" "$COMMAND" check --staged\n';
    fs.writeFileSync(repo.path(".git/hooks/pre-commit"), hook, { mode: 0o755 });
    expect(inShell(repo, "git commit -qm Empty --allow-empty").status).toBe(0);
    expect(inShell(repo, "git commit -qam Fault")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("area"),
    });
  });

  test.each([
    ["gcc", /^area\.h:2:1: error: /],
    ["github", /^::error file=src\/area\.h,line=2,/],
    ["rdjson", /"path": "src\/area\.h"[^]*"text": "inline /],
    ["sarif", /"uri": "src\/area\.h"[^]*"deletedRegion"/],
  ])("--format %s, from a subfolder", (format, expected) => {
    const repo = faulty();
    const result = repo.headerbot(["check", "--format", format], { cwd: repo.path("src") });
    expect(result).toMatchObject({ status: 1, stdout: expect.stringMatching(expected) });
  });

  test("the configuration of the reviewed side sets the exit status", () => {
    const result = faulty().write({ ".headerbot.yml": "fail_on: never" }).headerbot(["check", "--format", "json"]);
    expect([result.status, rulesOf(result)]).toEqual([0, ["definition-in-header"]]);
  });

  test("a second run reads the cache", () => {
    const repo = faulty();
    const scanned = () => JSON.parse(repo.headerbot(["check", "--format", "json"]).stdout).stats.scannedBlobs;
    expect(scanned()).toBeGreaterThan(0);
    expect(scanned()).toBe(0);
  });

  test("a data folder that cannot be used is mentioned, and stops nothing", () => {
    const repo = faulty();
    const env = { HEADERBOT_DATA_DIR: join(COMMAND, "below-a-file") };
    const result = repo.headerbot(["check", "--format", "json"], { env });
    expect([result.status, rulesOf(result)]).toEqual([1, ["definition-in-header"]]);
    expect(result.stderr).toMatch(/^headerbot: .*HEADERBOT_DATA_DIR.*\n$/);
  });
});

test.each([
  [["check", "--base", "nope"], /"nope" is no commit/],
  [["check", "--format", "xml"], /Allowed choices/],
  [["check", "--all", "--base", "main"], /cannot be used with/],
  [["check", "--staged", "--head", "main"], /cannot be used with/],
  [["impact", "Area.h"], /Did you mean src\/area\.h/],
  [["explain", "gaurd-missing"], /Did you mean guard-missing/],
])("%j gets one line and exit 2", (args, expected) => {
  const { status, stdout, stderr } = faulty().headerbot(args);
  expect([status, stdout, stderr.split("\n")]).toEqual([2, "", [expect.stringMatching(expected), ""]]);
});

test("no repository, no git and a bad configuration exit with 2", () => {
  const repo = faulty({ ".github/headerbot.yaml": "fail_on: warn\nignor: []" });
  const failure = (pattern) => ({ status: 2, stdout: "", stderr: expect.stringMatching(pattern) });
  expect(repo.headerbot(["check"], { cwd: repo.scratch })).toEqual(failure(/^.*not in a git repository.*\n$/));
  expect(repo.headerbot(["check"], { env: { PATH: repo.scratch } })).toEqual(failure(/^.*git was not found.*\n$/));
  expect(repo.headerbot(["fix"])).toEqual(failure(/headerbot\.yaml:1: fail_on.*\n.*headerbot\.yaml:2: ignor/));
});

describe("fix", () => {
  test("keeps the encoding, the line endings and the mode", () => {
    const repo = new TestRepository(SOURCES);
    const saved = (prefix) => `// caf\xe9\r\n#pragma once\r\n${prefix}${BODY.trimEnd()}`;
    repo.write({ "src/area.h": Buffer.from(saved(""), "latin1") });
    fs.chmodSync(repo.path("src/area.h"), 0o751);
    expect(repo.headerbot(["fix"])).toMatchObject({ status: 0, stdout: expect.stringContaining("1 fix to 1 file") });
    expect(repo.read("src/area.h", "latin1")).toBe(saved("inline "));
    expect(fs.statSync(repo.path("src/area.h")).mode & 0o777).toBe(0o751);
    expect(fs.readdirSync(repo.path("src"))).toHaveLength(3);
    expect(repo.headerbot(["fix"]).stdout).toBe("No fix to apply.\n");
  });

  test("--diff changes nothing, and git applies its patch, under autocrlf too", () => {
    const repo = new TestRepository(SOURCES);
    const onWindows = (text) => text.replaceAll("\n", "\r\n");
    repo.write({ "src/area.h": onWindows(HEADER + BODY) }).git("config", "core.autocrlf", "true");
    const before = repo.snapshot();
    expect(repo.headerbot(["fix", "--diff"]).stdout).toMatch(/^diff --git/);
    expect(repo.snapshot()).toEqual(before);
    expect(inShell(repo, "headerbot fix --diff | git apply").status).toBe(0);
    expect(repo.read("src/area.h")).toBe(onWindows(`${HEADER}inline ${BODY}`));
  });

  test("an unsafe fix waits for --unsafe", () => {
    const leaking = `${HEADER}#pragma pack(push, 1)\nstruct Packed { char c; };\n`;
    const repo = new TestRepository(SOURCES).write({ "src/area.h": leaking });
    expect(repo.headerbot(["fix"]).stdout).toContain("--unsafe applies 1 more fix");
    expect(repo.read("src/area.h")).toBe(leaking);
    repo.headerbot(["fix", "--unsafe"]);
    expect(repo.read("src/area.h")).toContain("#pragma pack(pop)");
  });

  test.each([
    [["--all"], "--all"],
    [["--base", "HEAD~"], "--base HEAD~"],
    [["--base", "HEAD^{/Change}^"], "--base 'HEAD^{/Change}^'"],
  ])("the command that check %j suggests makes the fix", (args, flags) => {
    const repo = faulty();
    repo.commit();
    expect(repo.headerbot(["check", ...args]).stdout).toContain(`\`headerbot fix ${flags}\` applies`);
    expect(inShell(repo, `headerbot fix ${flags}`).status).toBe(0);
    expect(repo.read("src/area.h")).toBe(`${HEADER}inline ${BODY}`);
  });

  test("several faults in one file are all fixed in one run", () => {
    const repo = new TestRepository(SOURCES).write({ "src/area.h": `${BODY}int rim(int side) { return 4 * side; }\n` });
    expect(repo.headerbot(["fix"]).status).toBe(0);
    expect(rulesOf(repo.headerbot(["check", "--format", "json"]))).toEqual([]);
  });

  test("never writes through a symbolic link", () => {
    const repo = faulty();
    repo.commit();
    // Git is told not to look at the header, so the review still sees the committed file where the link now is.
    repo.git("update-index", "--assume-unchanged", "src/area.h");
    const outside = join(repo.scratch, "outside.h");
    fs.writeFileSync(outside, HEADER + BODY);
    const result = repo.write({ "src/area.h": { symlink: outside } }).headerbot(["fix", "--base", "HEAD~"]);
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining("src/area.h is left alone") });
    expect(fs.readFileSync(outside, "utf8")).toBe(HEADER + BODY);
  });
});

describe("impact", () => {
  test("names each chain, in each format", () => {
    const repo = new TestRepository({
      ...SOURCES,
      "src/room.h": '#include "area.h"\n',
      "src/room.cpp": '#include "room.h"\n',
    });
    const run = (...args) => repo.headerbot(["impact", "area.h", ...args], { cwd: repo.path("src") }).stdout;
    expect(run()).toMatch(/^area\.h\n├─ area\.cpp\n├─ main\.cpp\n└─ room\.h\n {3}└─ room\.cpp\n\n.*3 sources/);
    expect(JSON.parse(run("--format", "json")).impact.rebuilt).toEqual([
      "src/area.cpp",
      "src/main.cpp",
      "src/room.cpp",
    ]);
    expect(run("--format", "mermaid")).toMatch(/^flowchart LR\n.*src\/area\.h/);
    expect(run("--format", "dot")).toMatch(/^digraph/);
  });

  test("a long answer reaches a slow reader whole, and a reader may leave early", () => {
    const name = (i) => `src/${"long-".repeat(40)}${i}.cpp`;
    const many = Object.fromEntries(Array.from({ length: 1000 }, (_, i) => [name(i), '#include "area.h"\n']));
    const repo = new TestRepository({ ...SOURCES, ...many });
    const slow = inShell(
      repo,
      "headerbot impact src/area.h --format json | { read -r first; sleep 1; echo $first; cat; }",
    );
    expect(JSON.parse(slow.stdout).impact.rebuilt).toHaveLength(1002);
    expect(inShell(repo, "headerbot impact src/area.h | head -n 1")).toMatchObject({
      stdout: "src/area.h\n",
      stderr: "",
    });
  });
});

test("explain prints a rule's page, or lists the rules", () => {
  const repo = new TestRepository();
  expect(repo.headerbot(["explain", RULES[0].id])).toEqual({ status: 0, stdout: rulePage(RULES[0]), stderr: "" });
  expect(repo.headerbot(["explain"]).stdout.trimEnd().split("\n")).toHaveLength(RULES.length);
});

test("--version and --help exit with 0, and an unknown command with 2", () => {
  const repo = new TestRepository();
  const { version } = JSON.parse(fs.readFileSync(join(COMMAND, "../../package.json"), "utf8"));
  expect(repo.headerbot(["--version"])).toEqual({ status: 0, stdout: `${version}\n`, stderr: "" });
  expect(repo.headerbot(["--help"])).toMatchObject({ status: 0, stdout: expect.stringContaining("serve") });
  expect(repo.headerbot(["chek"])).toMatchObject({ status: 2, stderr: expect.stringContaining("Did you mean check") });
});
