// What the C library, the linker and the compiler's runtime give a program.
import type { Language } from "../base/file-kinds.js";
import { standardName } from "./standard-library.js";

/** Whether a library is the system's own, and so defines none of a project's symbols. */
export const isSystemLibrary = (name: string): boolean =>
  /^(m|c|dl|rt|pthread|atomic|util|resolv|nsl|socket|gcc\w*|stdc\+\+\w*|Threads::Threads|z)$/.test(name);

/** Whether a library surely does not bring the maths library with it. */
export const linksWithoutMaths = (name: string): boolean =>
  /^(c|dl|rt|pthread|Threads::Threads|z|util|curses|ncurses|readline)$/.test(name);

/** Whether the compiler expands a call of this maths function in place, even when it does not optimize. */
export const isMathsBuiltin = (name: string): boolean =>
  /^(fabs|copysign|isnan|isinf|signbit|finite|nan)[fl]?$/.test(name);

/**
 * Whether the C library or the linker may define a global symbol. Any name with a leading underscore may be theirs.
 * If the project defined the symbol before, only the names that they are known to use count.
 */
export function mayBeSystemSymbol(name: string, language: Language, wasDefinedByProject: boolean): boolean {
  const reserved = wasDefinedByProject
    ? /^(__|_[A-Z]|_(s?brk|exit|init|fini|start|read|write|open|close|lseek|fstat|isatty|kill|getpid)(_r)?$)/
    : /^_/;
  return reserved.test(name) || /^(etext|edata|end|environ)$/.test(name) || standardName(name, language) !== undefined;
}
