// The result of a review. `--format json` prints it unchanged, so a field may be added but never changed or removed.
import type { Finding } from "../diagnose/index.js";

export {
  type Finding,
  type Fix,
  type Place,
  reaches,
  type RelatedPlace,
  type Severity,
  type Side,
} from "../diagnose/index.js";

export interface Review {
  readonly version: 1;
  /** Sorted by severity, errors first, and then by path and line. */
  readonly findings: readonly Finding[];
  readonly impact: Impact;
  readonly skipped: readonly Skipped[];
  readonly stats: Stats;
}

export interface Impact {
  /**
   * The sources that changed or that include a changed file, directly or not. This list and the next three are sorted.
   */
  readonly rebuilt: readonly string[];
  /** The changed headers. */
  readonly headers: readonly string[];
  /** The other headers that include a changed file, directly or not. */
  readonly reachedHeaders: readonly string[];
  /** The files that no longer build, according to an error. */
  readonly broken: readonly string[];
  /** Maps each affected file to the next file on its shortest include chain to a changed file. */
  readonly via: Readonly<Record<string, string>>;
  /**
   * How many more lines of the repository's own files the whole build reads. The change is negative if it reads fewer.
   * Absent when there is no base.
   */
  readonly preprocessedLines?: { readonly change: number; readonly estimated: boolean };
}

/** A file that was not analysed, or only in part. */
export interface Skipped {
  readonly path: string;
  readonly reason: string;
}

export interface Stats {
  /** How many sources, included files and build files changed. Zero means that there was nothing to review. */
  readonly changedFiles: number;
  /** How many blobs had to be scanned for the index. */
  readonly scannedBlobs: number;
  /** How many blobs the index already had. */
  readonly cachedBlobs: number;
  /** How many files' declarations were needed, whether they came from the parser or from the cache. */
  readonly parsedFiles: number;
  /** How many times a translation unit was preprocessed, on both sides together. */
  readonly replays: number;
}
