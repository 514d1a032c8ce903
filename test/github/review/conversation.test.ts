import { Octokit } from "@octokit/rest";
import { describe, expect, test } from "vitest";
import { body, faulty, HEADER, matching, names, places, SHOP, useGitHub } from "../../support/github-world.js";

const world = useGitHub();

async function reviewed(files, repository = world.repository()) {
  const pull = await repository.openPull({ files });
  await pull.waitForCheck();
  return pull;
}

async function push(pull, files) {
  await pull.push(files);
  return pull.waitForCheck();
}

describe.concurrent("a later push", () => {
  test("repeats no comment when lines shift, the file is renamed or the branch is rebased", async ({ expect }) => {
    const pull = await reviewed(faulty("twice"));
    const shifted = `// Shapes.\n\n${HEADER}${body("twice")}`;
    await push(pull, { "shape.h": shifted });
    const renamed = ["shape.cpp", "main.cpp"].map((path) => [path, SHOP[path].replace("shape.h", "figure.h")]);
    await push(pull, { "shape.h": null, "figure.h": shifted, ...Object.fromEntries(renamed) });
    await pull.repository.commit({ "README.md": "Moved on.\n" });
    await pull.rebase();
    expect((await pull.waitForCheck()).annotations).toMatchObject([{ path: "figure.h", start_line: 6 }]);
    expect(pull.reviews).toHaveLength(1);
    expect(pull.comments.map(({ resolvedBy }) => resolvedBy)).toEqual([undefined]);
  });

  test("repeats no comment when a file that the pull request added is renamed", async ({ expect }) => {
    const text = `#pragma once\n${body("twice")}`;
    const pull = await reviewed({ "new.h": text });
    expect((await push(pull, { "new.h": null, "util/newer.h": text })).annotations).toHaveLength(1);
    expect(places(pull)).toEqual(["new.h RIGHT 2"]);
  });

  test("gets one review with what is new, and the threads of what it fixed are resolved", async ({ expect }) => {
    const pull = await reviewed(faulty("one", "two", "three"));
    await push(pull, faulty("two", "four"));
    expect(pull.reviews.map((review) => review.body.split("\n").at(-1))).toEqual([
      expect.stringContaining("3 new errors"),
      expect.stringContaining("1 new error"),
    ]);
    const bot = "headerbot[bot]";
    expect(pull.comments.map(({ resolvedBy }) => resolvedBy)).toEqual([bot, undefined, bot, undefined]);
  });

  test("that takes the whole change back resolves its thread, once", async ({ expect }) => {
    const pull = await reviewed(faulty("twice"));
    await push(pull, { "shape.h": HEADER });
    expect(pull.comments[0].resolvedBy).toBe("headerbot[bot]");
    pull.comments[0].resolvedBy = undefined;
    await world.drain(pull);
    expect(pull.comments[0].resolvedBy).toBeUndefined();
  });

  test("back to a commit that has its check resolves the threads of the one that it drops", async ({ expect }) => {
    const pull = await reviewed(faulty("one"));
    const first = pull.head;
    await push(pull, faulty("one", "two"));
    await pull.forcePush(first);
    await world.github.until(() => pull.comments[1].resolvedBy);
    expect([pull.comments[0].resolvedBy, pull.checkRuns.length, pull.reviews.length]).toEqual([undefined, 1, 2]);
  });

  test("minimizes a fixed comment where it may not resolve", async ({ expect }) => {
    const repository = world.repository();
    await world.github.grant(repository.owner, { checks: "write", contents: "read", pull_requests: "write" });
    const pull = await reviewed(faulty("one", "two"), repository);
    await push(pull, faulty("two"));
    expect(pull.comments.map(({ minimized }) => minimized)).toEqual(["RESOLVED", undefined]);
  });

  test("keeps its verdict when threads cannot be closed, and the next push closes them", async ({ expect }) => {
    const pull = await reviewed(faulty("twice"));
    world.github.faults.inject(matching(pull.repository, "graphql/resolveReviewThread"), "502-before", 3);
    expect((await push(pull, faulty())).conclusion).toBe("success");
    expect(pull.comments[0].resolvedBy).toBeUndefined();
    await world.drain(pull);
    expect(pull.comments[0].resolvedBy).toBe("headerbot[bot]");
  });

  test("leaves a thread alone that a person resolved", async ({ expect }) => {
    const pull = await reviewed(faulty("twice"));
    await pull.resolveThread(pull.comments[0]);
    await push(pull, faulty());
    expect((await push(pull, faulty("twice"))).conclusion).toBe("failure");
    expect(pull.comments.map(({ resolvedBy }) => resolvedBy)).toEqual(["maintainer"]);
  });

  test("is not silenced by markers that someone else posts", async ({ expect }) => {
    const original = await reviewed(faulty("twice"));
    const { repository } = original;
    const pull = await repository.openPull({ head: original.head, draft: true });
    await world.github.until(() => pull.checkRuns[1]?.conclusion);
    const person = new Octokit({ baseUrl: world.github.apiUrl, auth: world.github.userToken("contributor") });
    await person.rest.pulls.createReview({
      ...{ owner: repository.owner, repo: repository.name, pull_number: pull.number, event: "COMMENT" },
      body: original.reviews[0].body,
      comments: [{ path: "shape.h", line: 4, body: original.comments[0].body }],
    });
    await pull.markReady();
    await world.github.until(() => pull.comments.length === 2);
    await pull.push(faulty());
    await world.github.until(() => pull.comments[1].resolvedBy);
    expect(pull.comments.map(({ author, resolvedBy }) => [author, !!resolvedBy])).toEqual([
      ["contributor", false],
      ["headerbot[bot]", true],
    ]);
  });
});

describe.concurrent("many findings", () => {
  test("get 30 comments, errors first, and annotations 50 to a request", async ({ expect }) => {
    const repository = world.repository();
    const requests = world.watch(repository);
    const warned = { "a.h": "#pragma once\nnamespace shop {}\nusing namespace shop;\n" };
    const pull = await reviewed({ ...warned, ...faulty(...names(119)) }, repository);
    expect(pull.comments.filter((comment) => comment.body.includes("**Error**"))).toHaveLength(30);
    expect(pull.comments).toHaveLength(30);
    expect(pull.reviews[0].body).toContain("90 more findings");
    expect(requests().flatMap((request) => request.body?.output?.annotations?.length ?? [])).toEqual([50, 50, 20]);

    await world.drain(pull);
    expect(pull.reviews).toHaveLength(1);
  });

  test("that had no room get their comments as others are fixed", async ({ expect }) => {
    const repository = world.repository({ ...SHOP, ".headerbot.yml": "max_comments: 2\n" });
    const pull = await reviewed(faulty("one", "two", "three", "four"), repository);
    await push(pull, faulty("two", "three", "four"));
    expect(pull.comments.map((comment) => /`(one|two|three|four)`/.exec(comment.body)[1])).toEqual([
      "one",
      "two",
      "three",
    ]);
  });
});

test("the conversation survives the loss of the data folder", async () => {
  const pull = await reviewed(faulty("one", "two"));
  await world.app.restart({ loseData: true });
  await push(pull, faulty("two", "three"));
  expect(pull.comments.map(({ resolvedBy }) => !!resolvedBy)).toEqual([true, false, false]);
});
