import { execFileSync } from "node:child_process";

/** Commits are the same on every machine: no configuration but the repository's, and one author and date. */
const ENVIRONMENT = {
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_CONFIG_NOSYSTEM: "1",
  ...Object.fromEntries(
    ["AUTHOR", "COMMITTER"].flatMap((role): [string, string][] => [
      [`GIT_${role}_NAME`, "author"],
      [`GIT_${role}_EMAIL`, "author@example.invalid"],
      [`GIT_${role}_DATE`, "2000-01-01T00:00:00Z"],
    ]),
  ),
};

export function git(folder: string, args: readonly string[], input?: string, env: NodeJS.ProcessEnv = {}): string {
  return execFileSync("git", ["-C", folder, ...args], {
    input,
    env: { ...process.env, ...ENVIRONMENT, ...env },
    encoding: "utf8",
    stdio: "pipe",
    maxBuffer: 1 << 30,
  });
}

/** Makes a repository of a folder, with all its files in one commit on `main`. */
export function commitFolder(folder: string): void {
  git(folder, ["init", "--quiet", "--initial-branch=main"]);
  git(folder, ["-c", "core.looseCompression=0", "add", "--all", "--force"]);
  git(folder, ["-c", "gc.auto=0", "commit", "--quiet", "--message=Base"]);
}

export interface Commit {
  readonly id: string;
  readonly parent: string;
  readonly subject: string;
}

/**
 * The last commits along first parents, oldest first. One whose parent is unknown is left out. With `paths`, only those
 * that change a file which matches one of them.
 */
export function lastCommits(folder: string, revision: string, count: number, paths: readonly string[] = []): Commit[] {
  const options = ["--first-parent", "--reverse", `--max-count=${count}`, "--format=%H%x00%P%x00%s"];
  const lines = git(folder, ["log", ...options, "--end-of-options", revision, "--", ...paths]).split("\n");
  return lines.flatMap((line) => {
    const [id = "", parents, subject = ""] = line.split("\0");
    return parents ? [{ id, parent: parents.split(" ")[0]!, subject }] : [];
  });
}
