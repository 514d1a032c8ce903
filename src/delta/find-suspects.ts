// Finds the suspects of a change: the parts of files that it may have broken. This step has to be cheap, and leaves it
// to the rules to decide whether anything is really broken.
import { BoundedSearch } from "../base/bounded-search.js";
import { filter, overlapTest } from "../base/collections.js";
import { sourceLanguage } from "../base/file-kinds.js";
import { opensLinkageBlock } from "../syntax/index.js";
import type { Change, FileChange } from "./change.js";
import { chooseCommands, sampleCommands, SAMPLED_SEGMENTS, SAMPLED_UNITS } from "./choose-commands.js";
import { changedCommands, type DistinctUnit, unitsAffectedBy, unitsAffectedByFlags } from "./distinct-units.js";
import { LostNameCandidates } from "./lost-name-candidates.js";
import type { Project } from "./project.js";
import { searchRemovedNames } from "./removed-names.js";
import { rivalDefinitionSuspects } from "./rival-definitions.js";
import type { Suspect } from "./suspect.js";
import { UnitComparison } from "./unit-comparison.js";

/** How many translation units are sampled for the whole change, besides the one that each changed file gets. */
const SAMPLED_UNITS_PER_CHANGE = 80;
/** How many translation units are compared because one changed file acts differently in them. */
const MAX_DISTINCT_UNITS = 64;

export function findSuspects(change: Change): Suspect[] {
  const { base, head } = change;
  const codeFiles = change.files.filter(({ path }) => path !== undefined && head.files.isIndexed(path));
  const edited = codeFiles.filter(
    ({ path, basePath, added, removed }) => added.size + removed.size > 0 || path !== basePath,
  );
  const reviewed = edited.filter(({ path }) => head.ownership.isReviewed(path!));
  const lostNames = new LostNameCandidates(head);
  for (const file of reviewed)
    if (file.basePath !== undefined && mayRemoveNames(head, file) && base.files.isIndexed(file.basePath))
      searchRemovedNames(change, file, lostNames);

  const comparison = new UnitComparison(change, lostNames);
  compareUnits(
    change,
    reviewed.filter((file) => changesDirectives(change, file)),
    comparison,
  );

  return [
    ...reviewed.map((file) => editedSuspect(change, file)),
    ...orphanedIncludes(change),
    ...reviewed.flatMap((file) => rivalDefinitionSuspects(change, file)),
    ...comparison.suspects(),
    ...lostNames.suspects(),
  ];
}

/**
 * Compares the translation units that these files or the build's flags affect. Most of them are affected alike, so a
 * sample stands for those. Each one that is affected in a way of its own is compared too.
 */
function compareUnits(change: Change, files: readonly FileChange[], comparison: UnitComparison): void {
  const { head } = change;
  const samples = files.map(({ path }) => sampleCommands(head.commands.reaching(path!), SAMPLED_UNITS));
  const changed = changedCommands(change);
  for (const [first] of samples) if (first) comparison.compare(first);
  // Take the changed files' samples in turn, so that each gets its share.
  const rounds = Array.from({ length: SAMPLED_UNITS }, (_, i) => samples.flatMap((commands) => commands[i] ?? []));
  for (const command of [...sampleCommands(changed, SAMPLED_UNITS), ...rounds.flat()]) {
    if (comparison.unitCount >= SAMPLED_UNITS_PER_CHANGE || comparison.segmentsRead >= SAMPLED_SEGMENTS) break;
    comparison.compare(command);
  }

  const compareAll = (units: Iterable<DistinctUnit>, path: string, candidates: string): void => {
    const left = filter(units, (unit) => !comparison.hasCompared(unit));
    for (const { command } of new BoundedSearch(left, {
      limit: MAX_DISTINCT_UNITS,
      candidates,
      path,
      skipped: head.skipped,
    }))
      comparison.compare(command);
  };
  for (const file of files)
    compareAll(unitsAffectedBy(change, file), file.path!, "sources in which its changed directives act differently");
  const buildFile = change.files.find(({ path }) => path !== undefined && head.builds.buildFiles.has(path))?.path;
  if (changed.length > 0)
    compareAll(
      unitsAffectedByFlags(change, changed),
      buildFile ?? changed[0]!.path,
      "sources that are now built differently",
    );
}

/**
 * Whether an edit may take a name away from other code. Added lines can do so only by putting existing lines in a
 * namespace or under a condition.
 */
function mayRemoveNames({ files }: Project, { path, added, removed }: FileChange): boolean {
  return (
    removed.size > 0 || [...added].some((line) => /^\s*(#\s*(if|el)|namespace\b)/.test(files.lines(path!)[line - 1]!))
  );
}

/** Makes a suspect of an entire file, as if the file were new. */
export const wholeFileSuspect = (project: Project, path: string): Suspect => ({
  path,
  reason: "edited",
  commands: chooseCommands(project, path),
});

function editedSuspect({ base, head }: Change, file: FileChange): Suspect {
  const path = file.path!;
  if (file.basePath === undefined || sourceLanguage(path) !== sourceLanguage(file.basePath))
    return wholeFileSuspect(head, path);
  // Adding or removing `extern "C" {` changes the symbol of every declaration in the block, so check the whole file.
  const blocksIn = ({ files }: Project, each: string, changed: ReadonlySet<number>): number =>
    [...changed].filter((line) => opensLinkageBlock(files.lines(each)[line - 1]!)).length;
  if (blocksIn(base, file.basePath, file.removed) !== blocksIn(head, path, file.added))
    return wholeFileSuspect(head, path);
  // Removing a line can change the meaning of the next one, as when `inline` stood on a line of its own.
  const below = [...file.removed].filter((line) => !file.removed.has(line + 1)).map((line) => file.toHead(line) + 1);
  const lines = head.files.lines(path);
  const followers = below.filter((line) => !/^\s*#/.test(lines[line - 1] ?? "#"));
  // The includes of a moved file may resolve differently from its new folder.
  const movedIncludes =
    path === file.basePath
      ? []
      : head.files
          .scan(path)
          .directives.filter(({ kind }) => kind === "include")
          .map(({ line }) => line);
  const touched = [...file.added, ...followers, ...movedIncludes];
  return { path, reason: "edited", lines: overlapTest(touched), commands: chooseCommands(head, path, touched) };
}

/** Whether the file is new, or the edit touches a preprocessor directive. */
function changesDirectives({ base, head }: Change, { path, basePath, added, removed }: FileChange): boolean {
  const touchesDirective = ({ files }: Project, file: string, lines: ReadonlySet<number>): boolean => {
    const test = overlapTest(lines);
    return files.scan(file).directives.some(({ line, endLine }) => test(line, endLine));
  };
  return (
    basePath === undefined ||
    !base.files.isIndexed(basePath) ||
    touchesDirective(head, path!, added) ||
    touchesDirective(base, basePath, removed)
  );
}

/** Makes suspects of the includes that named a file which the change deleted or renamed. */
function orphanedIncludes(change: Change): Suspect[] {
  const { base, head } = change;
  const vacatedPaths = change.files.flatMap(({ path, basePath }) =>
    basePath !== undefined && path !== basePath ? [basePath] : [],
  );
  return vacatedPaths.flatMap((old) =>
    base.graph.includersOf(old).flatMap((edge): Suspect[] => {
      const path = change.headPathOf(edge.path);
      if (path === undefined || !head.files.isIndexed(path) || !head.ownership.isReviewed(path)) return [];
      // Match by the file name alone. An extra match only adds a line to check.
      const lines = head.files
        .scan(path)
        .directives.filter(
          ({ kind, name }) => kind === "include" && old.endsWith(name.slice(name.lastIndexOf("/") + 1)),
        )
        .map(({ line }) => line);
      return lines.length > 0
        ? [
            {
              path,
              // The line itself is unchanged, but it now resolves differently.
              reason: "recompiled",
              lines: overlapTest(lines),
              outlineOnly: true,
              commands: chooseCommands(head, path, lines),
            },
          ]
        : [];
    }),
  );
}
