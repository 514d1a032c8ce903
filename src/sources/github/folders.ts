// Trees in the cache, one record a folder, in git's own format and under git's own hash. Commits share every folder
// that they agree on, so storing or comparing two of them costs as much as their difference.
import { createHash } from "node:crypto";
import type { Cache } from "../../store/cache.js";
import { LimitError, MAX_FILES } from "../../base/limits.js";

export const FOLDER_MODE = "40000";
export const FILE_MODE = "100644";
export const SUBMODULE_MODE = "160000";
const HASH_BYTES = 20;

export interface Child {
  readonly mode: string;
  readonly id: string;
}

/** New children by their path, and `null` for one that goes. */
export type Changes = Iterable<readonly [path: string, child: Child | null]>;

/** The cache has evicted a part of a tree. */
export class MissingFolderError extends Error {}

const keyOf = (id: string): string => `folder:1:${id}`;

export const hasFolder = (cache: Cache, id: string): boolean => cache.get(keyOf(id)) !== undefined;

export function readFolder(cache: Cache, id: string): Map<string, Child> {
  const record = cache.get(keyOf(id));
  if (!record) throw new MissingFolderError(`the cache lacks the folder ${id}`);
  const bytes = Buffer.from(record.buffer, record.byteOffset, record.byteLength);
  const children = new Map<string, Child>();
  for (let at = 0; at < bytes.length;) {
    const space = bytes.indexOf(0x20, at);
    const hash = bytes.indexOf(0, space) + 1;
    const child = { mode: bytes.toString("latin1", at, space), id: bytes.toString("hex", hash, hash + HASH_BYTES) };
    children.set(bytes.toString("utf8", space + 1, hash - 1), child);
    at = hash + HASH_BYTES;
  }
  return children;
}

/** Whether the folder is there with all that is under it. */
export function hasWholeFolder(cache: Cache, id: string, seen = new Set<string>()): boolean {
  if (seen.has(id)) return true;
  seen.add(id);
  if (!hasFolder(cache, id)) return false;
  const children = [...readFolder(cache, id).values()];
  return children.every((child) => child.mode !== FOLDER_MODE || hasWholeFolder(cache, child.id, seen));
}

/** Anything but a folder. */
export function fileAt(cache: Cache, root: string, path: string): Child | undefined {
  let child: Child | undefined = { mode: FOLDER_MODE, id: root };
  for (const name of path.split("/")) {
    child = child?.mode === FOLDER_MODE ? readFolder(cache, child.id).get(name) : undefined;
  }
  return child?.mode === FOLDER_MODE ? undefined : child;
}

/** Stores the tree that `changes` make of `root`, or of nothing, and answers its hash. */
export function writeTree(cache: Cache, root: string | undefined, changes: Changes): string {
  return writeFolder(cache, changedChildren(cache, root, changes));
}

function changedChildren(cache: Cache, id: string | undefined, changes: Changes): Map<string, Child> {
  const children = id === undefined ? new Map<string, Child>() : readFolder(cache, id);
  const here: [string, Child | null][] = [];
  const below = new Map<string, [string, Child | null][]>();
  for (const [path, child] of changes) {
    const slash = path.indexOf("/");
    if (slash < 0) here.push([path, child]);
    else {
      const name = path.slice(0, slash);
      if (!below.has(name)) below.set(name, []);
      below.get(name)!.push([path.slice(slash + 1), child]);
    }
  }
  // A file may give its name to a folder, or take a folder's, so removals come first and new files last.
  for (const [name, child] of here) if (!child) children.delete(name);
  for (const [name, inner] of below) {
    const folder = changedChildren(cache, folderId(children.get(name)), inner);
    if (folder.size === 0) children.delete(name);
    else children.set(name, { mode: FOLDER_MODE, id: writeFolder(cache, folder) });
  }
  for (const [name, child] of here) if (child) children.set(name, child);
  return children;
}

function writeFolder(cache: Cache, children: ReadonlyMap<string, Child>): string {
  const rows = [...children].map(([name, { mode, id }]) => ({
    order: Buffer.from(mode === FOLDER_MODE ? `${name}/` : name),
    parts: [Buffer.from(`${mode} ${name}\0`), Buffer.from(id, "hex")],
  }));
  const bytes = Buffer.concat(rows.sort((a, b) => Buffer.compare(a.order, b.order)).flatMap((row) => row.parts));
  const id = createHash("sha1").update(`tree ${bytes.length}\0`).update(bytes).digest("hex");
  cache.put(keyOf(id), bytes);
  return id;
}

export interface Difference {
  readonly path: string;
  readonly before?: Child;
  readonly after?: Child;
}

/** The files in which two trees differ. */
export function diffTrees(cache: Cache, base: string, head: string): Difference[] {
  const differences: Difference[] = [];
  const read = (id: string | undefined): Map<string, Child> =>
    id === undefined ? new Map<string, Child>() : readFolder(cache, id);
  const visit = (prefix: string, oldId: string | undefined, newId: string | undefined): void => {
    if (oldId === newId) return;
    const [older, newer] = [read(oldId), read(newId)];
    for (const name of new Set([...newer.keys(), ...older.keys()])) {
      const [was, is] = [older.get(name), newer.get(name)];
      visit(`${prefix}${name}/`, folderId(was), folderId(is));
      const [before, after] = [folderId(was) ? undefined : was, folderId(is) ? undefined : is];
      if (before?.id === after?.id && before?.mode === after?.mode) continue;
      if (differences.push({ path: prefix + name, before, after }) > MAX_FILES) throw tooManyFiles();
    }
  };
  visit("", base, head);
  return differences;
}

export const tooManyFiles = (): LimitError =>
  new LimitError(`the repository is over the limit of ${MAX_FILES.toLocaleString("en")} files`);

const folderId = (child: Child | undefined): string | undefined => (child?.mode === FOLDER_MODE ? child.id : undefined);
