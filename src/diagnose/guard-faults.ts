// Tells which redefinitions an include guard causes. The guard rules report those, and `redefinition` the rest.
import { isSourceName } from "../base/file-kinds.js";
import type { FileInUnit } from "../sema/index.js";
import { branchesAround, type MacroGuard } from "../syntax/index.js";
import { isFragment } from "./headers.js";
import type { Redefinition } from "./redefinitions.js";

export function isFromMissingGuard({ isRepeat, suspect }: Redefinition): boolean {
  const { path } = suspect.instance;
  return (
    isRepeat &&
    !(suspect.declaration.expanded && isFragment(suspect)) &&
    !isSourceName(path) &&
    suspect.unit.files.guard(path).kind === "none"
  );
}

export function isFromBrokenGuard({ isRepeat, suspect: { unit, instance, declaration } }: Redefinition): boolean {
  const guard = unit.files.guard(instance.path);
  return (
    isRepeat &&
    guard.kind === "macro" &&
    !declaration.expanded &&
    (guard.fault !== undefined || isOutsideGuard({ unit, instance }, guard, declaration.segment))
  );
}

/** Under no condition at all. A section with a second guard or a switch of its own is deliberate. */
export function isOutsideGuard({ instance }: FileInUnit, guard: MacroGuard, segment: number): boolean {
  return (segment <= guard.open || segment > guard.close) && branchesAround(instance.scan, segment).length === 0;
}
