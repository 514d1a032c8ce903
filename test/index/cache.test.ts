import { describe, expect, test } from "vitest";
import { memoryCache } from "../../src/store/cache.js";
import { mill, MILL_CHANGES } from "../support/mill.js";
import { changed, reviewFiles } from "../support/review.js";

describe("the cache changes no answer", () => {
  const base = mill(12);
  const answer = ({ findings, impact, skipped }) => ({ findings, impact, skipped });
  const changes = [
    ...Object.entries(MILL_CHANGES),
    ["a renamed header", { "grain.h": null, "grains.h": base["grain.h"] }],
    ["a shorter list", { "CMakeLists.txt": base["CMakeLists.txt"].replace(" core.cpp", "") }],
    ["a new source", { "parts/new.cpp": "int part3() { return 0; }\n" }],
    ["a macro that changes an old file", { "grain.h": `${base["grain.h"]}#define core 1\n` }],
  ];

  test.each(changes)("%s: cold, warm, and after other changes have patched the index", async (name, change) => {
    const head = changed(base, change);
    const cache = memoryCache();
    const cold = await reviewFiles(base, head, cache);
    const warm = await reviewFiles(base, head, cache);
    expect(cold.stats.scannedBlobs).toBeGreaterThan(12);
    expect(warm.stats.scannedBlobs).toBe(0);
    expect(answer(warm)).toEqual(answer(cold));

    const used = memoryCache();
    for (const [other, earlier] of changes) if (other !== name) await reviewFiles(base, changed(base, earlier), used);
    const patched = await reviewFiles(base, head, used);
    expect(patched.stats.scannedBlobs).toBeLessThanOrEqual(1);
    expect(answer(patched)).toEqual(answer(cold));
  });

  test("any one record may be evicted", async () => {
    const head = changed(base, MILL_CHANGES["a lost include"]);
    const records = new Map();
    const cacheOf = (map) => ({
      ...memoryCache(),
      get: (key) => map.get(key),
      put: (key, value) => map.set(key, value),
      remove: (key) => map.delete(key),
    });
    const cold = await reviewFiles(base, head, cacheOf(records));
    expect(records.size).toBeGreaterThan(3);
    for (const evicted of records.keys()) {
      const rest = new Map([...records].filter(([key]) => key !== evicted));
      expect(answer(await reviewFiles(base, head, cacheOf(rest))), evicted).toEqual(answer(cold));
    }
  });
});
