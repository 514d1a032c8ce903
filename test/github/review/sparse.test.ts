// A GitHub that offers REST's main routes alone, and leaves optional fields out.
import { afterAll, beforeAll, expect, test } from "vitest";
import { startApp, startGitHub } from "../../../tools/standin/index.js";
import { QUICK } from "../../support/service.js";
import { body, faulty, HEADER, places, SHOP } from "../../support/github-world.js";

let github, app;
beforeAll(async () => {
  github = await startGitHub();
  for (const absent of ["graphql", "apps/get-authenticated", "apps/list-webhook-deliveries", "download"]) {
    github.faults.inject(absent, { status: 404 }, Infinity);
  }
  github.faults.omit("apps/create-installation-access-token", "permissions");
  app = await startApp(github, { env: QUICK });
});
afterAll(async () => {
  await app?.close();
  await github.close();
});

async function checked(name) {
  const repository = github.createRepository(name, SHOP);
  const pull = await repository.openPull({ files: { "shape.h": { executable: HEADER + body("twice") } } });
  return { repository, pull, run: await pull.waitForCheck() };
}

test("pull requests are reviewed, and no comment is repeated", async () => {
  const { pull, run } = await checked("first/shop");
  expect(run.output.title).toBe("1 error");
  await pull.push(faulty("twice", "thrice"));
  await pull.waitForCheck();
  expect(places(pull)).toEqual(["shape.h RIGHT 4", "shape.h RIGHT 5"]);
  await pull.push(faulty());
  expect((await pull.waitForCheck()).conclusion).toBe("success");
});

test("the fix button makes one commit, which keeps the mode and the other files", async () => {
  const { repository, pull, run } = await checked("second/shop");
  await repository.clickAction(run);
  await github.until(() => pull.head !== run.head_sha);
  expect((await pull.waitForCheck()).conclusion).toBe("success");
  expect([pull.commits().length, pull.files().length]).toEqual([2, 1]);
  const bytes = Buffer.from(`${HEADER}inline ${body("twice")}`);
  expect(repository.file("shape.h", pull.head)).toEqual({ bytes, mode: "100755" });
});

test.for([
  ["a newer push", "git/update-ref", (pull) => pull.push({ "README.md": "Newer.\n" })],
  ["a rewound branch", "git/create-commit", (pull) => pull.forcePush(pull.repository.tip())],
])("the fix button never commits over %s", async ([name, operation, move]) => {
  const { repository, pull, run } = await checked(`${name.replaceAll(" ", "-")}/shop`);
  const hold = github.faults.hold(operation);
  await repository.clickAction(run);
  await hold.reached;
  await move(pull);
  const moved = pull.head;
  hold.release();
  await pull.waitForCheck();
  expect(pull.head).toBe(moved);
  expect(run.output.summary).not.toContain("not committed");
});
