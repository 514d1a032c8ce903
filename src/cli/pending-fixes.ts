// The working tree with fixes applied, in memory until it is saved.
import { blobId } from "../sources/blob-id.js";
import { type DiskFile, findWritable, readFromDisk, replaceFiles } from "../sources/git/disk.js";
import type { Sides } from "../sources/git/sides.js";
import type { Entry } from "../sources/tree.js";
import { type Edit, editBytes } from "../base/edits.js";
import { decode } from "../base/encoding.js";

interface PendingFile extends DiskFile {
  readonly path: string;
  readonly original: Buffer;
  content: Buffer;
  /** The same text as git stores it, which under `core.autocrlf` has other line endings. */
  blob: Uint8Array;
}

export class PendingFixes {
  readonly tree: Map<string, Entry>;
  private readonly files = new Map<string, PendingFile | undefined>();

  constructor(
    private readonly root: string,
    private readonly sides: Sides,
  ) {
    this.tree = new Map(sides.head);
  }

  /** Reads these files' blobs with one process, and not one each. */
  prefetch(paths: readonly string[]): void {
    const entries = paths.flatMap((path) => this.tree.get(path) ?? []);
    this.sides.blobs.read(entries.filter(({ kind }) => kind !== "submodule").map(({ id }) => id));
  }

  /** Only a regular file of the tree, reached by no symbolic link, whose text on disk is the one that was reviewed. */
  canEdit(path: string): boolean {
    if (!this.files.has(path)) this.files.set(path, this.open(path));
    return this.files.get(path) !== undefined;
  }

  /** `canEdit` has to have allowed the path. */
  edit(path: string, edits: readonly Edit[]): void {
    const file = this.files.get(path)!;
    file.content = editBytes(file.content, edits);
    const blob = (file.blob = editBytes(file.blob, edits));
    const id = blobId(blob, this.sides.repository.algorithm);
    this.sides.blobs.provide(id, () => blob);
    this.tree.set(path, { ...this.tree.get(path)!, id });
  }

  changedFiles(): PendingFile[] {
    const opened = [...this.files.values()].filter((file) => file !== undefined);
    return opened
      .filter(({ original, content }) => !original.equals(content))
      .sort((a, b) => (a.path < b.path ? -1 : 1));
  }

  save(): void {
    replaceFiles(this.changedFiles());
  }

  private open(path: string): PendingFile | undefined {
    const entry = this.tree.get(path);
    const file = (entry?.kind === "file" || entry?.kind === "executable") && findWritable(this.root, path);
    if (!file) return undefined;
    const [blob] = this.sides.blobs.read([entry.id]);
    const original = readFromDisk(file);
    return blob && textOf(blob) === textOf(original) ? { ...file, path, original, content: original, blob } : undefined;
  }
}

const textOf = (bytes: Uint8Array): string => decode(bytes).text.replaceAll("\r\n", "\n");
