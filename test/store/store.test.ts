import { randomBytes } from "node:crypto";
import { readdirSync, statSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { cacheBytes, dataDir, openStore } from "../../src/store/store.js";
import { startScript } from "../support/concurrency.js";
import { scratchFolder } from "../support/scratch.js";

const MB = 1024 * 1024;
const text = (bytes) => bytes && Buffer.from(bytes).toString();
const scopesIn = (folder) => readdirSync(join(folder, "cache-v1")).sort();

async function using(folder, action, options = {}) {
  const store = openStore(folder, { onFailure: "throw", ...options });
  try {
    return await action(store);
  } finally {
    await store.close();
  }
}
const put = (folder, scope, key, value, options) =>
  using(folder, (store) => store.cache(scope).put(key, Buffer.from(value)), options);
const get = (folder, scope, key, options) => using(folder, (store) => text(store.cache(scope).get(key)), options);

function age(folder, scope, days) {
  const then = new Date(Date.now() - days * 86_400_000);
  utimesSync(join(folder, "cache-v1", scope), then, then);
}

test("records are there at once, after a flush and after reopening, and stay the caller's", async () => {
  const folder = scratchFolder();
  const records = { plain: "one", empty: "", "nul\0é": "two", ["é".repeat(5000)]: "long", large: "x".repeat(MB) };
  const read = (cache) => Object.keys(records).map((key) => [key, cache.get(key)]);
  const check = (entries) =>
    expect(Object.fromEntries(entries.map(([key, bytes]) => [key, text(bytes)]))).toEqual(records);
  await using(folder, async (store) => {
    const cache = store.cache("scope");
    for (const [key, value] of Object.entries({ ...records, gone: "soon" }))
      cache.put(key, new TextEncoder().encode(value));
    check(read(cache));
    await cache.flush();
    cache.remove("gone");
    expect(cache.get("gone")).toBeUndefined();
  });
  check(await using(folder, (store) => read(store.cache("scope"))));
  expect(await get(folder, "scope", "gone")).toBeUndefined();
});

test("scopes share nothing, stay inside the folder, and are for their owner alone", async () => {
  const folder = scratchFolder();
  const scopes = ["a", "A", "../../out", "/work tree/é"];
  for (const scope of scopes) await put(folder, scope, "key", scope);
  for (const scope of scopes) expect(await get(folder, scope, "key")).toBe(scope);
  expect(await get(folder, "only-read", "key")).toBeUndefined();
  expect(scopesIn(folder)).toHaveLength(scopes.length);
  const shared = readdirSync(folder, { recursive: true }).filter((path) => statSync(join(folder, path)).mode & 0o077);
  expect(shared).toEqual([]);
});

test("evicts the least recently used scopes, and reading is use", async () => {
  const folder = scratchFolder();
  const options = { maxBytes: 3.9 * MB };
  for (const [scope, days] of Object.entries({ read: 3, old: 2, newer: 1 })) {
    await put(folder, scope, "key", randomBytes(MB), options);
    age(folder, scope, days);
  }
  await get(folder, "read", "key", options);
  await put(folder, "newest", "key", randomBytes(MB), options);
  expect(scopesIn(folder)).toEqual(["newer", "newest", "read"]);
});

test("deletes a scope that was idle for 30 days", async () => {
  const folder = scratchFolder();
  for (const scope of ["idle", "recent"]) await put(folder, scope, "key", "value");
  age(folder, "idle", 31);
  age(folder, "recent", 29);
  await using(folder, (store) => store.evict());
  expect(scopesIn(folder)).toEqual(["recent"]);
});

test.each(["reopened", "never released"])("one busy scope stays bounded when it is %s", async (how) => {
  const folder = scratchFolder();
  const fill = async (store) => {
    for (let i = 0; i < 20; i++) {
      const cache = store.cache("busy");
      cache.put(`key-${i}`, randomBytes(MB / 2));
      await cache.flush();
      expect(cache.get(`key-${i}`)).toHaveLength(MB / 2);
      if (how === "reopened") await store.release("busy");
      expect(await store.evict()).toBeLessThanOrEqual(4 * MB);
    }
  };
  await using(folder, fill, { maxBytes: 4 * MB });
});

test("removes by prefix, even a scope that is open", async () => {
  const folder = scratchFolder();
  for (const scope of ["i-1-r-1-", "i-1-r-2-", "i-12-r-1-"]) await put(folder, scope, "key", "secret");
  await using(folder, async (store) => {
    const cache = store.cache("i-1-r-1-");
    await store.remove(["i-1-"]);
    expect(scopesIn(folder)).toEqual(["i-12-r-1-"]);
    cache.put("later", Buffer.from("value"));
    await cache.flush();
    expect(cache.get("key")).toBeUndefined();
  });
  expect(await get(folder, "i-1-r-1-", "later")).toBe("value");
});

test.each([
  ["cut short", (file) => truncateSync(file, 20_000)],
  ["overwritten", (file) => writeFileSync(file, Buffer.alloc(statSync(file).size, 7))],
])("starts afresh when a file was %s", async (_, damage) => {
  const folder = scratchFolder();
  await put(folder, "scope", "key", randomBytes(MB));
  damage(join(folder, "cache-v1/scope/data.mdb"));
  expect(await get(folder, "scope", "key")).toBeUndefined();
  await put(folder, "scope", "key", "again");
  expect(await get(folder, "scope", "key")).toBe("again");
});

test("a folder that cannot be written gives one warning and a cache in memory, or an error on request", async () => {
  const folder = join(scratchFolder(), "a-file");
  writeFileSync(folder, "");
  const warn = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  onTestFinished(() => warn.mockRestore());
  const store = openStore(folder);
  const cache = store.cache("scope");
  cache.put("key", Buffer.from("value"));
  await cache.flush();
  expect(text(cache.get("key"))).toBe("value");
  await store.close();
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/ENOTDIR.*Set HEADERBOT_DATA_DIR/)]]);
  await expect(put(folder, "scope", "key", "value")).rejects.toThrow(/cannot be used: ENOTDIR/);
});

test("two processes write at once, and kill -9 of one leaves whole transactions", async () => {
  const folder = scratchFolder();
  const writer = new URL("writer.ts", import.meta.url);
  await using(folder, async (store) => {
    const cache = store.cache("shared");
    // As in the service, this process has the file open throughout.
    cache.put("first", Buffer.from("1"));
    await cache.flush();
    const [killed, steady] = await Promise.all([
      startScript(writer, folder, "killed", "3000").then(async (process) => (await process.kill(), process)),
      startScript(writer, folder, "steady", "60"),
    ]);
    expect([await killed.exited, await steady.exited]).toEqual([
      [null, "SIGKILL"],
      [0, null],
    ]);
    await cache.flush();
    const count = (name, half) => {
      let i = 0;
      while (cache.get(`${name}-${i}-${half}`)?.at(-1) === i % 256) i++;
      return i;
    };
    expect([count("steady", "a"), count("steady", "b")]).toEqual([60, 60]);
    expect(count("killed", "a")).toBeGreaterThan(5);
    expect(count("killed", "b")).toBe(count("killed", "a"));
  });
});

test("opening a scope undoes nothing that another process is writing", async () => {
  const folder = scratchFolder();
  const writer = await startScript(new URL("writer.ts", import.meta.url), folder, "steady", "3000");
  const hasLast = (store) => setImmediate(store.cache("shared").get("steady-600-a") !== undefined);
  while (!(await using(folder, hasLast)));
  await writer.kill();
  const lost = await using(folder, (store) =>
    Array.from({ length: 600 }, (_, i) => `steady-${i}-a`).filter((key) => !store.cache("shared").get(key)),
  );
  expect(lost).toEqual([]);
});

test("settings", () => {
  expect(dataDir({ HEADERBOT_DATA_DIR: "data", XDG_CACHE_HOME: "/cache" })).toBe(resolve("data"));
  expect(dataDir({ XDG_CACHE_HOME: "/cache" })).toBe("/cache/headerbot");
  expect(dataDir({ XDG_CACHE_HOME: "relative", HOME: "/home/maintainer" })).toMatch(
    /^\/home\/maintainer\/.+\/headerbot$/,
  );
  expect(cacheBytes({ HEADERBOT_CACHE_MB: "2" })).toBe(2 * MB);
  expect(() => cacheBytes({ HEADERBOT_CACHE_MB: "2GB" })).toThrow(
    'HEADERBOT_CACHE_MB must be a number above 0, not "2GB"',
  );
});
