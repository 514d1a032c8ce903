// Declarations of one function or variable that disagree.
import { once, uniqueBy } from "../base/collections.js";
import { basename } from "../base/paths.js";
import { YES } from "../base/truth.js";
import type { Project } from "../delta/project.js";
import type { CheckScope } from "../delta/suspect.js";
import { nearestDefiners } from "../link/definitions.js";
import { type Entity, entityOf, isDisguisedVariable, isSymbol, mayBeFunction } from "../link/symbols.js";
import { compareParameters, compareValueTypes } from "../sema/compare-types.js";
import { definitionsOf, ownerOf, resolveType } from "../sema/lookup.js";
import { type Sighting, siteOf } from "../sema/translation-unit.js";
import { lastName } from "../syntax/facts.js";
import { type Evidence, HAZARD } from "./evidence.js";
import { isDeclaredInHeader, mayBeLinked, suspectSymbols, unreachedDeclarations } from "./linking/suspect-symbols.js";
import { mostSevereFirst } from "./severity.js";
import { compilesDeclaration, failure } from "./witnesses.js";

export type Disagreement = "kind" | "type" | "result" | "parameters" | "static" | "undeclared";

export interface Mismatch {
  /** The one among the suspects. */
  readonly suspect: Sighting;
  /** For `undeclared`, the class. */
  readonly other: Sighting;
  readonly name: string;
  readonly in: Disagreement;
  /** A failure where one translation unit sees both. Otherwise a hazard: the two link, and misbehave. */
  readonly evidence: Evidence;
}

export const mismatches = once((checked: CheckScope): Mismatch[] => {
  const { project } = checked;
  const found: Mismatch[] = [];
  for (const { sighting, suspect } of suspectSymbols(checked)) {
    if (!isComparable(sighting)) continue;
    const entity = entityOf(sighting);
    const mismatch =
      conflictIn(sighting) ??
      (suspect.reason === "edited" && !entity.isInternal ? conflictAcross(project, entity) : undefined);
    if (mismatch) found.push(mismatch);
  }
  return uniqueBy(found.sort(mostSevereFirst), ({ name }) => name);
});

const isComparable = ({ truth, declaration: { template, obscured, aliased, name } }: Sighting): boolean =>
  truth === YES && !template && !obscured && !aliased && !name.startsWith("operator ");

function conflictIn(sighting: Sighting): Mismatch | undefined {
  const { translation, declaration } = sighting;
  const entity = entityOf(sighting);
  const seen = (other: Sighting, disagreement: Disagreement): Mismatch => {
    const evidence = failure(compilesDeclaration(sighting), compilesDeclaration(other));
    return { suspect: sighting, other, name: entity.name, in: disagreement, evidence };
  };
  const peers = [
    ...translation.declared(declaration.name, entity.isMember ? lastName(entity.owner) : undefined),
  ].filter(
    (other) =>
      other !== sighting &&
      isSymbol(other) &&
      ownerOf(other) === entity.owner &&
      other.declaration.unnamed === declaration.unnamed &&
      other.declaration.version === declaration.version,
  );
  for (const other of peers.filter((each) => isComparable(each) && !isDisguisedVariable(each))) {
    const disagreement = disagreementOf(entity, entityOf(other)) ?? (turnsStatic(entity, other) ? "static" : undefined);
    if (disagreement) return seen(other, disagreement);
  }

  // A definition outside its class has to match a declaration inside.
  if (!declaration.qualifier || !declaration.defines || declaration.friend || entity.declarations.length > 1)
    return undefined;
  const [owner, ...more] = definitionsOf(translation, entity.owner);
  if (
    !owner ||
    more.length > 0 ||
    owner.declaration.open ||
    owner.declaration.template ||
    translation.isHazyIn(owner.visit, declaration.name.replace(/^~|(?<=^operator)\W.*/, ""))
  )
    return undefined;
  if (peers.some((other) => !isComparable(other)) || translation.outline(owner.visit).dropped.length > 0)
    return undefined;
  // Where it is built, the class may have members that are off here.
  if (translation.unit.built !== YES && !owner.visit.states.every(Boolean)) return undefined;
  const members = peers.filter((other) => other.declaration.member);
  const closest =
    members.find((other) => other.declaration.parameters?.length === declaration.parameters?.length) ?? members[0];
  return closest ? seen(closest, "parameters") : seen(owner, "undeclared");
}

function conflictAcross(project: Project, entity: Entity): Mismatch | undefined {
  const { sighting } = entity;
  const { unit } = sighting.translation;
  const { defines, bodiless } = sighting.declaration;
  // A header that no source is known to read belongs to no program that we know.
  const isAlone = project.commands.isHeader(unit.path) && project.files.includesNaming(basename(unit.path)).length > 0;
  if (isAlone || bodiless || (defines && isDeclaredInHeader(entity))) return undefined;
  const others = defines
    ? unreachedDeclarations(project, entity)
    : nearestDefiners(project, entity).definitions.filter(({ owner }) => owner === entity.owner);
  for (const other of others.filter((each) => isComparable(each.sighting))) {
    const there = defines ? undefined : conflictIn(other.sighting);
    if (there?.other.visit.path === sighting.visit.path)
      return { ...there, suspect: there.other, other: there.suspect };
    const isPlain = (each: Entity): boolean => each.linkage === "c" || (!each.isFunction && each.owner === "");
    if (
      other.isInternal ||
      !isPlain(entity) ||
      !isPlain(other) ||
      !mayBeLinked(project, unit.path, other.sighting.translation.unit.path)
    )
      continue;
    // A definition with a header of its own is another thing of the same name.
    if (!defines && isDeclaredInHeader(other) && sighting.visit.via) continue;
    const disagreement = disagreementOf(entity, other);
    if (disagreement)
      return {
        suspect: sighting,
        other: other.sighting,
        name: entity.name,
        in: disagreement,
        evidence: HAZARD,
      };
  }
  return undefined;
}

function disagreementOf(a: Entity, b: Entity): Disagreement | undefined {
  if (a.isFunction !== b.isFunction) return isSurelyVariable((a.isFunction ? b : a).sighting) ? "kind" : undefined;
  const differs = (): boolean => compareValueTypes(a.sighting, b.sighting) === "different";
  if (!a.isFunction) return differs() ? "type" : undefined;
  const parameters = compareParameters(a.sighting, b.sighting);
  const cannotOverload = [a, b].every(
    ({ linkage, isInternal, sighting }) =>
      linkage === "c" && (!isInternal || sighting.translation.unit.language === "c"),
  );
  if (cannotOverload && parameters === "different") return "parameters";
  return (cannotOverload || parameters === "same") && differs() ? "result" : undefined;
}

/** A library's typedef may be a function's type too. */
function isSurelyVariable(sighting: Sighting): boolean {
  const { type, initialized } = sighting.declaration;
  return (
    !mayBeFunction(sighting) &&
    (initialized === true || type?.layers.length !== 0 || resolveType(type, siteOf(sighting))?.kind !== "unseen")
  );
}

function turnsStatic(entity: Entity, other: Sighting): boolean {
  const [first] = entity.declarations;
  const isSame =
    entity.declarations.includes(other) &&
    (!entity.isFunction || entity.linkage === "c" || compareParameters(entity.sighting, other) === "same");
  const [earlier, later] = other.moment < entity.sighting.moment ? [other, entity.sighting] : [entity.sighting, other];
  return (
    isSame &&
    !entity.isMember &&
    earlier === first &&
    !earlier.declaration.static &&
    !earlier.declaration.inline &&
    !earlier.declaration.friend &&
    later.declaration.static === true
  );
}
