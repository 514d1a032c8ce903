// A finding is a diagnostic in its final form, as a review returns it and reporters print it.
import type { Edit } from "../base/edits.js";

export const SEVERITIES = ["notice", "warning", "error"] as const;
export type Severity = (typeof SEVERITIES)[number];

/** Whether a severity is at or above the threshold. */
export const reaches = (severity: Severity, threshold: Severity | "never"): boolean =>
  threshold !== "never" && SEVERITIES.indexOf(severity) >= SEVERITIES.indexOf(threshold);

/** The side of the change that a path and line refer to. A removed line is on the `base` side. */
export type Side = "base" | "head";

export interface Place {
  readonly path: string;
  readonly line: number;
  readonly side: Side;
}

export interface RelatedPlace extends Place {
  readonly message: string;
}

export interface Fix {
  /** True if the fix never breaks a working build, even when it is applied together with other safe fixes. */
  readonly safe: boolean;
  /** A short imperative, written like a message. */
  readonly title: string;
  readonly edits: readonly Edit[];
}

export interface Finding extends Place {
  readonly rule: string;
  readonly severity: Severity;
  /** One line of plain text. Names from the reviewed code are set in backticks, and never contain a backtick. */
  readonly message: string;
  readonly related: readonly RelatedPlace[];
  readonly fix?: Fix;
  /** A hexadecimal id of the fault. It ignores line numbers, so it stays the same across a pull request's pushes. */
  readonly fingerprint: string;
}
