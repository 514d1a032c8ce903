import { isIndexed } from "../base/file-kinds.js";
import { basename } from "../base/paths.js";
import { isBuildFile } from "../buildsystem/index.js";

/** Whether the analysis is likely to read a file, going by its name. An included file of any other name is asked for later. */
export const mayBeRead = (path: string): boolean =>
  isIndexed(path) || isBuildFile(path) || /^\.(gitattributes|gitignore|gitmodules)$/.test(basename(path));
