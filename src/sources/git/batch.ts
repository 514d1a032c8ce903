// Splits the output of `git cat-file --batch` into blobs as it arrives. No byte is copied more than once.
import { MAX_FILE_BYTES } from "../../base/limits.js";
import type { BlobContent } from "../tree.js";
import { GitError } from "./process.js";

const NEWLINE = 10;

export class BatchReader {
  private header = "";
  /** The blob that is arriving. `left` counts the newline after it too. */
  private open?: { readonly id: string; readonly content: Buffer | null; filled: number; left: number };

  constructor(private readonly visit: (id: string, content: BlobContent) => void) {}

  push(chunk: Buffer): void {
    for (let at = 0; at < chunk.length;) at = this.open ? this.readBody(chunk, at) : this.readHeader(chunk, at);
  }

  private readHeader(chunk: Buffer, at: number): number {
    const end = chunk.indexOf(NEWLINE, at);
    this.header += chunk.toString("latin1", at, end < 0 ? chunk.length : end);
    if (end < 0) return chunk.length;
    const { id, size } = parseHeader(this.header);
    this.header = "";
    const start = end + 1;
    if (start + size < chunk.length) {
      this.visit(id, size > MAX_FILE_BYTES ? null : chunk.subarray(start, start + size));
      return start + size + 1;
    }
    this.open = { id, content: size > MAX_FILE_BYTES ? null : Buffer.allocUnsafe(size), filled: 0, left: size + 1 };
    return start;
  }

  private readBody(chunk: Buffer, at: number): number {
    const blob = this.open!;
    const end = Math.min(chunk.length, at + blob.left);
    if (blob.content) blob.filled += chunk.copy(blob.content, blob.filled, at, end);
    blob.left -= end - at;
    if (blob.left === 0) {
      this.open = undefined;
      this.visit(blob.id, blob.content);
    }
    return end;
  }
}

export function parseHeader(line: string): { id: string; size: number } {
  const [id = "", type, size] = line.split(" ");
  if (type === "blob") return { id, size: Number(size) };
  throw new GitError(`The blob ${id} is missing from the repository. Run \`git fetch\`, or \`git fsck\` to see why.`);
}
