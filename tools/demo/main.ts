// `npm run demo`, and `npm run demo -- REPO BASE HEAD`.
import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { renderFailure } from "../../src/report/markdown/notices.js";
import { localScene, play, type Scene, shopScene } from "./play.js";
import { transcript } from "./transcript.js";

try {
  await play(sceneOf(process.argv.slice(2)), (played) => {
    process.stdout.write(transcript(played));
    // Findings are what the demo is for. Only a review that could not finish fails it.
    if (played.run.output.title === renderFailure("").title)
      throw new Error(`The review failed. The App's log:\n${played.log}`);
  });
} catch (error) {
  process.stderr.write(`demo: ${(error as Error).message}\n`);
  process.exitCode = 2;
}

function sceneOf(args: readonly string[]): Scene {
  if (args.length === 0) return shopScene;
  if (args.length !== 3) throw new Error("Give no arguments, or REPO BASE HEAD: a local repository and two revisions.");
  // npm runs scripts in the package's folder, and says where it was called.
  const path = resolve(process.env.INIT_CWD ?? "", args[0]!);
  const git = (problem: string, ...command: string[]): string => {
    const { status, stdout } = spawnSync("git", ["-C", path, ...command], { encoding: "utf8" });
    if (status !== 0) throw new Error(problem);
    return stdout.trim();
  };
  const format = git(`${path} is not a git repository.`, "rev-parse", "--show-object-format");
  if (format !== "sha1") throw new Error(`${path} uses ${format} hashes, which the stand-in GitHub does not host.`);
  const commitOf = (revision: string): string =>
    git(`${path} has no commit ${revision}.`, "rev-parse", "--verify", "--end-of-options", `${revision}^{commit}`);
  const [base, head] = [commitOf(args[1]!), commitOf(args[2]!)];
  const common = git(
    `${args[1]} and ${args[2]} have no merge base. In a shallow clone, run git fetch --unshallow.`,
    "merge-base",
    base,
    head,
  );
  if (common === head)
    throw new Error(`${args[2]} adds nothing to ${args[1]}, so there is no pull request. BASE comes first.`);
  return localScene(path, base, head);
}
