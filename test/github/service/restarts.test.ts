import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { scopeOf } from "../../../src/github/service/housekeeping.js";
import { startRedis } from "../../../tools/soak/redis.js";
import { startApp, startGitHub } from "../../../tools/standin/index.js";
import { matching, SHOP } from "../../support/github-world.js";
import { eventually } from "../../support/concurrency.js";
import { has } from "../../support/programs.js";
import { expectIdle, expectOneReview, get, openFaulty, QUICK } from "../../support/service.js";

async function setUp(shared = {}) {
  const github = await startGitHub();
  onTestFinished(() => github.close());
  let owners = 0;
  const start = async (env = {}, options = {}) => {
    const app = await startApp(github, { env: { ...QUICK, ...shared, ...env }, ...options });
    onTestFinished(() => app.close());
    return app;
  };
  /** A pull request whose job is stuck at one request. */
  const stuckAt = async (operation, when) => {
    const repository = github.createRepository(`owner${++owners}/shop`, SHOP);
    const hold = github.faults.hold(matching(repository, operation), when);
    const pull = await openFaulty(repository);
    await hold.reached;
    return { pull, repository, release: hold.release };
  };
  return { github, start, stuckAt };
}

async function withRedis() {
  const redis = await startRedis();
  onTestFinished(() => redis.close());
  return { redis, ...(await setUp({ REDIS_URL: redis.url })) };
}

const KILL_POINTS = [
  ["pulls/get", "before"],
  ["download", "before"],
  ...["checks/create", "pulls/create-review", "checks/update"].flatMap((write) => [
    [write, "before"],
    [write, "after"],
  ]),
];

describe.for([
  ["the embedded queue", setUp, true],
  ["Redis", withRedis, has("redis-server")],
])("on %s", ([, setUpQueue, isAvailable]) => {
  test.skipIf(!isAvailable)("kill -9 before and after each step gives one review and one completed run", async () => {
    const { start, stuckAt } = await setUpQueue();
    // No stuck request may time out before the kill.
    const app = await start({ HEADERBOT_REQUEST_SECONDS: "600" });
    const stuck = await Promise.all(KILL_POINTS.map((point) => stuckAt(...point)));
    await app.restart();
    await eventually(() => expectIdle(app));
    for (const { pull } of stuck) await expectOneReview(pull);
  });

  test.skipIf(!isAvailable)("SIGTERM turns readiness off, finishes the running job and exits with 0", async () => {
    const { start, stuckAt } = await setUpQueue();
    const app = await start();
    const { pull, release } = await stuckAt("download", "before");
    const exited = app.stop();
    await eventually(async () => expect((await get(app, "/readyz")).status).toBe(503));
    release();
    expect(await exited).toBe(0);
    expect(pull.checkRuns.map(({ status }) => status)).toEqual(["completed"]);
    await expectOneReview(pull);
  });
});

test("a job that outlasts the drain, and a webhook that came while the App was down, are reviewed after the start", async () => {
  const { github, start, stuckAt } = await setUp();
  const app = await start({ HEADERBOT_DRAIN_SECONDS: "0" });
  const { pull } = await stuckAt("download", "before");
  expect(await app.stop()).toBe(0);
  const missed = await openFaulty(github.createRepository("late/shop", SHOP));
  expect(github.webhooks.deliveries.at(-1).status).toBe(0);

  github.faults.inject("apps/list-webhook-deliveries", "cut", 4);
  github.faults.inject("apps/redeliver-webhook-delivery", "502-before");
  await app.start();
  await expectOneReview(pull);
  await expectOneReview(missed);
});

test("a job past its time limit fails its check, and the limit is named", async () => {
  const { start, stuckAt } = await setUp();
  await start({ HEADERBOT_JOB_SECONDS: "3" });
  const { pull } = await stuckAt("pulls/get", "before");
  const { conclusion, output } = await pull.waitForCheck();
  expect([conclusion, output.summary]).toEqual(["failure", expect.stringContaining("3 s (HEADERBOT_JOB_SECONDS)")]);
});

describe.skipIf(!has("redis-server"))("a fleet", () => {
  test("shares the jobs of a receiver, and every worker deletes removed data, even one that was down", async () => {
    const { github, start } = await withRedis();
    const receiver = await start({ HEADERBOT_ROLE: "receiver" });
    const repository = github.createRepository("acme/shop", SHOP);
    const startWorker = () => start({ HEADERBOT_ROLE: "worker" }, { receives: false });
    const first = await openFaulty(repository);
    expect((await get(receiver, "/metrics")).text).toContain('queue_depth{state="waiting"} 1');

    const down = await startWorker();
    await expectOneReview(first);
    await down.stop();
    const up = await startWorker();
    await expectOneReview(await repository.openPull({ head: first.head, files: { "README.md": "Another\n" } }));
    await eventually(() => expectIdle(receiver));

    const scope = scopeOf(repository.installation.id, repository.id);
    const stored = () => [receiver, down, up].map(({ dataDir }) => existsSync(join(dataDir, "cache-v1", scope)));
    expect(stored()).toEqual([false, true, true]);
    await github.uninstall("acme");
    await eventually(() => expect(stored()).toEqual([false, true, false]));
    await down.start();
    await eventually(() => expect(stored()).toEqual([false, false, false]));
  });

  test("acknowledges no webhook that it could not store, and is not ready meanwhile", async () => {
    const { github, redis, start } = await withRedis();
    const app = await start();
    await redis.kill();
    const pull = await openFaulty(github.createRepository("acme/shop", SHOP));
    expect(github.webhooks.deliveries.at(-1).status).toBe(503);
    expect([(await get(app, "/readyz")).status, (await get(app, "/healthz")).status]).toEqual([503, 200]);

    await redis.start();
    await eventually(async () => expect((await get(app, "/readyz")).status).toBe(200));
    await github.webhooks.send(github.webhooks.events.at(-1));
    await expectOneReview(pull);
  });
});
