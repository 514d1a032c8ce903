// The table against GCC itself. The generator reads tokens; here the compiler's own name lookup answers.
import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { leavesStreamIncomplete, namesLost, standardName, supplyOf } from "../../src/toolchain/standard-library.js";
import { seededRandom } from "../../tools/support/random.js";
import { hasGcc12 } from "../support/compiler.js";

/** The names that the compiler finds after including the header, with one probe a line. */
function compilerFinds(header, names, language, flags) {
  const use = (name, index) =>
    language === "c" ? `__typeof__(${name}) *probe${index};` : `namespace probe${index} { using ::${name}; }`;
  const probes = names.map((name, index) => `#ifndef ${name.replace(/.*::.*/, "NONE")}\n${use(name, index)}\n#endif\n`);
  const input = `#include <${header}>\n${probes.join("")}`;
  const { stderr } = spawnSync("gcc", ["-x", language, ...flags, "-w", "-fsyntax-only", "-"], {
    input,
    encoding: "utf8",
  });
  const failed = new Set([...stderr.matchAll(/^<stdin>:(\d+):\d+: error/gm)].map(([, line]) => line / 3 - 1));
  return names.filter((_, index) => !failed.has(index));
}

function sample(names, language) {
  const random = seededRandom(names.length);
  const plain = names.filter((name) => !name.includes(" ") && standardName(name, language).kind !== "namespace");
  return [...new Set(Array.from({ length: 40 }, () => plain[Math.floor(random() * plain.length)]))];
}

// Other versions drag in other headers, so only the one that the table came from can referee it.
describe.skipIf(!hasGcc12)("GCC 12", () => {
  test.each([
    ["c", "stdlib.h", "sys/wait.h"],
    ["c", "netdb.h", "pthread.h"],
    ["c", "sys/stat.h", "unistd.h"],
    ["c++", "string", "random"],
    ["c++", "vector", "functional"],
    ["c++", "list", "regex"],
    ["c++", "cmath", "random"],
  ])("in %s, <%s> supplies what the table says, also of the names of <%s>", (language, header, other) => {
    const names = [header, other].flatMap((each) => sample(namesLost(each, [], language, "declares"), language));
    const modes = language === "c" ? [["-std=gnu2x", "-D_GNU_SOURCE", "-O2"]] : [["-std=gnu++17"], ["-std=gnu++23"]];
    const found = new Set(modes.flatMap((flags) => compilerFinds(header, names, language, flags)));
    const denied = names.filter((name) => ["elsewhere", "never"].includes(supplyOf(header, name, language)));

    expect(found.size).toBeGreaterThan(20);
    expect(denied.length).toBeGreaterThan(5);
    expect(denied.filter((name) => found.has(name))).toEqual([]);
    // The table also counts older modes and names that only later versions have.
    expect(names.filter((name) => !denied.includes(name) && !found.has(name)).length).toBeLessThan(8);
  });

  test.each(["iosfwd", "string", "iostream", "iomanip", "memory", "sstream", "fstream"])(
    "<%s> has the streams' bodies that the table says",
    (header) => {
      const names = ["std::istream", "std::wostream", "std::stringstream", "std::ofstream", "std::filebuf"];
      const input = `#include <${header}>\n${names.map((name) => `static_assert(sizeof(${name}));\n`).join("")}`;
      const { stderr } = spawnSync("g++", ["-xc++", "-std=gnu++20", "-fsyntax-only", "-"], { input, encoding: "utf8" });
      const incomplete = names.filter((_, index) => stderr.includes(`<stdin>:${index + 2}:`));
      expect(names.filter((name) => leavesStreamIncomplete(header, name, "c++"))).toEqual(incomplete);
    },
  );
});
