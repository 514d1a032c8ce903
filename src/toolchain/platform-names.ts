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
  const words = `${otherPlatformOf(path)} ${/\bnot\b|!|\belse\b/i.test(condition) ? "" : condition}`;
  if (/\b(win|win32|win64|windows|msvc|mingw|uwp)\b/i.test(words)) return "windows";
  return /\b(darwin|apple|macosx?|osx|mac|ios)\b/i.test(words) ? "macos" : undefined;
}

/**
 * The platform that these macros imply, as `_WIN32` implies Windows. Returns undefined if they imply none. The value
 * `false` marks a macro that is not defined.
 */
export function platformDefining(macros: ReadonlyMap<string, string | false> | undefined): Platform | undefined {
  if (macros?.get("_WIN32") || macros?.get("_MSC_VER") || macros?.get("WIN32")) return "windows";
  return macros?.get("__APPLE__") ? "macos" : undefined;
}
