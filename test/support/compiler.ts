// Asks the real compiler and linker whether a tree builds.
// Each such question is a test of its own. It is skipped where the programs are missing, and CI fails on a skip.
import { execFile, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { has } from "./programs.js";

/** GCC 12 only warns of a call to an undeclared function. C99 forbids it, and GCC 14 refuses it. */
export const GCC = "gcc -Werror=implicit-function-declaration";
export const C = `${GCC} *.c -o app`;
export const CPP = "g++ *.cpp -o app";
export const MAKE = "make";
export const CMAKE = "cmake -S . -B out && cmake --build out";

export const canBuild = has("gcc", "g++", "make", "cmake");

/** The tables of src/toolchain come from GCC 12. In other versions the standard headers include other headers. */
export const hasGcc12 = has("g++") && spawnSync("g++", ["-dumpversion"], { encoding: "utf8" }).stdout.trim() === "12";

/** A complaint of the compiler, the linker or the build tool. A mistyped command fails without one. */
const DIAGNOSTIC =
  /:\d+: (fatal )?error: |undefined reference to|multiple definition of|No rule to make target|Cannot find source file/;

/** A test that the shell command succeeds on the files. `external` is as for `build`. */
export function testBuilds(title, files, command, { external } = {}) {
  test.skipIf(!canBuild).concurrent(title, () => expectToBuild(files, command, { external }));
}

/** A test that the shell command fails on the files, with output that matches `diagnostic`. */
export function testFails(title, files, command, { external, diagnostic } = {}) {
  test.skipIf(!canBuild).concurrent(title, () => expectToFail(files, command, { external, diagnostic }));
}

export async function expectToBuild(files, command, { external } = {}) {
  const { succeeded, output } = await build(files, command, external);
  expect(succeeded, `${command}\n${output}`).toBe(true);
}

export async function expectToFail(files, command, { external, diagnostic = DIAGNOSTIC } = {}) {
  const { succeeded, output } = await build(files, command, external);
  expect(succeeded, `${command}\n${output}`).toBe(false);
  expect(output).toMatch(diagnostic);
}

const builds = new Map();

/**
 * Builds each distinct tree once. `external` holds stand-ins for what is installed on the machine. They go to a prefix
 * outside the tree, where the compiler searches `include` and CMake searches for packages.
 */
function build(files, command, external = {}) {
  const key = createHash("sha256").update(JSON.stringify([command, external]));
  for (const path of Object.keys(files).sort()) {
    const content = files[path].symlink ? `-> ${files[path].symlink}` : files[path];
    key.update(`${path}\0${Buffer.byteLength(content)}\0`).update(content);
  }
  const digest = key.digest("hex");
  if (!builds.has(digest)) builds.set(digest, runBuild(files, command, external));
  return builds.get(digest);
}

async function runBuild(files, command, external) {
  const [cwd, prefix] = [files, external].map(writeFolder);
  // The machine's CC, CFLAGS and language would change the answer or its wording.
  const env = { PATH: process.env.PATH, LC_ALL: "C", CPATH: join(prefix, "include"), CMAKE_PREFIX_PATH: prefix };
  const result = await new Promise((resolve) =>
    execFile("sh", ["-c", command], { cwd, env, maxBuffer: Infinity }, (error, stdout, stderr) =>
      resolve({ succeeded: !error, output: stdout + stderr }),
    ),
  );
  for (const folder of [cwd, prefix]) rmSync(folder, { recursive: true });
  return result;
}

/** Writes the files to a folder that lasts as long as `run` does. */
export function inFolder(files, run) {
  const root = writeFolder(files);
  try {
    return run(root);
  } finally {
    rmSync(root, { recursive: true });
  }
}

export const runOn = (files, command) =>
  inFolder(files, (cwd) => spawnSync("sh", ["-c", command], { cwd, encoding: "utf8" }));

function writeFolder(files) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "headerbot-case-")));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    if (content.symlink) symlinkSync(content.symlink, join(root, path));
    else writeFileSync(join(root, path), content);
  }
  return root;
}
