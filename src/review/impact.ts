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
/** How many edited sources, and how many others, are preprocessed to estimate the change in lines. */
const MAX_SAMPLES = 4;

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
  const deltaOf = (path: string): number => {
    const [command] = head.commands.of(path);
    return linesIn(head, command) - linesIn(base, command && change.baseCommandOf(command));
  };
  const sum = (paths: readonly string[]): number => paths.reduce((total, path) => total + deltaOf(path), 0);
  const sampled = (paths: readonly string[]): number => {
    const step = Math.max(paths.length / MAX_SAMPLES, 1);
    return Math.round(
      sum(Array.from({ length: Math.min(paths.length, MAX_SAMPLES) }, (_, i) => paths[Math.floor(i * step)]!)) * step,
    );
  };
  const edited = rebuilt.filter((path) => change.fileInHead(path));
  const others = rebuilt.filter((path) => !change.fileInHead(path));
  // Deleted sources beyond the limit are left out of the sum, and `estimated` does not show that.
  const deleted = change.files
    .flatMap(({ path, basePath }) => (path === undefined ? base.commands.of(basePath!).slice(0, 1) : []))
    .slice(0, MAX_PREPROCESSED);
  return {
    change: sampled(edited) + sampled(others) - deleted.reduce((total, command) => total + linesIn(base, command), 0),
    estimated: edited.length > MAX_SAMPLES || others.length > MAX_SAMPLES,
  };
}

function changesIncludes({ base, head }: Change, { path, basePath }: FileChange): boolean {
  if (path === undefined || basePath === undefined) return true;
  return JSON.stringify(base.files.includesOf(basePath)) !== JSON.stringify(head.files.includesOf(path));
}

/**
 * Handles a change that leaves all includes alone: each file's growth counts once for every rebuilt source that may
 * include it. Nothing is sampled, so the result is not marked as estimated. It can still be off, where a source reads
 * the file twice or skips it under an `#if`.
 */
function linesGrown({ base, head }: Change, files: readonly FileChange[], rebuilt: readonly string[]): LineChange {
  const sources = new Set(rebuilt);
  let change = 0;
  for (const { path, basePath } of files) {
    const growth = head.files.lineCount(path!) - base.files.lineCount(basePath!);
    if (growth !== 0)
      change += growth * [...head.graph.reaching([path!]).keys()].filter((each) => sources.has(each)).length;
  }
  return { change, estimated: false };
}
