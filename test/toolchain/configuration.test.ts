// The configuration is an input to the build model, the preprocessor and the cache keys.
import { expect, test } from "vitest";
import { review } from "../../src/review/review.js";
import { DEFAULT_SETTINGS } from "../../src/rules/settings.js";
import { MemorySource } from "../../src/sources/memory.js";
import { memoryCache } from "../../src/store/cache.js";
import { configurationKey, DEFAULT_CONFIGURATION } from "../../src/toolchain/configuration.js";

const twiceUnder = (condition) => `#if ${condition}\nstruct A {};\nstruct A {};\n#endif\nint main() {}\n`;
const CMAKE = `project(a CXX)
option(FAST "" OFF)
add_executable(a main.cpp)
if(FAST)
  target_compile_definitions(a PRIVATE FAST)
endif()
`;

async function severities(files, configuration, cache) {
  const blobs = new MemorySource();
  const settings = { ...DEFAULT_SETTINGS, configuration: { ...DEFAULT_CONFIGURATION, ...configuration } };
  const { findings } = await review({ head: blobs.addTree(files), blobs, cache, settings });
  return findings.map(({ severity }) => severity);
}

test.each([
  ["platform", { "main.cpp": twiceUnder("defined _WIN32") }, { platform: "windows" }],
  ["defines", { "main.cpp": twiceUnder("LEVEL > 1") }, { defines: new Map([["LEVEL", "2"]]) }],
  [
    "options",
    { "main.cpp": twiceUnder("defined FAST"), "CMakeLists.txt": CMAKE },
    { options: new Map([["FAST", true]]) },
  ],
])("its %s decide which branch is compiled, with one cache for both", async (_, files, other) => {
  const cache = memoryCache();
  expect(await severities(files, {}, cache)).not.toContain("error");
  expect(await severities(files, other, cache)).toEqual(["error"]);
  expect(await severities(files, {}, cache)).not.toContain("error");
});

test("each of its parts changes the cache key", () => {
  const map = new Map([["A", "1"]]);
  const others = [{}, { platform: "macos" }, { options: map }, { defines: map }, { includeDirs: ["A"] }];
  const keys = others.map((other) => configurationKey({ ...DEFAULT_CONFIGURATION, ...other }));
  expect(new Set(keys).size).toBe(others.length);
});
