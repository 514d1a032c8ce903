// How each platform's usual compiler, standard library and file system behave. Other phases read these properties
// instead of testing for a platform by name.

export type Platform = "linux" | "windows" | "macos" | "embedded";

export interface Toolchain {
  /** The tables of standard names, typedefs and limits were generated from this platform's own library. */
  readonly hasExactLibraryTables: boolean;
  /** The table lists every macro that this compiler predefines, so a reserved name outside it is another compiler's. */
  readonly hasExactMacroTable: boolean;
  /** `#include` finds a file whatever the letter case of its path. */
  readonly ignoresCase: boolean;
  /** A C program that calls maths functions has to link with `-lm`. */
  readonly hasSeparateMathsLibrary: boolean;
}

const APPROXIMATE = { hasExactLibraryTables: false, hasExactMacroTable: false, hasSeparateMathsLibrary: false };

const TOOLCHAINS: Readonly<Record<Platform, Toolchain>> = {
  // GCC with glibc and libstdc++, on x86-64.
  linux: { hasExactLibraryTables: true, hasExactMacroTable: true, hasSeparateMathsLibrary: true, ignoresCase: false },
  windows: { ...APPROXIMATE, ignoresCase: true },
  macos: { ...APPROXIMATE, ignoresCase: true },
  embedded: { ...APPROXIMATE, ignoresCase: false },
};

export const toolchainOf = (platform: Platform): Toolchain => TOOLCHAINS[platform];
