// `headerbot review`, as far as `--help` needs it.
import { type Command, Option } from "commander";
import type { ReviewOptions } from "./review-pull.js";

const FORMATS: ReviewOptions["format"][] = ["text", "json", "github"];

export function register(program: Command): void {
  program
    .command("review")
    .description("review a pull request on GitHub with the token in GITHUB_TOKEN or GH_TOKEN")
    .argument("<pull>", "OWNER/REPO#NUMBER")
    .option("--post", "post the review, and close the threads of fixed findings")
    .addOption(new Option("--format <format>", "what to print").choices(FORMATS).default("text"))
    .action(async (pull: string, options: ReviewOptions) =>
      (await import("./review-pull.js")).reviewCommand(pull, options, program.version() ?? ""),
    );
}
