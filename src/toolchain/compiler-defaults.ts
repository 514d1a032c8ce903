// What each platform's usual compiler and linker do when the command line does not say.
import type { Platform } from "./platforms.js";

/** The table for a platform, or `undefined` if it has none. Everything that a table would say is then unknown. */
export const compilerDefaultsOf = (platform: Platform): CompilerDefaults | undefined => COMPILER_DEFAULTS[platform];

export interface CompilerDefaults {
  /** The year of the language standard that applies without `-std=`. */
  readonly standard: number;
  /** The libraries that come with the compiler and the C library, by the name that follows `-l`. */
  readonly bundledLibraries: readonly string[];
  /** The libraries that the C++ driver links without being asked, and that a C program has to name. */
  readonly cxxDriverLibraries: readonly string[];
  /** The files that the linker looks for in each `-L` folder, in order, when it is given `-l<name>`. */
  libraryFileNames(name: string): string[];
}

const COMPILER_DEFAULTS: Partial<Record<Platform, CompilerDefaults>> = {
  // GCC with glibc and libstdc++.
  linux: {
    standard: 2017,
    bundledLibraries: ["m", "c", "dl", "rt", "pthread", "stdc++"],
    cxxDriverLibraries: ["m"],
    libraryFileNames: (name) => [`lib${name}.so`, `lib${name}.a`],
  },
};
