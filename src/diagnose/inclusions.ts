// The includes on the suspects' lines.
import { once, uniqueBy } from "../base/collections.js";
import type { Project } from "../delta/project.js";
import { type CheckScope, covers, readingsOf, type SuspectReading } from "../delta/suspect.js";
import { type Inclusion, lineOf } from "../preprocess/file-instance.js";
import { inclusionsIn } from "../preprocess/include-closure.js";
import { exportedNames } from "../sema/exports.js";
import type { Translation } from "../sema/translation-unit.js";
import { type Failure, type Unknown, unknownsAmong } from "./evidence.js";
import { compiles, failure } from "./witnesses.js";

export interface SuspectInclusion extends SuspectReading {
  readonly inclusion: Inclusion;
  readonly line: number;
}

/** Once for each unit that reads the line. */
export const suspectInclusions = once((checked: CheckScope): SuspectInclusion[] =>
  [...readingsOf(checked, "edited", "reached")].flatMap((reading) =>
    inclusionsIn(reading.translation.replay, reading.visit.path)
      .filter(
        (inclusion) => inclusion.from === reading.visit && inclusion.directive >= 0 && inclusion.include.name !== "",
      )
      .map((inclusion) => ({ ...reading, inclusion, line: lineOf(inclusion) }))
      .filter(({ line }) => covers(reading.suspect, line)),
  ),
);

/** The includes that the change wrote, each in the first unit that reads it. */
export const editedInclusions = (checked: CheckScope): SuspectInclusion[] =>
  uniqueBy(
    suspectInclusions(checked).filter(({ suspect }) => suspect.reason === "edited"),
    ({ visit, line }) => `${line} ${visit.path}`,
  );

/** Whether `user` mentions something that `header` declares. */
export function usesNamesOf(project: Project, user: string, header: string, near?: Translation): boolean {
  const [known] = near?.visitsOf(header) ?? [];
  const { translation, visit } =
    near && known ? { translation: near, visit: known } : project.translations.likeliestFor(header);
  return [...exportedNames(translation, visit, false)].some((name) => project.files.mentions(user, name));
}

/** Whether every way in which the default build compiles the unit's source fails to find this include. */
export function failsEverywhere(project: Project, { translation, visit, inclusion }: SuspectInclusion): boolean {
  const { unit } = translation;
  return project.commands.of(unit.path).every((other) => {
    if (other.system === unit.system && other !== unit) return true;
    const found = project.resolver.resolve(visit.path, inclusion.include, other);
    return (
      found.kind !== "project" || found.fault !== undefined || (other.target === undefined && unit.target !== undefined)
    );
  });
}

/** The evidence that the compiler stops at this include with "No such file or directory". */
export const includeFailure = (
  project: Project,
  found: SuspectInclusion,
  unknowns: readonly Unknown[] = [],
): Failure => ({
  ...failure(compiles(found, found.inclusion.directive)),
  unknowns: [...unknowns, ...unknownsAmong({ "other build system": !failsEverywhere(project, found) })],
});
