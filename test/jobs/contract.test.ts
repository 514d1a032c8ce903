import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { Redis } from "ioredis";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { startRedis } from "../../tools/soak/redis.js";
import { has } from "../support/programs.js";
import { openQueue } from "../support/open-queue.js";
import { eventually, gate, startScript } from "../support/concurrency.js";
import { scratchFolder } from "../support/scratch.js";

const STUCK_WORKER = new URL("stuck-worker.ts", import.meta.url);
const job = (id, key = id, group = "g", payload = {}) => ({ id, key, group, payload });

async function open(place) {
  const errors = [];
  const queue = await openQueue(place, (error) => errors.push(error));
  let closed;
  const close = () => (closed ??= queue.close());
  onTestFinished(close);
  const started = [];
  const consume = (handle = () => {}, options = {}) =>
    queue.consume({
      ...{ concurrency: 4, groupConcurrency: 4, canRead: () => true, supersedes: () => false, ...options },
      async handle(job, lease) {
        started.push(job.id);
        return (await handle(job, lease)) ?? "done";
      },
    });
  const emptied = () =>
    eventually(async () => expect(await queue.stats()).toEqual({ waiting: 0, running: 0, oldestQueuedAt: undefined }));
  return { queue, board: queue.board, errors, started, consume, emptied, close };
}

/** A handler that takes a moment, and counts the most jobs that ever ran at once for a key and for a group. */
function overlapCounter() {
  const now = {};
  const most = { key: 0, group: 0 };
  const handle = async (job) => {
    for (const kind of ["key", "group"])
      most[kind] = Math.max(most[kind], (now[job[kind]] = (now[job[kind]] ?? 0) + 1));
    await new Promise((resolve) => setTimeout(resolve, 10));
    for (const kind of ["key", "group"]) now[job[kind]]--;
  };
  return { most, handle };
}

function contract(newPlace) {
  test("hands a job over whole, and forgets it when it is done", async () => {
    const { queue, consume, emptied, errors } = await open(newPlace());
    const seen = [];
    consume((job) => void seen.push(job));
    await queue.add(job("a", "key", "group", { text: "é\n" }));
    await emptied();
    expect(seen).toMatchObject([{ ...job("a", "key", "group", { text: "é\n" }), version: 1, crashes: 0 }]);
    expect(errors).toEqual([]);
  });

  test("ignores an id that is queued or running, and takes it again afterwards", async () => {
    const { queue, consume, started, emptied } = await open(newPlace());
    await Promise.all([queue.add(job("a")), queue.add(job("a"))]);
    const end = gate();
    consume(() => end.opened);
    await eventually(() => expect(started).toEqual(["a"]));
    await queue.add(job("a"));
    end.open();
    await emptied();
    expect(started).toEqual(["a"]);
    await queue.add(job("a"));
    await eventually(() => expect(started).toEqual(["a", "a"]));
  });

  test("runs one job at a time for a key, and caps a group", async () => {
    const { queue, consume, started, emptied } = await open(newPlace());
    for (let i = 0; i < 24; i++) await queue.add(job(`j${i}`, `key-${Math.floor(i / 6)}`));
    const { most, handle } = overlapCounter();
    consume(handle, { concurrency: 8, groupConcurrency: 2 });
    await emptied();
    expect(new Set(started).size).toBe(24);
    expect(started).toHaveLength(24);
    expect(most.key).toBe(1);
    expect(most.group).toBeLessThanOrEqual(2);
  });

  test("a group with a long line of stuck jobs does not hold up another", async () => {
    const { queue, consume, started, emptied } = await open(newPlace());
    for (let i = 0; i < 20; i++) await queue.add(job(`big${i}`, `big${i}`, "big"));
    await queue.add(job("small", "small", "small"));
    const end = gate();
    consume(({ group }) => (group === "big" ? end.opened : undefined), { concurrency: 3, groupConcurrency: 2 });
    await eventually(() => expect([...started].sort()).toEqual(["big0", "big1", "small"]));
    end.open();
    await emptied();
    expect(started).toHaveLength(21);
  });

  test("a delayed job frees its key, and keeps its delay and history over a restart", async () => {
    const place = newPlace();
    const first = await open(place);
    const history = { failures: 3, pausedCrashes: 0 };
    first.consume(({ id }) => (id === "other" ? "done" : { delayMs: 3_600_000, history }));
    await first.queue.add(job("late", "key"));
    await first.queue.add(job("other", "key"));
    await eventually(() => expect(first.started).toEqual(["late", "other"]));
    await first.queue.drain(60_000);
    await first.close();

    const second = await open(place);
    const histories = [];
    second.consume((job) => (histories.push(job.history) === 1 ? { delayMs: 20, history } : "done"));
    await second.queue.add(job("soon", "key"));
    await eventually(() => expect(histories).toEqual([{ failures: 0, pausedCrashes: 0 }, history]));
    expect(second.started).toEqual(["soon", "soon"]);
  });

  test("a newer job aborts a running one with its key only, which then runs again before it", async () => {
    const { queue, consume, started, emptied } = await open(newPlace());
    const signals = {};
    const end = gate();
    const handle = async ({ id, history }, { signal }) => {
      if (signals[id] || id === "new") return "done";
      signals[id] = signal;
      await Promise.race([end.opened, once(signal, "abort")]);
      return signal.aborted ? { delayMs: 0, history } : "done";
    };
    consume(handle, { supersedes: (newer, running) => newer.push > running.push });
    await queue.add(job("old", "key", "g", { push: 1 }));
    await queue.add(job("unrelated", "other", "g", { push: 1 }));
    await eventually(() => expect(started).toHaveLength(2));
    await queue.add(job("new", "key", "g", { push: 2 }));
    await eventually(() => expect(started.slice(2)).toEqual(["old", "new"]));
    expect([signals.old.aborted, signals.unrelated.aborted]).toEqual([true, false]);
    end.open();
    await emptied();
  });

  test("a drain finishes the running job and starts no other", async () => {
    const place = newPlace();
    const first = await open(place);
    const end = gate();
    first.consume(() => end.opened, { concurrency: 1 });
    for (const id of ["a", "b"]) await first.queue.add(job(id));
    await eventually(() => expect(first.started).toEqual(["a"]));
    const drained = first.queue.drain(60_000);
    end.open();
    await drained;
    await first.close();
    expect(first.started).toEqual(["a"]);

    const second = await open(place);
    second.consume();
    await second.emptied();
    expect(second.started).toEqual(["b"]);
  });

  test("a drain that runs out of time aborts, and that is no crash", async () => {
    const place = newPlace();
    const first = await open(place);
    first.consume(({ history }, { signal }) => once(signal, "abort").then(() => ({ delayMs: 0, history })));
    await first.queue.add(job("a"));
    await eventually(() => expect(first.started).toEqual(["a"]));
    await first.queue.drain(1);
    await first.close();

    const second = await open(place);
    const crashes = [];
    second.consume((job) => void crashes.push(job.crashes));
    await second.emptied();
    expect(crashes).toEqual([0]);
  });

  test("after kill -9, every job runs, and the one that was running counts a crash", async () => {
    const place = newPlace();
    await (await startScript(STUCK_WORKER, JSON.stringify(place))).kill();
    const { consume, emptied } = await open(place);
    const crashes = {};
    consume((job) => void (crashes[job.id] = job.crashes));
    await emptied();
    expect(crashes).toEqual({ started: 1, waiting: 0 });
  });

  test("a job in an unknown format is kept, and not run", async () => {
    const { queue, consume, started, errors } = await open(newPlace());
    consume(undefined, { canRead: ({ version }) => version === 1 });
    await queue.add(job("future", "key", "g", { version: 2 }));
    await queue.add(job("present", "key", "g", { version: 1 }));
    await eventually(async () => expect(await queue.stats()).toMatchObject({ waiting: 1, running: 0 }));
    expect(started).toEqual(["present"]);
    expect(errors[0].message).toMatch(/future has the format of another release/);
  });

  test("a handler that throws loses no job", async () => {
    const { queue, consume, started, emptied, errors } = await open(newPlace());
    consume(() => (started.length === 1 ? Promise.reject(new Error("broken")) : "done"));
    await queue.add(job("a"));
    await emptied();
    expect(started).toEqual(["a", "a"]);
    expect(errors).toMatchObject([{ message: "broken" }]);
  });

  test("tells depth and age", async () => {
    const { queue, consume } = await open(newPlace());
    const end = gate();
    let queuedAt;
    for (const id of ["a", "b", "c"]) await queue.add(job(id));
    expect(await queue.stats()).toMatchObject({ waiting: 3, running: 0, oldestQueuedAt: expect.any(Number) });
    consume((job) => ((queuedAt ??= job.queuedAt), end.opened), { concurrency: 1 });
    await eventually(async () =>
      expect(await queue.stats()).toEqual({ waiting: 2, running: 1, oldestQueuedAt: queuedAt }),
    );
    end.open();
  });

  test("holds only grow, end by themselves and outlive the process, as notices do", async () => {
    const place = newPlace();
    const { board, close } = await open(place);
    let announced = 0;
    board.onPost(() => announced++);
    await board.post("notice");
    await board.hold("long", 3_600_000);
    await board.hold("long", 1);
    expect((await Promise.all([board.claim("turn", 3_600_000), board.claim("turn", 1)])).sort()).toEqual([false, true]);
    await board.hold("brief", 5);
    await eventually(async () => expect([await board.heldFor("brief"), announced]).toEqual([0, 1]));
    await close();

    const second = await open(place);
    expect(await second.board.heldFor("long")).toBeGreaterThan(3_000_000);
    expect([...(await second.board.notices()).keys()]).toEqual(["notice"]);
  });
}

describe("the embedded queue", () => {
  const newPlace = () => ({ dataDir: scratchFolder() });
  contract(newPlace);

  test("refuses a second process, and names the first", async () => {
    const place = newPlace();
    const { pid } = await startScript(STUCK_WORKER, JSON.stringify(place));
    await expect(open(place)).rejects.toThrow(`process ${pid} is using it. Set REDIS_URL`);
  });

  test("groups take turns", async () => {
    const { queue, consume, started, emptied } = await open(newPlace());
    for (const id of ["a1", "a2", "a3", "b1", "b2", "c1"]) await queue.add(job(id, id, id[0]));
    consume(undefined, { concurrency: 1 });
    await emptied();
    expect(started).toEqual(["a1", "b1", "c1", "a2", "b2", "a3"]);
  });
});

describe.skipIf(!has("redis-server"))("the queue on Redis", () => {
  let server;
  beforeAll(async () => void (server = await startRedis()));
  afterAll(() => server.close());
  const newPlace = () => ({ url: server.url, namespace: randomUUID() });
  contract(newPlace);

  test("keys and caps hold across workers, and no job leaves a key behind", async () => {
    const place = newPlace();
    const workers = [await open(place), await open(place), await open(place)];
    const { most, handle } = overlapCounter();
    for (const worker of workers) worker.consume(handle, { concurrency: 2, groupConcurrency: 2 });
    await Promise.all(Array.from({ length: 30 }, (_, i) => workers[0].queue.add(job(`j${i}`, `key-${i % 3}`))));
    await workers[0].emptied();
    expect(workers.flatMap(({ started }) => started)).toHaveLength(30);
    expect(most.key).toBe(1);
    expect(most.group).toBeLessThanOrEqual(2);

    const redis = new Redis(server.url);
    onTestFinished(() => redis.disconnect());
    expect((await redis.keys(`${place.namespace}:*`)).filter((key) => /running|parked|started|:j\d/.test(key))).toEqual(
      [],
    );
  });

  test("a worker whose lease has ended is stopped before it writes", async () => {
    const place = newPlace();
    const { queue, consume } = await open(place);
    const redis = new Redis(server.url);
    onTestFinished(() => redis.disconnect());
    const result = gate();
    consume(async (_, lease) => {
      await lease.confirm();
      await redis.del(`${place.namespace}:v1:running:g`);
      result.open([await lease.confirm().catch(String), lease.signal.aborted]);
    });
    await queue.add(job("a"));
    expect(await result.opened).toEqual(["Error: The lease on the job has ended.", true]);
  });

  test("while Redis is away, adding fails; afterwards, nothing is lost", async () => {
    const place = newPlace();
    const { queue, consume, started, emptied } = await open(place);
    await queue.add(job("before"));
    await server.kill();
    await eventually(() => expect(queue.isReady()).toBe(false));
    await expect(queue.add(job("during"))).rejects.toThrow();
    await expect(open(place)).rejects.toThrow(/Redis cannot be reached at REDIS_URL: connect ECONNREFUSED/);
    consume();
    await server.start();
    await eventually(() => queue.add(job("after")));
    await emptied();
    expect([...started].sort()).toEqual(["after", "before"]);
  });
});
