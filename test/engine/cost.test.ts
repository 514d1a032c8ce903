// The work of a review follows the diff, and what is cached never changes its answer.
import { describe, expect, test } from "vitest";
import { memoryCache } from "../../src/store/cache.js";
import { brief, changed, reviewChange, reviewFiles } from "../support/review.js";

const CORE = '#pragma once\n#include "unit.h"\n\n// The first remark.\nint core(int level);\n';

/** Many sources include one header. Only the first leans on what that includes. */
function repository(count) {
  const files = {
    "CMakeLists.txt":
      "file(GLOB PARTS parts/*.cpp)\nadd_executable(app main.cpp core.cpp ${PARTS})\ninclude_directories(.)\n",
    "unit.h": "#pragma once\nstruct Unit { int size; };\n",
    "core.h": CORE,
    "core.cpp": '#include "core.h"\nint core(int level) { return level; }\n',
    "main.cpp": '#include "core.h"\nint main() { return core(0); }\n',
  };
  for (let index = 0; index < count; index++) {
    const level = index === 0 ? "Unit{}.size" : index;
    files[`parts/p${index}.cpp`] = `#include "core.h"\nint part${index}() { return core(${level}); }\n`;
  }
  return files;
}

const CHANGES = [
  ["a comment", { "core.h": CORE.replace("first", "second") }, [], 2],
  ["a new declaration", { "core.h": `${CORE}int spare();\n` }, [], 10],
  ["a lost include", { "core.h": CORE.replace('#include "unit.h"\n', "") }, ["error broken-includer core.h:2"], 10],
  [
    "a body in the header",
    { "core.h": `${CORE}int spare() { return 1; }\n` },
    ["error definition-in-header core.h:6"],
    30,
  ],
  ["a lost definition", { "core.cpp": '#include "core.h"\n' }, ["error undefined-symbol core.h:5"], 30],
  ["one source", { "parts/p7.cpp": '#include "core.h"\nint part7() { return core(-7); }\n' }, [], 6],
];

describe("only suspects are parsed", () => {
  const base = repository(500);

  test.each(CHANGES)("%s, where 500 sources include the header", async (_, change, findings, most) => {
    const result = await reviewChange(base, change);
    expect(brief(result)).toEqual(findings);
    expect(result.stats.parsedFiles).toBeLessThanOrEqual(most);
  });

  test("every source that reaches the header is rebuilt all the same", async () => {
    expect((await reviewChange(base, CHANGES[0][1])).impact.rebuilt).toHaveLength(502);
  });

  test("a change to no code parses nothing", async () => {
    expect((await reviewChange(base, { "README.md": "A mill.\n" })).stats).toMatchObject({
      parsedFiles: 0,
      replays: 0,
    });
  });
});

describe("the cache changes no answer", () => {
  const base = repository(12);
  const answer = ({ findings, impact, skipped }) => ({ findings, impact, skipped });
  const changes = [
    ...CHANGES,
    ["a renamed header", { "unit.h": null, "units.h": base["unit.h"] }],
    ["a shorter list", { "CMakeLists.txt": base["CMakeLists.txt"].replace(" core.cpp", "") }],
    ["a new source", { "parts/new.cpp": "int part3() { return 0; }\n" }],
    ["a macro that changes an old file", { "unit.h": `${base["unit.h"]}#define core 1\n` }],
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
    const head = changed(base, CHANGES[2][1]);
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

describe("where many headers paste names together", () => {
  const base = {
    "join.h": "#pragma once\n#define JOIN(a, b) a##b\n",
    "phy.h": "#pragma once\nstatic inline int get_phy(void) { return 0; }\n",
    "card.h": '#pragma once\n#include "phy.h"\n',
    "all.h": "#pragma once\n",
    "main.c": '#include "all.h"\n#include "card.h"\nint main(void) { return get_phy(); }\n',
  };
  for (let index = 0; index < 60; index++) {
    base[`part${index}.h`] = `#pragma once\n#include "join.h"\nint JOIN(get_, part${index})(void);\n`;
    base["all.h"] += `#include "part${index}.h"\n`;
  }
  const change = { "card.h": "#pragma once\n" };

  test("those that lack a piece of a lost name are not parsed", async () => {
    const result = await reviewChange(base, change);
    expect(brief(result)).toEqual(["error broken-includer card.h:2"]);
    expect(result.stats.parsedFiles).toBeLessThan(10);
  });

  test("the one that writes the name still supplies it", async () => {
    const supplier = {
      "part7.h": base["part7.h"].replace("part7", "phy"),
      "phy.c": "int get_phy(void) { return 0; }\n",
    };
    const before = { ...base, ...supplier, "phy.h": "#pragma once\nint get_phy(void);\n" };
    expect(brief(await reviewChange(before, change))).toEqual([]);
  });
});

test("a name that hundreds of files mention is still missed where it is lost", async () => {
  const base = {
    "label.h": "#pragma once\n#include <string>\nint label();\n",
    "main.cpp": '#include "label.h"\nint main() { return std::string().size(); }\n',
  };
  for (let index = 0; index < 600; index++) base[`part${index}.cpp`] = `#include <string>\nstd::string part${index};\n`;
  const result = await reviewChange(base, { "label.h": "#pragma once\nint label();\n" });
  expect(brief(result)).toEqual(["error broken-includer label.h:2"]);
  expect(result.stats.parsedFiles).toBeLessThan(10);
});
