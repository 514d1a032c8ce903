// A configuration is one way to build a repository. The build model, the preprocessor and the cache keys all take it
// as an input, and none of them assumes a platform of its own.
import type { Platform } from "./platforms.js";

export interface Configuration {
  /** The target platform. `toolchainOf` describes its compiler and standard library. */
  readonly platform: Platform;
  /** CMake options and Make variables. */
  readonly options: ReadonlyMap<string, string | boolean>;
  /** Each macro's replacement text, or `false` for a macro that is known to be undefined. */
  readonly defines: ReadonlyMap<string, string | false>;
  /** Folders that are searched before the build's own, as normalized paths from the root. The root itself is `""`. */
  readonly includeDirs: readonly string[];
}

/** Linux on x86-64 with GCC, and every build option at its default. */
export const DEFAULT_CONFIGURATION: Configuration = {
  platform: "linux",
  options: new Map(),
  defines: new Map(),
  includeDirs: [],
};

/** Serializes a configuration for use in cache keys. Different configurations never have the same key. */
export const configurationKey = ({ platform, options, defines, includeDirs }: Configuration): string =>
  JSON.stringify([platform, [...options], [...defines], includeDirs]);
