import { describe, expect, test } from "vitest";
import { eventually } from "../../support/concurrency.js";
import { expectIdle } from "../../support/service.js";
import { faulty, matching, names, operations, places, useGitHub, writes } from "../../support/github-world.js";

const world = useGitHub();

test("a delivery that is repeated, or comes after its successor, changes nothing", async () => {
  const repository = world.repository();
  const { webhooks } = world.github;
  const [opened] = await webhooks.capture(() => repository.openPull({ files: faulty("one") }));
  const [pull] = repository.pulls;
  const [pushed] = await webhooks.capture(() => pull.push(faulty("two")));
  await webhooks.send(pushed);
  await pull.waitForCheck();

  const requests = world.watch(repository);
  for (const webhook of [opened, pushed, { ...pushed, guid: "another" }]) await webhooks.send(webhook);
  await eventually(() => expectIdle(world.app));
  expect(operations(requests())).toContain("pulls/get");
  expect(writes(requests())).toEqual([]);
  expect([repository.checkRuns.length, pull.reviews.length]).toEqual([1, 1]);
});

describe.concurrent("a head that is superseded", () => {
  test.for(["pulls/get", "download", "pulls/list-files"])(
    "during %s has its run completed and gets no review",
    async (operation, { expect }) => {
      const repository = world.repository();
      const hold = world.github.faults.hold(matching(repository, operation));
      const pull = await repository.openPull({ files: faulty("one") });
      const old = pull.head;
      await hold.reached;
      await pull.push(faulty("two"));
      await pull.waitForCheck();
      hold.release();
      expect((await repository.waitForCheck(old)).conclusion).toMatch(/cancelled|failure/);
      expect(pull.reviews.map((review) => review.commit_id)).toEqual([pull.head]);

      await pull.forcePush(old);
      await world.github.until(() => pull.reviews.length === 2 && pull.checkRuns.at(-1).conclusion === "failure");
    },
  );
});

describe.concurrent("GitHub", () => {
  test("refusing the inline comments leaves a review that lists the findings", async ({ expect }) => {
    const repository = world.repository();
    world.github.faults.inject(matching(repository, "pulls/create-review"), { status: 422 });
    const pull = await repository.openPull({ files: faulty("twice") });
    await pull.waitForCheck();
    expect(pull.reviews.map((review) => review.body)).toEqual([expect.stringMatching(/shape\.h:4.*`twice`/)]);
  });

  test("refusing the review leaves the check with its verdict", async ({ expect }) => {
    const repository = world.repository();
    world.github.faults.inject(matching(repository, "pulls/create-review"), { status: 403 });
    const pull = await repository.openPull({ files: faulty("twice") });
    expect((await pull.waitForCheck()).output.title).toBe("1 error");
  });

  test("refusing the tree fails the check with the reason, and a re-run then works", async ({ expect }) => {
    const repository = world.repository();
    const refusal = { status: 451, message: "Repository access blocked" };
    world.github.faults.inject(matching(repository, "git/get-tree"), refusal);
    const pull = await repository.openPull({ files: { "README.md": "New.\n" } });
    const failed = await pull.waitForCheck();
    expect([failed.conclusion, failed.output.summary]).toEqual(["failure", expect.stringContaining(refusal.message)]);
    await repository.rerun(failed);
    expect((await pull.waitForCheck({ after: failed })).conclusion).toBe("success");
  });

  test("failing after each write and cutting the tarball still gives everything once", async ({ expect }) => {
    const repository = world.repository();
    world.github.faults.inject(matching(repository, "download"), "cut");
    world.github.faults.inject(matching(repository, "pulls/create-review"), "502-after");
    world.github.faults.inject(matching(repository, "checks/update"), "502-after");
    const pull = await repository.openPull({ files: faulty(...names(51)) });
    const run = await pull.waitForCheck();
    expect([run.output.title, run.annotations.length]).toEqual(["51 errors", 51]);
    expect([pull.checkRuns.length, pull.reviews.length, new Set(places(pull)).size]).toEqual([1, 1, 30]);
  });
});
