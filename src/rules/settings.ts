// The settings from a repository's `.headerbot.yml`, with the defaults filled in.
import type { Severity } from "../diagnose/index.js";
import { type Configuration, DEFAULT_CONFIGURATION } from "../toolchain/index.js";

export interface Settings {
  readonly configuration: Configuration;
  /** Globs of files that are read for their declarations and never reviewed. */
  readonly ignore: readonly string[];
  readonly failOn: "error" | "warning" | "never";
  readonly commentOn: Severity;
  readonly maxComments: number;
  /** The configured severities, by rule id. For a rule that is not listed, the evidence decides. */
  readonly severities: ReadonlyMap<string, Severity | "off">;
  readonly guardStyle?: "pragma-once" | "ifndef";
  /** The number of preprocessed lines that one include may add to the whole build. */
  readonly includeBudget?: number;
  readonly layers: readonly { readonly from: string; readonly deny: readonly string[] }[];
}

export const DEFAULT_SETTINGS: Settings = {
  failOn: "error",
  commentOn: "warning",
  maxComments: 30,
  ignore: [],
  configuration: DEFAULT_CONFIGURATION,
  severities: new Map(),
  layers: [],
};
