// Trees and blobs held in memory, for examples and tests.
import { MAX_FILE_BYTES } from "../base/limits.js";
import { blobId } from "./blob-id.js";
import { type BlobContent, type Blobs, type Entry, MissingBlobsError, type Tree } from "./tree.js";

export type MemoryFile = string | Uint8Array | { readonly symlink: string } | { readonly submodule: string };

export class MemorySource implements Blobs {
  private readonly contents = new Map<string, Uint8Array>();

  addTree(files: Readonly<Record<string, MemoryFile>>): Tree {
    return new Map(Object.entries(files).map(([path, file]) => [path, this.addFile(file)]));
  }

  load(ids: readonly string[], visit: (id: string, content: BlobContent) => void): Promise<void> {
    this.read(ids).forEach((content, i) => visit(ids[i]!, content));
    return Promise.resolve();
  }

  read(ids: readonly string[]): BlobContent[] {
    return ids.map((id) => {
      const content = this.contents.get(id);
      if (!content) throw new MissingBlobsError([id]);
      return content.length > MAX_FILE_BYTES ? null : content;
    });
  }

  private addFile(file: MemoryFile): Entry {
    if (typeof file === "string" || file instanceof Uint8Array) return { id: this.addBlob(file), kind: "file" };
    if ("symlink" in file) return { id: this.addBlob(file.symlink), kind: "symlink" };
    return { id: file.submodule, kind: "submodule" };
  }

  private addBlob(content: string | Uint8Array): string {
    const bytes = Buffer.from(content);
    const id = blobId(bytes);
    this.contents.set(id, bytes);
    return id;
  }
}
