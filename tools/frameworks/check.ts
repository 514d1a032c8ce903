// Compares the tables with GCC on a seeded sample. Each header is compiled alone, which the generator never does.
import { spawnSync } from "node:child_process";
import { parseArgs } from "node:util";
import { CONVENTIONS, type Framework, FRAMEWORKS } from "../../src/toolchain/frameworks/conventions.js";
import { tableOf } from "../../src/toolchain/frameworks/loader.js";
import { type HeaderVersion, Provided } from "../../src/toolchain/frameworks/table.js";
import { seededRandom } from "../support/random.js";
import { packages, type Version } from "./packages.js";

const NAMES_PER_GROUP = 100;
const NAMESPACES: Partial<Record<Framework, string>> = { Boost: "boost::", GoogleTest: "testing::", Catch2: "Catch::" };
const ANSWERS = ["nothing", "a forward declaration", "a definition"];

const { values: options, positionals: chosen } = parseArgs({
  options: {
    prefix: { type: "string", default: "/usr/local" },
    seed: { type: "string", default: "1" },
    headers: { type: "string", default: "5" },
  },
  allowPositionals: true,
});
const random = seededRandom(Number(options.seed));

for (const id of FRAMEWORKS.filter((candidate) => chosen.length === 0 || chosen.includes(candidate))) {
  const table = tableOf(id);
  for (const [index, version] of packages(options.prefix)[id].versions().entries()) {
    const candidates = table.data.headers.flatMap((name) => {
      const header = table.versionsOf(name).find((candidate) => candidate.version === index);
      return header ? { include: id === "Catch2" ? `catch2/${name}` : name, header } : [];
    });
    const results = draw(candidates, Number(options.headers)).flatMap(({ include, header }) =>
      compare(id, version, include, header),
    );
    console.log(`${version.name}: ${results.filter(Boolean).length} of ${results.length} pairs agree`);
  }
}

/** Whether the table and GCC agree on each of some names. Prints those on which they do not. */
function compare(id: Framework, version: Version, include: string, header: HeaderVersion): boolean[] {
  const table = tableOf(id);
  const provided = table.namesWhere((entry) => header.provides(entry) !== Provided.Nothing);
  const isPublic = new Set(table.namesWhere((entry) => entry.versions[header.version]?.suggested !== undefined));
  const isProvided = new Set(provided);
  // Words of the header's text that the table lacks altogether show whether the generator overlooks declarations.
  const words = new Set(gcc(version, ["-E", "-P"], `#include <${include}>\n`).stdout.match(/\b[A-Za-z]\w+/g));
  const unknown = [...words]
    .map((word) => (NAMESPACES[id] ?? "") + word)
    .filter((name) => CONVENTIONS[id].names.test(name) && !table.find(name));
  const names = [
    provided.filter((name) => isPublic.has(name)),
    [...isPublic].filter((name) => !isProvided.has(name)),
    unknown,
  ].flatMap((group) => draw(group, NAMES_PER_GROUP));

  const source = `#include <${include}>\n${names.map(probe).join("")}`;
  const { stderr } = gcc(version, ["-fsyntax-only"], source);
  const errors = new Map([...stderr.matchAll(/^(\w+-\d+):\d+:.* error: (.*)/gm)].map(([, at, text]) => [at, text]));
  const [failure] = /^\/.* error: .*/.exec(stderr.split("\n").find((line) => line.includes(" error: ")) ?? "") ?? [];
  if (failure) {
    console.log(`  <${include}> does not compile alone: ${failure}`);
    return [];
  }

  return names.map((name, index) => {
    const entry = table.find(name);
    const expected = header.provides(entry);
    const lookupError = errors.get(`lookup-${index}`);
    const sizeError = errors.get(`size-${index}`) ?? "";
    let actual: Provided = Provided.Definition;
    if (lookupError && !lookupError.includes("may not name namespace")) actual = Provided.Nothing;
    else if (entry?.versions[header.version]?.forwardDeclaring.length) {
      if (sizeError.includes("incomplete type")) actual = Provided.ForwardDeclaration;
      // A template has no size to ask for, so only its declaration is checked.
      else if (sizeError && expected !== Provided.Nothing) actual = expected;
    }
    if (actual !== expected) {
      console.log(`  <${include}> and ${name}: GCC finds ${ANSWERS[actual]}, the table ${ANSWERS[expected]}`);
    }
    return actual === expected;
  });
}

/** `#line` labels each error with the question that it answers. */
function probe(name: string, index: number): string {
  return [
    name.includes("::") ? "#if 1" : `#ifndef ${name}`,
    `#line 1 "lookup-${index}"`,
    `namespace probe${index} { using ::${name}; }`,
    `#line 1 "size-${index}"`,
    `void size${index}() { (void)sizeof(::${name}); }`,
    "#endif\n",
  ].join("\n");
}

function gcc({ flags }: Version, action: readonly string[], input: string): { stdout: string; stderr: string } {
  const args = ["-x", "c++", "-w", "-fno-diagnostics-show-caret", ...flags, ...action, "-"];
  return spawnSync("gcc", args, { input, encoding: "utf8", maxBuffer: Infinity });
}

function draw<T>(items: readonly T[], count: number): T[] {
  const rest = [...items];
  return Array.from({ length: Math.min(count, rest.length) }, () => rest.splice(random() * rest.length, 1)[0]!);
}
