// Commits that the benchmark reviews. They are written as objects alone, and no branch or working tree changes.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { git } from "../support/git.js";

export function commitFiles(repository: string, parent: string, files: Readonly<Record<string, string>>): string {
  const env = { GIT_INDEX_FILE: join(repository, ".git", `index-${process.pid}`) };
  const entries = Object.entries(files).map(
    ([path, text]) => `100644 ${git(repository, ["hash-object", "-w", "--stdin"], text).trim()}\t${path}\n`,
  );
  git(repository, ["read-tree", parent], undefined, env);
  git(repository, ["update-index", "--index-info"], entries.join(""), env);
  const tree = git(repository, ["write-tree"], undefined, env).trim();
  rmSync(env.GIT_INDEX_FILE);
  return git(repository, ["commit-tree", tree, "-p", parent, "-m", "Change"]).trim();
}

export const fileAt = (repository: string, revision: string, path: string): string =>
  git(repository, ["cat-file", "blob", `${revision}:${path}`]);

export function removeInclude(repository: string, parent: string, path: string, header: string): string {
  const text = fileAt(repository, parent, path);
  const line = `#include <${header}>\n`;
  if (!text.includes(line)) throw new Error(`${path} does not include <${header}>.`);
  return commitFiles(repository, parent, { [path]: text.replace(line, "") });
}
