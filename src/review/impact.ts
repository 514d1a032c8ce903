// Works out which sources a change rebuilds, through which include chains, and how many more or fewer lines they read.
import { isSourceName } from "../base/file-kinds.js";
import type { CompileCommand } from "../buildsystem/index.js";
import type { Change, FileChange, Project } from "../delta/index.js";
import type { Impact } from "./result.js";

/**
 * How many sources are preprocessed to see whether a conditional or ambiguous include really leads to a changed file.
 */
const MAX_PREPROCESSED = 24;
/**
 * Up to this many doubtful sources are each preprocessed. With more, once one is seen to reach a changed file through a
 * header, the others that may include that header are assumed to reach it too.
 */
const MAX_SOURCES_CHECKED_SINGLY = 8;
/** How many each of the edited, the deleted and the other sources are preprocessed to estimate the change in lines. */
const SAMPLED_SOURCES = 4;

type LineChange = NonNullable<Impact["preprocessedLines"]>;

/** Finds the sources and headers that include a changed file, directly or indirectly. */
export function findAffectedFiles(project: Project, changed: readonly string[]): Omit<Impact, "broken"> {
  const { graph } = project;
  const changedCode = changed.filter((path) => project.files.isIndexed(path)).sort();
  const possible = graph.reaching(changedCode);
  const sure = graph.reaching(changedCode, { sureOnly: true });
  // A header that no include names may still be reached by a computed include, such as `#include CONFIG_HEADER`.
  const hasUnincludedHeader = changedCode.some((path) => !isSourceName(path) && graph.includersOf(path).length === 0);
  const computed = hasUnincludedHeader
    ? [...graph.reaching(graph.withComputedIncludes()).keys()].filter((path) => !possible.has(path))
    : [];
  const isSource = (path: string): boolean => isSourceName(path) && !project.commands.isHeader(path);
  const doubtful = [...possible.keys(), ...computed].filter((path) => !sure.has(path) && isSource(path));

  const unaffected = unaffectedAmong(project, doubtful, changedCode, possible);
  const guessed = computed.filter(isSource);
  const reached = [...possible.keys(), ...(guessed.length <= MAX_PREPROCESSED ? guessed : [])].filter(
    (path) => !unaffected.has(path),
  );
  return {
    rebuilt: reached.filter(isSource).sort(),
    headers: changedCode.filter((path) => !isSource(path)),
    reachedHeaders: reached.filter((path) => !isSource(path) && possible.get(path) !== undefined).sort(),
    via: Object.fromEntries(
      reached.flatMap((path) => (possible.get(path) === undefined ? [] : [[path, possible.get(path)!]])),
    ),
  };
}

/**
 * Preprocesses the sources and returns those that read none of `changedCode`. A source that is not checked is assumed
 * to be affected. `via` maps each file to the next file on its include chain to a changed one.
 */
function unaffectedAmong(
  project: Project,
  sources: readonly string[],
  changedCode: readonly string[],
  via: ReadonlyMap<string, string | undefined>,
): Set<string> {
  const unaffected = new Set<string>();
  const confirmed = new Set<string | undefined>();
  let preprocessed = 0;
  for (const path of sources) {
    if (sources.length > MAX_SOURCES_CHECKED_SINGLY && confirmed.has(via.get(path))) continue;
    if (preprocessed++ >= MAX_PREPROCESSED) break;
    const reads = (command: CompileCommand): boolean =>
      changedCode.some((start) => project.units.get(command).instancesOf(start).length > 0);
    if (!project.commands.of(path).some(reads)) unaffected.add(path);
    else for (let step = via.get(path); step !== undefined; step = via.get(step)) confirmed.add(step);
  }
  return unaffected;
}

/** Computes how many more lines the rebuilt sources read in the head than in the base. It may be an estimate. */
export function preprocessedLineChange(change: Change, rebuilt: readonly string[]): LineChange {
  const { base, head } = change;
  const code = change.files.filter(({ path }) => path === undefined || head.files.isIndexed(path));
  if (code.every((file) => !changesIncludes(change, file))) return linesGrown(change, code, rebuilt);
  const linesIn = (project: Project, command: CompileCommand | undefined): number =>
    command ? project.units.get(command).trace.instances.reduce((sum, { scan }) => sum + scan.lines, 0) : 0;
  const growthOf = (path: string): number => {
    const [command] = head.commands.of(path);
    return linesIn(head, command) - linesIn(base, command && change.baseCommandOf(command));
  };
  const edited = rebuilt.filter((path) => change.fileInHead(path));
  const others = rebuilt.filter((path) => !change.fileInHead(path));
  const deleted = change.files.flatMap(({ path, basePath }) =>
    path === undefined && base.commands.of(basePath!).length > 0 ? [basePath!] : [],
  );
  return {
    change:
      sumOf(edited, growthOf) +
      sumOf(others, growthOf) -
      sumOf(deleted, (path) => linesIn(base, base.commands.of(path)[0])),
    estimated: [edited, others, deleted].some(({ length }) => length > SAMPLED_SOURCES),
  };
}

/** Adds up a figure over the sources. With more than `SAMPLED_SOURCES`, it scales up the sum of an even sample. */
function sumOf(sources: readonly string[], figureOf: (path: string) => number): number {
  const step = Math.max(sources.length / SAMPLED_SOURCES, 1);
  const sample = Array.from(
    { length: Math.min(sources.length, SAMPLED_SOURCES) },
    (_, i) => sources[Math.floor(i * step)]!,
  );
  return Math.round(sample.reduce((total, path) => total + figureOf(path), 0) * step);
}

function changesIncludes({ base, head }: Change, { path, basePath }: FileChange): boolean {
  if (path === undefined || basePath === undefined) return true;
  return JSON.stringify(base.files.includesOf(basePath)) !== JSON.stringify(head.files.includesOf(path));
}

/**
 * Handles a change that leaves all includes alone: each file's growth counts once for every rebuilt source that may
 * include it. That is an estimate if a source may skip the file or read it twice, or if the change edits a macro or a
 * condition, which may switch an include on or off.
 */
function linesGrown({ base, head }: Change, files: readonly FileChange[], rebuilt: readonly string[]): LineChange {
  const sources = new Set(rebuilt);
  const editsDirective = (project: Project, path: string, lines: ReadonlySet<number>): boolean =>
    project.files.scan(path).directives.some(({ kind, line }) => kind !== "pragma" && lines.has(line));
  let change = 0;
  let estimated = false;
  for (const { path, basePath, added, removed } of files) {
    estimated ||= editsDirective(head, path!, added) || editsDirective(base, basePath!, removed);
    const growth = head.files.lineCount(path!) - base.files.lineCount(basePath!);
    if (growth === 0) continue;
    const readers = (sureOnly: boolean): number =>
      [...head.graph.reaching([path!], { sureOnly }).keys()].filter((each) => sources.has(each)).length;
    const count = readers(false);
    change += growth * count;
    estimated ||= count > readers(true) || (head.commands.isHeader(path!) && head.files.guard(path!).kind === "none");
  }
  return { change, estimated };
}
