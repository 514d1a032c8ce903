// Looks into a branch that the default build leaves off, by holding the macros of its condition to other values.
import { NO, YES } from "../base/truth.js";
import type { CompileCommand } from "../buildsystem/index.js";
import type { Files } from "../index/index.js";
import { assumptionsFor, chainTo, type FileInstance } from "../preprocess/index.js";
import { branchesAround, groupOf, type Scan } from "../syntax/index.js";
import type { TranslationUnit } from "./translation-unit.js";
import type { TranslationUnits } from "./translation-units.js";

/** The same unit with the segment switched on, where that can be done. It never proves an error. */
export function variantFor(
  units: TranslationUnits,
  unit: TranslationUnit,
  instance: FileInstance,
  segment: number,
): CompileCommand | undefined {
  const { files, command } = unit;
  const { directives } = instance.scan;
  const guard = files.guard(instance.path);
  const assumed = new Map<string, string | false>(command.assumed);
  const off = branchesAround(instance.scan, segment).filter((branch) => instance.compiled[branch + 1] === NO);
  for (const branch of off) {
    if (guard.kind === "macro" && guard.open === branch) return undefined;
    for (const arm of groupOf(instance.scan, branch).filter((each) => each <= branch)) {
      for (const [macro, value] of assumptionsFor(directives[arm]!.text, arm === branch)) assumed.set(macro, value);
    }
  }
  // The other language is another unit, not a variant of this one.
  if (assumed.size === 0 || assumed.has("__cplusplus")) return undefined;
  const variant = units.commands.canonical({
    ...command,
    assumed,
    built: NO,
    condition: describe(files, instance.path, instance.scan, off.at(-1)!),
  });
  return units
    .get(variant)
    .instancesOf(instance.path)
    .some(({ compiled }) => compiled[segment])
    ? variant
    : undefined;
}

/** What has to hold for a segment to be compiled, in the author's words. Nothing when the default build compiles it. */
export function conditionOf(unit: TranslationUnit, instance: FileInstance, segment: number): string | undefined {
  if (unit.command.assumed) return unit.command.condition;
  const places = [
    ...chainTo(instance).map(({ from, directive }) => [from, directive] as const),
    [instance, segment] as const,
  ];
  for (const [each, at] of places) {
    const open = branchesAround(each.scan, at).find(
      (branch) => each.compiled[branch + 1] !== YES && each.certainty === YES,
    );
    if (open !== undefined) return describe(unit.files, each.path, each.scan, open);
  }
  return unit.command.built === YES ? undefined : unit.command.condition;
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
export function isCheckedInVariant(
  units: TranslationUnits,
  unit: TranslationUnit,
  instance: FileInstance,
  segment: number,
): boolean {
  const { command } = unit;
  if (!command.assumed) return true;
  const plain = units.commands.of(command.path).find(({ flags }) => flags === command.flags);
  const usual = plain ? units.get(plain) : units.standalone(command.path, command.language);
  return !usual.instancesOf(instance.path).some(({ compiled }) => compiled[segment]);
}
