// Reads and writes git trees.
import type { ObjectStore } from "./objects.js";

export const MODES = { file: "100644", executable: "100755", symlink: "120000", submodule: "160000", tree: "40000" };

export interface TreeEntry {
  readonly path: string;
  readonly mode: string;
  readonly id: string;
}

export type Content = string | Uint8Array;

/** Plain content keeps the mode of the file that it replaces. */
export type File = Content | { executable: Content } | { symlink: string } | { submodule: string };

/** By path. `null` deletes. */
export type Files = Readonly<Record<string, File | null>>;

/** With no mode, an entry keeps the one that it had. `null` deletes. */
export type TreeChange = readonly [path: string, entry: { id: string; mode?: string } | null];

export function readTree(store: ObjectStore, id: string, prefix = ""): TreeEntry[] {
  const { bytes } = store.read(id, "tree")!;
  const entries: TreeEntry[] = [];
  for (let at = 0; at < bytes.length;) {
    const space = bytes.indexOf(" ", at);
    const end = bytes.indexOf(0, space);
    const mode = bytes.toString("latin1", at, space).replace(/^0/, "");
    at = end + 21;
    entries.push({
      mode,
      path: prefix + bytes.toString("utf8", space + 1, end),
      id: bytes.toString("hex", end + 1, at),
    });
  }
  return entries;
}

/** Every entry below a tree, each folder before what it holds. */
export function walkTree(store: ObjectStore, id: string): TreeEntry[] {
  const children = new Map<string, TreeEntry[]>();
  for (let level = [{ path: "", id }]; level.length > 0;) {
    store.prefetch(level.map((folder) => folder.id));
    level = level.flatMap((folder) => {
      const entries = readTree(store, folder.id, folder.path && `${folder.path}/`);
      children.set(folder.path, entries);
      return entries.filter((entry) => entry.mode === MODES.tree);
    });
  }
  const below = (path: string): TreeEntry[] =>
    children.get(path)?.flatMap((entry) => [entry, ...below(entry.path)]) ?? [];
  return below("");
}

export function findEntry(store: ObjectStore, tree: string, path: string): TreeEntry | undefined {
  let entry: TreeEntry | undefined = { path: "", mode: MODES.tree, id: tree };
  for (const name of path.split("/").filter(Boolean)) {
    if (entry?.mode !== MODES.tree) return undefined;
    entry = readTree(store, entry.id).find((child) => child.path === name);
  }
  return entry && { ...entry, path };
}

export function storeFiles(store: ObjectStore, files: Files): TreeChange[] {
  const blob = (content: Content): string => store.write("blob", Buffer.from(content));
  return Object.entries(files).map(([path, file]): TreeChange => {
    if (file === null) return [path, null];
    if (typeof file === "string" || file instanceof Uint8Array) return [path, { id: blob(file) }];
    if ("executable" in file) return [path, { id: blob(file.executable), mode: MODES.executable }];
    if ("symlink" in file) return [path, { id: blob(file.symlink), mode: MODES.symlink }];
    return [path, { id: file.submodule, mode: MODES.submodule }];
  });
}

const EMPTY_TREE = "4b825dc642cb6eb9a060e54bf8d69288fbee4904";

export function writeTree(store: ObjectStore, base: string | undefined, changes: readonly TreeChange[]): string {
  const entries = new Map((base ? readTree(store, base) : []).map((entry) => [entry.path, entry]));
  const folders = new Map<string, TreeChange[]>();
  for (const [path, entry] of changes) {
    const [name, ...rest] = path.split("/") as [string, ...string[]];
    if (rest.length > 0) {
      if (!folders.has(name)) folders.set(name, []);
      folders.get(name)!.push([rest.join("/"), entry]);
    } else if (entry) {
      const kept = entries.get(name)?.mode === MODES.executable ? MODES.executable : MODES.file;
      entries.set(name, { path: name, id: entry.id, mode: entry.mode ?? kept });
    } else entries.delete(name);
  }
  for (const [name, inside] of folders) {
    const old = entries.get(name);
    const id = writeTree(store, old?.mode === MODES.tree ? old.id : undefined, inside);
    if (id !== EMPTY_TREE) entries.set(name, { path: name, id, mode: MODES.tree });
    else if (old?.mode === MODES.tree) entries.delete(name);
  }
  const records = [...entries.values()]
    .map((entry) => ({ ...entry, order: Buffer.from(entry.mode === MODES.tree ? `${entry.path}/` : entry.path) }))
    .sort((a, b) => a.order.compare(b.order))
    .flatMap(({ mode, path, id }) => [Buffer.from(`${mode} ${path}\0`), Buffer.from(id, "hex")]);
  return store.write("tree", Buffer.concat(records));
}
