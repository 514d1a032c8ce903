// `npm run mutate`: makes realistic edits to a project that builds, and compares headerbot with the compiler.
import { readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { Command, InvalidArgumentError, Option } from "commander";
import { commaList, runTool, wholeNumber } from "../support/arguments.js";
import { commandReviewer, writeRepository } from "./command-reviewer.js";
import { FINDERS } from "./edits.js";
import { type Project, readProject } from "./files.js";
import { chooseMutants, type Mutant } from "./mutants.js";
import { Referee } from "./referee.js";
import { formatFigures, formatTrial, missedGoals } from "./report.js";
import type { Reviewer } from "./reviewer.js";
import { type Outcome, OUTCOMES, runTrial, type Trial } from "./trial.js";

interface RunOptions {
  readonly option?: Record<string, string>;
  readonly count: number;
  readonly seed: number;
  readonly cache: string;
  readonly kind?: string[];
  readonly id?: string[];
  readonly judged?: boolean;
  readonly refereeOnly?: boolean;
  readonly fix: boolean;
  readonly all?: boolean;
  readonly command?: string;
  readonly write?: string;
  readonly out?: string;
  readonly list?: Outcome[];
}

interface SavedRun {
  readonly version: 1;
  readonly project: string;
  readonly reviewed: boolean;
  readonly trials: readonly Trial[];
}

const listOption = (): Option =>
  new Option("--list <outcome...>", "print the mutants that turned out so").choices(Object.keys(OUTCOMES));

const program = new Command("mutate");
program
  .command("run", { isDefault: true })
  .description("mutate a CMake or Make project")
  .argument("<folder>", "the project, which is left unchanged")
  .option("--option <NAME=VALUE>", "a CMake option or Make variable, for both sides; may be repeated", addOption)
  .option("--count <n>", "how many mutants", wholeNumber, 100)
  .option("--seed <n>", "which mutants", wholeNumber, 1)
  .option("--cache <folder>", "where the compiler's verdicts are kept", join(tmpdir(), "headerbot-mutation"))
  .addOption(new Option("--kind <kind...>", "only these kinds").choices(Object.keys(FINDERS)))
  .option("--id <ids>", "only these mutants, each printed in full", commaList)
  .option("--judged", "only mutants whose verdict is in the cache")
  .option("--referee-only", "fill the cache, and leave headerbot out")
  .option("--no-fix", "neither apply nor build fixes")
  .option("--all", "also review each mutant that gets an error as a whole tree, with no base")
  .option("--command <path>", "ask this built headerbot.js, and not the engine in src")
  .option("--write <folder>", "write the one chosen mutant as a git repository, and stop")
  .option("--out <file>", "save every trial as JSON")
  .addOption(listOption())
  .action(run);
program
  .command("show")
  .description("print saved runs as one")
  .argument("<file...>")
  .addOption(listOption())
  .action((files: string[], { list }: { list?: Outcome[] }) => {
    const runs = files.map((file) => JSON.parse(readFileSync(file, "utf8")) as SavedRun);
    report(
      runs.flatMap(({ trials }) => trials),
      runs.every(({ reviewed }) => reviewed),
      list,
    );
  });
await runTool(program);

async function run(folder: string, options: RunOptions): Promise<void> {
  const project = readProject(basename(resolve(folder)), folder, options.option ?? {});
  const referee = new Referee(project, resolve(options.cache));
  let reviewer: Reviewer | undefined;
  try {
    const mutants = select(
      chooseMutants(project.files, referee.readers(), options.seed, options.count),
      options,
      referee,
    );
    if (options.write !== undefined) {
      if (mutants.length > 1) throw new Error("--write needs --id with one mutant.");
      return writeRepository(project, options.write, mutants[0]?.change);
    }
    if (!options.refereeOnly) reviewer = await openReviewer(project, options.command);
    const trials: Trial[] = [];
    for (const mutant of mutants) {
      trials.push(await runTrial(mutant, referee, reviewer, options.fix, options.all));
      if (trials.length % 25 === 0) console.error(`${trials.length} of ${mutants.length}`);
    }
    const saved: SavedRun = { version: 1, project: project.name, reviewed: reviewer !== undefined, trials };
    if (options.out) writeFileSync(options.out, JSON.stringify(saved, null, 1));
    report(trials, saved.reviewed, options.id ? ["builds", "breaks"] : options.list);
  } finally {
    reviewer?.close();
    referee.close();
  }
}

function select(mutants: readonly Mutant[], { kind, id, judged }: RunOptions, referee: Referee): Mutant[] {
  const chosen = mutants
    .filter((mutant) => (kind?.includes(mutant.kind) ?? true) && (id?.includes(mutant.id) ?? true))
    .filter(({ change }) => !judged || referee.hasJudged(change));
  if (chosen.length === 0) throw new Error("No mutant matches. Give the --seed and --count of the run that named it.");
  return chosen;
}

async function openReviewer(project: Project, command: string | undefined): Promise<Reviewer> {
  if (command !== undefined) return commandReviewer(project, resolve(command));
  return (await import("./engine-reviewer.js")).engineReviewer(project);
}

function report(trials: readonly Trial[], reviewed: boolean, list: readonly Outcome[] = []): void {
  for (const trial of trials) if (list.some((outcome) => OUTCOMES[outcome](trial))) console.log(formatTrial(trial));
  console.log(formatFigures(trials, reviewed));
  for (const goal of reviewed ? missedGoals(trials) : []) {
    console.log(`Missed: ${goal}.`);
    process.exitCode = 1;
  }
}

function addOption(text: string, options: Record<string, string> = {}): Record<string, string> {
  const [, name, value = ""] = /^(\w+)=(.*)$/.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("Write it as NAME=VALUE.");
  return { ...options, [name]: value };
}
