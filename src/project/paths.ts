// What a path alone says about a file. Paths are from the repository's root, and `""` is the root.
import type { Language } from "../cpp/facts.js";

const SOURCES: Record<string, Language | undefined> = Object.assign(
  Object.create(null) as object,
  {
    c: "c",
    m: "c",
    ...Object.fromEntries(
      "cc cpp cxx c++ cp C CC CPP cu mm ino cppm ixx ccm cxxm".split(" ").map((each) => [each, "c++"]),
    ),
  } as const,
);
const HEADER = /\.(h|hh|hpp|hxx|h\+\+|cuh|inl|ipp|tpp|tcc|txx|ixx|icc)$/i;
const TEMPLATE = /\.(h|hh|hpp|hxx)[._](in|cmake|cmakein|cmake\.in|meson|tmpl|template)$/;
/** Files in which symbols are defined by other means than C. */
const OTHER_CODE =
  /\.(s|S|sx|asm|ASM|ld|lds|ldscript|icf|sct|y|yy|ypp|l|ll|lpp|rl|re|gperf|def|inc|(c|cc|cpp)\.in|rs|zig|f90|F90|f|go|pyx|ispc|swift)$/;
const TEST =
  /(^|[/_.-])(tests?|testing|unittests?|fuzz\w*|bench(marks?)?|specs?)([/_.-]|$)|[a-z]Tests?\.|(^|\/)Test[A-Z]/;
const OTHER_PLATFORM =
  /(?:^|[/_.-])(win|win32|win64|windows|msvc|mingw|uwp|darwin|macos|macosx|osx|mac|ios|apple|android|freebsd|openbsd|netbsd|solaris|sunos|aix|haiku|wasm|emscripten)(?=[/_.-])/i;

export const dirname = (path: string): string => path.slice(0, Math.max(path.lastIndexOf("/"), 0));
export const basename = (path: string): string => path.slice(path.lastIndexOf("/") + 1);
export const withoutExtension = (path: string): string => path.replace(/\.[^./]*$/, "");
export const stem = (path: string): string => withoutExtension(basename(path));
export const isInside = (path: string, dir: string): boolean =>
  dir === "" || (path.startsWith(dir) && path[dir.length] === "/");
export const endsWithPath = (path: string, tail: string): boolean =>
  path.endsWith(tail) && (path.length === tail.length || path[path.length - tail.length - 1] === "/");

/** The language of a file that is named as a source. */
export const sourceLanguage = (path: string): Language | undefined => SOURCES[path.slice(path.lastIndexOf(".") + 1)];
export const isSourceName = (path: string): boolean => sourceLanguage(path) !== undefined && path.includes(".");
export const isHeaderName = (path: string): boolean => HEADER.test(path);
export const isTemplateName = (path: string): boolean => TEMPLATE.test(path);
export const isOtherCode = (path: string): boolean => OTHER_CODE.test(path);
export const isTest = (path: string): boolean => TEST.test(path);
export const isIndexed = (path: string): boolean =>
  isSourceName(path) || isHeaderName(path) || isOtherCode(path) || isTemplateName(path);

/** Objective-C, Arduino sketches and C++ modules get names in ways that we do not follow. */
export const isForeignName = (path: string): boolean => /\.(m|mm|ino|cppm|ixx|ccm|cxxm)$/.test(path);

/** The platform other than Linux that a path is named for. */
export const otherPlatformOf = (path: string): string | undefined => OTHER_PLATFORM.exec(path)?.[1];

/** Nothing when the result leaves the repository. */
export function join(dir: string, path: string): string | undefined {
  const whole = dir ? `${dir}/${path}` : path;
  if (!/(?:^|\/)\.{0,2}(?:\/|$)/.test(path) && !dir.endsWith("/")) return whole;
  const parts: string[] = [];
  for (const part of whole.split("/")) {
    if (part === ".." && parts.pop() === undefined) return undefined;
    if (part !== ".." && part !== "." && part !== "") parts.push(part);
  }
  return parts.join("/");
}

export function relative(dir: string, path: string): string {
  const from = dir ? dir.split("/") : [];
  const shared = sharedFolders(`${dir}/`, path);
  return [...from.slice(shared).map(() => ".."), ...path.split("/").slice(shared)].join("/");
}

/** How many leading folders two files have in common. */
export function sharedFolders(a: string, b: string): number {
  let shared = 0;
  for (let i = 0; i < a.length && a[i] === b[i]; i++) if (a[i] === "/") shared++;
  return shared;
}

/** Sorts the files that are closest to `path` first, and its namesakes before all. */
export function nearestFirst(path: string, others: Iterable<string>): string[] {
  const own = stem(path);
  return [...others]
    .map((other) => ({
      other,
      score: sharedFolders(path, other) + (other.includes(own) && stem(other) === own ? 100 : 0),
    }))
    .sort((a, b) => b.score - a.score || (a.other < b.other ? -1 : 1))
    .map(({ other }) => other);
}
