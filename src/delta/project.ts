// A project is one side of a change, with one object for each phase. The phases below this one never see the whole
// record: each is given only the objects that it needs.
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
