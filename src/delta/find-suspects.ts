// Suspect cheaply: from a change to the parts of files that it may have made wrong.
import { overlapping } from "../base/collections.js";
import { isSourceName, sourceLanguage } from "../base/file-kinds.js";
import { YES } from "../base/truth.js";
import type { CompileCommand } from "../buildsystem/index.js";
import { opensLinkageBlock } from "../syntax/index.js";
import type { Change, FileChange } from "./change.js";
import { commandsFor, sample, SAMPLED_SEGMENTS, SAMPLED_UNITS } from "./choose-commands.js";
import { LostNameCandidates } from "./lost-name-candidates.js";
import type { Project } from "./project.js";
import { noteRemovals } from "./removed-names.js";
import type { Suspect } from "./suspect.js";
import { UnitComparison } from "./unit-comparison.js";

/** Units that are played on both sides, for the whole change. */
const MAX_UNITS = 80;

export function findSuspects(change: Change): Suspect[] {
  const { base, head } = change;
  const code = change.files.filter(({ path }) => path !== undefined && head.files.isIndexed(path));
  const edited = code.filter(
    ({ path, basePath, added, removed }) => added.size + removed.size > 0 || path !== basePath,
  );
  const reviewed = edited.filter(({ path }) => head.ownership.isReviewed(path!));
  const lostNames = new LostNameCandidates(head);
  for (const file of reviewed)
    if (file.basePath !== undefined && mayRemoveNames(head, file) && base.files.isIndexed(file.basePath))
      noteRemovals(change, file, lostNames);

  const comparison = new UnitComparison(change, lostNames);
  const perFile = reviewed
    .filter((file) => changesDirectives(change, file))
    .map(({ path }) => sample(head.commands.reaching(path!), SAMPLED_UNITS));
  const inTurn = Array.from({ length: SAMPLED_UNITS }, (_, i) => perFile.flatMap((commands) => commands[i] ?? []));
  const commands = [...new Set([...inTurn[0]!, ...recompiled(change), ...inTurn.flat()])].slice(
    0,
    Math.max(MAX_UNITS, perFile.length),
  );
  let budget = SAMPLED_SEGMENTS;
  for (const [index, command] of commands.entries()) {
    // Each changed file gets one unit, whatever that costs.
    if (budget <= 0 && index >= perFile.length) break;
    comparison.compare(command);
    budget -= head.units.get(command).trace.length;
  }

  return [
    ...reviewed.map((file) => editedSuspect(change, file)),
    ...orphanedIncludes(change),
    ...comparison.suspects,
    ...lostNames.suspects(),
  ];
}

/** Added lines take something from others only by putting old ones in a namespace or under a condition. */
function mayRemoveNames({ files }: Project, { path, added, removed }: FileChange): boolean {
  return (
    removed.size > 0 || [...added].some((line) => /^\s*(#\s*(if|el)|namespace\b)/.test(files.lines(path!)[line - 1]!))
  );
}

/** All of one file, as if it were new. */
export const wholeFile = (project: Project, path: string): Suspect => ({
  path,
  reason: "edited",
  commands: commandsFor(project, path),
});

function editedSuspect({ base, head }: Change, file: FileChange): Suspect {
  const path = file.path!;
  if (file.basePath === undefined || sourceLanguage(path) !== sourceLanguage(file.basePath))
    return wholeFile(head, path);
  // Each declaration in a linkage block that opens or goes becomes another symbol.
  const blocksIn = ({ files }: Project, each: string, changed: ReadonlySet<number>): number =>
    [...changed].filter((line) => opensLinkageBlock(files.lines(each)[line - 1]!)).length;
  if (blocksIn(base, file.basePath, file.removed) !== blocksIn(head, path, file.added)) return wholeFile(head, path);
  // A removed line leaves its mark on the line that follows it, as when `inline` had a line to itself.
  const below = [...file.removed].filter((line) => !file.removed.has(line + 1)).map((line) => file.toHead(line) + 1);
  const lines = head.files.lines(path);
  const followers = below.filter((line) => !/^\s*#/.test(lines[line - 1] ?? "#"));
  const moved =
    path === file.basePath
      ? []
      : head.files
          .scan(path)
          .directives.filter(({ kind }) => kind === "include")
          .map(({ line }) => line);
  const touched = [...file.added, ...followers, ...moved];
  return { path, reason: "edited", lines: overlapping(touched), commands: commandsFor(head, path, touched) };
}

function changesDirectives({ base, head }: Change, { path, basePath, added, removed }: FileChange): boolean {
  const hits = ({ files }: Project, file: string, lines: ReadonlySet<number>): boolean => {
    const test = overlapping(lines);
    return files.scan(file).directives.some(({ line, endLine }) => test(line, endLine));
  };
  return (
    basePath === undefined ||
    !base.files.isIndexed(basePath) ||
    hits(head, path!, added) ||
    hits(base, basePath, removed)
  );
}

/** The units that the build now has, or compiles with other flags. */
function recompiled(change: Change): CompileCommand[] {
  const { head } = change;
  if (!change.buildDiffers) return [];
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
  return sample(
    differing.filter(({ path }) => head.ownership.isReviewed(path)),
    SAMPLED_UNITS,
  );
}

/** The includes that named a file which is no longer there. */
function orphanedIncludes(change: Change): Suspect[] {
  const { base, head } = change;
  const gone = change.files.flatMap(({ path, basePath }) =>
    basePath !== undefined && path !== basePath ? [basePath] : [],
  );
  return gone.flatMap((old) =>
    base.graph.includersOf(old).flatMap((edge): Suspect[] => {
      const path = change.headPathOf(edge.path);
      if (path === undefined || !head.files.isIndexed(path) || !head.ownership.isReviewed(path)) return [];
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
              reason: "reached",
              lines: overlapping(lines),
              outlineOnly: true,
              commands: commandsFor(head, path, lines),
            },
          ]
        : [];
    }),
  );
}
