import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createLogger } from "../../../src/github/service/log.js";
import { readSettings, SETTING_NAMES } from "../../../src/github/service/settings.js";

test("an empty variable is an unset one", () => {
  expect(readSettings({ PORT: "", REDIS_URL: "" })).toMatchObject({
    port: 3000,
    redisUrl: undefined,
    writePauseMs: 1000,
    receives: true,
    works: true,
  });
  expect(readSettings({ PORT: "0" }).port).toBe(0);
});

test("every bad setting is named at once, and no value is quoted", () => {
  expect(() =>
    readSettings({ PORT: "eighty", REDIS_URL: "http://:password@127.0.0.1", HEADERBOT_ROLE: "both" }),
  ).toThrow(
    /^PORT must be a whole number from 0 to 65535.\nREDIS_URL must be a redis:\/\/ or rediss:\/\/ address.\nHEADERBOT_ROLE must be one of all, receiver, worker.$/,
  );
  expect(() => readSettings({ HEADERBOT_ROLE: "worker" })).toThrow("needs REDIS_URL");
});

test("the manual lists every setting", () => {
  const manual = readFileSync("docs/operations.md", "utf8");
  expect(SETTING_NAMES.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});

test("a logged error keeps its message, and loses its request, its payload and any token", () => {
  const lines = [];
  const err = Object.assign(new Error("ghs_abc123 failed at /archive?token=ABC&x=1"), {
    status: 502,
    request: { body: "int secret();" },
    event: { payload: "int secret();" },
  });
  createLogger("info", { write: (line) => lines.push(JSON.parse(line)) }).error(err);
  const message = "[redacted] failed at /archive?token=[redacted]&x=1";
  expect(lines).toMatchObject([{ level: "error", msg: message }]);
  expect(lines[0].err).toEqual({ type: "Error", message, status: 502 });
});
