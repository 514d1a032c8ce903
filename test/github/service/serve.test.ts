// One process that all tests share. Each has an installation of its own.
import { createHmac } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Readable } from "node:stream";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { scopeOf } from "../../../src/github/service/housekeeping.js";
import { MAX_WEBHOOK_BYTES } from "../../../src/github/service/webhook.js";
import { appEnv, HEADERBOT, startApp, startGitHub } from "../../../tools/standin/index.js";
import { faulty, matching, SHOP } from "../../support/github-world.js";
import { eventually } from "../../support/concurrency.js";
import { scratchFolder } from "../../support/scratch.js";
import { runProgram } from "../../support/standin.js";
import { expectIdle, expectOneReview, get, logOf, openFaulty, QUICK } from "../../support/service.js";

let github, app;
let owners = 0;
const newRepository = () => github.createRepository(`private-owner${++owners}/private-name`, SHOP);
const folderOf = ({ installation, id }) => join(app.dataDir, "cache-v1", scopeOf(installation.id, id));

beforeAll(async () => {
  github = await startGitHub({ echoChecks: true });
  app = await startApp(github, { env: QUICK });
});
afterAll(async () => {
  await app?.close();
  await github.close();
});

describe("a webhook", () => {
  const post = (body, headers = {}) => {
    const signature = `sha256=${createHmac("sha256", github.app.webhookSecret).update(`${body}`).digest("hex")}`;
    const usual = { "x-github-event": "ping", "x-github-delivery": "guid", "x-hub-signature-256": signature };
    const init = { method: "POST", body, duplex: "half", headers: { ...usual, ...headers } };
    return fetch(`${app.url}/api/github/webhooks`, init).then(async (reply) => `${reply.status} ${await reply.text()}`);
  };

  test("with a wrong signature, such as Probot's fallback secret gives, does no work", async () => {
    const repository = newRepository();
    const [webhook] = await github.webhooks.capture(() => openFaulty(repository));
    expect((await github.webhooks.send(webhook, { secret: "development" })).status).toBe(401);
    expect(await post("{}", { "x-hub-signature-256": "" })).toMatch(/^401/);
    await expectIdle(app);
    expect(github.requests.filter(({ path }) => /^\/repos|access_tokens/.test(path))).toEqual([]);

    await github.webhooks.send(webhook);
    await expectOneReview(repository.pulls[0]);
  });

  test("that is malformed is refused, and one that asks for nothing is accepted", async () => {
    expect(await post("{")).toMatch(/^400/);
    expect(await post("null")).toMatch(/^400/);
    expect(await post("{}", { "x-github-delivery": "" })).toMatch(/^400/);
    expect(await post("{}")).toMatch(/^200/);
    expect(await post('{"action":"opened"}', { "x-github-event": "pull_request" })).toMatch(/^200/);
    expect(await post("{}", { "x-github-event": "an_event_of_the_future" })).toMatch(/^200/);
  });

  test("over the size limit is refused by name, whether or not it announces its length", async () => {
    const body = " ".repeat(MAX_WEBHOOK_BYTES + 1);
    expect(await post(body)).toMatch(/^413 .* limit of 25 MiB/);
    expect(await post(Readable.from([Buffer.from(body)]))).toMatch(/^413/);
    expect(await post(`{}${body.slice(3)}`)).toMatch(/^200/);
  });

  test("that is repeated after its work costs no request", async () => {
    const pull = await openFaulty(newRepository());
    await expectOneReview(pull);
    await eventually(() => expectIdle(app));
    const before = github.requests.length;
    await github.webhooks.send(github.webhooks.events.findLast(({ event }) => event === "pull_request"));
    await eventually(() => expectIdle(app));
    expect(github.requests.slice(before)).toEqual([]);
  });
});

describe("GitHub", () => {
  test("failing one request for good ends in a failed check that says why, and a re-run works", async () => {
    const repository = newRepository();
    github.faults.inject(matching(repository, "download"), { status: 500, message: "Out of order" }, Infinity);
    const pull = await openFaulty(repository);
    const failed = await pull.waitForCheck();
    expect([failed.conclusion, failed.output.summary]).toEqual(["failure", expect.stringMatching(/Out of order/)]);

    github.faults.clear();
    await repository.rerun(failed);
    expect((await pull.waitForCheck({ after: failed })).output.title).toBe("1 error");
  });

  test("being down for longer than the retries last loses no review", async () => {
    const repository = newRepository();
    const { id } = repository.installation;
    let failed = 0;
    let isOver = false;
    // It comes back between two attempts, each of which starts by reading the pull request.
    const isDown = ({ operation }) => !(isOver ||= ++failed > 30 && operation === "pulls/get");
    github.faults.inject((request) => request.installation === id && isDown(request), "502-before", Infinity);
    await expectOneReview(await openFaulty(repository));
  });

  test.for([
    ["primary", "pulls/get", { limit: "primary", seconds: 1 }],
    ["secondary", "pulls/create-review", { limit: "secondary", seconds: 4, status: 429 }],
  ])("sees no request before a %s limit is over", async ([, operation, limit]) => {
    const repository = newRepository();
    github.faults.inject(matching(repository, operation), limit);
    await expectOneReview(await openFaulty(repository));
    const faults = github.requests.filter(
      ({ installation, fault }) => installation === repository.installation.id && fault,
    );
    expect(faults.map(({ fault }) => fault)).toEqual([limit.limit]);
  });

  test("ending a token early costs nothing but a new one", async () => {
    const repository = newRepository();
    await expectOneReview(await openFaulty(repository));
    github.tokens.clear();
    await expectOneReview(await repository.openPull({ files: faulty("again") }));
  });

  test("granting a permission takes effect in the next job", async () => {
    const repository = newRepository();
    const { permissions } = repository.installation;
    await github.grant(repository.owner, { ...permissions, pull_requests: "read" });
    const quiet = await openFaulty(repository);
    await quiet.waitForCheck();
    expect(quiet.reviews).toEqual([]);
    await github.grant(repository.owner, permissions);
    await expectOneReview(await repository.openPull({ files: faulty("again") }));
  });
});

test("a cache that cannot be opened fails the check with the reason", async () => {
  const repository = newRepository();
  mkdirSync(dirname(folderOf(repository)), { recursive: true });
  writeFileSync(folderOf(repository), "");
  const { conclusion, output } = await (await openFaulty(repository)).waitForCheck();
  expect([conclusion, output.summary]).toEqual(["failure", expect.stringMatching(/cannot be used: ENOTDIR/)]);
});

describe("private code", () => {
  test("is fetched anew for each installation, even where the hashes are the same", async () => {
    const repositories = [newRepository(), newRepository()];
    for (const repository of repositories) await expectOneReview(await openFaulty(repository));
    expect(repositories.map((each) => github.requests.filter(matching(each, "download")).length)).toEqual([1, 1]);
  });

  test("is deleted with its repository or its installation, and no other is", async () => {
    const removed = newRepository();
    const repositories = [removed, github.createRepository(`${removed.owner}/sibling`, SHOP), newRepository()];
    for (const repository of repositories) await expectOneReview(await openFaulty(repository));
    await eventually(() => expectIdle(app));
    const folders = repositories.map(folderOf);
    await github.removeRepository(removed);
    expect(folders.map(existsSync)).toEqual([false, true, true]);
    await github.uninstall(removed.owner);
    expect(folders.map(existsSync)).toEqual([false, false, true]);
  });

  test("is not left behind by a job that was running at the uninstall, and that job ends", async () => {
    const repository = newRepository();
    const prefix = scopeOf(repository.installation.id);
    const hold = github.faults.hold(matching(repository, "download"), "after");
    await openFaulty(repository);
    await hold.reached;
    await github.uninstall(repository.owner);
    hold.release();
    await eventually(() => expectIdle(app));
    expect(readdirSync(join(app.dataDir, "cache-v1")).filter((name) => name.startsWith(prefix))).toEqual([]);
  });
});

test("a throttled installation holds up no other, and its jobs wait without failing", async () => {
  const throttled = newRepository();
  github.faults.inject(matching(throttled, "pulls/get"), { limit: "primary", seconds: 3000 });
  for (let i = 0; i < 6; i++) await throttled.openPull({ files: faulty(`f${i}`) });
  await expectOneReview(await openFaulty(newRepository()));
  await eventually(async () => expect((await get(app, "/metrics")).text).toContain('queue_depth{state="waiting"} 6'));
  expect(throttled.checkRuns).toEqual([]);
});

test("metrics and logs tell of the work, and hold no name, source, key or token", async () => {
  const repository = newRepository();
  github.faults.inject(matching(repository, "pulls/create-review"), "502-before");
  await expectOneReview(await repository.openPull({ files: faulty("trade_secret") }));
  const { guid } = github.webhooks.events.findLast(({ event }) => event === "pull_request");
  const messages = () => logOf(app).flatMap(({ delivery, msg }) => (delivery === guid ? [msg] : []));
  await eventually(() =>
    expect(messages()).toEqual(expect.arrayContaining(["webhook accepted", "job failed", "job finished"])),
  );

  const { text } = await get(app, "/metrics");
  for (const name of [
    "review_latency_seconds_count",
    "github_requests_total{.*}",
    "cache_hits_total",
    "findings_total{rule=.*}",
  ]) {
    expect(text).toMatch(new RegExp(`^headerbot_${name} [1-9]`, "m"));
  }
  expect(text).not.toMatch(/private-(owner|name)/);
  const secrets = [
    "trade_secret",
    "return side",
    "ghs_",
    github.app.webhookSecret,
    github.app.privateKey.split("\n")[1],
  ];
  expect(secrets.filter((secret) => app.log.includes(secret))).toEqual([]);
  expect([(await get(app, "/readyz")).status, (await get(app, "/other")).status]).toEqual([200, 404]);
});

test("every API request names the API's version", () => {
  const versions = github.requests.map(({ headers }) => headers["x-github-api-version"]);
  expect(new Set(versions)).toEqual(new Set(["2022-11-28"]));
});

test.for([
  ["no webhook secret", () => ({ WEBHOOK_SECRET: "" }), /WEBHOOK_SECRET is not set/],
  ["a port that is taken", () => ({ PORT: new URL(app.url).port }), /Cannot listen on HOST and PORT: .*EADDRINUSE/],
])("with %s, serve says so in one line and ends", async ([, env, message]) => {
  const place = { HOST: "127.0.0.1", HEADERBOT_DATA_DIR: scratchFolder() };
  const { status, stderr } = await runProgram(process.execPath, [HEADERBOT, "serve"], {
    ...appEnv(github),
    ...place,
    ...env(),
  });
  expect([status, stderr.trim().split("\n")]).toEqual([2, [expect.stringMatching(message)]]);
});
