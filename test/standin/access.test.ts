import { createHmac, sign } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { describe, expect, onTestFinished, test } from "vitest";
import { tokenClient } from "../../src/github/setup/token-client.js";
import { generatePrivateKey } from "../../tools/standin/model/accounts.js";
import { SHOP, shopWith } from "../support/standin.js";

function asApp(github, { key = github.app.privateKey, seconds = 540 } = {}) {
  const now = Math.floor(Date.now() / 1000);
  const parts = [{ alg: "RS256" }, { iss: github.app.id, iat: now - 30, exp: now + seconds }];
  const signed = parts.map((part) => Buffer.from(JSON.stringify(part)).toString("base64url")).join(".");
  return tokenClient(github.apiUrl, `${signed}.${sign("sha256", Buffer.from(signed), key).toString("base64url")}`).rest
    .apps;
}

const statusOf = (request) =>
  request.then(
    ({ status }) => status,
    ({ status }) => status,
  );

test("checks the App's JWT", async () => {
  const { github, rest } = await shopWith({ a: "a" });
  const callers = [
    asApp(github),
    asApp(github, { key: generatePrivateKey() }),
    asApp(github, { seconds: -1 }),
    asApp(github, { seconds: 700 }),
    rest.apps,
  ];
  expect(await Promise.all(callers.map((apps) => statusOf(apps.getAuthenticated())))).toEqual([
    200, 401, 401, 401, 401,
  ]);
});

test("a token has its installation's repositories and the permissions that were asked for, until the uninstall", async () => {
  const { github, repository } = await shopWith({ a: "a" });
  const other = github.createRepository("other/secret", { b: "b" });
  const request = { installation_id: repository.installation.id, permissions: { contents: "read" } };
  const { rest } = tokenClient(github.apiUrl, (await asApp(github).createInstallationAccessToken(request)).data.token);
  expect(await statusOf(rest.git.getTree({ ...SHOP, tree_sha: "main" }))).toBe(200);
  expect(await statusOf(rest.git.getTree({ ...SHOP, tree_sha: other.tip() }))).toBe(404);
  expect(await statusOf(rest.repos.get({ owner: "other", repo: "secret" }))).toBe(404);
  expect(await statusOf(rest.git.createBlob({ ...SHOP, content: "c" }))).toBe(403);
  expect(
    await statusOf(asApp(github).createInstallationAccessToken({ ...request, permissions: { issues: "read" } })),
  ).toBe(422);
  await github.uninstall("acme");
  expect(await statusOf(rest.repos.get(SHOP))).toBe(401);
});

test("signs a webhook, records its failure, and redelivers it under the same guid", async () => {
  const { github, repository } = await shopWith({ a: "a" });
  const received = [];
  const server = createServer(async (request, response) => {
    received.push({ headers: request.headers, body: await text(request) });
    response.writeHead(received.length === 1 ? 500 : 200).end();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  github.app.webhookUrl = `http://127.0.0.1:${server.address().port}`;

  await repository.openPull({ files: { a: "b" } });
  const [{ headers, body }] = received;
  expect(headers["x-hub-signature-256"]).toBe(
    `sha256=${createHmac("sha256", github.app.webhookSecret).update(body).digest("hex")}`,
  );
  const [failed] = (await asApp(github).listWebhookDeliveries()).data;
  expect(failed).toMatchObject({
    id: github.webhooks.deliveries[0].id,
    status_code: 500,
    event: "pull_request",
    action: "opened",
  });
  await asApp(github).redeliverWebhookDelivery({ delivery_id: failed.id });
  expect(await github.until(() => github.webhooks.deliveries[1])).toMatchObject({
    guid: failed.guid,
    redelivery: true,
    status: 200,
  });
});

test("sends no event that the App did not subscribe to", async () => {
  const { github, repository } = await shopWith({ a: "a" }, { app: { events: ["merge_group"] } });
  await (await repository.openPull({ files: { a: "b" } })).enqueue();
  expect(github.webhooks.events.map(({ event }) => event)).toEqual(["merge_group"]);
});

describe("faults", () => {
  test.each([
    ["502-before", 502, 0],
    ["502-after", 502, 1],
    ["drop", 500, 0],
    ["cut", 201, 1],
  ])("%s answers %i and leaves %i runs", async (fault, status, runs) => {
    const { github, repository, rest } = await shopWith({ a: "a" });
    github.faults.inject("checks", fault);
    const create = () => rest.checks.create({ ...SHOP, name: "n", head_sha: repository.tip() });
    const answer = await create().catch((error) => error);
    expect([answer.status, answer.data?.id, repository.checkRuns.length]).toEqual([status, undefined, runs]);
    expect((await create()).data.name).toBe("n");
  });

  test("a rate limit holds for one installation", async () => {
    const { github, rest } = await shopWith({ a: "a" });
    github.createRepository("other/shop", { a: "a" });
    github.faults.inject("repos/get", { limit: "secondary", seconds: 600, status: 429 });
    await expect(rest.repos.get(SHOP)).rejects.toMatchObject({
      status: 429,
      response: { headers: { "retry-after": "600" } },
    });
    await statusOf(rest.pulls.list(SHOP));
    await tokenClient(github.apiUrl, github.installationToken("other")).rest.repos.get({ ...SHOP, owner: "other" });
    expect(github.requests.map(({ fault }) => fault)).toEqual(["secondary", "rate-limited", undefined]);
  });

  test("the hourly quota runs out", async () => {
    const { rest } = await shopWith({ a: "a" }, { limits: { requestsPerHour: 1 } });
    await rest.repos.get(SHOP);
    await expect(rest.repos.get(SHOP)).rejects.toMatchObject({
      status: 403,
      response: { headers: { "x-ratelimit-remaining": "0" } },
    });
  });

  test("a held write waits on the side that was asked for", async () => {
    const { github, repository, rest } = await shopWith({ a: "a" });
    for (const [when, runs] of [
      ["before", 0],
      ["after", 2],
    ]) {
      const hold = github.faults.hold("checks/create", when);
      const created = rest.checks.create({ ...SHOP, name: "n", head_sha: repository.tip() });
      expect((await hold.reached).status).toBeUndefined();
      expect(repository.checkRuns).toHaveLength(runs);
      hold.release();
      await created;
    }
  });

  test("a seed gives the same faults again, at about the rate", async () => {
    const { github } = await shopWith({ a: "a" });
    const draw = (seed) => {
      github.faults.random({ seed, rate: 0.05 });
      return Array.from({ length: 4000 }, () => github.faults.draw({ operation: "repos/get" }));
    };
    expect(draw(1)).toEqual(draw(1));
    expect(draw(1)).not.toEqual(draw(2));
    expect(draw(1).filter(Boolean).length / 4000).toBeCloseTo(0.05, 1.7);
  });
});
