// The symbols that the C library, the linker and the compiler's runtime provide to a program.
import type { Language } from "../base/file-kinds.js";
import { standardName } from "./standard-library.js";

/** Whether a library comes with the system, and so defines none of a project's symbols. */
export const isSystemLibrary = (name: string): boolean =>
  /^(m|c|dl|rt|pthread|atomic|util|resolv|nsl|socket|gcc\w*|stdc\+\+\w*|Threads::Threads)$/.test(name);

/** Whether linking this library is known not to pull in libm. */
export const linksWithoutMaths = (name: string): boolean =>
  /^(c|dl|rt|pthread|Threads::Threads|z|util|curses|ncurses|readline)$/.test(name);

/** Whether the compiler inlines this maths function even at `-O0`, so that a call needs no libm. */
export const isMathsBuiltin = (name: string): boolean =>
  /^(fabs|copysign|isnan|isinf|signbit|finite|nan)[fl]?$/.test(name);

/** What glibc exports and declares in no header, so that its users write the declarations themselves. */
const UNDECLARED_IN_GLIBC =
  /^(etext|edata|end|environ|arch_prctl|cap[gs]et|(init|delete)_module|modify_ldt|pivot_root|mcount|moncontrol|data_start)$/;

/**
 * Whether the C library or the linker may define this global symbol. Normally any name with a leading underscore
 * counts. If the project itself used to define the symbol, such a name counts only if it starts with `__` or with `_`
 * and a capital, or is a known runtime symbol such as `_sbrk`.
 */
export function mayBeSystemSymbol(name: string, language: Language, wasDefinedByProject: boolean): boolean {
  const reserved = wasDefinedByProject
    ? /^(__|_[A-Z]|_(s?brk|exit|init|fini|start|read|write|open|close|lseek|fstat|isatty|kill|getpid)(_r)?$)/
    : /^_/;
  return reserved.test(name) || UNDECLARED_IN_GLIBC.test(name) || standardName(name, language) !== undefined;
}

/** Whether a C library that is newer than our tables may declare the name in one of ISO C's headers. */
export const mayBeNewerLibcName = (name: string): boolean =>
  /^(_|str|mem|wcs|is|to|arc4|free_|explicit_|timespec_|posix_|ckd_|stdc_)|_(s|r|np|l)$|^[A-Z\d_]+$/.test(name);
