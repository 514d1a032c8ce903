// A tree and its blobs, wherever they come from.

export type EntryKind = "file" | "executable" | "symlink" | "submodule";

export interface Entry {
  /** The git hash of the blob, or of a submodule's commit. */
  readonly id: string;
  readonly kind: EntryKind;
}

/** Every entry but folders, by its path from the root. Unchanged files may share one `Entry` between trees. */
export type Tree = ReadonlyMap<string, Entry>;

/** `null` stands for a blob over `MAX_FILE_BYTES`. */
export type BlobContent = Uint8Array | null;

export interface Blobs {
  /**
   * Hands over each blob once, in any order, and may use the network. Afterwards `read` has them too.
   * It rejects when one cannot be had whole.
   */
  load(ids: readonly string[], visit: (id: string, content: BlobContent) => void): Promise<void>;
  /** The blobs in the order asked. Each call may start a process, so ask for many at once. Throws `MissingBlobsError`. */
  read(ids: readonly string[]): BlobContent[];
}

/** `read` was asked for blobs that have to be loaded first. */
export class MissingBlobsError extends Error {
  constructor(readonly ids: readonly string[]) {
    super(`${ids.length} blobs are not loaded`);
  }
}
