import { describe, test } from "vitest";
import {
  CHECKOUT,
  DROPPED_INCLUDE,
  faulty,
  HEADER,
  matching,
  operations,
  SHOP,
  useGitHub,
} from "../../support/github-world.js";

const world = useGitHub();
const COMMIT = "graphql/createCommitOnBranch";

async function checked(repository = world.repository(), options = { files: faulty("twice") }) {
  const pull = await repository.openPull(options);
  return { repository, pull, run: await pull.waitForCheck(), requests: world.watch(repository) };
}

/** A re-run queues behind the click, so the click has been dealt with when it ends. */
async function afterClick({ repository, run }) {
  await repository.rerun(run);
  await repository.waitForCheck(run.head_sha, { after: run });
}

describe.concurrent("the fix button", () => {
  test("commits all safe fixes at once, outside the diff too, and keeps other bytes and the mode", async ({
    expect,
  }) => {
    const saved = (text) => Buffer.from(`// caf\xe9\n${text}`.replaceAll("\n", "\r\n").trimEnd(), "latin1");
    const source = CHECKOUT["checkout.cpp"];
    const repository = world.repository({ ...CHECKOUT, "checkout.cpp": { executable: saved(source) } });
    const files = { ...DROPPED_INCLUDE, "tax.hpp": "#pragma once\nint tax() { return 1; }\n" };
    const { pull, run } = await checked(repository, { files });
    await repository.clickAction(run);
    await world.github.until(() => pull.head !== run.head_sha);

    expect(await pull.waitForCheck()).toMatchObject({ conclusion: "success", actions: [] });
    expect(pull.commits()).toHaveLength(2);
    expect(repository.file("tax.hpp", pull.head).bytes.toString()).toBe(
      "#pragma once\ninline int tax() { return 1; }\n",
    );
    const fixed = saved(source.replace("\n", '\n#include "price.h"\n'));
    expect(repository.file("checkout.cpp", pull.head)).toEqual({ bytes: fixed, mode: "100755" });
  });

  test("makes one commit of two clicks and a 502 after the write", async ({ expect }) => {
    const { repository, pull, run, requests } = await checked();
    world.github.faults.inject(matching(repository, COMMIT), "502-after");
    await repository.clickAction(run);
    await repository.clickAction(run);
    await afterClick({ repository, run });
    expect(pull.commits()).toHaveLength(2);
    expect(operations(requests()).filter((operation) => operation === COMMIT)).toHaveLength(1);
  });

  test.for(["triage", undefined])("does nothing for someone whose role is %s", async (role, { expect }) => {
    const { repository, pull, run } = await checked();
    if (role) repository.roles.set("contributor", role);
    await repository.clickAction(run, { sender: "contributor" });
    await afterClick({ repository, run });
    expect(pull.head).toBe(run.head_sha);
  });

  test("never commits over a push that comes in while it works", async ({ expect }) => {
    const { repository, pull, run } = await checked();
    const hold = world.github.faults.hold(matching(repository, COMMIT));
    await repository.clickAction(run);
    await hold.reached;
    const pushed = await pull.push({ "README.md": "Newer.\n" });
    hold.release();
    await pull.waitForCheck();
    expect(pull.head).toBe(pushed);
  });

  test("says on the check run when GitHub refuses the commit", async ({ expect }) => {
    const { repository, run } = await checked();
    world.github.faults.inject(matching(repository, COMMIT), { status: 403, message: "Protected branch" });
    await repository.clickAction(run);
    await world.github.until(() => run.output.summary.includes("Protected branch"));
    expect(run.output.summary).toMatch(/^\*\*The fixes were not committed:\*\*[^]*### Findings/);
    expect([run.conclusion, run.annotations.length]).toEqual(["failure", 1]);
  });

  test.for(["on a fork", "without `contents: write`"])("gives way to a patch %s", async (where, { expect }) => {
    const [repository, fork] = [world.repository(), where === "on a fork"];
    if (!fork)
      await world.github.grant(repository.owner, { checks: "write", contents: "read", pull_requests: "write" });
    const { run, requests } = await checked(repository, { files: faulty("twice"), fork });
    expect(run.actions).toEqual([]);
    expect(run.output.summary).toMatch(/`headerbot fix --base \w+`[^]*```diff[^]*\+inline int twice/);

    await repository.clickAction(run, { identifier: "fix" });
    await afterClick({ repository, run });
    expect(operations(requests())).not.toContain(COMMIT);
  });

  test("is not offered for an unsafe fix", async ({ expect }) => {
    const { pull, run } = await checked(world.repository(SHOP), {
      files: { "shape.h": `${HEADER}static int calls;\n` },
    });
    expect(pull.comments[0].body).toContain("to be checked before you apply it");
    expect(run).toMatchObject({ conclusion: "success", actions: [] });
  });
});
