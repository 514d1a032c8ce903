// Paths as build files spell them. While a file is interpreted, the repository lies at a made-up absolute path.
import { posix } from "node:path";
import { EXTERNAL } from "./conditional-text.js";

export const ROOT = "/headerbot-root";
/** The name of the build folder, which lies in the folder of the build's first file. */
export const BUILD_FOLDER = "headerbot-out";

export const absolute = (path: string): string => (path === "" ? ROOT : `${ROOT}/${path}`);
export const isAbsolute = (path: string): boolean => /^([/~]|[A-Za-z]:[/\\])/.test(path) || path.startsWith(EXTERNAL);

export function resolve(base: string, path: string): string {
  const joined = isAbsolute(path) ? path : `${base}/${path}`;
  return /\/\.|\/\/|.\/$/.test(joined) ? posix.normalize(joined).replace(/(?<=.)\/$/, "") : joined;
}

/** The path from the repository's root, or `undefined` when it leads outside. */
export function inRepository(path: string): string | undefined {
  if (path === ROOT) return "";
  return path.startsWith(`${ROOT}/`) ? path.slice(ROOT.length + 1) : undefined;
}

/** Follows `path` from a folder of the repository. */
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
