import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { play, shopScene } from "../../tools/demo/play.js";
import { HEADERBOT } from "../../tools/standin/index.js";
import { has } from "../support/programs.js";
import { scratchFolder } from "../support/scratch.js";
import { runProgram } from "../support/standin.js";

const demo = (args = [], env = {}) =>
  runProgram(process.execPath, ["--import", "tsx", "tools/demo/main.ts", ...args], env);

/** The fixture as a repository: its base on `main`, and its change on the current branch. */
function shopRepository() {
  const folder = scratchFolder();
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=author", "-c", "user.email=author@example.invalid", ...args], {
      cwd: folder,
    });
  git("init", "-qb", "main");
  for (const part of ["base", "change"]) {
    if (part === "change") git("switch", "-qc", part);
    cpSync(join("fixtures/demo", part), folder, { recursive: true });
    git("add", ".");
    git("commit", "-qm", part);
  }
  return folder;
}

const sourcesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((path) => path.endsWith(".cpp"))
    .sort();
const compile = (folder, ...args) =>
  spawnSync("g++", ["-std=c++17", "-Iinclude", ...args], { cwd: folder, encoding: "utf8" });

function receiptOf(folder) {
  const program = join(scratchFolder(), "till");
  expect(compile(folder, ...sourcesIn(folder), "-o", program)).toMatchObject({ status: 0, stderr: "" });
  return execFileSync(program, { encoding: "utf8" });
}

test("the demo prints both comments and the failed check", async () => {
  const { status, stdout, stderr } = await demo();
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  const [, , removed, defined, check] = stdout.split(/^── /m).slice(1);
  expect(removed).toMatch(/^Comment on include\/shop\/cart\.h:6 \(a removed line\)[^]*broken-includer/);
  expect(removed).toContain("src/checkout.cpp");
  expect(removed).toContain("src/receipt.cpp");
  expect(defined).toMatch(/^Comment on include\/shop\/money\.h:17[^]*```suggestion\ninline Money with_tax/);
  expect(check).toMatch(/^Check run headerbot: failure[^]*```mermaid/);
});

test("it plays two commits of a local repository, from where npm was called", async () => {
  const { status, stdout } = await demo([".", "main", "HEAD"], { INIT_CWD: shopRepository() });
  expect(status).toBe(0);
  expect(stdout.match(/^── Comment on \S+/gm)).toEqual([
    "── Comment on include/shop/cart.h:6",
    "── Comment on include/shop/money.h:17",
  ]);
});

test.each([
  ["REPO BASE HEAD", [".", "main"]],
  ["is not a git repository", ["absent", "main", "HEAD"]],
  ["has no commit typo", [".", "typo", "HEAD"]],
  ["BASE comes first", [".", "HEAD", "main"]],
])("it says in one line: %s", async (message, args) => {
  const stderr = expect.stringMatching(new RegExp(`^demo: .*${message}.*\n$`));
  expect(await demo(args, { INIT_CWD: shopRepository() })).toEqual({ status: 2, stdout: "", stderr });
});

test.skipIf(!has("g++"))("the base builds, the head does not, and headerbot fix mends it", async () => {
  const folder = shopRepository();
  expect(compile(folder, "-fsyntax-only", "src/checkout.cpp").stderr).toMatch(/Discount.* does not name a type/);
  const fixed = await runProgram(
    process.execPath,
    [HEADERBOT, "fix", "--base", "main"],
    { HEADERBOT_DATA_DIR: scratchFolder() },
    folder,
  );
  expect(fixed.status).toBe(0);
  expect(receiptOf(folder)).toBe(receiptOf("fixtures/demo/base"));
});

test.skipIf(!has("g++"))("the fix button's commit builds and passes its check", async () => {
  const folder = shopRepository();
  await play(shopScene, async ({ pull, run }) => {
    await pull.repository.clickAction(run);
    await pull.repository.github.until(() => pull.head !== run.head_sha);
    expect((await pull.waitForCheck()).conclusion).toBe("success");
    for (const { path } of pull.files()) writeFileSync(join(folder, path), pull.repository.file(path, pull.head).bytes);
  });
  expect(receiptOf(folder)).toContain("Total 25.65");
});
