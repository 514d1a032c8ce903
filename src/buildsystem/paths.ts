// Operations on paths as build files spell them. Build files compute absolute paths, so while they are interpreted, the
// repository is at the made-up path `ROOT`.
import { posix } from "node:path";
import { EXTERNAL } from "./conditional-text.js";

export const ROOT = "/headerbot-root";
/** The made-up name of the build folder, which is placed next to the file that the build starts from. */
export const BUILD_FOLDER = "headerbot-out";

export const absolute = (path: string): string => (path === "" ? ROOT : `${ROOT}/${path}`);
export const isAbsolute = (path: string): boolean => /^([/~]|[A-Za-z]:[/\\])/.test(path) || path.startsWith(EXTERNAL);

export function resolve(base: string, path: string): string {
  const joined = isAbsolute(path) ? path : `${base}/${path}`;
  return /\/\.|\/\/|.\/$/.test(joined) ? posix.normalize(joined).replace(/(?<=.)\/$/, "") : joined;
}

/** Turns an absolute path into a path from the repository's root, or `undefined` if it is outside the repository. */
export function inRepository(path: string): string | undefined {
  if (path === ROOT) return "";
  return path.startsWith(`${ROOT}/`) ? path.slice(ROOT.length + 1) : undefined;
}

/** Resolves `path` against a folder of the repository. The result is from the root, or `undefined` if it is outside. */
export const resolveFrom = (folder: string, path: string): string | undefined =>
  inRepository(resolve(absolute(folder), path));

export const isInBuildFolder = (path: string): boolean => path.includes(BUILD_FOLDER);
export const withoutBuildFolder = (path: string): string =>
  path
    .split("/")
    .filter((part) => part !== BUILD_FOLDER)
    .join("/");

export const extensionOf = (path: string): string => /\.[^./]*$/.exec(path)?.[0] ?? "";
export const child = (folder: string, name: string): string => (folder === "" ? name : `${folder}/${name}`);
export const isUnder = (path: string, folder: string): boolean =>
  folder === "" || path === folder || path.startsWith(`${folder}/`);
