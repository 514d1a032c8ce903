// Tells which redefinitions an include guard causes. The guard rules report those, and `redefinition` the rest.
import { isSourceName } from "../base/file-kinds.js";
import type { FileInUnit } from "../sema/translation-unit.js";
import { branchesAround } from "../syntax/directives.js";
import type { MacroGuard } from "../syntax/include-guard.js";
import { isFragment } from "./headers.js";
import type { Redefinition } from "./redefinitions.js";

export function isFromMissingGuard({ isRepeat, suspect }: Redefinition): boolean {
  const { path } = suspect.visit;
  return (
    isRepeat &&
    !(suspect.declaration.expanded && isFragment(suspect)) &&
    !isSourceName(path) &&
    suspect.translation.files.guard(path).kind === "none"
  );
}

export function isFromBrokenGuard({ isRepeat, suspect: { translation, visit, declaration } }: Redefinition): boolean {
  const guard = translation.files.guard(visit.path);
  return (
    isRepeat &&
    guard.kind === "macro" &&
    !declaration.expanded &&
    (guard.fault !== undefined || isOutsideGuard({ translation, visit }, guard, declaration.segment))
  );
}

/** Under no condition at all. A section with a second guard or a switch of its own is deliberate. */
export function isOutsideGuard({ visit }: FileInUnit, guard: MacroGuard, segment: number): boolean {
  return (segment <= guard.open || segment > guard.close) && branchesAround(visit.scan, segment).length === 0;
}
