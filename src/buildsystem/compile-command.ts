// One compilation, as an entry of `compile_commands.json` describes it.
import { type Language, sourceLanguage } from "../base/file-kinds.js";
import { and, NO, type Truth } from "../base/truth.js";
import { type Platform, guessPlatform } from "../toolchain/index.js";
import type { BuildSystem, CompileFlags, Target, TargetSource } from "./model.js";

/** A source with the flags that it is compiled with. A header that nothing includes can have a command too. */
export interface CompileCommand {
  readonly path: string;
  readonly language: Language;
  readonly flags: CompileFlags;
  readonly platform: Platform;
  /** Whether the default build runs this command. Only a command that it runs can prove an error. */
  readonly built: Truth;
  /** What has to hold for the command to run, as the build file writes it, such as `WIN32`. */
  readonly condition?: string;
  readonly system?: BuildSystem;
  readonly target?: Target;
  /** Macros that are forced to a value, or with `false` to be undefined, in order to check an inactive branch. */
  readonly assumed?: ReadonlyMap<string, string | false>;
}

/** The flags of a file for which the build files give no command line. */
export const UNKNOWN_FLAGS: CompileFlags = {
  includeDirs: [],
  includeDirsComplete: false,
  defines: new Map(),
  forcedIncludes: [],
  complete: true,
  common: NO,
};

/** The command that compiles one source of a target. `path` is the source's path after following symbolic links. */
export function commandIn(system: BuildSystem, target: Target, source: TargetSource, path: string): CompileCommand {
  const { flags } = source;
  const language = flags.language ?? sourceLanguage(path) ?? "c";
  const condition = source.condition ?? target.condition;
  const built = and(target.active, source.active);
  return {
    path,
    language,
    flags,
    platform: (built === NO && guessPlatform(path, condition)) || system.platform,
    built,
    condition,
    system,
    target,
  };
}
