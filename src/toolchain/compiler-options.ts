// What the options of a GCC-style command line mean for one compilation. Clang and most cross compilers accept the same
// options, so nothing here depends on the platform. linker-options.ts has the options for linking.
import type { Language } from "../base/file-kinds.js";

/** Parses one option, with its value attached as in `-Isrc`. `undefined` if no `CompilerOption` describes it. */
export function parseCompilerOption(word: string): CompilerOption | undefined {
  const text = word.replace(/^-Wp,(?=-[DUI])/, "").replace(/^--include-directory=/, "-I");
  const macro = /^-([DU])([A-Za-z_]\w*)(\([^)]*\))?(?:=(.*))?$/s.exec(text);
  if (macro) {
    const [, letter, name, parameters, body = "1"] = macro;
    return letter === "U"
      ? { kind: "undefine", name: name! }
      : { kind: "define", name: name!, body, isFunctionLike: parameters !== undefined };
  }
  const include = /^(-iquote|-I|-isystem|-idirafter)(.+)$/s.exec(text);
  if (include) return { kind: "include-dir", path: include[2]!, rank: INCLUDE_SEARCH_ORDER.indexOf(include[1]!) };
  const forced = /^--?(include(?!-(pch|directory|barrier|prefix|with-prefix))|imacros)=?(.+)$/s.exec(text);
  if (forced) return { kind: "forced-include", path: forced[3]!, isForMacros: forced[1] === "imacros" };
  if (/^--?std=/.test(text)) return { kind: "standard", year: standardYear(text) };
  if (text === "-fcommon" || text === "-fno-common") return { kind: "common", enabled: text === "-fcommon" };
  if (text === "-xc" || text === "-xc++") return { kind: "language", language: text === "-xc" ? "c" : "c++" };
  if (/^-[DU]/.test(text)) return { kind: "unparsed-macro", operand: text.slice(2) };
  return text.startsWith("@") ? { kind: "response-file" } : undefined;
}

export type CompilerOption =
  | { readonly kind: "define"; readonly name: string; readonly body: string; readonly isFunctionLike: boolean }
  | { readonly kind: "undefine"; readonly name: string }
  /** `-D` or `-U` with an operand that is neither `NAME` nor `NAME=body`. */
  | { readonly kind: "unparsed-macro"; readonly operand: string }
  /** `rank` is the index of the option in `INCLUDE_SEARCH_ORDER`. */
  | { readonly kind: "include-dir"; readonly path: string; readonly rank: number }
  /** `isForMacros` is true for `-imacros`, whose files are read before those of `-include`. */
  | { readonly kind: "forced-include"; readonly path: string; readonly isForMacros: boolean }
  | { readonly kind: "standard"; readonly year: number | undefined }
  | { readonly kind: "common"; readonly enabled: boolean }
  | { readonly kind: "language"; readonly language: Language }
  /** `@file`, which may hold any options. */
  | { readonly kind: "response-file" };

/** The options that add an include folder, in the order in which the compiler searches their folders. */
export const INCLUDE_SEARCH_ORDER: readonly string[] = ["-iquote", "-I", "-isystem", "-idirafter"];

/** Whether a word is an option whose value is the next word, as in `-I src`. */
export const takesSeparateValue = (word: string): boolean =>
  /^(-[IDUxoLlTu]|-i(system|quote|dirafter|sysroot)|--?i(nclude|macros)|-include-pch|-M[FTQ]|-X(linker|preprocessor|assembler)|-arch|-framework|-target|--param|-z)$/.test(
    word,
  );

/** Splits an option that names an include folder, or a forced include that starts like a path, from its path. */
export function splitPathOption(word: string): { option: string; path: string } | undefined {
  const match = /^(-I|-i(?:system|quote|dirafter)|-i(?:nclude|macros)(?=[./\\]|[A-Za-z]:))(.+)/s.exec(word);
  return match ? { option: match[1]!, path: match[2]! } : undefined;
}

/** Spells MSVC's options for macros, includes and the standard as GCC does. Any other word stays as it is. */
export const fromMsvcOption = (word: string): string =>
  word
    .replace(/^[-/]FI/, "-include")
    .replace(/^[-/](external:I|imsvc)/, "-isystem")
    .replace(/^[-/]std:/, "-std=")
    .replace(/^\/(?=[IDU])/, "-");

/** Whether an option makes the driver compile without linking. */
export const compilesOnly = (option: string): boolean => option === "-c";

/** Whether an option makes the driver stop before it writes an object, as `-E` does. */
export const writesNoObject = (option: string): boolean => /^-(E|M|MM|S|fsyntax-only|-version|-analyze)$/.test(option);

/** Whether a text names an environment variable from which the compiler takes include folders. */
export const mentionsIncludePathVariable = (text: string): boolean => /\b(CPATH|C(PLUS)?_INCLUDE_PATH)\b/.test(text);

/** The year of the standard that a text ends with: 2017 for `-std=gnu++17`, `c++1z` and `cxx_std_17`. */
export function standardYear(text: string): number | undefined {
  const name = /(\d[\da-z])$/.exec(text)?.[1] ?? "";
  const short = PROVISIONAL_STANDARD_NAMES[name] ?? Number.parseInt(name);
  return Number.isNaN(short) ? undefined : short + (short >= 89 ? 1900 : 2000);
}

/** The names that standards had before they were published, each with the last two digits of its year. */
const PROVISIONAL_STANDARD_NAMES: Record<string, number> = {
  "9x": 99,
  "0x": 11,
  "1x": 11,
  "1y": 14,
  "1z": 17,
  "2a": 20,
  "2b": 23,
  "2x": 23,
  "2c": 26,
  "2y": 26,
};
