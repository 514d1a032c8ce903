import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

/** Writes the files to a folder that lasts as long as `run` does. */
export function inFolder(files, run) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "headerbot-case-")));
  try {
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      if (content.symlink) symlinkSync(content.symlink, join(root, path));
      else writeFileSync(join(root, path), content);
    }
    return run(root);
  } finally {
    rmSync(root, { recursive: true });
  }
}

export const runOn = (files, command) =>
  inFolder(files, (cwd) => spawnSync("sh", ["-c", command], { cwd, encoding: "utf8" }));

/** Runs a shell command on the files, and gives what it printed when it fails. */
export function buildFailure(files, command) {
  const { status, stderr } = runOn(files, command);
  return status === 0 ? undefined : stderr;
}
