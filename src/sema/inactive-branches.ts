// Checks a branch that the default build does not compile. A variant is a copy of a compile command in which the macros
// of the branch's condition are forced to values that select it.
import { NO, YES } from "../base/truth.js";
import type { CompileCommand } from "../buildsystem/index.js";
import type { Files } from "../index/index.js";
import { assumptionsFor, chainTo, type FileInstance } from "../preprocess/index.js";
import { branchesAround, groupOf, type Scan } from "../syntax/index.js";
import type { TranslationUnit } from "./translation-unit.js";
import type { TranslationUnits } from "./translation-units.js";

/**
 * A variant of the translation unit's command that compiles the segment, or undefined if none was found. No build runs
 * a variant, so it never proves an error.
 */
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
  const inactive = branchesAround(instance.scan, segment).filter((branch) => instance.compiled[branch + 1] === NO);
  for (const branch of inactive) {
    if (guard.kind === "macro" && guard.open === branch) return undefined;
    // The branch's own condition must be true, and the conditions of the branches before it must be false.
    for (const tested of groupOf(instance.scan, branch).filter((each) => each <= branch)) {
      for (const [macro, value] of assumptionsFor(directives[tested]!.text, tested === branch))
        assumed.set(macro, value);
    }
  }
  // Forcing `__cplusplus` would change the language, which takes a different compile command and not a variant.
  if (assumed.size === 0 || assumed.has("__cplusplus")) return undefined;
  const variant = units.commands.canonical({
    ...command,
    assumed,
    built: NO,
    condition: describeBranch(files, instance.path, instance.scan, inactive.at(-1)!),
  });
  return units
    .get(variant)
    .instancesOf(instance.path)
    .some(({ compiled }) => compiled[segment])
    ? variant
    : undefined;
}

/**
 * What has to hold for a segment to be compiled, as the author wrote it, such as `#ifdef _WIN32`. Returns undefined if
 * the default build compiles the segment, or if no condition is known.
 */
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
    if (open !== undefined) return describeBranch(unit.files, each.path, each.scan, open);
  }
  return unit.command.built === YES ? undefined : unit.command.condition;
}

/** Spells a branch's condition for a message. The scan holds `#ifdef X` as `#if defined X`, so the line is reread. */
function describeBranch(files: Files, path: string, scan: Scan, branch: number): string {
  const written = (index: number): string => {
    const { kind, text, line } = scan.directives[index]!;
    const word = /^\s*#\s*(ifn?def)\b/.exec(files.lines(path)[line - 1] ?? "")?.[1];
    return word ? `#${word} ${text.replace(/^!?defined /, "")}` : `#${kind} ${text.replace(/\s+/g, " ")}`.trim();
  };
  return scan.directives[branch]!.kind === "else" ? `${written(groupOf(scan, branch)[0]!)} … #else` : written(branch);
}

/**
 * Whether a segment should be checked in this translation unit. A variant's forced macros may contradict each other, so
 * a variant is used only for the segments that the ordinary command does not compile.
 */
export function isCheckedInVariant(
  units: TranslationUnits,
  unit: TranslationUnit,
  instance: FileInstance,
  segment: number,
): boolean {
  const { command } = unit;
  if (!command.assumed) return true;
  const plain = units.commands.of(command.path).find(({ flags }) => flags === command.flags);
  const ordinary = plain ? units.get(plain) : units.standalone(command.path, command.language);
  return !ordinary.instancesOf(instance.path).some(({ compiled }) => compiled[segment]);
}
