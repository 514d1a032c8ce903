// Sets up the state that every analysis of a tree needs, and retries when a blob is missing or the index is stale.
import { BlobReader, Catalog, type PathEntry, type Progress, StaleIndexError, StoredFacts } from "../index/index.js";
import type { Settings } from "../rules/settings.js";
import { OutlineCache } from "../sema/index.js";
import { type Blobs, MissingBlobsError, type Tree } from "../sources/tree.js";
import type { Cache } from "../store/cache.js";
import type { SharedState } from "./open-project.js";

export interface AnalysisInput {
  readonly head: Tree;
  readonly blobs: Blobs;
  readonly cache: Cache;
  readonly settings: Settings;
  /** Called while files are scanned for the index, which takes most of the time of a first review. */
  readonly onProgress?: Progress;
}

const MAX_TRIES = 40;

/**
 * Runs `run` with the index and caches for the head, and for `baseEntries`: the base's files that the head deleted or
 * modified. The engine reads blobs synchronously and throws when one is not loaded, so `run` may be called again after
 * the blobs are loaded or the index is reopened.
 */
export async function analyse<T>(
  input: AnalysisInput,
  baseEntries: readonly PathEntry[],
  run: (shared: SharedState) => T | Promise<T>,
): Promise<T> {
  const { head, blobs, cache, onProgress } = input;
  const stored = new StoredFacts(cache);
  const reader = new BlobReader(blobs, stored);
  const outlines = new OutlineCache(reader, stored);
  let catalog: Catalog | undefined;
  try {
    for (let tries = 1; ; tries++) {
      catalog ??= await Catalog.open(head, baseEntries, blobs, cache, onProgress);
      try {
        return await run({ catalog, blobs: reader, outlines, cache });
      } catch (error) {
        if (tries < MAX_TRIES && error instanceof MissingBlobsError) await blobs.load(error.ids, () => undefined);
        else if (tries < MAX_TRIES && error instanceof StaleIndexError) catalog = undefined;
        else throw error;
      }
    }
  } finally {
    await cache.flush();
  }
}
