// The macros that compilers define before they read a file. `npm run generate:standard` writes the table.
import { distance } from "fastest-levenshtein";
import type { Language } from "../base/file-kinds.js";
import type { Platform } from "./platforms.js";
import data from "./generated/predefined.json" with { type: "json" };

/**
 * One macro's replacement text. Most macros are keyed by platform, where `null` means that the text depends on flags. A
 * macro such as `__cplusplus` is keyed by language instead, and lists each text with the year of the first standard
 * that has it. There `false` means that the macro is not defined.
 */
export type Predefined = Partial<
  Record<Platform, string | null> & Record<Language, readonly (readonly [year: number, text: string | false])[]>
>;

export interface PredefinedData {
  readonly macros: Readonly<Record<string, Predefined>>;
  /** The macros that another target predefines, and that GCC's or glibc's headers define on Linux. */
  readonly inLibrary: readonly string[];
  /** The names of the macros that only other processors and compilers predefine, separated by spaces. */
  readonly elsewhere: string;
}

const DEFAULT_STANDARD = 2017;

/** The prefixes of macro families that are too large to list, from compilers that the generator cannot run. */
const OTHER_COMPILERS =
  /^__(?:IAR|ICC|INTEL_|TI_|MSP430|AVR|XC\d|XC_|CUDA_|CUDACC|HIP|NVCOMPILER|PGI|SUNPRO_|SDCC|ARMCC|TARGET_|ARM_)/;

const table = data as unknown as PredefinedData;
let macrosOfOtherTargets: ReadonlySet<string> | undefined;

/**
 * Looks up a predefined macro. `standard` is the year of the language standard. Returns:
 * - the replacement text on the platform's usual compiler, which for Linux is GCC on x86-64;
 * - `false` if only other platforms, compilers, languages or standards define the macro, or if it is a language
 *   feature test such as `__cpp_foo` that the table lacks;
 * - `null` if it depends on flags, as every macro that describes the processor or the compiler does on `embedded`;
 * - `undefined` for any other name, which is an ordinary macro. So is one that a header defines, such as `__GLIBC__`.
 */
export function predefinedMacro(
  name: string,
  language: Language,
  platform: Platform,
  standard = DEFAULT_STANDARD,
): string | false | null | undefined {
  if ((platform === "linux" || platform === "embedded") && table.inLibrary.includes(name)) return undefined;
  const macro = Object.hasOwn(table.macros, name) ? table.macros[name] : undefined;
  if (!macro) {
    // Only the compiler defines a language feature test, whereas `__cpp_lib_*` comes from the library's headers.
    if (name.startsWith("__cpp_") && !name.startsWith("__cpp_lib_")) return false;
    if (!OTHER_COMPILERS.test(name) && !(macrosOfOtherTargets ??= new Set(table.elsewhere.split(" "))).has(name))
      return undefined;
    return platform === "embedded" ? null : false;
  }
  const byYear = macro[language];
  // Take the latest entry that the standard has reached. A standard older than all of them gets the first.
  if (byYear) return byYear.findLast(([year], index) => index === 0 || year <= standard)?.[1] ?? false;
  // A macro such as `_GNU_SOURCE` is predefined only in C++. In C it is an ordinary name that the user may define.
  if (macro["c++"]) return undefined;
  const value = macro[platform];
  return value === undefined ? false : value;
}

/**
 * Whether only a compiler or its library would define this macro. Reserved names that the user is meant to set, such as
 * `_GNU_SOURCE`, and operators such as `__has_include` are left out. A misspelt `__cplusplus` counts, because no
 * user would define it either.
 */
export const isImplementationMacro = (name: string): boolean =>
  /^(?!__has_|__cpp_|__STDC_|_GLIBCXX|.*_SOURCE$|_DEBUG$|_FILE_OFFSET)_[_A-Z]/.test(name) || isMisspeltCplusplus(name);

/** Whether the name is a slip for `__cplusplus`, such as `_cplusplus`, `__cplusplus__` or `__cpluplus`. */
export const isMisspeltCplusplus = (name: string): boolean =>
  name !== "__cplusplus" && name !== "CPLUSPLUS" && distance(name.toLowerCase().replaceAll("_", ""), "cplusplus") <= 2;
