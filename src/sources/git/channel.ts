// One `git cat-file --batch` that answers many synchronous reads, since starting a process for each would cost more
// than most reviews do.
import { readSync, writeSync } from "node:fs";
import type { BlobContent } from "../tree.js";
import { BatchReader } from "./batch.js";
import { type Git, GitError } from "./process.js";

/** Few enough to fit a pipe, so that git never waits for us to read while we wait for it to. */
const IDS_PER_REQUEST = 100;
const CHUNK_BYTES = 256 * 1024;

/** Node offers no blocking pipe to a child but through its stream's handle. On Windows that has no descriptor. */
interface PipeHandle {
  readonly fd?: number;
  setBlocking?(blocking: boolean): number;
}

export class Channel {
  private chunk = Buffer.alloc(0);
  private filled = 0;

  private constructor(
    private readonly input: number,
    private readonly output: number,
    readonly close: () => void,
  ) {}

  /** Nothing where pipes cannot block. Between reads the pipe is empty, so the event loop takes nothing from it. */
  static open(git: Git): Channel | undefined {
    if (process.platform === "win32") return undefined;
    const child = git.spawn(["cat-file", "--batch"]).on("error", () => {});
    const streams = [child.stdin, child.stdout, child.stderr];
    const close = (): void => streams.forEach((stream) => stream?.destroy());
    const [input, output] = [child.stdin, child.stdout].map((stream) => {
      const handle = (stream as unknown as { _handle?: PipeHandle } | undefined)?._handle;
      return child.pid !== undefined && handle?.setBlocking?.(true) === 0 ? handle.fd : undefined;
    });
    if (input !== undefined && output !== undefined) return new Channel(input, output, close);
    close();
    return undefined;
  }

  read(ids: readonly string[], visit: (id: string, content: BlobContent) => void): void {
    let answered = 0;
    const reader = new BatchReader((id, content) => {
      answered++;
      visit(id, content);
    });
    while (answered < ids.length) {
      const request = ids.slice(answered, answered + IDS_PER_REQUEST);
      writeSync(this.input, `${request.join("\n")}\n`);
      for (const end = answered + request.length; answered < end;) reader.push(this.receive());
    }
  }

  /** Blobs are views of what was received, so no byte of a chunk is used twice. */
  private receive(): Buffer {
    if (this.filled > this.chunk.length / 2 || this.chunk.length === 0) {
      this.chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      this.filled = 0;
    }
    const start = this.filled;
    this.filled += readSync(this.output, this.chunk, start, this.chunk.length - start, null);
    if (this.filled === start) throw new GitError("git cat-file ended early. Run `git fsck` to see why.");
    return this.chunk.subarray(start, this.filled);
  }
}
