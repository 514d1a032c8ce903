// A suspect is a part of a file that the change may have broken. Only suspects are parsed and checked.
import type { CompileCommand } from "../buildsystem/index.js";
import type { FileInUnit, Selection } from "../sema/index.js";
import type { Change } from "./change.js";
import type { Project } from "./project.js";

/** A part of a file that the change may have broken, and the compile commands to check it under. */
export interface Suspect extends Selection {
  readonly path: string;
  /**
   * Why this part of the file is suspected.
   * - `edited`: the change wrote these lines.
   * - `recompiled`: the lines are unchanged, but a translation unit compiles them for the first time, or differently.
   * - `reordered`: a standard header that used to be included before these lines no longer is.
   * - `lostNames`: the file mentions names whose declarations may no longer reach it.
   */
  readonly reason: "edited" | "recompiled" | "reordered" | "lostNames";
  readonly commands: readonly CompileCommand[];
}

/** What is to be checked on one side of a change. */
export interface CheckContext {
  readonly project: Project;
  readonly suspects: readonly Suspect[];
  /** Undefined when the base is being checked, and when a whole tree is reviewed. */
  readonly change?: Change;
}

export interface SuspectFile extends FileInUnit {
  readonly suspect: Suspect;
}

/** Yields every file instance of the suspects that have one of these reasons, under each of their compile commands. */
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

/** Whether the suspect overlaps the lines from `first` to `last`. A suspect without `lines` covers its whole file. */
export const covers = ({ lines }: Suspect, first: number, last = first): boolean => lines?.(first, last) ?? true;
