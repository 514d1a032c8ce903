// What a rule is given, and what it answers.
import type { Unit } from "../buildsystem/compile-command.js";
import type { Change } from "../delta/change.js";
import type { Project } from "../delta/project.js";
import type { Fix, RelatedPlace, Severity, Side } from "../diagnose/finding.js";
import type { Visit } from "../preprocess/trace.js";
import type { Translation } from "../sema/translation-unit.js";
import type { Selection } from "../sema/uses.js";
import type { RuleMetadata } from "./metadata.js";
import type { Settings } from "./settings.js";

export interface Rule extends RuleMetadata {
  /** Runs on the head, then on the base for the files of its drafts. What both sides have is not reported. */
  check(subject: Subject): Iterable<Draft>;
}

export const defineRule = (rule: Rule): Rule => rule;

export interface Subject {
  readonly project: Project;
  readonly settings: Settings;
  readonly suspects: readonly Suspect[];
  /** Absent on the base's side, and when a whole tree is reviewed. */
  readonly change?: Change;
}

/** Part of a file that the change may have made wrong, and the units to judge it in. */
export interface Suspect extends Selection {
  readonly path: string;
  /**
   * - `edited`: the change wrote these lines.
   * - `reached`: the lines are old, and a unit now compiles them, or compiles them otherwise.
   * - `reordered`: a standard header that used to come before them no longer does.
   * - `deprived`: the file mentions names that it may no longer get.
   */
  readonly reason: "edited" | "reached" | "reordered" | "deprived";
  readonly units: readonly Unit[];
}

export interface Draft {
  readonly severity: Severity;
  readonly message: string;
  readonly path: string;
  readonly line: number;
  readonly side?: Side;
  /** Tells this fault from the rule's others in the file. It holds no line number and no path that may be renamed. */
  readonly key: string;
  readonly related?: readonly (Omit<RelatedPlace, "side"> & { readonly side?: Side })[];
  readonly fix?: Fix;
  /** The names that it is about, so that the base is asked about those alone. */
  readonly names?: readonly string[];
  /** The readings that show it. Their chains of includes lead to the changed line that caused it. */
  readonly witnesses?: readonly Reading[];
  /** It comes from comparing the two sides, so the base is not asked. */
  readonly compared?: boolean;
}

export interface Reading {
  readonly translation: Translation;
  readonly visit: Visit;
}

export interface SuspectReading extends Reading {
  readonly suspect: Suspect;
}

/** Each reading of each suspect that has one of these reasons. */
export function* readingsOf(
  { project, suspects }: Subject,
  ...reasons: Suspect["reason"][]
): Generator<SuspectReading> {
  for (const suspect of suspects) {
    if (!reasons.includes(suspect.reason)) continue;
    for (const unit of suspect.units) {
      const translation = project.translate(unit);
      for (const visit of translation.visitsOf(suspect.path)) yield { suspect, translation, visit };
    }
  }
}

export const covers = ({ lines }: Suspect, first: number, last = first): boolean => lines?.(first, last) ?? true;
