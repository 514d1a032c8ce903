// Reads a source folder as the tree that a review would get.
import { existsSync, lstatSync, readdirSync, readFileSync, readlinkSync, realpathSync } from "node:fs";
import { join, relative } from "node:path";
import { digest } from "../../src/base/digest.js";
import { type MemoryFile, MemorySource } from "../../src/sources/memory.js";
import type { Tree } from "../../src/sources/tree.js";
import { git } from "../support/git.js";

export interface Repository {
  readonly tree: Tree;
  readonly blobs: MemorySource;
  /** Changes whenever a file does. */
  readonly digest: string;
  /** The path in the tree of a file on disk. Undefined for a system header or a generated file. */
  readonly pathOf: (file: string) => string | undefined;
}

/** A git checkout has the files that git tracks. Any other folder has all its files but those in the build folder. */
export function readRepository(folder: string, buildFolder: string): Repository {
  const root = realpathSync(folder);
  const paths = existsSync(join(root, ".git"))
    ? git(root, ["ls-files", "-z"]).split("\0").filter(Boolean)
    : filesUnder(root, realpathSync(buildFolder)).map((file) => relative(root, file));
  const blobs = new MemorySource();
  const tree = blobs.addTree(Object.fromEntries(paths.sort().map((path) => [path, readEntry(join(root, path))])));
  return {
    tree,
    blobs,
    digest: digest(JSON.stringify([...tree])),
    pathOf(file) {
      const path = existsSync(file) ? relative(root, realpathSync(file)) : "";
      return tree.has(path) ? path : undefined;
    },
  };
}

const filesUnder = (folder: string, excluded: string): string[] =>
  readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    return path === excluded ? [] : entry.isDirectory() ? filesUnder(path, excluded) : [path];
  });

/** The only folders that git lists are submodules. A review does not read them, so their commit does not matter. */
function readEntry(file: string): MemoryFile {
  const stats = lstatSync(file);
  if (stats.isSymbolicLink()) return { symlink: readlinkSync(file) };
  return stats.isDirectory() ? { submodule: "0".repeat(40) } : readFileSync(file);
}
