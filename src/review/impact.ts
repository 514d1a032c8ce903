// Which sources a change rebuilds, by which chains, and how much more or less they read.
import { isSourceName } from "../base/file-kinds.js";
import type { CompileCommand } from "../buildsystem/index.js";
import type { Change, FileChange, Project } from "../delta/index.js";
import type { Impact } from "./result.js";

/** Sources that reach a file only through a condition, or an ambiguous name, are replayed up to this many. */
const MAX_PREPROCESSED = 24;
/** In a longer list, one source that takes an include answers for all that may. */
const FEW_SOURCES = 8;
const MAX_SAMPLES = 4;

type LineChange = NonNullable<Impact["preprocessedLines"]>;

export function reachOf(project: Project, changed: readonly string[]): Omit<Impact, "broken"> {
  const { graph } = project;
  const starts = changed.filter((path) => project.files.isIndexed(path)).sort();
  const possible = graph.reaching(starts);
  const sure = graph.reaching(starts, true);
  // An include that names a macro may lead to a header that no other include names.
  const isUnnamed = starts.some((path) => !isSourceName(path) && graph.includersOf(path).length === 0);
  const computed = isUnnamed
    ? [...graph.reaching(graph.withComputedIncludes()).keys()].filter((path) => !possible.has(path))
    : [];
  const isSource = (path: string): boolean => isSourceName(path) && !project.commands.isHeader(path);
  const doubtful = [...possible.keys(), ...computed].filter((path) => !sure.has(path) && isSource(path));

  const dead = deadAmong(project, doubtful, starts, possible);
  const guessed = computed.filter(isSource);
  const reached = [...possible.keys(), ...(guessed.length <= MAX_PREPROCESSED ? guessed : [])].filter(
    (path) => !dead.has(path),
  );
  return {
    rebuilt: reached.filter(isSource).sort(),
    headers: starts.filter((path) => !isSource(path)),
    reachedHeaders: reached.filter((path) => !isSource(path) && possible.get(path) !== undefined).sort(),
    via: Object.fromEntries(
      reached.flatMap((path) => (possible.get(path) === undefined ? [] : [[path, possible.get(path)!]])),
    ),
  };
}

/** The sources that turn out to read none of `starts`. `via` gives each file's next step towards one. */
function deadAmong(
  project: Project,
  sources: readonly string[],
  starts: readonly string[],
  via: ReadonlyMap<string, string | undefined>,
): Set<string> {
  const dead = new Set<string>();
  const live = new Set<string | undefined>();
  let preprocessed = 0;
  for (const path of sources) {
    if (sources.length > FEW_SOURCES && live.has(via.get(path))) continue;
    if (preprocessed++ >= MAX_PREPROCESSED) break;
    const reads = (command: CompileCommand): boolean =>
      starts.some((start) => project.units.get(command).instancesOf(start).length > 0);
    if (!project.commands.of(path).some(reads)) dead.add(path);
    else for (let step = via.get(path); step !== undefined; step = via.get(step)) live.add(step);
  }
  return dead;
}

export function linesChanged(change: Change, rebuilt: readonly string[]): LineChange {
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
  const edited = rebuilt.filter((path) => change.ofHead(path));
  const others = rebuilt.filter((path) => !change.ofHead(path));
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

/** With the same includes, each source reads as much more as the files that it reaches have grown. */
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
