// The includes on the suspects' lines.
import { once, uniqueBy } from "../base/collections.js";
import { type CheckContext, covers, type Project, type SuspectFile, suspectFilesOf } from "../delta/index.js";
import { type Inclusion, inclusionsIn, lineOf } from "../preprocess/index.js";
import { exportedNames, type TranslationUnit } from "../sema/index.js";
import { type Failure, type Unknown, unknownsAmong } from "./evidence.js";
import { compiles, failure } from "./witnesses.js";

export interface SuspectInclusion extends SuspectFile {
  readonly inclusion: Inclusion;
  readonly line: number;
}

/** Once for each unit that reads the line. */
export const suspectInclusions = once((context: CheckContext): SuspectInclusion[] =>
  [...suspectFilesOf(context, "edited", "reached")].flatMap((file) =>
    inclusionsIn(file.unit.trace, file.instance.path)
      .filter(
        (inclusion) => inclusion.from === file.instance && inclusion.directive >= 0 && inclusion.include.name !== "",
      )
      .map((inclusion) => ({ ...file, inclusion, line: lineOf(inclusion) }))
      .filter(({ line }) => covers(file.suspect, line)),
  ),
);

/** The includes that the change wrote, each in the first unit that reads it. */
export const editedInclusions = (context: CheckContext): SuspectInclusion[] =>
  uniqueBy(
    suspectInclusions(context).filter(({ suspect }) => suspect.reason === "edited"),
    ({ instance, line }) => `${line} ${instance.path}`,
  );

/** Whether `user` mentions something that `header` declares. */
export function usesNamesOf(project: Project, user: string, header: string, near?: TranslationUnit): boolean {
  const [known] = near?.instancesOf(header) ?? [];
  const { unit, instance } = near && known ? { unit: near, instance: known } : project.units.likeliestFor(header);
  return [...exportedNames(unit, instance, false)].some((name) => project.files.mentions(user, name));
}

/** Whether every way in which the default build compiles the unit's source fails to find this include. */
export function failsEverywhere(project: Project, { unit, instance, inclusion }: SuspectInclusion): boolean {
  const { command } = unit;
  return project.commands.of(command.path).every((other) => {
    if (other.system === command.system && other !== command) return true;
    const found = project.resolver.resolve(instance.path, inclusion.include, other);
    return (
      found.kind !== "project" ||
      found.fault !== undefined ||
      (other.target === undefined && command.target !== undefined)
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
