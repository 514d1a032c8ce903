// Recognises a library that the change takes out of the repository so that a script or a package manager fetches it.
import { isHeaderName, isSourceName } from "../base/file-kinds.js";
import { dirname } from "../base/paths.js";
import type { Change } from "../delta/index.js";

/**
 * Whether the deleted file's whole folder is gone, and the change adds a line that names this folder or one above it to
 * a file that is not code, such as `.gitignore` or a script that downloads dependencies.
 */
export function isNowFetched({ base, head }: Change, deleted: string): boolean {
  const paths = [...head.files.tree.keys()];
  const gone: string[] = [];
  for (let dir = dirname(deleted); dir && !paths.some((path) => path.startsWith(`${dir}/`)); dir = dirname(dir))
    gone.push(dir);
  if (gone.length === 0) return false;
  const isEditedScript = (path: string): boolean =>
    head.files.has(path) &&
    head.files.idOf(path) !== base.files.tree.get(path)?.id &&
    !isSourceName(path) &&
    !isHeaderName(path) &&
    !head.builds.buildFiles.has(path) &&
    !/\.(md|rst|txt|png|svg|pdf)$/.test(path);
  const namesFolder = (line: string): boolean =>
    line.split(/[^\w./-]+/).some((word) => gone.includes(word.replace(/^\.?\/|\/$/g, "")));
  return paths.filter(isEditedScript).some((path) => {
    const before = new Set(base.files.has(path) ? base.files.lines(path) : []);
    return head.files.lines(path).some((line) => !before.has(line) && namesFolder(line));
  });
}
