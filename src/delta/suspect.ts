// A suspect is a part of a file that the change may have made wrong. Only suspects are parsed and checked.
import type { CompileCommand } from "../buildsystem/index.js";
import type { FileInUnit, Selection } from "../sema/index.js";
import type { Change } from "./change.js";
import type { Project } from "./project.js";

/** Part of a file that the change may have made wrong, and the units to judge it in. */
export interface Suspect extends Selection {
  readonly path: string;
  /**
   * - `edited`: the change wrote these lines.
   * - `reached`: the lines are old, and a unit now compiles them, or compiles them otherwise.
   * - `reordered`: a standard header that used to come before them no longer does.
   * - `deprived`: the file mentions names that it may no longer get.
   */
  readonly reason: "edited" | "reached" | "reordered" | "lostNames";
  readonly commands: readonly CompileCommand[];
}

/** What is to be checked on one side of a change. */
export interface CheckContext {
  readonly project: Project;
  readonly suspects: readonly Suspect[];
  /** Absent when the base is checked, and when a whole tree is reviewed. */
  readonly change?: Change;
}

export interface SuspectFile extends FileInUnit {
  readonly suspect: Suspect;
}

/** Each reading of each suspect that has one of these reasons. */
export function* suspectFilesOf(
  { project, suspects }: CheckContext,
  ...reasons: Suspect["reason"][]
): Generator<SuspectFile> {
  for (const suspect of suspects) {
    if (!reasons.includes(suspect.reason)) continue;
    for (const command of suspect.commands) {
      const unit = project.units.get(command);
      for (const instance of unit.instancesOf(suspect.path)) yield { suspect, unit, instance };
    }
  }
}

export const covers = ({ lines }: Suspect, first: number, last = first): boolean => lines?.(first, last) ?? true;
