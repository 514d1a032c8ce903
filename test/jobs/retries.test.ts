import { expect, test } from "vitest";
import { freshJob } from "../../src/jobs/queue.js";
import { MAX_CRASHES, MAX_FAILURES, tryJob } from "../../src/jobs/retries.js";

const fail = (message) => () => Promise.reject(new Error(message));

/** Follows the verdicts as a queue would, with no waiting. */
async function play({ run, giveUp = () => {}, blockedFor = () => 0, signal = () => ({}), ...fields }) {
  const seen = { runs: 0, reasons: [], delays: [] };
  let job = { ...freshJob({ id: "a", key: "k", group: "g", payload: {} }), ...fields };
  const attempt = {
    run: async () => run(++seen.runs),
    giveUp: async (why) => giveUp(seen.reasons.push(why)),
    blockedFor: async () => blockedFor(seen),
    explain: ({ message }) => ({ why: message, isFatal: message === "fatal" }),
    report() {},
  };
  while (seen.delays.length < 200) {
    const lease = {
      get signal() {
        return signal(seen);
      },
    };
    const verdict = await tryJob(job, lease, attempt, 100);
    if (verdict === "done") return seen;
    seen.delays.push(verdict.delayMs);
    job = { ...job, history: verdict.history };
  }
  throw new Error("The job never ended");
}

test("a job that keeps failing backs off, and is given up with the reason", async () => {
  const { runs, reasons, delays } = await play({ run: fail("502") });
  expect([runs, reasons]).toEqual([MAX_FAILURES, ["502"]]);
  expect(delays.map((ms) => Math.round(Math.log2(ms / 100)) + 0)).toEqual([0, 1, 2, 3, 4, 5, 6]);
});

test("a fatal error is not tried again, but giving up is", async () => {
  const seen = await play({ run: fail("fatal"), giveUp: (tries) => tries < 30 && fail("502")() });
  expect([seen.runs, seen.reasons.length, seen.reasons.at(-1)]).toEqual([1, 30, "fatal"]);
  expect(Math.min(...seen.delays)).toBeGreaterThan(0);
});

test("an outage that outlasts the retries still ends in the review", async () => {
  const { runs } = await play({ run: (runs) => runs < 40 && fail("down")(), giveUp: fail("down") });
  expect(runs).toBe(40);
});

test("giving up stops once GitHub has marked the check as stale", async () => {
  const { reasons } = await play({ run: fail("fatal"), giveUp: fail("403"), queuedAt: Date.now() - 15 * 86_400_000 });
  expect(reasons).toHaveLength(1);
});

test("rate limits and interruptions use up no attempt", async () => {
  const run = (runs) => runs <= 20 && fail("stopped")();
  const hasJustFailed = ({ runs, delays }) => runs > delays.length;
  expect(await play({ run, blockedFor: (seen) => (hasJustFailed(seen) ? 7000 : 0) })).toEqual({
    runs: 21,
    reasons: [],
    delays: Array(20).fill(7000),
  });
  expect(await play({ run, signal: (seen) => ({ aborted: hasJustFailed(seen) }) })).toMatchObject({
    runs: 21,
    reasons: [],
  });
});

test("a job does not start while its installation is limited", async () => {
  const seen = await play({ run() {}, blockedFor: ({ delays }) => (delays.length === 0 ? 9000 : 0) });
  expect(seen).toEqual({ runs: 1, reasons: [], delays: [9000] });
});

test("a job runs at once after a crash, pauses after several, and is given up unrun after too many", async () => {
  expect(await play({ run() {}, crashes: 1 })).toEqual({ runs: 1, reasons: [], delays: [] });
  expect(await play({ run() {}, crashes: 21 })).toEqual({ runs: 1, reasons: [], delays: [expect.any(Number)] });
  expect(await play({ run() {}, crashes: MAX_CRASHES })).toMatchObject({
    runs: 0,
    reasons: [expect.stringMatching(/died 50 times/)],
  });
});
