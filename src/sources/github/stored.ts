// Trees, in git's order, and `Blobs` that read the cache alone. The other files of this folder fill it.
import type { Cache } from "../../store/cache.js";
import { MAX_FILE_BYTES, MAX_FILES } from "../../base/limits.js";
import { blobId } from "../blob-id.js";
import { type BlobContent, type Blobs, type Entry, type EntryKind, MissingBlobsError, type Tree } from "../tree.js";
import { type Child, fileAt, FOLDER_MODE, hasFolder, readFolder, SUBMODULE_MODE, tooManyFiles } from "./folders.js";

/** A folder at one path, decoded with all that is under it. */
interface TreeListing {
  readonly id: string;
  readonly fileCount: number;
  /** By path from the root. */
  readonly children: ReadonlyMap<string, Entry | TreeListing>;
}

const KINDS: Readonly<Record<string, EntryKind>> = {
  "100755": "executable",
  "120000": "symlink",
  [SUBMODULE_MODE]: "submodule",
};

/** Decoding is most of the cost of a tree, so a process keeps the last base of a few repositories. */
const LISTINGS_KEPT = 4;
let recent: TreeListing[] = [];

/** The two trees of a change. Files in unchanged folders share one entry. */
export function readTrees(cache: Cache, baseRoot: string, headRoot: string): { base: Tree; head: Tree } {
  const earlier = recent.find(({ id }) => hasFolder(cache, id));
  const base = readListing(cache, baseRoot, "", earlier);
  recent = [base, ...recent.filter((listing) => listing !== earlier)].slice(0, LISTINGS_KEPT);
  return { base: toTree(base), head: toTree(readListing(cache, headRoot, "", base)) };
}

/** Looking a path up reads only the folders on its way. Anything else reads them all. */
export function lazyTree(cache: Cache, root: string): Tree {
  const get = (path: string): Entry | undefined => {
    const child = fileAt(cache, root, path);
    return child && entryOf(child);
  };
  let tree: Tree | undefined;
  const whole = (): Tree => (tree ??= toTree(readListing(cache, root, "", undefined)));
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

/** Takes from `similar` every folder that has not changed. */
function readListing(cache: Cache, id: string, prefix: string, similar: Entry | TreeListing | undefined): TreeListing {
  const earlier = similar && "children" in similar ? similar : undefined;
  if (earlier?.id === id) return earlier;
  const children = new Map<string, Entry | TreeListing>();
  let fileCount = 0;
  for (const [name, child] of readFolder(cache, id)) {
    const path = prefix + name;
    const folder = child.mode === FOLDER_MODE && readListing(cache, child.id, `${path}/`, earlier?.children.get(path));
    children.set(path, folder || entryOf(child));
    fileCount += folder ? folder.fileCount : 1;
    if (fileCount > MAX_FILES) throw tooManyFiles();
  }
  return { id, fileCount, children };
}

function toTree(listing: TreeListing, tree = new Map<string, Entry>()): Tree {
  listing.children.forEach((child, path) => ("children" in child ? toTree(child, tree) : tree.set(path, child)));
  return tree;
}

const entryOf = ({ id, mode }: Child): Entry => ({ id, kind: KINDS[mode] ?? "file" });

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
