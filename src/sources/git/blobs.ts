// Blobs from git's object store, and those that are not in it: files on disk, and results of a fix.
import { MAX_FILE_BYTES } from "../../base/limits.js";
import type { BlobContent, Blobs } from "../tree.js";
import { BatchReader, parseHeader } from "./batch.js";
import { Channel } from "./channel.js";
import { failure, type Git } from "./process.js";

const BATCH = ["cat-file", "--batch", "--buffer"];
/** Twice this much is kept, at most, of what was read last. */
const GENERATION_BYTES = 48 * 1024 * 1024;
/** More output than this from one `read` suggests a blob that is too large to hold. */
const MAX_UNCHECKED_BYTES = 2 * MAX_FILE_BYTES;

type Visitor = (id: string, content: BlobContent) => void;

export class GitBlobs implements Blobs {
  private readonly outside = new Map<string, () => BlobContent>();
  private young = new Map<string, BlobContent>();
  private old = new Map<string, BlobContent>();
  private youngBytes = 0;
  private channel: Channel | undefined;

  constructor(private readonly git: Git) {}

  /** Says where to get a blob that git may not have. */
  provide(id: string, content: () => BlobContent): void {
    this.outside.set(id, content);
  }

  async load(ids: readonly string[], visit: Visitor): Promise<void> {
    const wanted = this.visitKnown(ids, visit);
    if (wanted.length === 0) return;
    const { child, exit } = this.git.start(BATCH, linesOf(wanted));
    const reader = new BatchReader(this.keeping(visit));
    const stream = async (): Promise<void> => {
      for await (const chunk of child.stdout) reader.push(chunk as Buffer);
    };
    try {
      const [result] = await Promise.all([exit, stream()]);
      if (result.status !== 0) throw failure("cat-file", result);
    } finally {
      child.kill();
    }
  }

  read(ids: readonly string[]): BlobContent[] {
    const found = new Map<string, BlobContent>();
    const visit = (id: string, content: BlobContent): void => void found.set(id, content);
    const wanted = this.visitKnown(ids, visit);
    if (wanted.length > 0) this.readFromGit(wanted, this.keeping(visit));
    return ids.map((id) => found.get(id) ?? null);
  }

  private readFromGit(ids: readonly string[], visit: Visitor): void {
    if (!this.channel) {
      this.channel = Channel.open(this.git);
      setImmediate(() => this.closeChannel());
    }
    try {
      if (this.channel) return this.channel.read(ids, visit);
    } catch (error) {
      // Answers that were not read would be taken for the next request's.
      this.closeChannel();
      throw error;
    }
    new BatchReader(visit).push(
      this.git.runSync(BATCH, linesOf(ids), MAX_UNCHECKED_BYTES) ?? this.readWithoutOversized(ids),
    );
  }

  private closeChannel(): void {
    this.channel?.close();
    this.channel = undefined;
  }

  private readWithoutOversized(ids: readonly string[]): Buffer {
    const headers = this.git.runSync(["cat-file", "--batch-check"], linesOf(ids))!.toString().trimEnd().split("\n");
    const fitting: string[] = [];
    for (const { id, size } of headers.map(parseHeader)) {
      if (size > MAX_FILE_BYTES) this.provide(id, () => null);
      else fitting.push(id);
    }
    return this.git.runSync(BATCH, linesOf(fitting))!;
  }

  /** Gives the ids that git has to be asked for. */
  private visitKnown(ids: readonly string[], visit: Visitor): string[] {
    const unknown: string[] = [];
    for (const id of new Set(ids)) {
      let content = this.young.get(id);
      if (content === undefined) {
        content = this.old.has(id) ? this.old.get(id) : this.outside.get(id)?.();
        if (content !== undefined) this.keep(id, content);
      }
      if (content === undefined) unknown.push(id);
      else visit(id, content);
    }
    return unknown;
  }

  /** Only the start of a long stream is kept. Blobs that live a while and then die would keep the collector busy. */
  private keeping(visit: Visitor): Visitor {
    let streamed = 0;
    return (id, content) => {
      streamed += content?.length ?? 0;
      if (streamed <= GENERATION_BYTES) this.keep(id, content);
      visit(id, content);
    };
  }

  private keep(id: string, content: BlobContent): void {
    const size = content?.length ?? 0;
    if (this.youngBytes + size > GENERATION_BYTES) {
      this.old = this.young;
      this.young = new Map();
      this.youngBytes = 0;
    }
    this.young.set(id, content);
    this.youngBytes += size;
  }
}

const linesOf = (ids: readonly string[]): string => ids.map((id) => `${id}\n`).join("");
