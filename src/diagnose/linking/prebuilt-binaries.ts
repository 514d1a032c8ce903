// Finds the prebuilt libraries and objects of the repository that a program may link.
import { BoundedSearch } from "../../base/bounded-search.js";
import { find, memoize } from "../../base/collections.js";
import { basename, dirname } from "../../base/paths.js";
import { NO } from "../../base/truth.js";
import type { Project } from "../../delta/index.js";
import type { Program } from "../../link/index.js";
import { wordOffsets } from "../../syntax/index.js";

const BINARY_NAME = /\.(a|so(\.\d+)*|o|lib|obj|dylib)$/i;
/** A 3D model ends in `.obj` too, and a library of circuit symbols in `.lib`. */
const AMBIGUOUS_NAME = /\.(lib|obj)$/i;
/** How many files with an ambiguous name are read to see whether they are text. */
const MAX_FILES_READ = 100;

export const isBinaryName = (path: string): boolean => BINARY_NAME.test(path);

export function mayLinkPrebuiltBinary(project: Project, program: Program): boolean {
  const { files, skipped } = project;
  const candidates = namedLikeBinaries(project).filter((path) => mayBeOnLinkLine(project, program, path));
  if (candidates.some((path) => !AMBIGUOUS_NAME.test(path))) return true;
  const search = new BoundedSearch(candidates, {
    limit: MAX_FILES_READ,
    candidates: "files that may be prebuilt objects",
    path: candidates[MAX_FILES_READ] ?? "",
    skipped,
  });
  const isBinary = (path: string): boolean => /\0|^!<arch>|^version https:\/\/git-lfs/.test(files.text(path));
  return find(search, isBinary) !== undefined || !search.isComplete;
}

const namedLikeBinaries = memoize(({ files }: Project) =>
  [...files.names].filter(isBinaryName).flatMap((name) => files.named(name)),
);

/** Whether the build links the file by name, or has inputs that we cannot follow and names the file or its folder. */
function mayBeOnLinkLine({ files }: Project, { system, target, hasUnknownSources }: Program, path: string): boolean {
  if (!system) return true;
  const library = libraryName(path);
  if (
    target?.links.some(({ kind, name, active }) => kind === "library" && active !== NO && libraryName(name) === library)
  )
    return true;
  if (target?.linksComplete && !hasUnknownSources && target.links.every(({ kind }) => kind === "target")) return false;
  const words = [basename(path), library, `-l${library}`, basename(dirname(path))];
  return system.files.some(
    (file) => files.has(file) && words.some((word) => !wordOffsets(files.text(file), word).next().done),
  );
}

const libraryName = (path: string): string => basename(path).replace(/^lib|\..*$/g, "");
