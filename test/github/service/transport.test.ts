import { once } from "node:events";
import { createServer } from "node:http";
import { Octokit } from "@octokit/rest";
import { describe, expect, onTestFinished, test } from "vitest";
import { Pacer } from "../../../src/github/service/client/pacer.js";
import { findLimit } from "../../../src/github/service/client/rate-limits.js";
import { createTransport } from "../../../src/github/service/client/transport.js";
import { isRefusal } from "../../../src/sources/github/api.js";
import { openQueue } from "../../support/open-queue.js";
import { eventually, gate } from "../../support/concurrency.js";
import { scratchFolder } from "../../support/scratch.js";

const JSON_TYPE = { "content-type": "application/json" };
const json =
  (status, body = {}, headers = {}) =>
  (response) =>
    response.writeHead(status, { ...JSON_TYPE, ...headers }).end(JSON.stringify(body));
const ok = json(200, ["whole"]);
const FAILURES = {
  "a 502": json(502),
  "a dropped connection": (response) => response.destroy(),
  "a cut body": (response) => response.writeHead(200, JSON_TYPE).write("[", () => response.destroy()),
  "half a body that ends cleanly": (response) => response.writeHead(200, JSON_TYPE).end('["who'),
  "an empty body": (response) => response.writeHead(200, JSON_TYPE).end(),
};

/** A server that gives these answers in turn, and the last one from then on. */
async function serve(...answers) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push({ headers: request.headers, at: Date.now() });
    request.resume().on("end", () => (answers.length > 1 ? answers.shift() : answers[0])(response));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const queue = await openQueue({ dataDir: scratchFolder() }, console.error);
  onTestFinished(() => (server.close().closeAllConnections(), queue.close()));

  const counter = { inc() {} };
  const client = ({ caller = "1", writePauseMs = 0, ...options } = {}) => {
    const pacer = new Pacer(queue.board, caller, writePauseMs);
    const fetch = createTransport({
      pacer,
      metrics: { requests: counter, rateLimits: counter },
      requestMs: 60_000,
      ...options,
    });
    const baseUrl = `http://127.0.0.1:${server.address().port}/api/v3`;
    const octokit = new Octokit({ baseUrl, request: { fetch }, log: { debug() {}, info() {}, warn() {}, error() {} } });
    return { octokit, pacer, read: () => octokit.request("GET /thing"), write: () => octokit.request("POST /thing") };
  };
  return { requests, client };
}

describe.each(Object.entries(FAILURES))("after %s", (_, failure) => {
  test("a read is repeated, and never taken for an empty list", async () => {
    const { client } = await serve(failure, ok, failure);
    expect(await client().octokit.paginate("GET /thing")).toEqual(["whole"]);
    await expect(client().octokit.paginate("GET /thing")).rejects.toMatchObject({
      status: expect.toBeOneOf([500, 502]),
    });
  });

  test("a write and a mutation are sent once", async () => {
    const { client, requests } = await serve(failure);
    await expect(client().write()).rejects.toThrow();
    await expect(client().octokit.graphql("\n  mutation Fix { commit }")).rejects.toThrow();
    expect(requests).toHaveLength(2);
  });
});

test("a GraphQL query is a read: it is repeated, and waits for no turn", async () => {
  const { client, requests } = await serve(ok, json(502), json(200, { data: { a: 1 } }));
  const { octokit, write } = client({ writePauseMs: 3_600_000 });
  await write();
  expect(await octokit.graphql("query { a }")).toEqual({ a: 1 });
  expect(requests.map(({ headers }) => headers["x-github-api-version"])).toEqual(Array(3).fill("2022-11-28"));
});

test("a refusal reaches the job at once", async () => {
  const { client, requests } = await serve(json(403, { message: "Resource not accessible by integration" }));
  expect(
    isRefusal(
      await client()
        .read()
        .catch((error) => error),
    ),
  ).toBe(true);
  expect(requests).toHaveLength(1);
});

test.each([
  ["before the headers", () => {}],
  ["in the body", (response) => response.writeHead(200, JSON_TYPE).write("[")],
])("silence %s ends a request", async (_, answer) => {
  const { client } = await serve(answer);
  await expect(client({ requestMs: 50 }).read()).rejects.toThrow("GitHub was silent for 0.05 s");
});

test("a tarball is streamed, and a stall in it is an error", async () => {
  const { client } = await serve((response) => response.writeHead(200).write("first part"));
  const { octokit } = client({ requestMs: 250 });
  const request = { parseSuccessResponseBody: false };
  const { data } = await octokit.rest.repos.downloadTarballArchive({ owner: "o", repo: "r", ref: "main", request });
  const reader = data.getReader();
  expect(Buffer.from((await reader.read()).value).toString()).toBe("first part");
  await expect(reader.read()).rejects.toThrow("GitHub was silent");
});

test("a token that is refused is replaced once", async () => {
  const { client, requests } = await serve(json(401), ok, json(401));
  const { write } = client({ token: async (refused) => (refused ? "new" : "old") });
  await write();
  expect(requests.map(({ headers }) => headers.authorization)).toEqual(["token old", "token new"]);
  await expect(write()).rejects.toThrow("does not accept the installation's token");
});

test("a short rate limit is waited out, and the refused write is sent again", async () => {
  const { client, requests } = await serve(json(429, {}, { "retry-after": "1" }), ok);
  await client().write();
  expect(requests[1].at).toBeGreaterThanOrEqual(requests[0].at + 1000);
});

test("a long rate limit stops every client of that installation, and no other", async () => {
  const { client, requests } = await serve(json(403, {}, { "retry-after": "600" }), ok);
  const error = await client()
    .write()
    .catch((error) => error);
  expect([error.message, isRefusal(error)]).toEqual([expect.stringMatching(/rate limit holds/), false]);
  await expect(client().read()).rejects.toThrow(/rate limit holds/);
  expect(requests).toHaveLength(1);
  expect((await client({ caller: "2" }).read()).data).toEqual(["whole"]);
});

test("the last request of the quota is served, and the next is not sent", async () => {
  const spent = { "x-ratelimit-remaining": "0", "x-ratelimit-reset": `${Math.floor(Date.now() / 1000) + 900}` };
  const { client, requests } = await serve(json(200, ["last"], spent));
  expect((await client().read()).data).toEqual(["last"]);
  await expect(client().read()).rejects.toThrow(/rate limit holds/);
  expect(requests).toHaveLength(1);
});

test("an installation's writes keep their pause over several clients, and another installation's do not wait", async () => {
  const { client, requests } = await serve(ok);
  await client({ caller: "slow", writePauseMs: 3_600_000 }).write();
  const paced = client({ writePauseMs: 100 });
  await paced.write();
  await paced.write();
  await client({ writePauseMs: 100 }).write();
  expect(requests[2].at).toBeGreaterThanOrEqual(requests[1].at + 100);
  expect(requests[3].at).toBeGreaterThanOrEqual(requests[2].at + 100);
});

test("the oldest job gets the next turn to write", async () => {
  const queue = await openQueue({ dataDir: scratchFolder() }, console.error);
  onTestFinished(() => queue.close());
  const pacer = new Pacer(queue.board, "1", 20);
  const served = [];
  await Promise.all(
    [9, 3, 1, 2].map((queuedAt) => pacer.waitForTurnToWrite(queuedAt).then(() => served.push(queuedAt))),
  );
  expect(served.filter((queuedAt) => queuedAt !== 9)).toEqual([1, 2, 3]);
});

test("an abort lets a write in flight finish, and starts no other request", async () => {
  const release = gate();
  const { client, requests } = await serve((response) => release.opened.then(() => ok(response)));
  const controller = new AbortController();
  const { read, write } = client({ lease: { signal: controller.signal, async confirm() {} } });
  const [writing, reading] = [write(), read()];
  await eventually(() => expect(requests).toHaveLength(2));
  controller.abort(new Error("superseded"));
  await expect(reading).rejects.toThrow("superseded");
  release.open();
  expect((await writing).status).toBe(200);
  await expect(write()).rejects.toThrow("superseded");
  expect(requests).toHaveLength(2);
});

test("a job that has lost its lease writes nothing", async () => {
  const { client, requests } = await serve(ok);
  const lease = { signal: new AbortController().signal, confirm: () => Promise.reject(new Error("lease lost")) };
  await expect(client({ lease }).write()).rejects.toThrow("lease lost");
  expect(requests).toEqual([]);
});

const NOON = "Thu, 01 Jan 2015 12:00:00 GMT";
const spent = { date: NOON, "x-ratelimit-remaining": "0", "x-ratelimit-reset": `${Date.parse(NOON) / 1000 + 120}` };
const secondary = { message: "You have exceeded a secondary rate limit" };
test.each([
  ["retry-after, before the reset", 403, { ...spent, "retry-after": "7" }, {}, 0, 7000],
  ["retry-after as a date", 429, { date: NOON, "retry-after": "Thu, 01 Jan 2015 12:00:30 GMT" }, {}, 0, 30_000],
  ["the reset, by GitHub's clock", 403, spent, {}, 0, 120_000],
  ["a minute when no time is named", 403, {}, secondary, 0, 60_000],
  ["longer each time", 429, {}, {}, 2, 240_000],
  ["GraphQL's 200", 200, spent, { errors: [{ type: "RATE_LIMITED" }] }, 0, 120_000],
  ["nothing for a file that speaks of limits", 200, {}, { data: { errors: "RATE_LIMITED" } }, 0, undefined],
  ["nothing for a missing permission", 403, { "x-ratelimit-remaining": "9" }, { message: "No" }, 0, undefined],
])("waits: %s", (_, status, headers, body, strikes, waitMs) => {
  const answer = { response: new Response(null, { status, headers }), text: JSON.stringify(body) };
  expect(findLimit(answer, status === 200, strikes)).toEqual(waitMs && { isRefused: true, waitMs });
});
