// A finding, as rules produce it and reporters print it.
import type { Edit } from "../base/edits.js";

export const SEVERITIES = ["notice", "warning", "error"] as const;
export type Severity = (typeof SEVERITIES)[number];

export const reaches = (severity: Severity, threshold: Severity | "never"): boolean =>
  threshold !== "never" && SEVERITIES.indexOf(severity) >= SEVERITIES.indexOf(threshold);

/** `base` for a removed line, whose path and line are the base's. */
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
  /** Applied together, safe fixes never break a build that worked. */
  readonly safe: boolean;
  /** A short imperative, written like a message. */
  readonly title: string;
  readonly edits: readonly Edit[];
}

export interface Finding extends Place {
  readonly rule: string;
  readonly severity: Severity;
  /** One line of plain text. The author's own names stand between backticks, and hold none themselves. */
  readonly message: string;
  readonly related: readonly RelatedPlace[];
  readonly fix?: Fix;
  /** Hexadecimal. It holds no line number, and is the same for every push of a pull request that has this fault. */
  readonly fingerprint: string;
}
