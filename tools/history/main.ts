// `npm run history`: reviews real commits as pull requests, to show how much headerbot says about code that was merged.
import { writeFileSync } from "node:fs";
import { Command } from "commander";
import { commaList, runTool, wholeNumber } from "../support/arguments.js";
import type { ReplayOptions } from "./replay.js";
import { formatComparison, formatRuns, type ListOptions } from "./report.js";
import { readRuns, type Run } from "./run.js";

const program = new Command("history");
const listing = (name: string, isDefault = false): Command =>
  program
    .command(name, { isDefault })
    .option("--warnings <n>", "print a sample of this many warnings", wholeNumber, 0)
    .option("--notices <n>", "print a sample of this many notices", wholeNumber, 0)
    .option("--seed <n>", "which sample", wholeNumber, 1)
    .option("--rule <ids>", "print findings of these rules only", commaList);

listing("run", true)
  .description("review each repository's last commits, along first parents")
  .argument("<repository...>")
  .option("--count <n>", "how many commits", wholeNumber, 300)
  .option("--head <rev>", "the last commit", "HEAD")
  .option("--code-only", "count only commits that change a C or C++ file")
  .option("--all", "review the last commit's whole tree instead")
  .option("--out <file>", "save the run as JSON")
  .action(async (folders: string[], options: ReplayOptions & ListOptions & { out?: string }) => {
    const { replay } = await import("./replay.js");
    const runs: Run[] = [];
    for (const folder of folders) {
      console.error(folder);
      runs.push(await replay(folder, options));
      if (options.out) writeFileSync(options.out, JSON.stringify(runs));
    }
    console.log(formatRuns(runs, options));
    if (runs.some(({ commits }) => commits.some(({ crash }) => crash))) process.exitCode = 1;
  });

listing("show")
  .description("print saved runs as one")
  .argument("<file...>")
  .action((files: string[], options: ListOptions) => console.log(formatRuns(files.flatMap(readRuns), options)));

listing("compare")
  .description("print what a later run gained and lost")
  .argument("<before>")
  .argument("<after>")
  .action((before: string, after: string, options: ListOptions) =>
    console.log(formatComparison(readRuns(before), readRuns(after), options)),
  );

await runTool(program);
