// The working tree's files on disk. A symbolic link is never followed.
import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { GitError } from "./process.js";

export interface DiskFile {
  readonly location: Buffer;
  readonly stats: fs.Stats;
}

/** Finds a file or a link by its path in the tree, whether its name is stored in UTF-8 or in Latin-1. */
export function findOnDisk(root: string, path: string): DiskFile | undefined {
  for (const encoding of ["utf8", "latin1"] as const) {
    const location = Buffer.concat([Buffer.from(join(root, "/")), Buffer.from(path, encoding)]);
    const stats = fs.lstatSync(location, { throwIfNoEntry: false });
    if (stats) return stats.isFile() || stats.isSymbolicLink() ? { location, stats } : undefined;
  }
  return undefined;
}

export const readFromDisk = ({ location, stats }: DiskFile): Buffer =>
  stats.isSymbolicLink() ? fs.readlinkSync(location, "buffer") : fs.readFileSync(location);

/** A regular file that lies where its path says, with no link on the way to it. */
export function findWritable(root: string, path: string): DiskFile | undefined {
  const file = findOnDisk(root, path);
  if (!file?.stats.isFile()) return undefined;
  const real = fs.realpathSync.native(file.location, "latin1").replaceAll("\\", "/");
  return real === file.location.toString("latin1").replaceAll("\\", "/") ? file : undefined;
}

/** Writes every file beside its original first, so that a full disk or a read-only folder changes none. */
export function replaceFiles(files: readonly (DiskFile & { readonly content: Uint8Array })[]): void {
  const drafts: Buffer[] = [];
  try {
    for (const { location, stats, content } of files) {
      if (fs.lstatSync(location).mtimeMs !== stats.mtimeMs) throw changedMeanwhile(location.toString());
      const name = location.toString("latin1");
      const draft = Buffer.from(join(dirname(name), `.${basename(name).slice(0, 200)}.${process.pid}.tmp`), "latin1");
      drafts.push(draft);
      fs.writeFileSync(draft, content, { flag: "wx" });
      if (process.getuid?.() === 0) fs.chownSync(draft, stats.uid, stats.gid);
      fs.chmodSync(draft, stats.mode);
    }
    files.forEach(({ location }, i) => fs.renameSync(drafts[i]!, location));
  } finally {
    for (const draft of drafts) fs.rmSync(draft, { force: true });
  }
}

export const changedMeanwhile = (path: string): Error =>
  new GitError(`${path} changed while headerbot was reading it. Run the command again.`);
