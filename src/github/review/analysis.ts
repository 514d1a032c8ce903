// The half of a job that computes. It sees the cache and never the network, so it can run in another process.
import type { LoadedSettings } from "../../config/load.js";
import type { Review } from "../../review/result.js";
import { MissingFolderError } from "../../sources/github/folders.js";
import { readTrees, storedBlobs } from "../../sources/github/stored.js";
import { MissingBlobsError } from "../../sources/tree.js";
import type { Cache } from "../../store/cache.js";
import { LimitError } from "../../base/limits.js";

/** Small, and it survives `structuredClone`. It holds maps, so JSON will not do. */
export interface AnalysisRequest {
  /** The hashes of two root folders in the cache. */
  readonly base: string;
  readonly head: string;
  readonly settings: LoadedSettings["settings"];
}

/** Plain JSON. */
export type AnalysisResult =
  | { readonly kind: "review"; readonly review: Review }
  | { readonly kind: "missing-blobs"; readonly ids: readonly string[] }
  | { readonly kind: "missing-folder" }
  | { readonly kind: "limit"; readonly message: string };

export type OnProgress = (done: number, total: number) => void;

/** Rejects when the analysis crashed or ran out of time or memory: with a `PermanentError` if it would do so again. */
export type Analyse = (request: AnalysisRequest, onProgress: OnProgress) => Promise<AnalysisResult>;

export async function analyseStored(
  request: AnalysisRequest,
  cache: Cache,
  onProgress?: OnProgress,
): Promise<AnalysisResult> {
  // A process that only hands analyses out loads no parser.
  const engine = await import("../../review/review.js");
  try {
    const input = { ...readTrees(cache, request.base, request.head), settings: request.settings };
    return { kind: "review", review: await engine.review({ ...input, blobs: storedBlobs(cache), cache, onProgress }) };
  } catch (error) {
    await cache.flush();
    if (error instanceof MissingBlobsError) return { kind: "missing-blobs", ids: error.ids };
    if (error instanceof MissingFolderError) return { kind: "missing-folder" };
    if (error instanceof LimitError) return { kind: "limit", message: error.message };
    throw error;
  }
}
