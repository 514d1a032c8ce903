// What a reporter may ask of the caller, besides the review.
import type { Side } from "../diagnose/index.js";

/** A file's decoded text, when that side has it. */
export type ReadText = (side: Side, path: string) => string | undefined;

export interface ReportContext {
  readonly readText: ReadText;
  /** A path from the root, as the user's shell would find it. */
  readonly showPath: (path: string) => string;
  readonly colour: boolean;
  /** What a suggested command needs to review the same change, such as `--all`. */
  readonly flags?: readonly string[];
  /** headerbot's own. */
  readonly version: string;
}
