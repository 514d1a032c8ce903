// The macros that compilers define before they read a file. `npm run generate:standard` writes the table.
import type { Language } from "../base/file-kinds.js";
import type { Platform } from "./platforms.js";
import data from "./generated/predefined.json" with { type: "json" };

/** By platform, or where the language decides, by language and the year from which each text holds. */
export type Predefined = Partial<
  Record<Platform, string | null> & Record<Language, readonly (readonly [year: number, text: string | false])[]>
>;

export interface PredefinedData {
  readonly macros: Readonly<Record<string, Predefined>>;
  /** Between spaces, the macros of other processors and compilers. */
  readonly elsewhere: string;
}

const DEFAULT_STANDARD = 2017;

/** Families that are too large to list, of compilers that the generator cannot ask. */
const OTHER_COMPILERS =
  /^__(?:IAR|ICC|INTEL_|TI_|MSP430|AVR|XC\d|XC_|CUDA_|CUDACC|HIP|NVCOMPILER|PGI|SUNPRO_|SDCC|ARMCC|TARGET_|ARM_)/;

const table = data as unknown as PredefinedData;
let elsewhere: ReadonlySet<string> | undefined;

/**
 * - Its replacement text on the platform's usual compiler, which for Linux is GCC on x86-64.
 * - `false` when only other platforms, compilers, languages or standards have it.
 * - `null` when it depends on flags. On `embedded`, so does all that describes the processor or the compiler.
 * - `undefined` when no compiler predefines it.
 */
export function predefinedMacro(
  name: string,
  language: Language,
  platform: Platform,
  standard = DEFAULT_STANDARD,
): string | false | null | undefined {
  const macro = Object.hasOwn(table.macros, name) ? table.macros[name] : undefined;
  if (!macro) {
    if (name.startsWith("__cpp_") && !name.startsWith("__cpp_lib_")) return false;
    if (!OTHER_COMPILERS.test(name) && !(elsewhere ??= new Set(table.elsewhere.split(" "))).has(name)) return undefined;
    return platform === "embedded" ? null : false;
  }
  const byYear = macro[language];
  if (byYear) return byYear.findLast(([year], index) => index === 0 || year <= standard)?.[1] ?? false;
  // `_GNU_SOURCE` is predefined in C++ alone. In C it is a name like any other.
  if (macro["c++"]) return undefined;
  const value = macro[platform];
  return value === undefined ? false : value;
}

/**
 * Whether only a compiler or its library would define this macro. Reserved names that the user is meant to set, such as
 * `_GNU_SOURCE`, and operators such as `__has_include` are left out.
 */
export const isImplementationMacro = (name: string): boolean =>
  /^(?!__has_|__cpp_|__STDC_|_GLIBCXX|.*_SOURCE$|_DEBUG$|_FILE_OFFSET)_[_A-Z]/.test(name);
