// Which sources a change rebuilds, by which chains, and how much more or less they read.
import type { Unit } from "../project/builds.js";
import { isSourceName } from "../project/paths.js";
import type { Project } from "../project/project.js";
import type { Change } from "../rules/change.js";
import type { Impact } from "./result.js";

/** Sources that reach a file only through a condition, or an ambiguous name, are replayed up to this many. */
const MAX_REPLAYS = 120;
const MAX_SAMPLES = 6;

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
  const isSource = (path: string): boolean => isSourceName(path) && !project.isHeader(path);
  const doubtful = [...possible.keys(), ...computed].filter((path) => !sure.has(path) && isSource(path));

  const reads = (unit: Unit): boolean => starts.some((path) => project.translate(unit).visitsOf(path).length > 0);
  const replayed = doubtful.length <= MAX_REPLAYS ? doubtful : [];
  project.prefetch(replayed.flatMap((path) => project.unitsOf(path)));
  const dead = new Set(replayed.filter((path) => !project.unitsOf(path).some(reads)));
  const reached = [...possible.keys(), ...computed.filter((path) => replayed.includes(path))].filter(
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

export function linesChanged(change: Change, rebuilt: readonly string[]): NonNullable<Impact["preprocessedLines"]> {
  const { base, head } = change;
  const linesIn = (project: Project, unit: Unit | undefined): number =>
    unit ? project.translate(unit).replay.visits.reduce((sum, { scan }) => sum + scan.lines, 0) : 0;
  const deltaOf = (path: string): number => {
    const [unit] = head.unitsOf(path);
    return linesIn(head, unit) - linesIn(base, unit && change.baseUnitOf(unit));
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
    .flatMap(({ path, basePath }) => (path === undefined ? base.unitsOf(basePath!).slice(0, 1) : []))
    .slice(0, MAX_REPLAYS);
  return {
    change: sampled(edited) + sampled(others) - deleted.reduce((total, unit) => total + linesIn(base, unit), 0),
    estimated: edited.length > MAX_SAMPLES || others.length > MAX_SAMPLES,
  };
}
