// Tells from a path alone whether a file's content is worth loading before the analysis starts.
import { isIndexed } from "../base/file-kinds.js";
import { basename } from "../base/paths.js";
import { isBuildFile } from "../buildsystem/index.js";

/**
 * Whether the analysis is likely to read a file, judging by its name. Any other file is requested later if an include
 * turns out to need it.
 */
export const mayBeRead = (path: string): boolean =>
  isIndexed(path) || isBuildFile(path) || /^\.(gitattributes|gitignore|gitmodules)$/.test(basename(path));
