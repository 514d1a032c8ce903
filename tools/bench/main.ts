// `npm run bench`: times the built headerbot beside its peers, on the same changes.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Argument, Command } from "commander";
import { runTool, wholeNumber } from "../support/arguments.js";
import { Bench, type BenchOptions, type Comparison } from "./bench.js";
import { googletestCold } from "./googletest.js";
import { linuxCold, linuxDriver, linuxSched } from "./linux.js";
import { measure } from "./measure.js";
import { realCommits } from "./real-commits.js";
import { formatComparisons, meetsGoal } from "./report.js";
import { diffSize } from "./synthetic.js";

const ROWS: Record<string, (bench: Bench) => Comparison[] | Promise<Comparison[]>> = {
  googletest: googletestCold,
  "real-commits": realCommits,
  "linux-cold": linuxCold,
  "linux-driver": linuxDriver,
  "linux-sched": linuxSched,
  "repository-size": async (bench) => (await import("./app.js")).repositorySize(bench),
  "diff-size": diffSize,
  webhook: async (bench) => (await import("./app.js")).webhook(bench),
  version,
};

interface SavedRun {
  readonly version: 1;
  readonly comparisons: readonly Comparison[];
  readonly peers: Record<string, number>;
}

const HEADERBOT = fileURLToPath(new URL("../../dist/headerbot.js", import.meta.url));

await runTool(
  new Command("bench")
    .addArgument(new Argument("[row...]", "by default all").choices(Object.keys(ROWS)))
    .option("--work <folder>", "where the inputs are kept", join(tmpdir(), "headerbot-bench"))
    .option("--command <path>", "the built command to time", HEADERBOT)
    .option("--runs <n>", "how many runs each median is of", wholeNumber, 3)
    .option("--repository <path...>", "clones for real-commits")
    .option("--commits <n>", "how many commits of each", wholeNumber, 40)
    .option("--modules <n>", "the size of the smaller generated repository", wholeNumber, 500)
    .option("--no-peers", "do not run clang-tidy, cppcheck, cpplint or git grep")
    .option("--reuse <file>", "take those peers' times from a saved run")
    .option("--out <file>", "save the run as JSON")
    .action(run),
);

async function run(rows: string[], options: BenchOptions & { reuse?: string; out?: string }): Promise<void> {
  if (!existsSync(options.command)) throw new Error(`${options.command} is missing. Run \`npm run build\` first.`);
  if (options.runs < 1 || options.modules < 20)
    throw new Error("--runs has to be at least 1, and --modules at least 20.");
  const peers = options.reuse ? (JSON.parse(readFileSync(options.reuse, "utf8")) as SavedRun).peers : {};
  const bench = new Bench({ ...options, work: resolve(options.work), command: resolve(options.command) }, peers);
  const comparisons: Comparison[] = [];
  try {
    for (const row of rows.length > 0 ? rows : Object.keys(ROWS)) {
      console.error(row);
      comparisons.push(...(await ROWS[row]!(bench)));
    }
  } finally {
    // A row that fails does not lose the minutes that the others took.
    bench.close();
    const saved: SavedRun = { version: 1, comparisons, peers };
    if (options.out) writeFileSync(options.out, JSON.stringify(saved, null, 2));
    console.log(formatComparisons(comparisons));
  }
  if (comparisons.some((comparison) => meetsGoal(comparison) === false)) process.exitCode = 1;
}

function version(bench: Bench): Comparison[] {
  const time = (...args: string[]): number =>
    bench.median(() => measure([process.execPath, ...args]), 5 * bench.options.runs).seconds;
  const value = time(bench.options.command, "--version");
  return [
    { work: "headerbot --version", value, unit: "s CPU", against: "node -e 0", reference: time("-e", "0"), limit: 2 },
  ];
}
