// Recognises a platform from the words that authors use for it in paths, build conditions and macros.
import type { Platform } from "./platforms.js";

const OTHER_PLATFORM =
  /(?:^|[/_.-])(win|win32|win64|windows|msvc|mingw|uwp|darwin|macos|macosx|osx|mac|ios|apple|android|freebsd|openbsd|netbsd|solaris|sunos|aix|haiku|wasm|emscripten)(?=[/_.-])/i;

/** The word in a path that names a platform other than Linux, as `win32` in `src/win32/file.c`. Undefined if none. */
export const otherPlatformOf = (path: string): string | undefined => OTHER_PLATFORM.exec(path)?.[1];

/**
 * Guesses the platform of a source that the default build leaves out, from its path and from the build condition that
 * would include it. A negated condition is ignored. Returns undefined unless they suggest Windows or macOS.
 */
export function guessPlatform(path: string, condition = ""): Platform | undefined {
  const words = wordsFor(path, condition);
  if (words.some((word) => /^(win|win32|win64|windows|msvc|mingw|uwp)$/.test(word))) return "windows";
  return words.some((word) => /^(darwin|apple|macos|macosx|osx|mac|ios)$/.test(word)) ? "macos" : undefined;
}

const NOT_LINUX = ["linux", "__linux", "__linux__", "__gnu_linux__"].map((macro) => [macro, false] as const);
const systemDefining = (...macros: string[]): ReadonlyMap<string, string | false> =>
  new Map<string, string | false>([...NOT_LINUX, ...macros.map((macro) => [macro, "1"] as const)]);

/** The systems that have no table of their own, each with the macros in which its compiler differs from Linux's. */
const SYSTEM_MACROS = new Map<string, ReadonlyMap<string, string | false>>([
  ["android", new Map([["__ANDROID__", "1"]])],
  ["freebsd", systemDefining("__FreeBSD__")],
  ["openbsd", systemDefining("__OpenBSD__")],
  ["netbsd", systemDefining("__NetBSD__")],
  ["dragonfly", systemDefining("__DragonFly__")],
  ["solaris", systemDefining("__sun", "__SVR4")],
  ["sunos", systemDefining("__sun", "__SVR4")],
  ["aix", systemDefining("_AIX")],
  ["haiku", systemDefining("__HAIKU__")],
  ["qnx", systemDefining("__QNX__", "__QNXNTO__")],
  ["fuchsia", systemDefining("__Fuchsia__")],
  ["cygwin", systemDefining("__CYGWIN__")],
  ["emscripten", systemDefining("__EMSCRIPTEN__", "__wasm__")],
  ["wasm", systemDefining("__EMSCRIPTEN__", "__wasm__")],
]);

/**
 * Like `guessPlatform`, for a system that is no `Platform`, such as Android. Returns the macros by which code tells
 * that system from Linux, with `false` for each that it lacks.
 */
export function guessSystemMacros(path: string, condition = ""): ReadonlyMap<string, string | false> | undefined {
  return SYSTEM_MACROS.get(wordsFor(path, condition).find((word) => SYSTEM_MACROS.has(word)) ?? "");
}

/** The words that may name a source's platform, in lower case. `ON_WINDOWS` and `PadWindows.cpp` both give `windows`. */
function wordsFor(path: string, condition: string): string[] {
  const ending = /[a-z](Win32|Windows|Darwin|MacOS|Android|FreeBSD|OpenBSD|NetBSD|Haiku|Emscripten)\.\w+$/.exec(
    path,
  )?.[1];
  // Inside a longer name, as in `USE_MAC_ADDRESS`, the shortest words mean something else.
  const tested = /\bnot\b|!|\belse\b/i.test(condition) ? "" : condition.replace(/(?<![a-z])(mac|win)_/gi, "");
  return `${otherPlatformOf(path) ?? ""} ${ending ?? ""} ${tested}`.toLowerCase().split(/[^a-z\d]+/);
}

/**
 * The platform that these macros imply, as `_WIN32` implies Windows. Returns undefined if they imply none. The value
 * `false` marks a macro that is not defined.
 */
export function platformDefining(macros: ReadonlyMap<string, string | false> | undefined): Platform | undefined {
  if (macros?.get("_WIN32") || macros?.get("_MSC_VER") || macros?.get("WIN32")) return "windows";
  return macros?.get("__APPLE__") ? "macos" : undefined;
}
