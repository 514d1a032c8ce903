// Trees from git's listings. A second tree costs only its difference from the first.
import type { Entry, EntryKind, Tree } from "../tree.js";
import { fieldsOf, type Git } from "./process.js";

/** What stands at a path on the other side. An id of zeros means that the file on disk has to be read. */
export type Changes = Map<string, Entry | undefined>;

const DIFF_OPTIONS = ["--raw", "-z", "--no-renames", "--no-abbrev", "--ignore-submodules=dirty"];

export async function listTree(git: Git, revision: string): Promise<Tree> {
  const tree = new Map<string, Entry>();
  // Each field is `MODE TYPE ID<tab>PATH`.
  for (const field of fieldsOf(await git.run("ls-tree", "-r", "-z", "--full-tree", "--end-of-options", revision))) {
    const tab = field.indexOf("\t");
    tree.set(field.slice(tab + 1), { id: field.slice(field.indexOf(" ", 7) + 1, tab), kind: kindOf(field) });
  }
  return tree;
}

export const diffCommits = async (git: Git, from: string, to: string): Promise<Changes> =>
  changesOf(await git.run("diff-tree", "-r", ...DIFF_OPTIONS, "--end-of-options", from, to, "--"));

/** A file added with `git add -N` is not in the next commit, so it is left out. */
export const diffIndex = async (git: Git, from: string): Promise<Changes> =>
  changesOf(await git.run("diff-index", "--cached", "--ita-invisible-in-index", ...DIFF_OPTIONS, from, "--"));

export const diffTrackedFiles = async (git: Git, from: string): Promise<Changes> =>
  changesOf(await git.run("diff-index", ...DIFF_OPTIONS, from, "--"));

export function withChanges(tree: Tree, changes: Changes): Tree {
  const changed = new Map(tree);
  for (const [path, entry] of changes) {
    if (entry) changed.set(path, entry);
    else changed.delete(path);
  }
  return changed;
}

/** Fields alternate between `:MODE MODE ID ID STATUS` and the path. */
function changesOf(output: Buffer): Changes {
  const fields = fieldsOf(output);
  const changes: Changes = new Map();
  for (let i = 0; i < fields.length; i += 2) {
    const [, mode = "", , id = "", status] = fields[i]!.split(" ");
    // A conflict has no one content in the index.
    if (status === "U") continue;
    changes.set(fields[i + 1]!, status === "D" ? undefined : { id, kind: kindOf(mode) });
  }
  return changes;
}

function kindOf(mode: string): EntryKind {
  if (mode.startsWith("1006")) return "file";
  if (mode.startsWith("1007")) return "executable";
  return mode.startsWith("12") ? "symlink" : "submodule";
}
