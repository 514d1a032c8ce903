// A `Tree` and `Blobs` that read the cache alone. fetch-tree.ts and fetch-blobs.ts fill it.
import type { Cache } from "../../store/cache.js";
import { MAX_FILE_BYTES } from "../../text/limits.js";
import { blobId } from "../blob-id.js";
import { type BlobContent, type Blobs, type Entry, type EntryKind, MissingBlobsError, type Tree } from "../tree.js";
import { type Child, type Difference, diffTrees, fileAt, SUBMODULE_MODE } from "./folders.js";

const KINDS: Readonly<Record<string, EntryKind>> = {
  "100755": "executable",
  "120000": "symlink",
  [SUBMODULE_MODE]: "submodule",
};

const entryOf = ({ id, mode }: Child): Entry => ({ id, kind: KINDS[mode] ?? "file" });

/** The two trees of a change. Unchanged files share one entry. */
export function readTrees(cache: Cache, baseRoot: string, headRoot: string): { base: Tree; head: Tree } {
  const base = patchedTree(new Map(), diffTrees(cache, undefined, baseRoot));
  return { base, head: patchedTree(base, diffTrees(cache, baseRoot, headRoot)) };
}

function patchedTree(original: Tree, differences: readonly Difference[]): Tree {
  const tree = new Map(original);
  for (const { path, after } of differences) {
    if (after) tree.set(path, entryOf(after));
    else tree.delete(path);
  }
  return tree;
}

/** Looking a path up reads only the folders on its way. Anything else reads them all. */
export function lazyTree(cache: Cache, root: string): Tree {
  const get = (path: string): Entry | undefined => {
    const child = fileAt(cache, root, path);
    return child && entryOf(child);
  };
  let tree: Tree | undefined;
  const whole = (): Tree => (tree ??= patchedTree(new Map(), diffTrees(cache, undefined, root)));
  return {
    get,
    has: (path) => get(path) !== undefined,
    get size() {
      return whole().size;
    },
    keys: () => whole().keys(),
    values: () => whole().values(),
    entries: () => whole().entries(),
    forEach: (visit) => whole().forEach(visit),
    [Symbol.iterator]: () => whole().entries(),
  };
}

const blobKey = (id: string): string => `blob:1:${id}`;
const oversizeKey = (id: string): string => `oversize:${MAX_FILE_BYTES}:${id}`;

export function readBlob(cache: Cache, id: string): BlobContent | undefined {
  return cache.get(blobKey(id)) ?? (cache.get(oversizeKey(id)) ? null : undefined);
}

export const hasBlob = (cache: Cache, id: string): boolean => readBlob(cache, id) !== undefined;

/** Keeps the bytes only if they have that hash, and says whether they do. */
export function storeBlob(cache: Cache, id: string, bytes: Uint8Array): boolean {
  if (blobId(bytes) !== id) return false;
  if (bytes.length > MAX_FILE_BYTES) markOversize(cache, id);
  else cache.put(blobKey(id), bytes);
  return true;
}

export const markOversize = (cache: Cache, id: string): void => cache.put(oversizeKey(id), Uint8Array.of(1));

/** Throws `MissingBlobsError`, from `load` too, with all the blobs of that call that the cache lacks. */
export function storedBlobs(cache: Cache): Blobs {
  const visitAll: (...parameters: Parameters<Blobs["load"]>) => void = (ids, visit) => {
    const missing: string[] = [];
    for (const id of ids) {
      const content = readBlob(cache, id);
      if (content === undefined) missing.push(id);
      else visit(id, content);
    }
    if (missing.length > 0) throw new MissingBlobsError(missing);
  };
  return {
    load: (ids, visit) => Promise.resolve().then(() => visitAll([...new Set(ids)], visit)),
    read(ids) {
      const contents: BlobContent[] = [];
      visitAll(ids, (_, content) => contents.push(content));
      return contents;
    },
  };
}
