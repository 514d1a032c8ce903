import { expect } from "vitest";
import { faulty } from "./github-world.js";

/** No pauses, and every log line. */
export const QUICK = { HEADERBOT_WRITE_PAUSE_MS: "0", HEADERBOT_BACKOFF_MS: "5", LOG_LEVEL: "trace" };

export const openFaulty = (repository) => repository.openPull({ files: faulty("twice") });

export async function expectOneReview(pull) {
  const run = await pull.waitForCheck();
  expect(run.output.title).toBe("1 error");
  expect([pull.checkRuns, run.annotations, pull.reviews, pull.comments].map((list) => list.length)).toEqual([
    1, 1, 1, 1,
  ]);
}

export const get = (app, path) =>
  fetch(app.url + path).then(async (response) => ({ status: response.status, text: await response.text() }));

export const logOf = (app) =>
  app.log
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

export const expectIdle = async (app) =>
  expect((await get(app, "/metrics")).text).toMatch(/state="waiting"} 0\n.*state="running"} 0\n/);
