import type { Builds } from "../buildsystem/builds.js";
import type { Files } from "../index/files.js";
import type { Ownership } from "../index/ownership.js";
import type { CompileCommands } from "../preprocess/compile-commands.js";
import type { Graph } from "../preprocess/include-graph.js";
import type { Translations } from "../sema/translation-units.js";
/** What the link model reads of one tree. */
export interface LinkInputs {
  readonly files: Files;
  readonly ownership: Ownership;
  readonly builds: Builds;
  readonly graph: Graph;
  readonly commands: CompileCommands;
  readonly translations: Translations;
}
