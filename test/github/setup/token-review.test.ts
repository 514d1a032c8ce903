import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { load } from "js-yaml";
import { describe, expect, test } from "vitest";
import { HEADERBOT } from "../../../tools/standin/index.js";
import { has } from "../../support/programs.js";
import { scratchFolder } from "../../support/scratch.js";
import { runProgram, shopWith } from "../../support/standin.js";

const HEADER = "#pragma once\n\nint area(int side);\n";
const FILES = {
  "area.h": HEADER,
  "area.cpp": '#include "area.h"\n\nint area(int side) { return side * side; }\n',
  "main.cpp": '#include "area.h"\n\nint main() { return area(0); }\n',
};
const FAULT = "int twice(int x) { return 2 * x; }";

async function faultyPull(options = {}) {
  const world = await shopWith(FILES);
  const pull = await world.repository.openPull({ files: { "area.h": `${HEADER}${FAULT}\n` }, ...options });
  const env = {
    GITHUB_API_URL: world.github.apiUrl,
    GITHUB_TOKEN: world.github.userToken(),
    HEADERBOT_DATA_DIR: scratchFolder(),
  };
  const review = (args, more = {}) => runProgram(process.execPath, [HEADERBOT, "review", ...args], { ...env, ...more });
  return { ...world, pull, env, review };
}

describe("headerbot review", () => {
  test("prints the findings with their lines, and writes nothing", async () => {
    const { github, review } = await faultyPull({ fork: true });
    const { status, stdout, stderr } = await review(["acme/shop#1"]);
    expect({ status, stderr }).toEqual({ status: 1, stderr: "" });
    expect(stdout).toMatch(/^area\.h:4: error: .*\[definition-in-header\]/);
    expect(stdout).toContain(FAULT);
    const { findings } = JSON.parse((await review(["acme/shop#1", "--format", "json"])).stdout);
    expect(findings).toMatchObject([{ rule: "definition-in-header", path: "area.h", line: 4 }]);
    expect(
      github.requests.filter(({ method, operation }) => method !== "GET" && operation !== "graphql/repository"),
    ).toEqual([]);
    expect(github.requests.filter(({ operation }) => operation === "download")).toHaveLength(1);
  });

  test("--post posts once through a cut answer and a 502, and resolves the thread after the fix", async () => {
    const { github, pull, review } = await faultyPull();
    github.faults.inject("download", "cut");
    github.faults.inject("pulls/create-review", "502-after");
    expect((await review(["acme/shop#1", "--post"])).status).toBe(1);
    expect((await review(["acme/shop#1", "--post"])).stderr).toContain("nothing new");
    expect(pull.reviews).toMatchObject([{ author: "maintainer" }]);
    await pull.applySuggestions();
    expect((await review(["acme/shop#1", "--post"])).status).toBe(0);
    expect(pull.comments).toMatchObject([{ path: "area.h", line: 4, resolvedBy: "maintainer" }]);
  });

  test("--post with a token that only reads still prints, and fails", async () => {
    const { github, review } = await faultyPull();
    const GITHUB_TOKEN = github.userToken("contributor", { contents: "read", pull_requests: "read" });
    const { status, stdout, stderr } = await review(["acme/shop#1", "--post"], { GITHUB_TOKEN });
    expect(status).toBe(2);
    expect(stdout).toContain("definition-in-header");
    expect(stderr).toContain("pull-requests: write");
  });

  test.each([
    ["Write OWNER/REPO#NUMBER", "acme/shop", () => ({})],
    ["has no acme/shop#2", "acme/shop#2", () => ({})],
    ["Set GITHUB_TOKEN", "acme/shop#1", () => ({ GITHUB_TOKEN: "" })],
    ["does not accept the token", "acme/shop#1", () => ({ GITHUB_TOKEN: "expired" })],
    [
      "needs to read contents",
      "acme/shop#1",
      (github) => ({ GITHUB_TOKEN: github.userToken("maintainer", { pull_requests: "read" }) }),
    ],
    [
      "reached a rate limit",
      "acme/shop#1",
      (github) => github.faults.inject("pulls/get", { limit: "primary", seconds: 600 }),
    ],
  ])("says in one line: %s", async (message, name, arrange) => {
    const { github, review } = await faultyPull();
    const stderr = expect.stringMatching(new RegExp(`^headerbot: .*${message}.*\n$`));
    expect(await review([name], arrange(github))).toEqual({ status: 2, stdout: "", stderr });
  });
});

describe.skipIf(!has("bash"))("action.yml", () => {
  const action = load(readFileSync("action.yml", "utf8"));

  /** Runs the reviewing step as a runner would, with its inputs filled into its variables. */
  async function runAction({ github, repository, env }, level, given = {}) {
    const token = github.actionsToken(repository, { contents: "read", pull_requests: level });
    const inputs = { token, repository: "acme/shop", "pull-request": "1", post: "true", ...given };
    const step = action.runs.steps.at(-1);
    const filled = Object.entries(step.env).map(([name, value]) => [
      name,
      inputs[/^\$\{\{ inputs\.(\S+) }}$/.exec(value)[1]],
    ]);
    const summary = join(scratchFolder(), "summary.md");
    const runner = { GITHUB_ACTION_PATH: process.cwd(), GITHUB_STEP_SUMMARY: summary };
    const args = ["--noprofile", "--norc", "-eo", "pipefail", "-c", step.run];
    const result = await runProgram(
      "bash",
      args,
      { ...env, ...runner, ...Object.fromEntries(filled) },
      scratchFolder(),
    );
    return { ...result, summary: existsSync(summary) ? readFileSync(summary, "utf8") : undefined };
  }

  test("posts as github-actions, once, with no annotation beside the comment", async () => {
    const world = await faultyPull();
    await runAction(world, "write");
    expect(await runAction(world, "write")).toMatchObject({
      status: 1,
      stdout: "",
      summary: expect.stringContaining("`twice`"),
    });
    expect(world.pull.comments).toMatchObject([{ author: "github-actions[bot]" }]);
  });

  test.each([
    ["a read-only token", "read", {}],
    ["post: false", "write", { post: "false" }],
  ])("falls back to annotations and the step summary with %s", async (_, level, inputs) => {
    const world = await faultyPull({ fork: true });
    const { status, stdout, summary } = await runAction(world, level, inputs);
    expect(status).toBe(1);
    expect(stdout).toMatch(/^::error file=area\.h,line=4,title=headerbot definition-in-header::/);
    expect(summary).toContain(`+inline ${FAULT}`);
    expect(world.pull.reviews).toEqual([]);
  });

  test("no input is written into a script, and a bad one is an error", async () => {
    expect(action.runs.steps.filter(({ run }) => run.includes("${{"))).toEqual([]);
    const world = await faultyPull();
    for (const inputs of [{ "pull-request": "" }, { "pull-request": "$(echo 1)" }, { post: "yes" }]) {
      expect((await runAction(world, "write", inputs)).status).toBe(2);
    }
    expect(world.github.requests).toEqual([]);
  });
});
