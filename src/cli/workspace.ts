// What `check`, `fix` and `impact` all start from: the repository's trees, its settings and its cache.
import { join, relative, sep } from "node:path";
import { configPathIn } from "../config/paths.js";
import { mayBeRead } from "../review/relevance.js";
import { DEFAULT_SETTINGS, type Settings } from "../rules/settings.js";
import { readSides, type Selection, type Sides } from "../sources/git/sides.js";
import { type Cache, memoryCache } from "../store/cache.js";
import type { Store } from "../store/store.js";
import { UsageError } from "./exit.js";
import { warn } from "./terminal.js";

export interface Workspace extends Sides {
  readonly settings: Settings;
  readonly cache: Cache;
  /** A path from the root, as seen from the current folder. */
  readonly showPath: (path: string) => string;
  /** The options that give another command the same base. */
  readonly flags: readonly string[];
}

export async function inWorkspace(selection: Selection, work: (workspace: Workspace) => Promise<void>): Promise<void> {
  const cwd = process.cwd();
  // The store's native module loads while git works.
  const [sides, store] = await Promise.all([readSides(cwd, selection, mayBeRead), tryToOpenStore()]);
  try {
    const { root = cwd, commonDir } = sides.repository;
    const settings = await settingsOf(sides);
    const cache = store?.cache(`local:${commonDir}`) ?? memoryCache();
    const showPath = (path: string): string =>
      root === cwd ? path : relative(cwd, join(root, path)).replaceAll(sep, "/");
    await work({ ...sides, settings, cache, showPath, flags: flagsOf(selection) });
  } finally {
    await store?.close();
  }
}

function flagsOf({ base, all }: Selection): string[] {
  if (all) return ["--all"];
  return base === undefined ? [] : ["--base", base];
}

async function settingsOf({ head, blobs }: Sides): Promise<Settings> {
  if (configPathIn(head) === undefined) return DEFAULT_SETTINGS;
  const { formatProblem, loadSettings } = await import("../config/load.js");
  const { settings, problems } = await loadSettings(head, blobs);
  if (problems.length > 0) throw new UsageError(problems.map(formatProblem));
  return settings;
}

/** A folder that cannot be written is the store's own concern: it says so, and carries on in memory. */
async function tryToOpenStore(): Promise<Store | undefined> {
  try {
    const { dataDir, openStore } = await import("../store/store.js");
    return openStore(dataDir(process.env));
  } catch (error) {
    warn(`Going on without a cache: ${(error as Error).message}`);
    return undefined;
  }
}
