// Declares what the link phase needs from the phases below it.
import type { SkippedFiles } from "../base/skipped.js";
import type { Builds } from "../buildsystem/index.js";
import type { Files, Ownership } from "../index/index.js";
import type { CompileCommands, IncludeGraph } from "../preprocess/index.js";
import type { TranslationUnits } from "../sema/index.js";

/** The earlier phases' objects for one tree. */
export interface LinkInputs {
  readonly files: Files;
  readonly ownership: Ownership;
  readonly builds: Builds;
  readonly graph: IncludeGraph;
  readonly commands: CompileCommands;
  readonly units: TranslationUnits;
  readonly skipped: SkippedFiles;
}
