// What a review answers. `--format json` prints it as it is, so a field may be added and never changed.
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
  /** Errors first, then by path and line. */
  readonly findings: readonly Finding[];
  readonly impact: Impact;
  readonly skipped: readonly Skipped[];
  readonly stats: Stats;
}

export interface Impact {
  /** Sources that changed, or that reach a changed file. Sorted, as the next three are. */
  readonly rebuilt: readonly string[];
  /** The changed headers. */
  readonly headers: readonly string[];
  /** Other headers that reach a changed file. */
  readonly reachedHeaders: readonly string[];
  /** Files that an error names as no longer building. */
  readonly broken: readonly string[];
  /** For each file that was reached, the file that it includes on its shortest chain to a changed one. */
  readonly via: Readonly<Record<string, string>>;
  /** Lines of the repository's own files that the whole build reads more, or fewer. Absent when there is no base. */
  readonly preprocessedLines?: { readonly change: number; readonly estimated: boolean };
}

/** Something that was not analysed. */
export interface Skipped {
  readonly path: string;
  readonly reason: string;
}

export interface Stats {
  /** Changed sources, included files and build files. With none, there was nothing to review. */
  readonly changedFiles: number;
  /** Blobs that were scanned for the index, and those that it had. */
  readonly scannedBlobs: number;
  readonly cachedBlobs: number;
  /** Files whose declarations were asked for, from the parser or from the cache. */
  readonly parsedFiles: number;
  readonly replays: number;
}
