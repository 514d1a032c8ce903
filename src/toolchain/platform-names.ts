// Recognises a platform from the words that authors use for it in paths, build conditions and macros.
import type { Platform } from "./platforms.js";

const OTHER_PLATFORM =
  /(?:^|[/_.-])(win|win32|win64|windows|msvc|mingw|uwp|darwin|macos|macosx|osx|mac|ios|apple|android|freebsd|openbsd|netbsd|solaris|sunos|aix|haiku|wasm|emscripten)(?=[/_.-])/i;

/** The word in a path that names a platform other than the default one, as `win32` does in `src/win32/file.c`. */
export const otherPlatformOf = (path: string): string | undefined => OTHER_PLATFORM.exec(path)?.[1];

/** The platform of a source that the build leaves out, going by its path and by the condition that would build it. */
export function platformMeant(path: string, condition = ""): Platform | undefined {
  const words = `${otherPlatformOf(path)} ${/\bnot\b|!|\belse\b/i.test(condition) ? "" : condition}`;
  if (/\b(win|win32|win64|windows|msvc|mingw|uwp)\b/i.test(words)) return "windows";
  return /\b(darwin|apple|macosx?|osx|mac|ios)\b/i.test(words) ? "macos" : undefined;
}

/** The platform whose compiler predefines one of these macros. A macro that is `false` is undefined. */
export function platformDefining(macros: ReadonlyMap<string, string | false> | undefined): Platform | undefined {
  if (macros?.get("_WIN32") || macros?.get("_MSC_VER") || macros?.get("WIN32")) return "windows";
  return macros?.get("__APPLE__") ? "macos" : undefined;
}
