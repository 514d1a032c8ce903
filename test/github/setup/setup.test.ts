import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { credentialsPath } from "../../../src/github/setup/credentials.js";
import { readManifest } from "../../../src/github/setup/manifest.js";
import { runSetup } from "../../../src/github/setup/setup.js";
import { PUBLIC_API, siteOf } from "../../../src/github/setup/site.js";
import { launchChromium } from "../../../tools/demo/chromium.js";
import { appEnv, startApp } from "../../../tools/standin/index.js";
import { has } from "../../support/programs.js";
import { scratchFolder } from "../../support/scratch.js";
import { shopWith } from "../../support/standin.js";

async function offered(dataDir = scratchFolder(), env = {}) {
  const { github } = await shopWith({ a: "a" });
  const { GHE_HOST, GHE_PROTOCOL } = appEnv(github);
  const stop = new AbortController();
  let done;
  const url = await new Promise((onListening, reject) => {
    done = runSetup({
      env: { GHE_HOST, GHE_PROTOCOL, ...env },
      dataDir,
      host: "127.0.0.1",
      port: 0,
      onListening,
      signal: stop.signal,
    });
    done.catch(reject);
  });
  onTestFinished(() => stop.abort());
  return { github, dataDir, url, origin: new URL(url).origin, done };
}

describe.skipIf(!has("chromium"))("in a browser", () => {
  let browser;
  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser.close());

  async function register(url, fields = {}) {
    const page = await browser.newPage();
    await page.goto(url);
    for (const [label, value] of Object.entries(fields)) await page.getByLabel(label).fill(value);
    await page.getByRole("button", { name: "Register the App" }).click();
    await page.getByRole("link", { name: "Create GitHub App" }).click();
    return page;
  }

  test("registers app.yml for an organisation, with the address that was typed", async () => {
    const { github, url, done } = await offered();
    Object.assign(github.app, { permissions: {}, events: [] });
    const page = await register(url, { Organisation: "acme", "Public address": "https://bot.invalid/" });
    const { default_permissions: permissions, default_events: events } = readManifest();
    expect(await done).toMatchObject({
      appId: github.app.id,
      webhookSecret: github.app.webhookSecret,
      baseUrl: github.apiUrl,
    });
    expect(github.app).toMatchObject({
      owner: "acme",
      permissions,
      events,
      webhookUrl: "https://bot.invalid/api/github/webhooks",
    });
    await page.getByRole("link", { name: "Install it" }).click();
    expect(await page.getByRole("heading").textContent()).toBe("Install headerbot");
  });

  test("takes one click when the environment names the organisation and the webhook's path", async () => {
    const { github, url, origin, done } = await offered(scratchFolder(), { GH_ORG: "acme", WEBHOOK_PATH: "/hook" });
    await register(url);
    await done;
    expect(github.app).toMatchObject({ owner: "acme", webhookUrl: `${origin}/hook` });
  });

  test("a failed conversion says why, and a reload finishes it", async () => {
    const { github, url, done } = await offered();
    github.faults.inject("apps/create-from-manifest", "502-before");
    const page = await register(url);
    expect(await page.getByText("Reload to try again").textContent()).toContain("Server Error");
    await page.reload();
    expect((await done).appId).toBe(github.app.id);
  });

  test("headerbot serve goes from no credentials to a check run, and the page is gone for good", async () => {
    const { github, repository } = await shopWith({ "README.md": "a\n" });
    const env = { APP_ID: undefined, PRIVATE_KEY: undefined, WEBHOOK_SECRET: undefined };
    const app = await startApp(github, { env, receives: false });
    onTestFinished(() => app.close());
    await register(/http:\S+\?key=\w+/.exec(app.log)[0]);
    const pageStatus = () => fetch(app.url).then(({ status }) => status);
    await expect.poll(pageStatus, { timeout: 60_000 }).toBe(404);
    const pull = await repository.openPull({ files: { "README.md": "b\n" } });
    expect((await pull.waitForCheck()).conclusion).toBe("success");
    await app.restart();
    expect(await pageStatus()).toBe(404);
    expect(github.app.owner).toBe("maintainer");
    expect(app.log).not.toContain(github.app.webhookSecret);
  });
});

test("a code with the wrong state is never converted", async () => {
  const { github, origin, dataDir } = await offered();
  for (const query of ["code=c", "code=c&state=wrong", `code=c&state=${"0".repeat(32)}`]) {
    expect((await fetch(`${origin}/setup/done?${query}`)).status).toBe(403);
  }
  expect(github.requests).toEqual([]);
  expect(existsSync(credentialsPath(dataDir))).toBe(false);
});

test("through a proxy, the page takes the key from the log", async () => {
  const { url, origin } = await offered();
  const headers = { "x-forwarded-proto": "https" };
  expect((await fetch(origin)).status).toBe(200);
  expect((await fetch(origin, { headers })).status).toBe(403);
  expect(await (await fetch(url, { headers })).text()).toContain(`${origin.replace("http", "https")}/setup/done`);
});

test("a webhook is not acknowledged before set-up", async () => {
  const { origin } = await offered();
  expect((await fetch(`${origin}/api/github/webhooks`, { method: "POST", body: "{}" })).status).toBe(503);
});

test("a data folder that cannot take the key stops set-up before it begins", async () => {
  const file = join(scratchFolder(), "file");
  writeFileSync(file, "");
  await expect(offered(join(file, "data"))).rejects.toThrow("Set HEADERBOT_DATA_DIR");
});

test("a port that is taken names the variables to change", async () => {
  const { url } = await offered();
  const port = Number(new URL(url).port);
  const second = runSetup({ env: {}, dataDir: scratchFolder(), host: "127.0.0.1", port, onListening: () => {} });
  await expect(second).rejects.toThrow(/Cannot listen on HOST and PORT: .*EADDRINUSE/);
});

test("github.com's pages are not on its API's host", () => {
  expect([PUBLIC_API, "https://git.invalid/api/v3"].map(siteOf)).toEqual(["https://github.com", "https://git.invalid"]);
});
