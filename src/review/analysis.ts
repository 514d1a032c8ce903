// What every question about a tree starts from, and how it gets over a blob or a record that is not there.
import { BlobReader, Catalog, type Listed, type Progress, StaleIndexError, StoredFacts } from "../index/index.js";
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
  /** Called while files are scanned for the index, which is most of a first review. */
  readonly onProgress?: Progress;
}

const MAX_TRIES = 40;

export async function analyse<T>(
  input: AnalysisInput,
  others: readonly Listed[],
  ask: (shared: SharedState) => T | Promise<T>,
): Promise<T> {
  const { head, blobs, cache, onProgress } = input;
  const stored = new StoredFacts(cache);
  const reader = new BlobReader(blobs, stored);
  const outlines = new OutlineCache(reader, stored);
  let catalog: Catalog | undefined;
  try {
    for (let tries = 1; ; tries++) {
      catalog ??= await Catalog.open(head, others, blobs, cache, onProgress);
      try {
        return await ask({ catalog, blobs: reader, outlines, cache });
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
