// What every question about a tree starts from, and how it gets over a blob or a record that is not there.
import { BlobFacts } from "../index/blob-reader.js";
import type { Progress } from "../index/blob-index.js";
import { Catalog, type Listed } from "../index/catalog.js";
import { StaleIndexError } from "../index/segment.js";
import type { Settings } from "../rules/settings.js";
import { type Blobs, MissingBlobsError, type Tree } from "../sources/tree.js";
import type { Cache } from "../store/cache.js";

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
  ask: (catalog: Catalog, facts: BlobFacts) => T | Promise<T>,
): Promise<T> {
  const { head, blobs, cache, onProgress } = input;
  const facts = new BlobFacts(blobs, cache);
  let catalog: Catalog | undefined;
  try {
    for (let tries = 1; ; tries++) {
      catalog ??= await Catalog.open(head, others, blobs, cache, onProgress);
      try {
        return await ask(catalog, facts);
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
