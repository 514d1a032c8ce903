// Tells which redefinitions are caused by a missing or broken include guard. The guard rules report those, and the
// `redefinition` rule reports the rest.
import { isSourceName } from "../base/file-kinds.js";
import type { FileInUnit } from "../sema/index.js";
import { branchesAround, type MacroGuard } from "../syntax/index.js";
import { isFragment } from "./headers.js";
import type { Redefinition } from "./redefinitions.js";

/** Whether a header without a guard was read twice. Declarations that macros write in an X-macro table do not count. */
export function isFromMissingGuard({ isRepeat, checked }: Redefinition): boolean {
  const { path } = checked.instance;
  return (
    isRepeat &&
    !(checked.declaration.nameFromMacro && isFragment(checked)) &&
    !isSourceName(path) &&
    checked.unit.files.guard(path).kind === "none"
  );
}

/** Whether a header was read twice because its guard is faulty, or the definition stands outside the guard. */
export function isFromBrokenGuard({ isRepeat, checked: { unit, instance, declaration } }: Redefinition): boolean {
  const guard = unit.files.guard(instance.path);
  return (
    isRepeat &&
    guard.kind === "macro" &&
    !declaration.nameFromMacro &&
    (guard.fault !== undefined || isOutsideGuard({ unit, instance }, guard, declaration.segment))
  );
}

/**
 * Whether a segment is outside the guard and under no other `#if`. Code under a second guard, or under a condition of
 * its own, is taken to be outside on purpose.
 */
export function isOutsideGuard({ instance }: FileInUnit, guard: MacroGuard, segment: number): boolean {
  return (segment <= guard.open || segment > guard.close) && branchesAround(instance.scan, segment).length === 0;
}
