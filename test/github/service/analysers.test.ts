import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { PermanentError } from "../../../src/github/review/task.js";
import { AnalyserPool } from "../../../src/github/service/analysers/pool.js";
import { eventually, gate } from "../../support/concurrency.js";

const folder = mkdtempSync(join(tmpdir(), "headerbot-test-"));
const script = join(folder, "analyser.mjs");
const entryPoints = [join(import.meta.dirname, "unruly-analyser.ts")];
beforeAll(() => build({ entryPoints, outfile: script, bundle: true, format: "esm", platform: "node" }));
afterAll(() => rmSync(folder, { recursive: true }));

const order = (head) => ({ dataDir: folder, scope: "scope", request: { head } });
const isLinux = process.platform === "linux";

/** A zombie has ended too. */
function isRunning(pid) {
  try {
    return !/^State:\s*Z/m.test(readFileSync(`/proc/${pid}/status`, "utf8"));
  } catch {
    return false;
  }
}

function openPool(size, options = {}) {
  const deaths = [];
  const onDeath = (cause) => deaths.push(cause);
  const pool = new AnalyserPool(size, { script, memoryMb: 1024, timeMs: 100_000, onResult() {}, onDeath, ...options });
  const ending = new AbortController();
  onTestFinished(() => (ending.abort(), pool.close()));
  const run = (head, { group = "g", signal = ending.signal, onProgress = () => {} } = {}) =>
    pool.run(group, order(head), onProgress, signal);
  return { run, deaths };
}

test("a process is used again, and gets no credentials", async () => {
  vi.stubEnv("PRIVATE_KEY", "secret");
  onTestFinished(() => vi.unstubAllEnvs());
  const { run } = openPool(2);
  const [first, second] = [await run("fine"), await run("fine")];
  expect(second.pid).toBe(first.pid);
  expect(first.pid).not.toBe(process.pid);
  expect(first.env).not.toHaveProperty("PRIVATE_KEY");
});

test.each([
  ["throw", "a fault in a rule"],
  ["crash", "the analysis process crashed (SIGKILL)"],
])("a %s costs one attempt of that job alone", async (head, message) => {
  const { run } = openPool(1);
  const [bad, next] = await Promise.allSettled([run(head), run("fine")]);
  expect(bad.reason.message).toBe(message);
  expect(bad.reason).not.toBeInstanceOf(PermanentError);
  expect(next.status).toBe("fulfilled");
});

test("a hang ends at the time limit, which is named", async () => {
  const { run, deaths } = openPool(1, { timeMs: 500 });
  await expect(run("hang")).rejects.toStrictEqual(
    new PermanentError("the analysis went over its limit of 0.5 s (HEADERBOT_ANALYSIS_SECONDS)"),
  );
  expect(deaths).toEqual(["time"]);
});

test.for(["heap", "buffers"])("too much memory in %s ends the job, and the limit is named", async (head, { skip }) => {
  skip(head === "buffers" && !isLinux);
  const { run, deaths } = openPool(1, { memoryMb: 200 });
  await expect(run(head)).rejects.toStrictEqual(
    new PermanentError("the analysis went over its limit of 200 MB of memory (HEADERBOT_ANALYSER_MB)"),
  );
  expect(deaths).toEqual(["memory"]);
  await expect(run("fine")).resolves.toHaveProperty("pid");
});

test.skipIf(!isLinux)("one installation cannot take every process, and an abort frees its own", async () => {
  const { run } = openPool(2);
  const controller = new AbortController();
  const stuck = gate();
  const options = { group: "huge", signal: controller.signal, onProgress: stuck.open };
  const hangs = Promise.allSettled([run("hang", options), run("hang", options), run("hang", options)]);
  const pid = await stuck.opened;
  await expect(run("fine", { group: "small" })).resolves.toHaveProperty("pid");

  controller.abort(new Error("superseded"));
  expect((await hangs).map(({ reason }) => reason.message)).toEqual(Array(3).fill("superseded"));
  await eventually(() => expect(isRunning(pid)).toBe(false));
  await expect(run("fine", { group: "huge" })).resolves.toHaveProperty("pid");
});

test.skipIf(!isLinux)("a stuck process does not outlive a parent that was killed", async () => {
  const parentScript = join(folder, "parent.cjs");
  writeFileSync(
    parentScript,
    `const child = require("node:child_process").fork(${JSON.stringify(script)});
     child.on("message", ({ done }) => process.send(done)).send(${JSON.stringify(order("hang"))});`,
  );
  const parent = fork(parentScript, { execArgv: [] });
  const [pid] = await once(parent, "message");
  expect(isRunning(pid)).toBe(true);
  parent.kill("SIGKILL");
  await eventually(() => expect(isRunning(pid)).toBe(false));
});
