// One compilation, as an entry of `compile_commands.json` describes it.
import { type Language, sourceLanguage } from "../base/file-kinds.js";
import { and, NO, type Truth } from "../base/truth.js";
import { type Platform, platformMeant } from "../toolchain/index.js";
import type { BuildSystem, CompileFlags, Target, TargetSource } from "./model.js";

/** One compilation: a source, or a header that nothing includes, with its flags. */
export interface CompileCommand {
  readonly path: string;
  readonly language: Language;
  readonly flags: CompileFlags;
  readonly platform: Platform;
  /** Whether the default build compiles it. Only such a unit is a witness. */
  readonly built: Truth;
  /** What it takes to be built, in the author's words. */
  readonly condition?: string;
  readonly system?: BuildSystem;
  readonly target?: Target;
  /** Macros that are held to a value, or to being undefined, to look into a branch that is off. */
  readonly assumed?: ReadonlyMap<string, string | false>;
}

export const UNKNOWN_FLAGS: CompileFlags = {
  includeDirs: [],
  includeDirsComplete: false,
  defines: new Map(),
  forcedIncludes: [],
  complete: true,
  common: NO,
};

export function commandIn(system: BuildSystem, target: Target, source: TargetSource, path: string): CompileCommand {
  const { flags } = source;
  const language = flags.language ?? sourceLanguage(path) ?? "c";
  const condition = source.condition ?? target.condition;
  const built = and(target.active, source.active);
  return {
    path,
    language,
    flags,
    platform: (built === NO && platformMeant(path, condition)) || system.platform,
    built,
    condition,
    system,
    target,
  };
}
