// A repository's configuration, with the defaults filled in.
import type { ProjectSettings } from "../project/settings.js";
import type { Severity } from "./finding.js";

export interface Settings extends ProjectSettings {
  readonly failOn: "error" | "warning" | "never";
  readonly commentOn: Severity;
  readonly maxComments: number;
  /** By rule id. A rule that is absent has its own severity. */
  readonly severities: ReadonlyMap<string, Severity | "off">;
  readonly guardStyle?: "pragma-once" | "ifndef";
  /** Preprocessed lines that one include may add to the whole build. */
  readonly includeBudget?: number;
  readonly layers: readonly { readonly from: string; readonly deny: readonly string[] }[];
}

export const DEFAULT_SETTINGS: Settings = {
  failOn: "error",
  commentOn: "warning",
  maxComments: 30,
  ignore: [],
  includeDirs: [],
  buildOptions: new Map(),
  defines: new Map(),
  severities: new Map(),
  layers: [],
};
