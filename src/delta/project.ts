// One side of a change, with the object that answers for it in each phase. A phase never sees this record: it is given
// only the objects that it needs, from the phases below it.
import type { SkippedFiles } from "../base/skipped.js";
import type { Builds } from "../buildsystem/builds.js";
import type { Files } from "../index/files.js";
import type { Ownership } from "../index/ownership.js";
import type { Programs } from "../link/programs.js";
import type { CompileCommands } from "../preprocess/compile-commands.js";
import type { Graph } from "../preprocess/include-graph.js";
import type { Resolver } from "../preprocess/resolution.js";
import type { Translations } from "../sema/translation-units.js";

export interface Project {
  readonly files: Files;
  readonly ownership: Ownership;
  readonly builds: Builds;
  readonly resolver: Resolver;
  readonly graph: Graph;
  readonly commands: CompileCommands;
  readonly translations: Translations;
  readonly programs: Programs;
  readonly skipped: SkippedFiles;
}
