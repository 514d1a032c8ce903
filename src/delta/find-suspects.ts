// Finds the suspects of a change: the parts of files that it may have broken. This step has to be cheap, and leaves it
// to the rules to decide whether anything is really broken.
import { overlapTest } from "../base/collections.js";
import { isSourceName, sourceLanguage } from "../base/file-kinds.js";
import { YES } from "../base/truth.js";
import type { CompileCommand } from "../buildsystem/index.js";
import { opensLinkageBlock } from "../syntax/index.js";
import type { Change, FileChange } from "./change.js";
import { chooseCommands, sampleCommands, SAMPLED_SEGMENTS, SAMPLED_UNITS } from "./choose-commands.js";
import { LostNameCandidates } from "./lost-name-candidates.js";
import type { Project } from "./project.js";
import { searchRemovedNames } from "./removed-names.js";
import type { Suspect } from "./suspect.js";
import { UnitComparison } from "./unit-comparison.js";

/**
 * How many translation units are preprocessed on both sides and compared, for the whole change. If more files than this
 * change their directives, the number of those files is the limit instead.
 */
const USUAL_UNIT_LIMIT = 80;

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
  const samplesPerFile = reviewed
    .filter((file) => changesDirectives(change, file))
    .map(({ path }) => sampleCommands(head.commands.reaching(path!), SAMPLED_UNITS));
  // Take the changed files' samples in turn, so that the limit does not leave a file without any.
  const rounds = Array.from({ length: SAMPLED_UNITS }, (_, i) =>
    samplesPerFile.flatMap((commands) => commands[i] ?? []),
  );
  const commands = [...new Set([...rounds[0]!, ...changedCommands(change), ...rounds.flat()])].slice(
    0,
    Math.max(USUAL_UNIT_LIMIT, samplesPerFile.length),
  );
  // The work is also limited by the total size of the translation units, which is counted in segments.
  let segmentsLeft = SAMPLED_SEGMENTS;
  for (const [index, command] of commands.entries()) {
    // Each changed file gets one translation unit, even when no segments are left.
    if (segmentsLeft <= 0 && index >= samplesPerFile.length) break;
    comparison.compare(command);
    segmentsLeft -= head.units.get(command).trace.length;
  }

  return [
    ...reviewed.map((file) => editedSuspect(change, file)),
    ...orphanedIncludes(change),
    ...comparison.suspects,
    ...lostNames.suspects(),
  ];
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

/** Samples the compile commands of existing sources that the head newly builds, or builds with other flags. */
function changedCommands(change: Change): CompileCommand[] {
  const { head } = change;
  if (!change.buildMayDiffer) return [];
  const describe = ({ flags, built, language }: CompileCommand): string =>
    JSON.stringify([flags.includeDirs, [...flags.defines], flags.forcedIncludes, built, language]);
  const sources = new Set(
    head.builds.systems.flatMap(({ targets }) => targets.flatMap((target) => target.sources.map(({ path }) => path))),
  );
  const differing = [...sources]
    .filter((path) => isSourceName(path) && head.files.has(path) && change.basePathOf(path) !== undefined)
    .flatMap((path) => head.commands.of(path).slice(0, 1))
    .filter((command) => {
      const before = change.baseCommandOf(command);
      return command.built === YES && (!before || describe(before) !== describe(command));
    });
  return sampleCommands(
    differing.filter(({ path }) => head.ownership.isReviewed(path)),
    SAMPLED_UNITS,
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
