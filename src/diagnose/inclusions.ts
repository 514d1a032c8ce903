// The includes on the suspects' lines.
import { inclusionsIn } from "../preprocess/include-closure.js";
import { once, uniqueBy } from "../base/collections.js";
import { exportedNames } from "../sema/exports.js";
import type { Project } from "../delta/project.js";
import { type Inclusion, lineOf } from "../preprocess/trace.js";
import type { Translation } from "../sema/translation-unit.js";
import { covers, readingsOf, type Subject, type SuspectReading } from "../rules/rule.js";

export interface SuspectInclusion extends SuspectReading {
  readonly inclusion: Inclusion;
  readonly line: number;
}

/** Once for each unit that reads the line. */
export const suspectInclusions = once((subject: Subject): SuspectInclusion[] =>
  [...readingsOf(subject, "edited", "reached")].flatMap((reading) =>
    inclusionsIn(reading.translation.replay, reading.visit.path)
      .filter(
        (inclusion) => inclusion.from === reading.visit && inclusion.directive >= 0 && inclusion.include.name !== "",
      )
      .map((inclusion) => ({ ...reading, inclusion, line: lineOf(inclusion) }))
      .filter(({ line }) => covers(reading.suspect, line)),
  ),
);

/** The includes that the change wrote, each in the first unit that reads it. */
export const editedInclusions = (subject: Subject): SuspectInclusion[] =>
  uniqueBy(
    suspectInclusions(subject).filter(({ suspect }) => suspect.reason === "edited"),
    ({ visit, line }) => `${line} ${visit.path}`,
  );

/** Whether `user` mentions something that `header` declares. */
export function usesNamesOf(project: Project, user: string, header: string, near?: Translation): boolean {
  const [known] = near?.visitsOf(header) ?? [];
  const { translation, visit } = near && known ? { translation: near, visit: known } : project.visitOf(header);
  return [...exportedNames(translation, visit, false)].some((name) => project.files.mentions(user, name));
}

/** Whether every way in which the default build compiles the unit's source fails to find this include. */
export function failsEverywhere({ translation, visit, inclusion }: SuspectInclusion): boolean {
  const { project, unit } = translation;
  return project.unitsOf(unit.path).every((other) => {
    if (other.system === unit.system && other !== unit) return true;
    const found = project.resolver.resolve(visit.path, inclusion.include, other);
    return (
      found.kind !== "project" || found.fault !== undefined || (other.target === undefined && unit.target !== undefined)
    );
  });
}
