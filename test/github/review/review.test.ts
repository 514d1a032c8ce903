import { describe, test } from "vitest";
import {
  body,
  CHECKOUT,
  DROPPED_INCLUDE,
  faulty,
  HEADER,
  matching,
  names,
  places,
  SHOP,
  useGitHub,
  writes,
} from "../../support/github-world.js";

const world = useGitHub({ echoChecks: true });

describe.concurrent("a pull request", () => {
  test("with a fault gets a failed check and one review, whose suggestion mends it", async ({ expect }) => {
    const pull = await world.repository().openPull({ files: faulty("twice") });
    const run = await pull.waitForCheck();
    expect(run).toMatchObject({ name: "headerbot", conclusion: "failure", output: { title: "1 error" } });
    expect(run.annotations).toMatchObject([{ path: "shape.h", start_line: 4, annotation_level: "failure" }]);
    expect(run.output.summary).toMatch(/^\*\*Failed:\*\*[^]*rebuilds 2 sources[^]*```mermaid[^]*### Findings/);
    expect(pull.reviews).toMatchObject([{ state: "COMMENTED", commit_id: pull.head }]);
    expect(places(pull)).toEqual(["shape.h RIGHT 4"]);
    for (const part of ["`definition-in-header`", `/blob/${pull.head}/main.cpp#L`, "<details>", "headerbot-ignore"]) {
      expect(pull.comments[0].body).toContain(part);
    }

    await pull.applySuggestions();
    expect((await pull.waitForCheck()).conclusion).toBe("success");
    expect(pull.reviews).toHaveLength(1);
  });

  test("that is clean gets a passing check and no comment", async ({ expect }) => {
    const pull = await world.repository().openPull({ files: { "shape.h": `${HEADER}// Squares only.\n` } });
    expect(await pull.waitForCheck()).toMatchObject({ conclusion: "success", annotations: [], actions: [] });
    expect(pull.reviews).toEqual([]);
  });

  test("that removes an include hears of the untouched file, on the removed line", async ({ expect }) => {
    const repository = world.repository(CHECKOUT);
    const pull = await repository.openPull({ files: DROPPED_INCLUDE });
    const run = await pull.waitForCheck();
    expect(places(pull)).toEqual(["cart.h LEFT 2"]);
    expect(pull.comments[0].body).toMatch(/checkout\.cpp#L4[^]*```diff[^]*\+#include "price\.h"/);
    expect(pull.comments[0].body).not.toContain("```suggestion");
    expect(run.annotations).toMatchObject([{ path: "cart.h", start_line: 2 }]);
    expect(run.output.summary).toContain("checkout.cpp<br>✖ breaks");
  });

  test("that also moves the header gets that comment under the new name", async ({ expect }) => {
    const padding = names(9)
      .map((name) => `int ${name}();\n`)
      .join("");
    const repository = world.repository({ ...CHECKOUT, "cart.h": CHECKOUT["cart.h"] + padding });
    const files = { "cart.h": null, "include/cart.h": DROPPED_INCLUDE["cart.h"] + padding };
    const pull = await repository.openPull({ files });
    await pull.waitForCheck();
    expect(places(pull)).toEqual(["include/cart.h LEFT 2"]);
  });

  test("from a fork is reviewed, even once the fork is gone", async ({ expect }) => {
    const pull = await world.repository().openPull({ files: faulty("twice"), fork: true });
    expect((await pull.waitForCheck()).conclusion).toBe("failure");
    pull.forkDeleted = true;
    await pull.push(faulty("twice", "thrice"));
    await pull.waitForCheck();
    expect(places(pull)).toEqual(["shape.h RIGHT 4", "shape.h RIGHT 5"]);
  });

  test("is compared with its merge base, wherever the base branch has gone", async ({ expect }) => {
    const repository = world.repository({ ...SHOP, ...faulty("old") });
    const start = repository.tip();
    await repository.commit({ "shape.h": HEADER });
    const pull = await repository.openPull({ head: start, files: { "main.cpp": `${SHOP["main.cpp"]}// End.\n` } });
    expect((await pull.waitForCheck()).conclusion).toBe("success");

    // The snapshot in `base.sha` stays behind while the branch takes in a fault that is not this author's.
    await repository.commit(faulty("theirs"));
    await pull.forcePush(repository.createCommit({ "main.cpp": `${SHOP["main.cpp"]}// End.\n` }, repository.tip()));
    expect((await pull.waitForCheck()).conclusion).toBe("success");
  });

  test("that is aimed at another branch is checked again", async ({ expect }) => {
    const repository = world.repository();
    await repository.commit(faulty("twice"), "stack/one");
    const pull = await repository.openPull({ base: "stack/one", files: { "README.md": "More.\n" } });
    const first = await pull.waitForCheck();
    expect(first.conclusion).toBe("success");
    await pull.retarget("main");
    expect((await pull.waitForCheck({ after: first })).conclusion).toBe("failure");
    expect(places(pull)).toEqual(["shape.h RIGHT 4"]);
  });

  test("whose patch GitHub withholds has its findings in the review's body", async ({ expect }) => {
    const pull = await world
      .repository()
      .openPull({ files: { "shape.h": HEADER + body("twice") + "//\n".repeat(20_001) } });
    expect((await pull.waitForCheck()).annotations).toHaveLength(1);
    expect(pull.comments).toEqual([]);
    expect(pull.reviews[0].body).toMatch(/shape\.h:4.*definition-in-header/);
  });

  test("as a draft gets the check, and its comments when it is ready", async ({ expect }) => {
    const pull = await world.repository().openPull({ files: faulty("twice"), draft: true });
    expect((await pull.waitForCheck()).conclusion).toBe("failure");
    expect(pull.reviews).toEqual([]);
    await pull.markReady();
    await world.github.until(() => pull.reviews.length > 0);
    expect(places(pull)).toEqual(["shape.h RIGHT 4"]);
    expect(pull.checkRuns).toHaveLength(1);
  });

  test("that was closed before its job ran is reviewed when it is reopened", async ({ expect }) => {
    const repository = world.repository();
    const hold = world.github.faults.hold(matching(repository, "pulls/get"));
    const pull = await repository.openPull({ files: faulty("twice") });
    await hold.reached;
    await pull.close();
    const requests = world.watch(repository);
    hold.release();
    await world.github.until(() => requests().some(({ status }) => status));
    expect(pull.checkRuns).toEqual([]);
    await pull.reopen();
    expect((await pull.waitForCheck()).conclusion).toBe("failure");
  });

  test("without `pull_requests: write` gets the check alone", async ({ expect }) => {
    const repository = world.repository();
    await world.github.grant(repository.owner, { checks: "write", contents: "read", pull_requests: "read" });
    const requests = world.watch(repository);
    const pull = await repository.openPull({ files: faulty("twice") });
    expect((await pull.waitForCheck()).annotations).toHaveLength(1);
    expect(writes(requests()).filter(({ operation }) => !operation.startsWith("checks/"))).toEqual([]);
  });

  test("without `checks: write` gets the review alone", async ({ expect }) => {
    const repository = world.repository();
    await world.github.grant(repository.owner, { contents: "read", pull_requests: "write" });
    const requests = world.watch(repository);
    const pull = await repository.openPull({ files: faulty("twice") });
    await world.github.until(() => pull.reviews.length > 0);
    expect(requests().filter(({ operation }) => operation.startsWith("checks/"))).toEqual([]);
  });

  test("with hostile names posts them as text", async ({ expect }) => {
    const path = "@maintainer <b>é|```.h";
    const repository = world.repository();
    const pull = await repository.openPull({ files: { [path]: `#pragma once\n${body("twice").trim()} // \`\`\`\n` } });
    const { output } = await pull.waitForCheck();
    expect(places(pull)).toEqual([`${path} RIGHT 2`]);
    expect(pull.comments[0].body).toContain("````suggestion\n");
    expect(output.summary).toContain("[````@maintainer <b>é\\|```.h:2````](");
    expect(output.summary).toContain("/%40maintainer%20%3Cb%3E%C3%A9%7C%60%60%60.h#L2)");
  });
});

describe.concurrent("a check", () => {
  test.for([
    ["the run", "rerun"],
    ["the suite", "rerunSuite"],
  ])("of a fork's commit is run again from %s, with no second review", async ([, action], { expect }) => {
    const repository = world.repository();
    const pull = await repository.openPull({ files: faulty("twice"), fork: true });
    const first = await pull.waitForCheck();
    await repository[action](first);
    const second = await pull.waitForCheck({ after: first });
    expect(second.annotations).toEqual(first.annotations);
    expect([second.conclusion, pull.reviews.length, pull.checkRuns.length]).toEqual(["failure", 1, 2]);
  });

  test("that is missing from a suite is found through the open pull requests", async ({ expect }) => {
    const repository = world.repository();
    const pull = await repository.openPull({ files: faulty("twice"), fork: true });
    const first = await pull.waitForCheck();
    repository.checkRuns.length = 0;
    await repository.rerunSuite(first);
    expect((await pull.waitForCheck()).conclusion).toBe("failure");
  });

  test("of a merge group judges the merged commit, and can be run again", async ({ expect }) => {
    const repository = world.repository();
    const pull = await repository.openPull({ files: faulty("twice"), draft: true });
    const sha = await pull.enqueue();
    const first = await repository.waitForCheck(sha);
    expect(first).toMatchObject({ conclusion: "failure", actions: [] });
    expect(first.output.summary).toContain(`${world.github.url}/${repository.fullName}/blob/${sha}/shape.h#L4`);
    await repository.rerun(first);
    expect((await repository.waitForCheck(sha, { after: first })).conclusion).toBe("failure");
    expect(pull.reviews).toEqual([]);
  });
});
