// One scope's records: an LMDB file in a folder of its own, behind a write buffer.
import { createHash, randomUUID } from "node:crypto";
import { existsSync, readFileSync, renameSync, rmSync, type Stats, statSync, utimesSync, writeFileSync } from "node:fs";
import { constants } from "node:os";
import { dirname, join } from "node:path";
import type { Cache } from "./cache.js";
import { SharedDatabase } from "./shared-database.js";

/** Writes wait in memory until they come to this much, so that a cold fill takes few transactions. */
const BATCH_BYTES = 16 * 1024 * 1024;
/** LMDB takes keys of up to 1,978 bytes, and a UTF-16 unit is at most three. */
const MAX_KEY_LENGTH = 600;
/** Address space, not memory or disk. LMDB maps more when a file outgrows it. */
const MAP_BYTES = 1024 * 1024 * 1024;

export const DISCARDED_PREFIX = ".discarded-";

export class Scope implements Cache {
  /** Whether this process added anything to the disk. */
  hasWritten = false;
  private database: SharedDatabase | undefined;
  /** Of the open data file. */
  private inode: number | undefined;
  private isBroken = false;
  /** `undefined` stands for a removal. */
  private readonly pending = new Map<string, Uint8Array | undefined>();
  private pendingBytes = 0;

  constructor(
    private readonly folder: string,
    maxBytes: number,
    private readonly onFailure: (error: Error) => void,
  ) {
    this.guard(() => {
      // Records are keyed by content, so most of an overgrown scope is history. The next review refills what is live.
      if (sizeOf(folder) > maxBytes || isTruncated(folder)) discard(folder);
      this.openIfPresent();
    });
  }

  get(key: string): Uint8Array | undefined {
    if (this.pending.has(key)) return this.pending.get(key);
    try {
      return this.database?.get(storedKey(key));
    } catch (error) {
      if (!isDamage(error)) throw error;
      this.startAfresh();
      return undefined;
    }
  }

  put(key: string, value: Uint8Array): void {
    this.pending.set(key, value);
    this.pendingBytes += key.length + value.length;
    if (this.pendingBytes >= BATCH_BYTES) this.write();
  }

  remove(key: string): void {
    this.pending.set(key, undefined);
  }

  /** Also makes what other processes have flushed visible here. */
  flush(): Promise<void> {
    return new Promise((resolve) => {
      this.write();
      this.guard(() => this.openIfPresent());
      this.database?.refresh();
      resolve();
    });
  }

  async close(): Promise<void> {
    try {
      this.write();
    } finally {
      await this.database?.close();
      this.database = undefined;
      this.isBroken = true;
    }
  }

  private write(): void {
    if (this.pending.size === 0) return;
    this.guard(() => {
      this.letGoIfDiscarded();
      this.database ??= this.open();
      this.database.write([...this.pending].map(([key, value]) => [storedKey(key), value]));
      if (existsSync(this.folder)) writeFileSync(join(this.folder, "size"), `${sizeOf(this.folder)}`, { mode: 0o600 });
      this.pending.clear();
      this.pendingBytes = 0;
      this.hasWritten = true;
    });
  }

  /** A scope that is only read leaves nothing on the disk. */
  private openIfPresent(): void {
    this.letGoIfDiscarded();
    if (this.database || sizeOf(this.folder) === 0) return;
    this.database = this.open();
    const now = new Date();
    utimesSync(this.folder, now, now);
  }

  private open(): SharedDatabase {
    // One sync a transaction instead of two. A power cut may lose the last one, but without any it could tear the file.
    const database = new SharedDatabase(this.folder, { noMetaSync: true, mapSize: MAP_BYTES });
    this.inode = dataFile(this.folder)?.ino;
    return database;
  }

  /** Processes that share a scope have to meet in the same file again after it was deleted. */
  private letGoIfDiscarded(): void {
    if (this.database && dataFile(this.folder)?.ino !== this.inode) this.letGo();
  }

  private letGo(): void {
    void this.database?.close();
    this.database = undefined;
  }

  private startAfresh(): void {
    this.letGo();
    discard(this.folder);
  }

  /** After a failure the scope carries on in memory, unless `onFailure` throws. */
  private guard(action: () => void): void {
    if (this.isBroken) return;
    try {
      action();
    } catch (cause) {
      if (isDamage(cause)) return this.startAfresh();
      const reason = cause instanceof Error ? cause.message : String(cause);
      this.onFailure(new Error(`The cache in ${this.folder} cannot be used: ${reason}`, { cause }));
      this.isBroken = true;
    }
  }
}

/** LMDB's own errors have numbers. `EINVAL` comes when the last user destroys the file's locks just as we open it. */
function isDamage(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const isLockGone = "code" in error && error.code === constants.errno.EINVAL;
  return isLockGone || /^MDB_(INVALID|CORRUPTED|PAGE_NOTFOUND|VERSION_MISMATCH)/.test(error.message);
}

/** A data file never shrinks, unless a copy of it was cut short. LMDB would die of SIGBUS on reading that one. */
function isTruncated(folder: string): boolean {
  const note = join(folder, "size");
  return existsSync(note) && Number(readFileSync(note, "utf8")) > sizeOf(folder);
}

function sizeOf(folder: string): number {
  return dataFile(folder)?.size ?? 0;
}

function dataFile(folder: string): Stats | undefined {
  return statSync(join(folder, "data.mdb"), { throwIfNoEntry: false });
}

/**
 * Takes a scope off the disk. The rename keeps a data file and its lock file together, so a process that has them open
 * carries on unharmed, and the next one starts afresh.
 */
export function discard(folder: string): void {
  const discarded = join(dirname(folder), DISCARDED_PREFIX + randomUUID());
  try {
    renameSync(folder, discarded);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return;
    throw error;
  }
  rmSync(discarded, { recursive: true, force: true });
}

function storedKey(key: string): string {
  return key.length <= MAX_KEY_LENGTH ? key : `sha256:${createHash("sha256").update(key).digest("hex")}`;
}
