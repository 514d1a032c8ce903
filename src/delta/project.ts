// One side of a change, with the object that answers for it in each phase. A phase never sees this record: it is given
// only the objects that it needs, from the phases below it.
import type { SkippedFiles } from "../base/skipped.js";
import type { Builds } from "../buildsystem/index.js";
import type { Files, Ownership } from "../index/index.js";
import type { Programs } from "../link/index.js";
import type { CompileCommands, IncludeGraph, IncludeResolver } from "../preprocess/index.js";
import type { TranslationUnits } from "../sema/index.js";

export interface Project {
  readonly files: Files;
  readonly ownership: Ownership;
  readonly builds: Builds;
  readonly resolver: IncludeResolver;
  readonly graph: IncludeGraph;
  readonly commands: CompileCommands;
  readonly units: TranslationUnits;
  readonly programs: Programs;
  readonly skipped: SkippedFiles;
}
