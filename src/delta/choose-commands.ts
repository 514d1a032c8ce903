// Chooses the few compile commands under which a file, or a part of one, is checked.
import { take, uniqueBy } from "../base/collections.js";
import { YES } from "../base/truth.js";
import type { CompileCommand } from "../buildsystem/index.js";
import { type TranslationUnit, variantFor } from "../sema/index.js";
import { hasCode, segmentAt } from "../syntax/index.js";
import type { Project } from "./project.js";

/** How many translation units are sampled from all those that include a changed file. */
export const SAMPLED_UNITS = 16;
/**
 * Sampling stops early once this many segments have been preprocessed, so large translation units get fewer samples.
 */
export const SAMPLED_SEGMENTS = 25_000;
const UNITS_PER_FILE = 3;
/** How many translation units are tried for a segment that the chosen ones do not compile. */
const MAX_TRIED = 12;
/** For how many such segments of a file another compile command is looked for. */
const MAX_VARIANTS = 3;

/**
 * Chooses compile commands so that each of `lines` is compiled by at least one, as far as the limits allow. Without
 * `lines`, it covers the whole file.
 */
export function chooseCommands(project: Project, path: string, lines?: Iterable<number>): CompileCommand[] {
  const chosen = take(project.units.containing(path), project.commands.isHeader(path) ? UNITS_PER_FILE : 1);
  const scan = project.files.scan(path);
  const segments = lines
    ? [...lines].map((line) => segmentAt(scan, line))
    : scan.directives.map((_, segment) => segment);
  const isWorthChecking = (segment: number): boolean =>
    hasCode(scan, segment) || /^(include|pragma|define)$/.test(scan.directives[segment]?.kind ?? "");
  const isCompiledIn = (unit: TranslationUnit, segment: number): boolean =>
    unit.instancesOf(path).some(({ compiled }) => compiled[segment]);
  let attempts = 0;
  for (const segment of new Set(segments)) {
    if (!isWorthChecking(segment) || chosen.some((unit) => isCompiledIn(unit, segment)) || attempts++ >= MAX_VARIANTS)
      continue;
    // Prefer a real translation unit that compiles the segment. Failing that, assume macros that switch it on.
    const real = take(project.units.containing(path), MAX_TRIED).find((unit) => isCompiledIn(unit, segment));
    const command = real?.command ?? variantFor(project.units, chosen[0]!, chosen[0]!.instancesOf(path)[0]!, segment);
    if (command) chosen.push(project.units.get(command));
  }
  return chosen.map(({ command }) => command);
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

/** Yields a sample of the translation units that include the file. */
export function* sampledUnits(project: Project, path: string): Generator<TranslationUnit> {
  let budget = SAMPLED_SEGMENTS;
  for (const command of sampleCommands(project.commands.reaching(path), SAMPLED_UNITS)) {
    const unit = project.units.get(command);
    if (unit.instancesOf(path).length > 0) yield unit;
    if ((budget -= unit.trace.length) <= 0) return;
  }
}
