// The functions and variables among the suspects, and their other declarations across the tree.
import { once, remember, take, uniqueBy } from "../../base/collections.js";
import { dirname, nearestFirst } from "../../base/paths.js";
import type { Project } from "../../delta/project.js";
import { type CheckScope, readingsOf, type Suspect } from "../../delta/suspect.js";
import { type Entity, entityOf, isDisguisedVariable, isSymbol } from "../../link/symbols.js";
import { isOperator } from "../../sema/operators.js";
import type { Sighting } from "../../sema/translation-unit.js";
import { declarationsIn } from "../../sema/uses.js";
import { lastName } from "../../syntax/facts.js";

export interface SuspectSymbol {
  readonly suspect: Suspect;
  readonly sighting: Sighting;
}

const MAX_DECLARING_FILES = 6;

/** Those on edited lines, in sources that are newly built, and definitions whose declaration may have gone. */
export const suspectSymbols = once((checked: CheckScope): SuspectSymbol[] => {
  const found: SuspectSymbol[] = [];
  for (const { suspect, translation, visit } of readingsOf(checked, "edited", "reached", "deprived")) {
    if (translation.replay.foreign || (suspect.reason === "reached" && visit.via)) continue;
    const selection = suspect.reason === "edited" ? suspect : { ...suspect, outlineOnly: true };
    for (const declaration of declarationsIn(translation, visit, selection)) {
      const sighting = translation.sight(visit, declaration);
      const isPlainMember = declaration.member && declaration.defines;
      if (isSymbol(sighting) && !isPlainMember && (suspect.reason !== "deprived" || declaration.defines))
        found.push({ suspect, sighting });
    }
  }
  // A header is the same in most units, so each language reads it once.
  return uniqueBy(found, ({ sighting: { translation, visit, declaration } }) =>
    [visit.path, declaration.at, declaration.name, declaration.defines, translation.unit.language].join(" "),
  ).filter(({ sighting }) => !isDisguisedVariable(sighting));
});

/** Declarations without a body that have the entity's name and scope, in the nearest files that pass `accept`. */
export function declarationsElsewhere(project: Project, entity: Entity, accept: (path: string) => boolean): Entity[] {
  const { files } = project;
  const { visit, declaration } = entity.sighting;
  const className = entity.isMember ? files.mentioning(lastName(entity.owner)) : undefined;
  const paths = nearestFirst(visit.path, files.mentioning(declaration.name)).filter(
    (path) => (className?.has(path) ?? true) && accept(path),
  );
  return take(paths, MAX_DECLARING_FILES).flatMap((path) => {
    const reading = project.translations.likeliestFor(path);
    return reading.translation
      .declaredIn(reading.visit, declaration.name)
      .filter(
        (sighting) =>
          isSymbol(sighting) &&
          !sighting.declaration.defines &&
          (!sighting.declaration.friend || isOperator(declaration.name)),
      )
      .map(entityOf)
      .filter((other) => other.owner === entity.owner && !other.isInternal);
  });
}

const unreached = new WeakMap<Entity, Entity[]>();

/** A symbol's declarations in the project's own headers that its translation unit does not include. */
export function unreachedDeclarations(project: Project, entity: Entity): Entity[] {
  const { translation } = entity.sighting;
  const accept = (path: string): boolean =>
    translation.visitsOf(path).length === 0 && project.commands.isHeader(path) && project.ownership.isReviewed(path);
  return remember(unreached, entity, () => declarationsElsewhere(project, entity, accept));
}

export const isDeclaredInHeader = ({ declarations, sighting }: Entity): boolean =>
  declarations.some(({ visit }) => visit !== sighting.translation.replay.root);

/** Whether some program may hold both sources, or they are neighbours and we know of no program that holds either. */
export function mayBeLinked({ programs, builds }: Project, a: string, b: string): boolean {
  const containing = programs.containing(a);
  return (
    a === b ||
    containing.some(({ members }) => members.has(b)) ||
    (containing.length === 0 && programs.containing(b).length === 0 && (builds.isAbsent || dirname(a) === dirname(b)))
  );
}
