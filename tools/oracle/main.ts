// `npm run oracle`: compares the engine's model of a project with what the compiler, `nm` and Clang say about it.
import { readFileSync, writeFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { runTool, wholeNumber } from "../support/arguments.js";
import { compareProject, type ComparisonOptions } from "./compare-project.js";
import { formatRuns, missedGoals, type Run } from "./report.js";

interface ListOptions {
  readonly examples?: number;
}

const program = new Command("oracle");
const listing = (name: string, isDefault = false): Command =>
  program
    .command(name, { isDefault })
    .option("--examples <n>", "list only this many facts for each reason", wholeNumber);

listing("run", true)
  .description("compare one project")
  .argument("<folder>", "the project's sources")
  .argument("<database>", "the compile_commands.json of its build")
  .option("--option <name=value>", "an option that the build was configured with; may be repeated", addOption)
  .option("--sample <n>", "compare only this many sources", wholeNumber)
  .option("--seed <n>", "which sample", wholeNumber, 1)
  .option("--cache <folder>", "keep the real tools' answers here")
  .option("--out <file>", "save the run as JSON")
  .action(async (folder: string, database: string, options: ComparisonOptions & ListOptions & { out?: string }) => {
    const run = { project: basename(resolve(folder)), ...(await compareProject(folder, database, options)) };
    if (options.out) writeFileSync(options.out, JSON.stringify(run));
    show([run], options);
  });

listing("show")
  .description("print saved runs as one")
  .argument("<file...>")
  .action((files: string[], options: ListOptions) =>
    show(
      files.map((file) => JSON.parse(readFileSync(file, "utf8")) as Run),
      options,
    ),
  );

await runTool(program);

function addOption(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([^=]+)=(.*)$/.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError("It has to be NAME=VALUE.");
  return { ...earlier, [name]: value! };
}

function show(runs: readonly Run[], { examples = Infinity }: ListOptions): void {
  console.log(formatRuns(runs, examples));
  if (runs.some(({ failures }) => failures.length > 0)) process.exitCode = 2;
  else if (missedGoals(runs).length > 0) process.exitCode = 1;
}
