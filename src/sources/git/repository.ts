// Finds the repository around a folder.
import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { failure, type Git, GitError } from "./process.js";

export type HashAlgorithm = "sha1" | "sha256";

export interface Repository {
  /** The top of the working tree, with no symbolic link in it. Absent in a bare repository. */
  readonly root?: string;
  readonly gitDir: string;
  /** The same for every linked working tree, so it names the repository. */
  readonly commonDir: string;
  readonly algorithm: HashAlgorithm;
  readonly shallow: boolean;
  /** Absent before the first commit. */
  readonly headCommit?: string;
}

const QUESTIONS = [
  "--is-inside-work-tree",
  "--is-shallow-repository",
  "--show-object-format",
  "--git-dir",
  "--git-common-dir",
  "--show-cdup",
];

export async function findRepository(git: Git): Promise<Repository> {
  const result = await git.attempt("rev-parse", ...QUESTIONS, "--quiet", "--verify", "HEAD");
  if (/not a git repository/i.test(result.stderr)) {
    throw new GitError(
      `${git.cwd} is not in a git repository. Run headerbot inside a clone, or run \`git init\` first.`,
    );
  }
  if (/dubious ownership/.test(result.stderr)) {
    const advice = /git config .*/.exec(result.stderr)?.[0] ?? "git config --global --add safe.directory PATH";
    throw new GitError(`git refuses this repository because another user owns it. If you trust it, run \`${advice}\`.`);
  }
  if (result.status !== 0 && result.status !== 1) throw failure("rev-parse", result);

  const lines = result.stdout.toString().split("\n").slice(0, -1);
  const headCommit = result.status === 0 ? lines.pop() : undefined;
  const [inside, shallow, algorithm, gitDir = "", commonDir = "", up = ""] = lines;
  const absolute = (path: string): string => realpathSync(resolve(realpathSync(git.cwd), path));
  return {
    root: inside === "true" ? absolute(up) : undefined,
    gitDir: absolute(gitDir),
    commonDir: absolute(commonDir),
    algorithm: algorithm === "sha256" ? "sha256" : "sha1",
    shallow: shallow === "true",
    headCommit,
  };
}
