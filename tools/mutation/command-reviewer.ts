// Asks a built `headerbot` command, in a working tree, as an author would.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Finding, Review } from "../../src/review/result.js";
import { commitFolder, git } from "../support/git.js";
import { applyChange, type Change, changeBetween, type Project, readFiles, writeChange } from "./files.js";
import type { Reviewer } from "./reviewer.js";

export function commandReviewer(project: Project, command: string): Reviewer {
  const root = mkdtempSync(join(tmpdir(), "headerbot-mutation-"));
  const folder = join(root, "repository");
  writeRepository(project, folder);

  const run = (change: Change, ...args: string[]): string => {
    writeChange(folder, changeBetween(readFiles(folder), applyChange(project.files, change)), project.executables);
    const { status, stdout, stderr } = spawnSync(process.execPath, [command, ...args], {
      cwd: folder,
      env: { ...process.env, HEADERBOT_DATA_DIR: join(root, "data") },
      encoding: "utf8",
      maxBuffer: 1 << 28,
    });
    if (status !== 0 && (status !== 1 || stdout === "")) throw new Error(`headerbot ${args[0]} failed: ${stderr}`);
    return stdout;
  };
  const check = (change: Change, ...args: string[]): Promise<readonly Finding[]> =>
    Promise.resolve((JSON.parse(run(change, "check", "--format", "json", ...args)) as Review).findings);
  return {
    review: (change) => check(change, "--base", "main"),
    reviewTree: (change) => check(change, "--all"),
    fix(change) {
      run(change, "fix", "--base", "main");
      return Promise.resolve(changeBetween(project.files, readFiles(folder)));
    },
    close: () => rmSync(root, { recursive: true, force: true }),
  };
}

/** The project on `main`, and the change, where there is one, as a commit on the branch `mutant`. */
export function writeRepository(project: Project, folder: string, change?: Change): void {
  mkdirSync(folder, { recursive: true });
  if (readdirSync(folder).length > 0) throw new Error(`${folder} is not empty.`);
  writeChange(folder, project.files, project.executables);
  commitFolder(folder);
  if (!change) return;
  git(folder, ["switch", "--quiet", "--create", "mutant"]);
  writeChange(folder, change, project.executables);
  git(folder, ["add", "--all", "--force"]);
  git(folder, ["commit", "--quiet", "--message=Mutate"]);
}
