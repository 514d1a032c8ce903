// Looks into a branch that the default build leaves off, by holding the macros of its condition to other values.
import { NO, YES } from "../base/truth.js";
import type { Unit } from "../buildsystem/compile-command.js";
import type { Files } from "../index/files.js";
import { assumptionsFor } from "../preprocess/assumptions.js";
import { chainTo, type Visit } from "../preprocess/file-instance.js";
import { branchesAround, groupOf, type Scan } from "../syntax/directives.js";
import type { Translation } from "./translation-unit.js";
import type { Translations } from "./translation-units.js";

/** The same unit with the segment switched on, where that can be done. It never proves an error. */
export function variantFor(
  translations: Translations,
  translation: Translation,
  visit: Visit,
  segment: number,
): Unit | undefined {
  const { files, unit } = translation;
  const { directives } = visit.scan;
  const guard = files.guard(visit.path);
  const assumed = new Map<string, string | false>(unit.assumed);
  const off = branchesAround(visit.scan, segment).filter((branch) => visit.states[branch + 1] === NO);
  for (const branch of off) {
    if (guard.kind === "macro" && guard.open === branch) return undefined;
    for (const arm of groupOf(visit.scan, branch).filter((each) => each <= branch)) {
      for (const [macro, value] of assumptionsFor(directives[arm]!.text, arm === branch)) assumed.set(macro, value);
    }
  }
  // The other language is another unit, not a variant of this one.
  if (assumed.size === 0 || assumed.has("__cplusplus")) return undefined;
  const variant = translations.commands.canonical({
    ...unit,
    assumed,
    built: NO,
    condition: describe(files, visit.path, visit.scan, off.at(-1)!),
  });
  return translations
    .get(variant)
    .visitsOf(visit.path)
    .some(({ states }) => states[segment])
    ? variant
    : undefined;
}

/** What has to hold for a segment to be compiled, in the author's words. Nothing when the default build compiles it. */
export function conditionOf(translation: Translation, visit: Visit, segment: number): string | undefined {
  if (translation.unit.assumed) return translation.unit.condition;
  const places = [
    ...chainTo(visit).map(({ from, directive }) => [from, directive] as const),
    [visit, segment] as const,
  ];
  for (const [each, at] of places) {
    const open = branchesAround(each.scan, at).find((branch) => each.states[branch + 1] !== YES && each.truth === YES);
    if (open !== undefined) return describe(translation.files, each.path, each.scan, open);
  }
  return translation.unit.built === YES ? undefined : translation.unit.condition;
}

function describe(files: Files, path: string, scan: Scan, branch: number): string {
  const written = (index: number): string => {
    const { kind, text, line } = scan.directives[index]!;
    const word = /^\s*#\s*(ifn?def)\b/.exec(files.lines(path)[line - 1] ?? "")?.[1];
    return word ? `#${word} ${text.replace(/^!?defined /, "")}` : `#${kind} ${text.replace(/\s+/g, " ")}`.trim();
  };
  return scan.directives[branch]!.kind === "else" ? `${written(groupOf(scan, branch)[0]!)} … #else` : written(branch);
}

/** A variant holds its macros to values that may not fit together, so it is asked only about what it switches on. */
export function speaksFor(
  translations: Translations,
  translation: Translation,
  visit: Visit,
  segment: number,
): boolean {
  const { unit } = translation;
  if (!unit.assumed) return true;
  const plain = translations.commands.of(unit.path).find(({ flags }) => flags === unit.flags);
  const usual = plain ? translations.get(plain) : translations.standalone(unit.path, unit.language);
  return !usual.visitsOf(visit.path).some(({ states }) => states[segment]);
}
