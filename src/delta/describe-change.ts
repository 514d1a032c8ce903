// Compares two trees, and describes the files that differ between them. Renames are followed.
import { BoundedSearch } from "../base/bounded-search.js";
import { isSourceName } from "../base/file-kinds.js";
import { basename } from "../base/paths.js";
import { type CompileCommand, isBuildFile } from "../buildsystem/index.js";
import type { PathEntry } from "../index/index.js";
import type { Tree } from "../sources/tree.js";
import type { Change, FileChange } from "./change.js";
import { codeLines, diffLines } from "./line-diff.js";
import type { Project } from "./project.js";

export interface TreeDiff {
  readonly added: readonly string[];
  readonly modified: readonly string[];
  readonly deleted: readonly string[];
  /** The base's entries for the modified and deleted paths. */
  readonly baseEntries: readonly PathEntry[];
}

/** The share of lines that two files need in common to count as a rename. It is git's default. */
const RENAME_SIMILARITY = 0.5;
/** How many pairs of a deleted and an added file are compared, besides those with equal names or content. */
const MAX_RENAME_PAIRS = 250_000;

export function diffTrees(base: Tree, head: Tree): TreeDiff {
  const added: string[] = [];
  const modified: string[] = [];
  for (const [path, entry] of head) {
    const old = base.get(path);
    if (!old) added.push(path);
    else if (old !== entry && (old.id !== entry.id || (old.kind === "symlink") !== (entry.kind === "symlink")))
      modified.push(path);
  }
  const deleted = base.size === head.size - added.length ? [] : [...base.keys()].filter((path) => !head.has(path));
  return { added, modified, deleted, baseEntries: [...modified, ...deleted].map((path) => [path, base.get(path)!]) };
}

/** Computes the changed lines of each source, included file and build file in `diff`. Other files are left out. */
export function describeChange(base: Project, head: Project, diff: TreeDiff): Change {
  const isAnalysed = ({ files, builds }: Project, path: string): boolean =>
    files.isIndexed(path) || (files.has(path) && (isBuildFile(path) || builds.buildFiles.has(path)));
  const modified = diff.modified.filter((path) => isAnalysed(head, path) || isAnalysed(base, path));
  const added = [...diff.added, ...modified.filter((path) => !base.files.has(path))].filter((path) =>
    isAnalysed(head, path),
  );
  const deleted = [...diff.deleted, ...modified.filter((path) => !head.files.has(path))].filter((path) =>
    isAnalysed(base, path),
  );
  const edited = modified.filter((path) => base.files.has(path) && head.files.has(path));
  head.files.blobs.prefetch([
    ...[...edited, ...added].map((path) => head.files.idOf(path)),
    ...[...edited, ...deleted].map((path) => base.files.idOf(path)),
  ]);

  const linesOf = ({ files }: Project, path: string | undefined): string[] =>
    path === undefined ? [] : codeLines(files.text(path), files.isIndexed(path));
  const renames = findRenames(base, head, deleted, added);
  const renamed = new Set(renames.values());
  const pairs = [
    ...edited.map((path) => [path, path] as const),
    ...added.map((path) => [renames.get(path), path] as const),
    ...deleted.filter((path) => !renamed.has(path)).map((path) => [path, undefined] as const),
  ];
  const files = pairs.map(([basePath, path]): FileChange => ({
    basePath,
    path,
    ...diffLines(linesOf(base, basePath), linesOf(head, path)),
  }));
  const byHead = new Map(files.map((file) => [file.path, file]));
  const byBase = new Map(files.map((file) => [file.basePath, file]));
  const basePathOf = (path: string): string | undefined =>
    byHead.has(path) ? byHead.get(path)!.basePath : base.files.has(path) ? path : undefined;

  return {
    base,
    head,
    files,
    buildMayDiffer: base.builds.systems !== head.builds.systems,
    fileInHead: (path) => byHead.get(path),
    fileInBase: (path) => byBase.get(path),
    basePathOf,
    headPathOf: (path) => (byBase.has(path) ? byBase.get(path)!.path : head.files.has(path) ? path : undefined),
    baseCommandOf(command: CompileCommand) {
      const path = basePathOf(command.path);
      if (path === undefined) return undefined;
      const commands = base.commands.of(path);
      const same =
        commands.find(
          ({ target, system }) => target?.name === command.target?.name && system?.entry === command.system?.entry,
        ) ?? commands[0];
      // A header that is compiled on its own may have no command in the base, so it keeps the head's flags.
      const found =
        same ??
        (isSourceName(path) && !head.commands.isHeader(command.path)
          ? undefined
          : base.commands.canonical({ ...command, path }));
      // The macros that were assumed in order to switch on a branch have to be assumed in the base too.
      return found && command.assumed
        ? base.commands.canonical({
            ...found,
            assumed: command.assumed,
            built: command.built,
            condition: command.condition,
          })
        : found;
    },
  };
}

/** Maps the new path of each renamed file to its old path. */
function findRenames(
  base: Project,
  head: Project,
  deleted: readonly string[],
  added: readonly string[],
): Map<string, string> {
  const renames = new Map<string, string>();
  const unmatched = new Set(deleted);
  if (unmatched.size === 0 || added.length === 0) return renames;
  const lineSets = new Map<string, Set<string>>();
  const linesOf = ({ files }: Project, path: string): Set<string> => {
    const id = files.idOf(path);
    return (
      lineSets.get(id) ??
      lineSets
        .set(
          id,
          new Set(
            files
              .lines(path)
              .map((line) => line.trim())
              .filter(Boolean),
          ),
        )
        .get(id)!
    );
  };
  const similarity = (from: string, to: string): number => {
    if (base.files.idOf(from) === head.files.idOf(to)) return 1;
    if (isSourceName(from) !== isSourceName(to)) return 0;
    const [before, after] = [linesOf(base, from), linesOf(head, to)];
    let shared = 0;
    for (const line of before) if (after.has(line)) shared++;
    return shared / Math.max(before.size, after.size, 1);
  };
  const match = (targets: Iterable<string>, mayBeSame: (from: string, to: string) => boolean): void => {
    const scored = [...targets].flatMap((to) =>
      [...unmatched]
        .filter((from) => mayBeSame(from, to))
        .map((from) => ({ from, to, score: similarity(from, to) + (basename(from) === basename(to) ? 0.2 : 0) }))
        .filter(({ score }) => score >= RENAME_SIMILARITY),
    );
    for (const { from, to } of scored.sort((a, b) => b.score - a.score))
      if (!renames.has(to) && unmatched.delete(from)) renames.set(to, from);
  };
  if (deleted.length * added.length > MAX_RENAME_PAIRS)
    match(added, (from, to) => basename(from) === basename(to) || base.files.idOf(from) === head.files.idOf(to));
  const left = added.filter((to) => !renames.has(to));
  const limit = Math.floor(MAX_RENAME_PAIRS / unmatched.size);
  const candidates = "new files that may be renamed ones";
  match(new BoundedSearch(left, { limit, candidates, path: left.at(-1) ?? "", skipped: head.skipped }), () => true);
  return renames;
}
