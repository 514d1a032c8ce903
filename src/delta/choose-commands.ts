// Picks the few units in which part of a file is judged.
import { take, uniqueBy } from "../base/collections.js";
import { YES } from "../base/truth.js";
import type { Unit } from "../buildsystem/compile-command.js";
import { variantFor } from "../sema/inactive-branches.js";
import type { Translation } from "../sema/translation-unit.js";
import { hasCode, segmentAt } from "../syntax/directives.js";
import type { Project } from "./project.js";

/** The units that stand for all that read a changed file. Large ones use up the directives first. */
export const SAMPLED_UNITS = 16;
export const SAMPLED_DIRECTIVES = 25_000;
const UNITS_PER_FILE = 3;
/** How many more units are tried for a segment that the first ones leave off. */
const MAX_TRIED = 12;
const MAX_VARIANTS = 3;

/** Enough units for each of these lines to be compiled in one, where that can be had. With no lines, the whole file. */
export function unitsFor(project: Project, path: string, lines?: Iterable<number>): Unit[] {
  const chosen = take(project.translations.containing(path), project.commands.isHeader(path) ? UNITS_PER_FILE : 1);
  const scan = project.files.scan(path);
  const segments = lines
    ? [...lines].map((line) => segmentAt(scan, line))
    : scan.directives.map((_, segment) => segment);
  const isTelling = (segment: number): boolean =>
    hasCode(scan, segment) || /^(include|pragma|define)$/.test(scan.directives[segment]?.kind ?? "");
  const isLiveIn = (translation: Translation, segment: number): boolean =>
    translation.visitsOf(path).some(({ states }) => states[segment]);
  let variants = 0;
  for (const segment of new Set(segments)) {
    if (
      !isTelling(segment) ||
      chosen.some((translation) => isLiveIn(translation, segment)) ||
      variants++ >= MAX_VARIANTS
    )
      continue;
    const real = take(project.translations.containing(path), MAX_TRIED).find((translation) =>
      isLiveIn(translation, segment),
    );
    const variant = real?.unit ?? variantFor(project.translations, chosen[0]!, chosen[0]!.visitsOf(path)[0]!, segment);
    if (variant) chosen.push(project.translations.get(variant));
  }
  return chosen.map(({ unit }) => unit);
}

/** The likeliest witnesses, and some from far away, whose includes differ more. */
export function sample(units: readonly Unit[], count: number): Unit[] {
  const distinct = uniqueBy(units, ({ path }) => path);
  const pool = distinct.some(({ built }) => built === YES) ? distinct.filter(({ built }) => built === YES) : distinct;
  if (pool.length <= count) return pool;
  const half = count / 2;
  const far = (i: number): Unit => pool.at(-1 - Math.floor((i * (pool.length - half)) / half))!;
  return pool.slice(0, half).flatMap((near, i) => [near, far(i)]);
}

export function* sampledTranslations(project: Project, path: string): Generator<Translation> {
  let budget = SAMPLED_DIRECTIVES;
  for (const unit of sample(project.commands.reaching(path), SAMPLED_UNITS)) {
    const translation = project.translations.get(unit);
    if (translation.visitsOf(path).length > 0) yield translation;
    if ((budget -= translation.replay.length) <= 0) return;
  }
}
