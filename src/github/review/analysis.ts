// The half of a job that computes. It sees the cache and never the network, so it can run in another process.
import type { Review } from "../../review/result.js";
import type { review } from "../../review/review.js";
import type { Cache } from "../../store/cache.js";

/** Small, and it survives `structuredClone`. It holds maps, so JSON will not do. */
export interface AnalysisRequest {
  /** The hashes of two root folders in the cache. */
  readonly base: string;
  readonly head: string;
  readonly settings: Parameters<typeof review>[0]["settings"];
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

export declare function analyseStored(
  request: AnalysisRequest,
  cache: Cache,
  onProgress?: OnProgress,
): Promise<AnalysisResult>;
