// Finds the translation units in which a change acts differently than in the others, so that a sample would miss them:
// the one source in hundreds that tests a changed macro, reaches a header twice, or needs a removed include folder.
// The index and the include graph name them without preprocessing.
import { groupBy, overlapTest, take } from "../base/collections.js";
import { isSourceName } from "../base/file-kinds.js";
import { basename, isInside } from "../base/paths.js";
import { YES } from "../base/truth.js";
import type { CompileCommand } from "../buildsystem/index.js";
import { type Directive, identifiersIn, includedPath } from "../syntax/index.js";
import type { Change, FileChange } from "./change.js";
import { commandsAlsoReading, commandsSettingConditions, sampleCommands } from "./choose-commands.js";
import type { Project } from "./project.js";

/** How many translation units are sampled where any one of them would show the fault. */
const SAMPLED_WITNESSES = 4;

/** A translation unit to compare, unless one that reads all of `paths` has been compared already. */
export interface DistinctUnit {
  readonly command: CompileCommand;
  readonly paths?: readonly string[];
}

/** The translation units that stand out among those which read a file whose directives changed. */
export function* unitsAffectedBy(change: Change, file: FileChange): Generator<DistinctUnit> {
  const { head } = change;
  const path = file.path!;
  const { directives } = head.files.scan(path);
  const added = changedDirectives(head, path, file.added);
  const includes = added.filter(({ kind }) => kind === "include");
  const included = head.graph
    .includesFrom(path)
    .filter((edge) => includes.some(({ name }) => basename(name) === basename(edge.path)));
  for (const header of [path, ...included.map((edge) => edge.path)])
    for (const command of commandsReadingTwice(head, header, path)) yield { command };
  if (!head.commands.isHeader(path)) return;

  for (const directive of added) {
    const segment = directives.indexOf(directive) + Number(directive.next !== undefined);
    for (const command of commandsSettingConditions(head, path, segment)) if (command.built === YES) yield { command };
  }
  let includers: ReadonlyMap<string, unknown> | undefined;
  for (const user of usersOfChangedMacros(change, file)) {
    const [command] = commandsAlsoReading(head, (includers ??= head.graph.reaching([path])), user);
    if (command) yield { command, paths: [path, user] };
  }
}

function changedDirectives({ files }: Project, path: string | undefined, lines: ReadonlySet<number>): Directive[] {
  const isChanged = overlapTest(lines);
  return path !== undefined && files.isIndexed(path)
    ? files.scan(path).directives.filter(({ line, endLine }) => isChanged(line, endLine))
    : [];
}

/** Every other file that tests one of the header's changed macros in an `#if`, and a sample of those that expand one. */
function* usersOfChangedMacros({ base, head }: Change, file: FileChange): Generator<string> {
  const { files } = head;
  const macrosOf = (directives: readonly Directive[]): Map<string, Directive[]> =>
    groupBy(
      directives.filter(({ kind }) => kind === "define" || kind === "undef"),
      ({ name }) => name,
    );
  const before = macrosOf(changedDirectives(base, file.basePath, file.removed));
  const after = macrosOf(changedDirectives(head, file.path, file.added));
  const spell = (directives: readonly Directive[] = []): string =>
    directives.map(({ kind, text }) => kind + text.trim()).join("\0");
  for (const macro of new Set([...before.keys(), ...after.keys()])) {
    if (spell(before.get(macro)) === spell(after.get(macro))) continue;
    // Headers with one file name are alternatives for each other, such as one for each board.
    const users = [...files.mentioning(macro)].filter((path) => basename(path) !== basename(file.path!));
    files.prefetchScans(users);
    yield* users.filter((path) => testsMacro(head, path, macro));
    if (before.has(macro) && after.has(macro)) yield* take(users, SAMPLED_WITNESSES);
  }
}

const testsMacro = ({ files }: Project, path: string, macro: string): boolean =>
  files
    .scan(path)
    .directives.some(
      ({ next, text }) => next !== undefined && text.includes(macro) && identifiersIn(text).includes(macro),
    );

/** A sample of the commands that read `changed`, and reach a header without a working guard through two includes. */
function commandsReadingTwice({ files, graph, commands }: Project, header: string, changed: string): CompileCommand[] {
  if (!commands.isHeader(header)) return [];
  const guard = files.guard(header);
  if (guard.kind === "once" || (guard.kind === "macro" && guard.coversWholeFile && !guard.fault)) return [];
  const once = new Set<string>();
  const twice = new Set<string>();
  for (const edge of graph.includersOf(header))
    for (const path of graph.reaching([edge.path]).keys()) (once.has(path) ? twice : once).add(path);
  const sources = [...graph.reaching([changed]).keys()].filter((path) => isSourceName(path) && twice.has(path));
  return sampleCommands(
    sources.flatMap((path) => commands.of(path)),
    SAMPLED_WITNESSES,
  );
}

/** The existing sources that the head newly builds, or builds with other flags. */
export function changedCommands(change: Change): CompileCommand[] {
  const { head } = change;
  if (!change.buildMayDiffer) return [];
  const describe = ({ flags, built, language }: CompileCommand): string =>
    JSON.stringify([flags.includeDirs, [...flags.defines], flags.forcedIncludes, built, language]);
  const sources = new Set(
    head.builds.systems.flatMap(({ targets }) => targets.flatMap((target) => target.sources.map(({ path }) => path))),
  );
  return [...sources]
    .filter((path) => isSourceName(path) && head.files.has(path) && change.basePathOf(path) !== undefined)
    .flatMap((path) => head.commands.of(path).slice(0, 1))
    .filter((command) => {
      const before = change.baseCommandOf(command);
      return command.built === YES && (!before || describe(before) !== describe(command));
    })
    .filter(({ path }) => head.ownership.isReviewed(path));
}

/**
 * The translation units that stand out among the `changed` commands: each that is newly built, and one for each file
 * that tests a changed `-D` or lies in an include folder that was removed.
 */
export function* unitsAffectedByFlags(change: Change, changed: readonly CompileCommand[]): Generator<DistinctUnit> {
  const { head } = change;
  const macros: [string, CompileCommand][] = [];
  const folders: [string, CompileCommand][] = [];
  for (const command of changed) {
    const before = change.baseCommandOf(command);
    if (before?.built !== YES || before.language !== command.language) {
      yield { command };
      continue;
    }
    const [old, now] = [before.flags, command.flags];
    for (const macro of new Set([...old.defines.keys(), ...now.defines.keys()]))
      if (old.defines.get(macro) !== now.defines.get(macro)) macros.push([macro, command]);
    for (const folder of old.includeDirs) if (!now.includeDirs.includes(folder)) folders.push([folder, command]);
  }
  function* unitsReading(
    paths: readonly string[],
    among: readonly [string, CompileCommand][],
  ): Generator<DistinctUnit> {
    const sources = new Set(among.map(([, { path }]) => path));
    for (const path of paths) {
      const [command] = commandsAlsoReading(head, sources, path);
      if (command) yield { command, paths: [path] };
    }
  }
  for (const [macro, among] of groupBy(macros, ([name]) => name))
    yield* unitsReading(
      [...head.files.mentioning(macro)].filter((path) => testsMacro(head, path, macro)),
      among,
    );
  for (const [folder, among] of groupBy(folders, ([name]) => name))
    yield* unitsReading(includersThrough(change, folder, among[0]![1]), among);
}

/** The files with an include that the folder satisfied, and that the command no longer resolves to the same file. */
function includersThrough({ head }: Change, folder: string, command: CompileCommand): string[] {
  const { files, resolver } = head;
  const headers = [...files.indexed()].filter((path) => !isSourceName(path) && isInside(path, folder));
  return headers.flatMap((header) => {
    const name = header.slice(folder ? folder.length + 1 : 0);
    return files.includesNaming(basename(header)).flatMap(({ spelling, from }) => {
      if (includedPath(spelling) !== name) return [];
      const resolution = resolver.resolve(from, { name, angled: spelling.startsWith("<") }, command);
      return resolution.kind === "project" && resolution.path === header && !resolution.fault ? [] : [from];
    });
  });
}
