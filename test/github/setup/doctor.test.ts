import { describe, expect, onTestFinished, test } from "vitest";
import { diagnose } from "../../../src/github/setup/diagnosis.js";
import { readManifest } from "../../../src/github/setup/manifest.js";
import { PUBLIC_API, webhookPathOf } from "../../../src/github/setup/site.js";
import { appEnv, HEADERBOT, startApp } from "../../../tools/standin/index.js";
import { generatePrivateKey } from "../../../tools/standin/model/accounts.js";
import { scratchFolder } from "../../support/scratch.js";
import { runProgram, shopWith } from "../../support/standin.js";

const doctor = (github, env = {}) =>
  runProgram(process.execPath, [HEADERBOT, "doctor"], {
    ...appEnv(github),
    HEADERBOT_DATA_DIR: scratchFolder(),
    ...env,
  });

describe("headerbot doctor", () => {
  test("passes a working App, and tells a wrong secret from a server that is down", async () => {
    const { github, repository } = await shopWith({ "README.md": "a\n" });
    const app = await startApp(github);
    onTestFinished(() => app.close());
    const pull = await repository.openPull({ files: { "README.md": "b\n" } });
    const healthy = await doctor(github);
    expect(healthy).toMatchObject({ status: 0, stderr: "" });
    expect(healthy.stdout.match(/^\w+/gm)).toEqual(Array(6).fill("ok"));

    github.app.webhookSecret = "another";
    await pull.announce("reopened");
    expect(await doctor(github)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("Make WEBHOOK_SECRET and"),
    });
    await app.kill();
    await pull.announce("reopened");
    expect((await doctor(github)).stdout).toContain("Check that headerbot serve is running");
  });

  test("lists every fault of a registration at once", async () => {
    const permissions = { contents: "read", metadata: "read", pull_requests: "write" };
    const { github } = await shopWith({ a: "a" }, { app: { permissions, events: ["merge_group"] } });
    await github.grant("acme", { ...permissions, pull_requests: "read" });
    const { status, stdout } = await doctor(github);
    expect(status).toBe(1);
    expect(stdout).toMatch(/^problem +Permissions: checks is none.*\/settings\/apps\/headerbot\/permissions$/m);
    expect(stdout).toMatch(/^warning +Permissions: contents is read, so there is no fix button/m);
    expect(stdout).toMatch(/^problem +Events: The App does not get pull_request\./m);
    expect(stdout).toMatch(/^problem +Webhook: It is off/m);
    expect(stdout).toMatch(/^warning +Installations: An owner of acme has to approve pull_requests: write/m);
  });

  test.each([
    ["Key: .* does not accept it", () => ({ PRIVATE_KEY: generatePrivateKey() })],
    ["Key: .* for App 1 ", () => ({ APP_ID: "1" })],
    ["Credentials: WEBHOOK_SECRET is not set", () => ({ WEBHOOK_SECRET: "" })],
    ["Credentials: There are none", () => ({ APP_ID: "", PRIVATE_KEY: "" })],
    ["GitHub: Asking .* failed", (github) => github.faults.inject("apps/list-installations", "cut")],
  ])("says in one line: %s", async (pattern, arrange) => {
    const { github } = await shopWith({ a: "a" });
    const stdout = expect.stringMatching(new RegExp(`^problem +${pattern}.*\n$`));
    expect(await doctor(github, arrange(github))).toEqual({ status: 1, stdout, stderr: "" });
  });
});

// `diagnose` only reads these addresses.
test.each([
  [{ url: "https://bot.invalid/api/github/webhooks" }, "ok", "GitHub posts to"],
  [{ url: "http://localhost:3000/api/github/webhooks" }, "problem", "cannot reach"],
  [{ url: "http://[::1]/api/github/webhooks" }, "problem", "cannot reach"],
  [{ url: "https://user:password@bot.invalid/" }, "problem", "posts to https://bot.invalid/."],
  [{ url: "http://bot.invalid/api/github/webhooks" }, "warning", "Use https"],
  [{ secret: undefined }, "problem", "no secret"],
  [{ content_type: "form" }, "problem", "content_type"],
])("judges the webhook %j", (fields, status, message) => {
  const hook = { url: "https://bot.invalid/api/github/webhooks", secret: "********", ...fields };
  const registration = {
    baseUrl: PUBLIC_API,
    app: { slug: "bot", permissions: {}, events: [] },
    hook,
    deliveries: [],
    installations: [],
  };
  const verdicts = diagnose(registration, readManifest(), webhookPathOf({})).filter(
    ({ subject }) => subject === "Webhook",
  );
  expect(verdicts).toMatchObject([{ status, message: expect.stringContaining(message) }]);
});
