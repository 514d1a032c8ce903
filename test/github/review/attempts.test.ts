// Tasks run here with no queue around them, so that every single request can be made to fail in turn.
import { gzipSync } from "node:zlib";
import { Header } from "tar";
import { describe, expect, test } from "vitest";
import { abandonTask, runTask } from "../../../src/github/review/run-task.js";
import { MAX_ARCHIVE_BYTES } from "../../../src/sources/github/archive.js";
import { memoryCache } from "../../../src/store/cache.js";
import { faulty, HEADER, names, operations, places, SHOP, useGitHub, writes } from "../../support/github-world.js";

const world = useGitHub({ app: false });

async function opened(files = faulty("twice"), repository = world.repository()) {
  const pull = await repository.openPull({ files });
  return { repository, pull, task: world.lastTask(repository), context: world.context(repository) };
}

/** A cold job that also has blobs to refetch, a thread to resolve and two batches of annotations. */
async function reviewDespite(fault, index) {
  const repository = world.repository({ ...SHOP, ".gitattributes": "*.cpp export-ignore\n" });
  const { pull, task, context } = await opened(faulty("old"), repository);
  await runTask(task, context);
  await pull.push(faulty(...names(51)));

  const requests = world.watch(repository);
  world.github.faults.inject((request) => request === requests()[index], fault);
  const attempt = () => runTask(world.lastTask(repository), world.context(repository));
  await attempt().catch(attempt);
  expect(requests()[index]?.fault).toBe(fault);

  const [run, ...others] = pull.checkRuns;
  const counts = [run.annotations, others, pull.reviews, pull.comments].map(({ length }) => length);
  const state = [run.output.title, counts, pull.comments[0].resolvedBy];
  expect(state, `${fault} on ${requests()[index]?.operation}`).toEqual(["51 errors", [51, 0, 2, 31], "headerbot[bot]"]);
  return requests();
}

test("whichever request fails, another attempt ends in one run, one review and no annotation twice", async () => {
  const requests = await reviewDespite(undefined, -1);
  const expected = ["git/get-tree", "download", "graphql/repository", "graphql/resolveReviewThread"];
  expect(operations(requests)).toEqual(expect.arrayContaining(expected));
  for (const [index, request] of requests.entries()) {
    const faults = writes(requests).includes(request) ? ["502-before", "502-after", "cut"] : ["cut"];
    for (const fault of faults) await reviewDespite(fault, index);
  }
}, 300_000);

test("a pending review that an attempt left behind is replaced", async () => {
  const { pull, task, context } = await opened();
  world.github.faults.inject("pulls/create-review", "502-after");
  await expect(runTask(task, context)).rejects.toThrow();
  pull.reviews[0].state = "PENDING";
  pull.comments.length = 0;
  await runTask(task, context);
  expect([pull.reviews.map(({ state }) => state), places(pull)]).toEqual([["COMMENTED"], ["shape.h RIGHT 4"]]);
});

test("a rate limit is thrown for another attempt, and is no verdict", async () => {
  const { pull, task, context } = await opened();
  world.github.faults.inject("pulls/create-review", { limit: "secondary", seconds: 60, retryAfter: false });
  await expect(runTask(task, context)).rejects.toThrow("rate limit");
  world.github.faults.clear();
  expect(pull.checkRuns.map(({ status }) => status)).toEqual(["in_progress"]);
});

test("a pull request that lags behind its event is asked for again", async () => {
  const { repository, pull, context } = await opened();
  const old = pull.head;
  await pull.push(faulty("newer"));
  Object.assign(pull, { head: old, updatedAt: new Date(0) });
  await expect(runTask(world.lastTask(repository), context)).rejects.toThrow("does not show the pushed commit");
  expect(repository.checkRuns).toEqual([]);
});

describe("abandoning a task", () => {
  test.each([
    ["before its run exists", "pulls/get"],
    ["with its run open", "git/get-tree"],
  ])("%s gives one failed run that says why", async (_, operation) => {
    const { pull, task, context } = await opened();
    world.github.faults.inject(operation, "502-before", Infinity);
    await expect(runTask(task, context)).rejects.toThrow();
    await abandonTask(task, context, "It ran out of time");
    await abandonTask(task, context, "It ran out of time");
    world.github.faults.clear();
    expect(pull.checkRuns).toMatchObject([
      { conclusion: "failure", output: { summary: expect.stringMatching(/out of time/) } },
    ]);
  });

  test("whose run has its verdict leaves that", async () => {
    const { pull, task, context } = await opened({ "README.md": "New.\n" });
    await runTask(task, context);
    await abandonTask(task, context, "The last answer was lost");
    expect(pull.checkRuns.map(({ conclusion }) => conclusion)).toEqual(["success"]);
  });
});

test.each(["blob:", "folder:"])("a cache that has evicted its %s records is repaired", async (prefix) => {
  const repository = world.repository({ ...SHOP, "lib/deep/a.h": "#pragma once\n" });
  const [cache, keys] = [memoryCache(), []];
  const context = world.context(repository, { ...cache, put: (key, value) => (keys.push(key), cache.put(key, value)) });
  await runTask((await opened({ "shape.h": `${HEADER}//\n` }, repository)).task, context);
  const evicted = keys.filter((key) => key.startsWith(prefix) && !key.endsWith(repository.treeOf("main")));
  expect(evicted.length).toBeGreaterThan(1);
  evicted.forEach(cache.remove);

  const { pull, task } = await opened(faulty("twice"), repository);
  await runTask(task, context);
  expect(places(pull)).toEqual(["shape.h RIGHT 4"]);
});

describe("an archive", () => {
  async function reviewWith(entries) {
    const { repository, pull, task, context } = await opened();
    const blocks = entries.flatMap(({ text = "", ...fields }) => {
      const header = new Header({ type: "File", size: text.length, ...fields });
      header.encode();
      return [header.block, Buffer.from(text.padEnd(Math.ceil(text.length / 512) * 512, "\0"))];
    });
    const data = new Blob([gzipSync(Buffer.concat(blocks))]).stream();
    context.octokit.hook.wrap("request", (request, options) =>
      options.url.includes("tarball") ? { data } : request(options),
    );
    const requests = world.watch(repository);
    await runTask(task, context);
    return { run: pull.checkRuns[0], requests: requests() };
  }

  test("over the limit fails the check at once, and the limit is named", async () => {
    const { run } = await reviewWith([{ path: "shop/huge.bin", size: MAX_ARCHIVE_BYTES + 1 }]);
    expect([run.conclusion, run.output.summary]).toEqual(["failure", expect.stringContaining("limit of 8 GiB")]);
  });

  test("whose paths or bytes are not the tree's is not believed", async () => {
    const { run, requests } = await reviewWith([
      { path: "shop/shape.h", text: HEADER },
      { path: "shop/../main.cpp", text: SHOP["main.cpp"] },
      { path: "shop/shape.cpp", type: "SymbolicLink", linkpath: "../outside.cpp" },
    ]);
    expect(run.output.title).toBe("1 error");
    expect(operations(requests)).toContain("graphql/repository");
  });
});

test("a fix that edits anything but a regular file of the repository is not committed", async () => {
  const repository = world.repository({ ...SHOP, "link.h": { symlink: "../outside.h" } });
  const { pull, task, context } = await opened(faulty("one", "two", "three"), repository);
  const analyse = async (request) => {
    const result = await context.analyse(request);
    ["../outside.h", "link.h"].forEach((path, i) =>
      result.review.findings[i].fix.edits.forEach((edit) => (edit.path = path)),
    );
    return result;
  };
  await runTask(task, { ...context, analyse });
  await repository.clickAction(pull.checkRuns[0]);
  expect(await runTask(world.lastTask(repository), { ...context, analyse })).toEqual({ status: "fixed" });
  const { additions } = world.github.requests.at(-1).body.variables.input.fileChanges;
  expect(additions.map(({ path }) => path)).toEqual(["shape.h"]);
});
