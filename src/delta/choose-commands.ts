// Chooses the few compile commands under which a file, or a part of one, is checked.
import { BoundedSearch } from "../base/bounded-search.js";
import { filter, find, sortedBy, take, uniqueBy } from "../base/collections.js";
import { isSourceName } from "../base/file-kinds.js";
import { YES } from "../base/truth.js";
import type { CompileCommand } from "../buildsystem/index.js";
import { type TranslationUnit, variantFor } from "../sema/index.js";
import { branchesAround, groupOf, hasCode, identifiersIn, segmentAt } from "../syntax/index.js";
import type { Project } from "./project.js";

/** How many translation units are sampled from all those that include a changed file. */
export const SAMPLED_UNITS = 16;
/**
 * Sampling stops early once this many segments have been preprocessed, so large translation units get fewer samples.
 */
export const SAMPLED_SEGMENTS = 25_000;
/** How many translation units a header is checked in, besides those that compile another of its branches. */
const SAMPLED_UNITS_PER_HEADER = 3;
/** How many translation units are sampled for a branch that the chosen ones do not compile. */
const SAMPLED_UNITS_PER_BRANCH = 12;
/** For how many of a file's inactive branches macros are assumed that switch them on. */
const MAX_VARIANTS = 8;

/** Chooses compile commands so that each of `lines` is compiled by at least one. Without `lines`, the whole file is. */
export function chooseCommands(project: Project, path: string, lines?: Iterable<number>): CompileCommand[] {
  const chosen = take(project.units.containing(path), project.commands.isHeader(path) ? SAMPLED_UNITS_PER_HEADER : 1);
  const scan = project.files.scan(path);
  const segments = new Set(
    lines ? [...lines].map((line) => segmentAt(scan, line)) : [...scan.directives.keys(), scan.directives.length],
  );
  const isLeftOut = (segment: number): boolean =>
    (hasCode(scan, segment) || /^(include|pragma)$/.test(scan.directives[segment]?.kind ?? "")) &&
    !chosen.some((unit) => compiles(unit, path, segment));
  // Prefer a real translation unit that compiles the segment. Failing that, assume macros that switch it on.
  for (const segment of filter(segments, isLeftOut)) {
    const real = find(unitsToTry(project, path, segment), (unit) => compiles(unit, path, segment));
    if (real) chosen.push(real);
  }
  const variants = variantsCompiling(project, chosen[0]!, path, filter(segments, isLeftOut));
  return [...chosen.map(({ command }) => command), ...variants];
}

const compiles = (unit: TranslationUnit, path: string, segment: number): boolean =>
  unit.instancesOf(path).some(({ compiled }) => compiled[segment]);

function* unitsToTry(project: Project, path: string, segment: number): Generator<TranslationUnit> {
  yield* take(project.units.containing(path), SAMPLED_UNITS_PER_BRANCH);
  if (project.commands.reaching(path).length <= SAMPLED_UNITS_PER_BRANCH) return;
  for (const command of commandsSettingConditions(project, path, segment)) yield project.units.get(command);
}

/** Variants of the translation unit's command that together compile the file's inactive segments. */
export function variantsCompiling(
  { units, skipped }: Project,
  unit: TranslationUnit,
  path: string,
  segments: Iterable<number>,
): CompileCommand[] {
  const instance = unit.instancesOf(path)[0]!;
  const variants: CompileCommand[] = [];
  const tried = new Set<number | undefined>();
  const isLeftOut = (segment: number): boolean =>
    !variants.some((variant) => compiles(units.get(variant), path, segment));
  for (const segment of new BoundedSearch(
    filter(segments, (each) => !tried.has(branchesAround(instance.scan, each).at(-1)) && isLeftOut(each)),
    {
      limit: MAX_VARIANTS * 4,
      isOverBudget: () => variants.length >= MAX_VARIANTS,
      candidates: "#if branches that the default build does not compile",
      path,
      skipped,
    },
  )) {
    tried.add(branchesAround(instance.scan, segment).at(-1));
    const variant = variantFor(units, unit, instance, segment);
    if (variant) variants.push(variant);
  }
  return variants;
}

/**
 * One command that reads the file for each way in which the command line, or the source itself, sets the macros that
 * the conditions around a segment test.
 */
export function commandsSettingConditions(project: Project, path: string, segment: number): CompileCommand[] {
  const { files } = project;
  const scan = files.scan(path);
  const macros = branchesAround(scan, segment)
    .flatMap((branch) => groupOf(scan, branch).filter((each) => each <= branch))
    .flatMap((branch) => identifiersIn(scan.directives[branch]!.text))
    .filter((name) => name !== "defined");
  const settingsOf = ({ path: source, flags, language }: CompileCommand): string =>
    JSON.stringify([
      language,
      macros.map((macro) =>
        files.defining(macro).has(source)
          ? files.scan(source).directives.find(({ kind, name }) => kind === "define" && name === macro)?.text
          : flags.defines.get(macro),
      ),
    ]);
  return macros.length > 0 ? uniqueBy(project.commands.reaching(path), settingsOf) : [];
}

/**
 * The commands that may read `path` together with another file, those of the default build first. `includers` is what
 * `IncludeGraph.reaching` gives for that other file.
 */
export function commandsAlsoReading(
  { graph, commands }: Project,
  includers: Pick<ReadonlySet<string>, "has">,
  path: string,
): CompileCommand[] {
  const sources = [...graph.reaching([path]).keys()].filter((each) => isSourceName(each) && includers.has(each));
  return sortedBy(
    sources.flatMap((source) => commands.of(source)),
    ({ built }) => -built,
  );
}

/**
 * Picks at most `count` of the commands, which come likeliest first. Half are taken from the front, and half are spread
 * over the rest, whose includes differ more. If the default build certainly runs any of the commands, only those are
 * considered.
 */
export function sampleCommands(commands: readonly CompileCommand[], count: number): CompileCommand[] {
  const distinct = uniqueBy(commands, ({ path }) => path);
  const pool = distinct.some(({ built }) => built === YES) ? distinct.filter(({ built }) => built === YES) : distinct;
  if (pool.length <= count) return pool;
  const half = count / 2;
  const far = (i: number): CompileCommand => pool.at(-1 - Math.floor((i * (pool.length - half)) / half))!;
  return pool.slice(0, half).flatMap((near, i) => [near, far(i)]);
}
