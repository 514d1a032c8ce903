// Folders and globs as people type them, in the one spelling that trees use.
import { posix } from "node:path";

export const leavesRepository = (path: string): boolean => /^([a-z]:\/|~\/|\/\/|\.\.(\/|$))/i.test(tidy(path));

/** The root is `""`. */
export const normalizeFolder = (path: string): string => tidy(path).replace(/^\.\/?$|\/$/, "");

/** As in `.gitignore`, a leading slash is the root and a trailing one a whole folder. */
export const normalizeGlob = (glob: string): string =>
  tidy(glob)
    .replace(/\/$/, "/**")
    .replace(/^\.?\//, "");

function tidy(path: string): string {
  const slashed = path.replaceAll("\\", "/");
  return /^\\|^\/\//.test(path) ? `/${slashed}` : posix.normalize(slashed);
}
