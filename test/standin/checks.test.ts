import { expect, test } from "vitest";
import { tokenClient } from "../../src/github/setup/token-client.js";
import { SHOP, shopWith } from "../support/standin.js";

const note = (fields = {}) => ({
  path: "a.h",
  start_line: 1,
  end_line: 1,
  annotation_level: "notice",
  message: "m",
  ...fields,
});
const output = (fields) => ({ output: { title: "t", summary: "s", ...fields } });

async function withRun() {
  const world = await shopWith({ "a.h": "a\n" });
  const run = { ...SHOP, name: "headerbot", head_sha: world.repository.tip() };
  const { data } = await world.rest.checks.create(run);
  return { ...world, run, update: (fields) => world.rest.checks.update({ ...SHOP, check_run_id: data.id, ...fields }) };
}

test("appends annotations, and a conclusion completes the run", async () => {
  const { update, repository } = await withRun();
  const completed = repository.waitForCheck(repository.tip());
  await update(output({ annotations: Array(50).fill(note()) }));
  await update({ conclusion: "failure", ...output({ annotations: [note()] }) });
  expect(await completed).toMatchObject({ status: "completed", conclusion: "failure", annotations: { length: 51 } });
});

test.each([
  ["51 annotations", output({ annotations: Array(51).fill(note()) })],
  ["columns over two lines", output({ annotations: [note({ end_line: 2, start_column: 1 })] })],
  ["line 0", output({ annotations: [note({ start_line: 0 })] })],
  ["the level error", output({ annotations: [note({ annotation_level: "error" })] })],
  ["a long title", output({ annotations: [note({ title: "t".repeat(256) })] })],
  ["a long message", output({ annotations: [note({ message: "m".repeat(65_537) })] })],
  ["a summary that is too long in bytes", output({ summary: "é".repeat(40_000) })],
  ["no title", output({ title: undefined })],
  ["completion with no conclusion", { status: "completed" }],
  ["a long label", { actions: [{ label: "l".repeat(21), description: "d", identifier: "i" }] }],
])("refuses %s", async (_, fields) => {
  const { update, repository } = await withRun();
  await expect(update(fields)).rejects.toMatchObject({ status: 422 });
  expect(repository.checkRuns[0]).toMatchObject({ status: "queued", annotations: [], output: { summary: null } });
});

test("lists the newest run of a name unless all are asked for", async () => {
  const { rest, run } = await withRun();
  const { data: second } = await rest.checks.create(run);
  const list = async (query) =>
    (await rest.checks.listForRef({ ...SHOP, ref: run.head_sha, ...query })).data.check_runs;
  expect(await list({})).toMatchObject([{ id: second.id }]);
  expect(await list({ filter: "all" })).toHaveLength(2);
  expect(await list({ check_name: "other" })).toEqual([]);
});

test("takes runs from Apps only, and for commits that exist", async () => {
  const { github, rest, run } = await withRun();
  const person = tokenClient(github.apiUrl, github.userToken("maintainer", { checks: "write" }));
  await expect(person.rest.checks.create(run)).rejects.toMatchObject({ status: 403 });
  await expect(rest.checks.create({ ...run, head_sha: "1".repeat(40) })).rejects.toMatchObject({ status: 422 });
});

test("a run's event names no pull request from a fork", async () => {
  const { github, repository, rest, run } = await withRun();
  for (const fork of [false, true]) {
    const pull = await repository.openPull({ files: { "a.h": "b\n" }, fork });
    await rest.checks.create({ ...run, head_sha: pull.head });
    await repository.rerun(pull.checkRuns[0]);
    expect(github.webhooks.events.at(-1).payload.check_run.pull_requests).toHaveLength(fork ? 0 : 1);
  }
});
