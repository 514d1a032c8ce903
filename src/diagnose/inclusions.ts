// Finds the `#include` directives on the suspects' lines, and builds the evidence that an include is not found.
import { memoize, uniqueBy } from "../base/collections.js";
import { type CheckContext, covers, type Project, type SuspectFile, suspectFilesOf } from "../delta/index.js";
import { type Inclusion, inclusionsIn, isForcedInclude, lineOf } from "../preprocess/index.js";
import { exportedNames, type TranslationUnit } from "../sema/index.js";
import { type Failure, type Unknown, unknownsAmong } from "./evidence.js";
import { compileWitness, failure } from "./witnesses.js";

export interface SuspectInclusion extends SuspectFile {
  readonly inclusion: Inclusion;
  readonly line: number;
}

/** The includes on edited or newly compiled lines. Each is listed once for every file instance that contains it. */
export const suspectInclusions = memoize((context: CheckContext): SuspectInclusion[] =>
  [...suspectFilesOf(context, "edited", "recompiled")].flatMap((file) =>
    inclusionsIn(file.unit.trace, file.instance.path)
      .filter(
        (inclusion) => inclusion.from === file.instance && !isForcedInclude(inclusion) && inclusion.include.name !== "",
      )
      .map((inclusion) => ({ ...file, inclusion, line: lineOf(inclusion) }))
      .filter(({ line }) => covers(file.suspect, line)),
  ),
);

/** The includes that the change wrote. Each is listed once, in the first translation unit that reads it. */
export const editedInclusions = (context: CheckContext): SuspectInclusion[] =>
  uniqueBy(
    suspectInclusions(context).filter(({ suspect }) => suspect.reason === "edited"),
    ({ instance, line }) => `${line} ${instance.path}`,
  );

/**
 * Whether the file `user` mentions a name that `header` declares. The header is read in `preferredUnit` if that
 * translation unit includes it.
 */
export function usesNamesOf(project: Project, user: string, header: string, preferredUnit?: TranslationUnit): boolean {
  const [known] = preferredUnit?.instancesOf(header) ?? [];
  const { unit, instance } =
    preferredUnit && known ? { unit: preferredUnit, instance: known } : project.units.likeliestFor(header);
  return [...exportedNames(unit, instance)].some((name) => project.files.mentions(user, name));
}

/**
 * Whether the source's other compile commands fail to find this include too. Other commands of the same build system
 * are ignored, and so is a command without a target when this one has a target.
 */
export function failsInEveryBuildSystem(project: Project, { unit, instance, inclusion }: SuspectInclusion): boolean {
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
  ...failure(compileWitness(found, found.inclusion.directive)),
  unknowns: [...unknowns, ...unknownsAmong({ "other build system": !failsInEveryBuildSystem(project, found) })],
});
