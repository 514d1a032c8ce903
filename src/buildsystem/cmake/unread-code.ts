// Makes unknown what CMake code that was not read could have changed.
import type { BuildFileSpan } from "../build-file.js";
import { literal, UNKNOWN } from "../conditional-text.js";
import type { PresenceCondition } from "../presence-condition.js";
import type { DeclaredTarget } from "./project.js";
import type { CMakeState } from "./state.js";

/** The property that is set on a target which code that was not read may have given more sources. */
export const UNREAD_SOURCES = "unread SOURCES";

/** Adds unknown flags and libraries to a target. */
export function addUnknownFlags({ properties }: DeclaredTarget, when: PresenceCondition): void {
  for (const property of ["COMPILE_OPTIONS", "LINK_LIBRARIES"]) properties.append(property, literal(UNKNOWN), when);
}

/**
 * Handles a module that comes from outside the repository. It may set any variable, and the flags of its folder. It
 * does not know the project's targets or sources.
 */
export function assumeAnyFlags(state: CMakeState): void {
  state.unreadCode = state.unreadCode.or(state.when);
  for (const { target } of state.folder.targets) addUnknownFlags(target, state.when);
}

/** Handles code of the project's own that was not read. It may also add sources to any target or list. */
export function assumeAnyCode(state: CMakeState): void {
  assumeAnyFlags(state);
  state.unreadProjectCode = state.unreadProjectCode.or(state.when);
  for (const target of state.project.targets.values()) {
    state.builder.budget.spend(10);
    addUnknownFlags(target, state.when);
    target.properties.append(UNREAD_SOURCES, literal(UNKNOWN), state.when);
  }
}

/** Records a command that runs code of the project's own which cannot be read. */
export function skipCode(state: CMakeState, at: BuildFileSpan, cause: string): void {
  if (!state.mayBeActive) return;
  assumeAnyCode(state);
  state.builder.skipFolder(at, cause, state.currentFolder);
}
