// The cache on disk. Each scope is a file of its own, so deleting one frees its space and leaves none of its bytes.
import { createHash } from "node:crypto";
import { homedir } from "node:os";
import { isAbsolute, join, resolve } from "node:path";
import type { Cache } from "./cache.js";
import { evict, namesIn } from "./eviction.js";
import { discard, Scope } from "./scope.js";

/** Its number is the format's version. */
const CACHE_FOLDER = "cache-v1";
const DEFAULT_CACHE_MB = 10_240;

type Environment = Readonly<Record<string, string | undefined>>;

export interface Store {
  /** Opens a scope, which stays open until `release` has been called as often, or until `close`. */
  cache(scope: string): Cache;
  release(scope: string): Promise<void>;
  /** Deletes the scopes that start with one of `prefixes`. Only names of `a-z`, digits and `-` can be found this way. */
  remove(prefixes: readonly string[]): Promise<void>;
  /** Brings the cache within its bounds, and answers its size in bytes. */
  evict(): Promise<number>;
  /** Flushes every scope, and evicts if one has grown. */
  close(): Promise<void>;
}

export interface StoreOptions {
  /** For all scopes together. One of them may take half. */
  readonly maxBytes?: number;
  /** What to do when the disk fails. After a warning, which is the default, the scope carries on in memory. */
  readonly onFailure?: "warn" | "throw";
}

export function openStore(dataDir: string, options: StoreOptions = {}): Store {
  const { maxBytes = cacheBytes(process.env) } = options;
  const onFailure = (error: Error): void => {
    if (options.onFailure === "throw") throw error;
    process.stderr.write(`headerbot: ${error.message}. Set HEADERBOT_DATA_DIR to a folder that can be written.\n`);
  };
  const root = join(dataDir, CACHE_FOLDER);
  const open = new Map<string, { scope: Scope; users: number }>();

  return {
    cache(scope) {
      const name = folderName(scope);
      const entry = open.get(name) ?? { scope: new Scope(join(root, name), maxBytes / 2, onFailure), users: 0 };
      entry.users++;
      open.set(name, entry);
      return entry.scope;
    },

    async release(scope) {
      const name = folderName(scope);
      const entry = open.get(name);
      if (!entry || --entry.users > 0) return;
      open.delete(name);
      await entry.scope.close();
    },

    async remove(prefixes) {
      for (const name of await namesIn(root)) {
        if (prefixes.some((prefix) => name.startsWith(prefix))) discard(join(root, name));
      }
    },

    evict: () => evict(root, maxBytes, (name) => open.has(name)),

    async close() {
      const closing = new Map(open);
      open.clear();
      for (const { scope } of closing.values()) await scope.close();
      if (![...closing.values()].some(({ scope }) => scope.hasWritten)) return;
      await evict(root, maxBytes, (name) => closing.has(name)).catch(onFailure);
    },
  };
}

/** `HEADERBOT_DATA_DIR`, or a folder in the platform's place for a user's caches. */
export function dataDir(env: Environment): string {
  if (env.HEADERBOT_DATA_DIR) return resolve(env.HEADERBOT_DATA_DIR);
  // The XDG specification says to ignore a relative path, which here would land in the work tree.
  if (env.XDG_CACHE_HOME && isAbsolute(env.XDG_CACHE_HOME)) return join(env.XDG_CACHE_HOME, "headerbot");
  if (process.platform === "win32" && env.LOCALAPPDATA) return join(env.LOCALAPPDATA, "headerbot");
  return join(env.HOME || homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache", "headerbot");
}

export function cacheBytes(env: Environment): number {
  const megabytes = Number(env.HEADERBOT_CACHE_MB || DEFAULT_CACHE_MB);
  if (!(megabytes > 0)) {
    throw new Error(`HEADERBOT_CACHE_MB must be a number above 0, not ${JSON.stringify(env.HEADERBOT_CACHE_MB)}.`);
  }
  return megabytes * 1024 * 1024;
}

/** A name that is safe on every file system stays as it is. No such name starts with `_`. */
function folderName(scope: string): string {
  if (/^[a-z0-9-]{1,100}$/.test(scope)) return scope;
  return `_${createHash("sha256").update(scope).digest("hex").slice(0, 32)}`;
}
