import { createPrivateKey } from "node:crypto";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { credentialsPath, loadCredentials, saveCredentials } from "../../../src/github/setup/credentials.js";
import { generatePrivateKey } from "../../../tools/standin/model/accounts.js";
import { scratchFolder } from "../../support/scratch.js";

const KEY = generatePrivateKey();
const ENV = { APP_ID: "7", PRIVATE_KEY: KEY, WEBHOOK_SECRET: "from-env" };
const SAVED = { appId: 9, privateKey: KEY, webhookSecret: "saved", baseUrl: "https://git.invalid/api/v3" };
const isKey = (pem) => createPrivateKey(pem).equals(createPrivateKey(KEY));

test("the environment comes first, then the saved file, then nothing", () => {
  const folder = scratchFolder();
  expect(loadCredentials({ APP_ID: "" }, folder)).toBeUndefined();
  saveCredentials(SAVED, folder);
  expect(loadCredentials({}, folder)).toMatchObject({ appId: 9, webhookSecret: "saved", baseUrl: SAVED.baseUrl });
  expect(loadCredentials({ WEBHOOK_SECRET: "new" }, folder)).toMatchObject({ appId: 9, webhookSecret: "new" });
  expect(loadCredentials(ENV, folder)).toMatchObject({
    appId: 7,
    webhookSecret: "from-env",
    baseUrl: "https://api.github.com",
  });
  expect(loadCredentials({ ...ENV, GHE_HOST: "h.invalid" }, folder).baseUrl).toBe("https://h.invalid/api/v3");
});

test("the file is private, has a version, and is never replaced", () => {
  const folder = scratchFolder();
  saveCredentials(SAVED, folder);
  expect(() => saveCredentials({ ...SAVED, appId: 10 }, folder)).toThrow("EEXIST");
  expect(statSync(credentialsPath(folder)).mode & 0o777).toBe(0o600);
  expect(JSON.parse(readFileSync(credentialsPath(folder), "utf8"))).toEqual({ version: 1, ...SAVED });
  expect(readdirSync(folder)).toEqual(["credentials.json"]);
});

test.each([
  ["base64", btoa(KEY)],
  ["escaped line breaks", `"${KEY.replaceAll("\n", "\\n")}"`],
  ["spaces", KEY.replaceAll("\n", " ")],
  ["CRLF", `\ufeff${KEY.replaceAll("\n", "\r\n")}`],
])("reads a key with %s, from a variable and from a file", (_, text) => {
  const path = join(scratchFolder(), "key.pem");
  writeFileSync(path, text);
  expect(isKey(loadCredentials({ ...ENV, PRIVATE_KEY: text }, "").privateKey)).toBe(true);
  expect(isKey(loadCredentials({ ...ENV, PRIVATE_KEY: "", PRIVATE_KEY_PATH: path }, "").privateKey)).toBe(true);
});

test.each([
  ["WEBHOOK_SECRET is not set", { WEBHOOK_SECRET: "" }],
  ["APP_ID is not.", { APP_ID: undefined }],
  ["APP_ID is not a number", { APP_ID: "Iv1.abc" }],
  ["Set PRIVATE_KEY or PRIVATE_KEY_PATH", { PRIVATE_KEY: undefined }],
  ["PRIVATE_KEY holds no RSA private key", { PRIVATE_KEY: KEY.slice(0, 300) }],
  ["PRIVATE_KEY_PATH cannot be read: ENOENT", { PRIVATE_KEY: "", PRIVATE_KEY_PATH: "absent.pem" }],
  ["belongs in PRIVATE_KEY", { PRIVATE_KEY: "", PRIVATE_KEY_PATH: KEY }],
  ["belongs in PRIVATE_KEY", { PRIVATE_KEY: "", PRIVATE_KEY_PATH: btoa(KEY) }],
])("says: %s", (message, change) => {
  const load = () => loadCredentials({ ...ENV, ...change }, scratchFolder());
  expect(load).toThrow(message);
  expect(load).not.toThrow(KEY.split("\n")[1]);
});

test.each([
  ['{"version": 2}', "needs a newer headerbot"],
  ['{"version": 1, "appId": 9', "is damaged"],
])("a saved %s is reported, and never taken for no credentials", (content, message) => {
  const folder = scratchFolder();
  writeFileSync(credentialsPath(folder), content);
  expect(() => loadCredentials({}, folder)).toThrow(message);
});
