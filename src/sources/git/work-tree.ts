// The working tree as a `Tree`: what `git add -A` would commit, without writing an object or running a filter.
import { MAX_FILE_BYTES } from "../../base/limits.js";
import { blobId } from "../blob-id.js";
import type { BlobContent, Entry, EntryKind, Tree } from "../tree.js";
import type { GitBlobs } from "./blobs.js";
import { changedMeanwhile, type DiskFile, findOnDisk, readFromDisk } from "./disk.js";
import { fieldsOf, type Git } from "./process.js";
import type { HashAlgorithm } from "./repository.js";
import { type Changes, diffTrackedFiles, withChanges } from "./trees.js";

export interface WorkTreeInput {
  readonly git: Git;
  readonly root: string;
  readonly algorithm: HashAlgorithm;
  readonly blobs: GitBlobs;
  /** An untracked file that fails this, such as a build product, is read only if someone asks for it. */
  readonly mayBeRead: (path: string) => boolean;
}

/** `listing` is the tree of the commit `from`. */
export async function readWorkTree(input: WorkTreeInput, from: string, listing: Promise<Tree>): Promise<Tree> {
  const { git, root } = input;
  const [committed, changes, others] = await Promise.all([
    listing,
    withoutFilters(git).then((plain) => diffTrackedFiles(plain, from)),
    git.run("ls-files", "-z", "--others", "--exclude-standard", "--full-name", "--", root),
  ]);
  const unread = new Map<string, EntryKind | undefined>();
  for (const [path, entry] of changes) {
    if (entry && entry.kind !== "submodule" && /^0+$/.test(entry.id)) unread.set(path, entry.kind);
  }
  for (const path of fieldsOf(others)) {
    // A repository inside this one is listed as its folder.
    if (path.endsWith("/")) changes.set(path.slice(0, -1), { id: blobId(Buffer.from(path)), kind: "submodule" });
    else unread.set(path, undefined);
  }
  hashFiles(input, unread, committed, changes);
  return withChanges(committed, changes);
}

/** To compare a file that was written in the same instant as the index, git would start its `clean` filter. */
async function withoutFilters(git: Git): Promise<Git> {
  const { stdout } = await git.attempt("config", "-z", "--name-only", "--get-regexp", "^filter\\.");
  return git.configured(fieldsOf(stdout).map((key) => [key, key.endsWith(".required") ? "false" : ""]));
}

/** `unread` has the kind of each tracked file, since a file system may keep neither links nor modes. */
function hashFiles(
  input: WorkTreeInput,
  unread: ReadonlyMap<string, EntryKind | undefined>,
  committed: Tree,
  changes: Changes,
): void {
  const withCrlf: { path: string; file: DiskFile; kind: EntryKind; before: Entry }[] = [];
  for (const [path, trackedKind] of unread) {
    const file = findOnDisk(input.root, path);
    changes.set(path, undefined);
    if (!file) continue;
    const kind = trackedKind ?? kindOf(file);
    const before = committed.get(path);
    if (file.stats.size > MAX_FILE_BYTES || (!before && !trackedKind && !input.mayBeRead(path))) {
      changes.set(path, { id: provideUnread(input, file), kind });
      continue;
    }
    const bytes = readFromDisk(file);
    const id = blobId(bytes, input.algorithm);
    changes.set(path, { id, kind });
    if (id === before?.id) continue;
    provide(input, path, id, () => readFromDisk(file));
    if (before && before.kind !== "submodule" && bytes.includes("\r\n")) withCrlf.push({ path, file, kind, before });
  }

  // Under `core.autocrlf` or an `eol` attribute, every line on disk would differ from the committed one.
  for (let start = 0; start < withCrlf.length; start += FILES_A_BATCH) {
    const batch = withCrlf.slice(start, start + FILES_A_BATCH);
    const originals = input.blobs.read(batch.map(({ before }) => before.id));
    batch.forEach(({ path, file, kind }, i) => {
      if (!hasOnlyLf(originals[i]!)) return;
      const read = (): Buffer => Buffer.from(readFromDisk(file).toString("latin1").replaceAll("\r\n", "\n"), "latin1");
      const id = blobId(read(), input.algorithm);
      provide(input, path, id, read);
      changes.set(path, { id, kind });
    });
  }
}

const FILES_A_BATCH = 1000;

/** The file is read again when it is needed, so that memory stays bounded. Facts are cached by id, so it must match. */
function provide({ blobs, algorithm }: WorkTreeInput, path: string, id: string, read: () => Buffer): void {
  blobs.provide(id, () => {
    const bytes = read();
    if (blobId(bytes, algorithm) !== id) throw changedMeanwhile(path);
    return bytes;
  });
}

/** An id made from what `stat` says, which changes whenever the content does. */
function provideUnread({ blobs, algorithm }: WorkTreeInput, file: DiskFile): string {
  const { size, ino, mtimeMs, ctimeMs } = file.stats;
  const id = blobId(Buffer.concat([file.location, Buffer.from(`\0${size} ${ino} ${mtimeMs} ${ctimeMs}`)]), algorithm);
  blobs.provide(id, () => (size > MAX_FILE_BYTES ? null : readFromDisk(file)));
  return id;
}

const hasOnlyLf = (content: BlobContent): boolean => content !== null && !content.includes(13) && !content.includes(0);

function kindOf({ stats }: DiskFile): EntryKind {
  if (stats.isSymbolicLink()) return "symlink";
  return stats.mode & 0o100 ? "executable" : "file";
}
