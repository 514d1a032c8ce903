// The commands and their options. Each one's code is loaded when it runs.
import { Command, CommanderError, Option } from "commander";
import { GitError } from "../sources/git/process.js";
import { LimitError } from "../base/limits.js";
import type { CheckOptions } from "./check.js";
import { EXIT_FAILURE, UsageError } from "./exit.js";
import type { FixOptions } from "./fix.js";
import type { ImpactOptions } from "./impact.js";
import { warn } from "./terminal.js";

const CHECK_FORMATS: CheckOptions["format"][] = ["text", "json", "sarif", "github", "rdjson", "gcc"];
const IMPACT_FORMATS: ImpactOptions["format"][] = ["text", "json", "mermaid", "dot"];

/** `more` adds the commands that talk to GitHub, which a local review does not load. */
export async function run(
  args: readonly string[],
  version: string,
  more: readonly ((program: Command) => void)[] = [],
): Promise<void> {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    // A reader such as `head` may leave early, which changes nothing about the verdict.
    if (error.code !== "EPIPE") fail(error);
  });
  try {
    const program = createProgram(version);
    for (const register of more) register(program);
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    fail(error);
  }
}

function createProgram(version: string): Command {
  const program = new Command("headerbot")
    .description("Reviews a C or C++ change for header, include and link faults, with no build.")
    .version(version)
    .exitOverride();
  const format = (choices: string[]): Option =>
    new Option("--format <format>", "what to print").choices(choices).default("text");
  const base = (): Option =>
    new Option("--base <rev>", "compare with the merge base of this (default: default branch)");
  const head = (): Option => new Option("--head <rev>", "read this commit (default: the working tree)");
  const all = (): Option => new Option("--all", "review the whole tree, and not a change").conflicts("base");

  program
    .command("check")
    .description("review what a change adds to its merge base")
    .addOption(base())
    .addOption(head())
    .addOption(new Option("--staged", "review the index, by default against HEAD").conflicts("head"))
    .addOption(all())
    .addOption(format(CHECK_FORMATS))
    .action(async (options: CheckOptions) => (await import("./check.js")).check(options, version));

  program
    .command("fix")
    .description("apply the safe fixes to the working tree")
    .addOption(base())
    .addOption(all())
    .option("--unsafe", "apply the unsafe fixes too")
    .option("--diff", "print a patch and change no file")
    .action(async (options: FixOptions) => (await import("./fix.js")).fix(options));

  program
    .command("impact")
    .description("say who includes these files, by which chain, and what is rebuilt")
    .argument("<path...>", "files or folders")
    .addOption(head())
    .addOption(format(IMPACT_FORMATS))
    .action(async (paths: string[], options: ImpactOptions) => (await import("./impact.js")).impact(paths, options));

  program
    .command("explain")
    .description("print a rule's page, or list the rules")
    .argument("[rule]")
    .action(async (rule?: string) => (await import("./explain.js")).explain(rule));

  return program;
}

function fail(error: unknown): void {
  // Commander has printed its message already, and also throws after `--help`.
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_FAILURE;
    return;
  }
  process.exitCode = EXIT_FAILURE;
  if (error instanceof UsageError) error.lines.forEach((line) => warn(line));
  else if (error instanceof GitError || error instanceof LimitError || isSystemError(error)) warn(error.message);
  else for (const line of String((error instanceof Error && error.stack) || error).split("\n")) warn(line);
}

const isSystemError = (error: unknown): error is Error => error instanceof Error && "syscall" in error;
