// Debian's googletest with its tests on: a cold review beside clang-tidy and cppcheck.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { commitFolder, git } from "../support/git.js";
import { type Bench, type Comparison, describeCheck } from "./bench.js";
import { removeInclude } from "./commits.js";
import { measure } from "./measure.js";

const SOURCES = "/usr/src/googletest";
const OPTIONS = ["gtest_build_tests", "gmock_build_tests"];
const TIDY_CHECKS = [
  "misc-include-cleaner",
  "misc-header-include-cycle",
  "misc-definitions-in-headers",
  "bugprone-suspicious-include",
  "readability-duplicate-include",
];

export const CORE_HEADER = "googletest/include/gtest/gtest-message.h";

export function ensureGoogletest(bench: Bench): string {
  return bench.input("googletest", (folder) => {
    cpSync(SOURCES, folder, { recursive: true });
    writeFileSync(
      join(folder, ".headerbot.yml"),
      `build_options:\n${OPTIONS.map((name) => `  ${name}: true\n`).join("")}`,
    );
    commitFolder(folder);
  });
}

export function googletestCold(bench: Bench): Comparison[] {
  const repository = ensureGoogletest(bench);
  const head = removeInclude(repository, "main", CORE_HEADER, "sstream");
  const check = bench.median(() => bench.check(repository, "main", head, bench.newFolder()));

  let build: Build | undefined;
  const peer = (name: string, command: (build: Build) => string[]): number | undefined =>
    bench.slowPeer(`${name} ${head}`, () => {
      build ??= configure(bench, repository, head);
      return measure(command(build), { exitCodes: [0, 1] }).seconds;
    });
  const tidy = peer("clang-tidy", ({ folder, sources }) => [
    ...["clang-tidy-22", "--quiet", "-p", folder, `--checks=-*,${TIDY_CHECKS.join()}`, "--header-filter=.*"],
    ...sources,
  ]);
  const cppcheck = peer("cppcheck", ({ folder }) => [
    "cppcheck",
    "--quiet",
    `--project=${folder}/compile_commands.json`,
  ]);

  const own = {
    work: "googletest, an include removed from a core header, cold",
    value: check.seconds,
    unit: "s CPU",
  } as const;
  return [
    { ...own, against: "clang-tidy", reference: tidy, limit: 1 / 100, note: describeCheck(check) },
    { ...own, against: "cppcheck", reference: cppcheck },
  ];
}

interface Build {
  readonly folder: string;
  readonly sources: readonly string[];
}

/** Configuring is not timed, and a source that several targets compile is given to the peers once. */
function configure(bench: Bench, repository: string, head: string): Build {
  const [source, folder] = [bench.newFolder(repository), bench.newFolder()];
  git(source, ["checkout", "--quiet", head]);
  const options = [...OPTIONS, "CMAKE_EXPORT_COMPILE_COMMANDS"].map((name) => `-D${name}=ON`);
  execFileSync("cmake", ["-S", source, "-B", folder, ...options], { stdio: "pipe" });
  const file = join(folder, "compile_commands.json");
  const commands = new Map(
    (JSON.parse(readFileSync(file, "utf8")) as { file: string }[]).map((entry) => [entry.file, entry]),
  );
  writeFileSync(file, JSON.stringify([...commands.values()]));
  return { folder, sources: [...commands.keys()] };
}
