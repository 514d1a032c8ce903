// Picks the few units in which part of a file is judged.
import { take, uniqueBy } from "../base/collections.js";
import { YES } from "../base/truth.js";
import type { CompileCommand } from "../buildsystem/index.js";
import { type TranslationUnit, variantFor } from "../sema/index.js";
import { hasCode, segmentAt } from "../syntax/index.js";
import type { Project } from "./project.js";

/** The units that stand for all that read a changed file. Large ones use up the directives first. */
export const SAMPLED_UNITS = 16;
export const SAMPLED_SEGMENTS = 25_000;
const UNITS_PER_FILE = 3;
/** How many more units are tried for a segment that the first ones leave off. */
const MAX_TRIED = 12;
const MAX_VARIANTS = 3;

/** Enough units for each of these lines to be compiled in one, where that can be had. With no lines, the whole file. */
export function commandsFor(project: Project, path: string, lines?: Iterable<number>): CompileCommand[] {
  const chosen = take(project.units.containing(path), project.commands.isHeader(path) ? UNITS_PER_FILE : 1);
  const scan = project.files.scan(path);
  const segments = lines
    ? [...lines].map((line) => segmentAt(scan, line))
    : scan.directives.map((_, segment) => segment);
  const isTelling = (segment: number): boolean =>
    hasCode(scan, segment) || /^(include|pragma|define)$/.test(scan.directives[segment]?.kind ?? "");
  const isLiveIn = (unit: TranslationUnit, segment: number): boolean =>
    unit.instancesOf(path).some(({ compiled }) => compiled[segment]);
  let variants = 0;
  for (const segment of new Set(segments)) {
    if (!isTelling(segment) || chosen.some((unit) => isLiveIn(unit, segment)) || variants++ >= MAX_VARIANTS) continue;
    const real = take(project.units.containing(path), MAX_TRIED).find((unit) => isLiveIn(unit, segment));
    const variant = real?.command ?? variantFor(project.units, chosen[0]!, chosen[0]!.instancesOf(path)[0]!, segment);
    if (variant) chosen.push(project.units.get(variant));
  }
  return chosen.map(({ command }) => command);
}

/** The likeliest witnesses, and some from far away, whose includes differ more. */
export function sample(commands: readonly CompileCommand[], count: number): CompileCommand[] {
  const distinct = uniqueBy(commands, ({ path }) => path);
  const pool = distinct.some(({ built }) => built === YES) ? distinct.filter(({ built }) => built === YES) : distinct;
  if (pool.length <= count) return pool;
  const half = count / 2;
  const far = (i: number): CompileCommand => pool.at(-1 - Math.floor((i * (pool.length - half)) / half))!;
  return pool.slice(0, half).flatMap((near, i) => [near, far(i)]);
}

export function* sampledUnits(project: Project, path: string): Generator<TranslationUnit> {
  let budget = SAMPLED_SEGMENTS;
  for (const command of sample(project.commands.reaching(path), SAMPLED_UNITS)) {
    const unit = project.units.get(command);
    if (unit.instancesOf(path).length > 0) yield unit;
    if ((budget -= unit.trace.length) <= 0) return;
  }
}
