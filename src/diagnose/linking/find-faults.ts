// Symbols that are declared and that the linker will not find, each with the reason why.
// One cause gives one finding: several rules read this list, and each takes the faults of its own kind.
import { once, take, uniqueBy } from "../../base/collections.js";
import { isOtherCode, isSourceName } from "../../base/file-kinds.js";
import { NO } from "../../base/truth.js";
import { type DroppedSource, droppedSources } from "../../delta/lost-symbols.js";
import type { Project } from "../../delta/project.js";
import type { CheckScope } from "../../delta/suspect.js";
import { findDefiners, nearestDefiners } from "../../link/definitions.js";
import type { Program } from "../../link/program.js";
import { declares, findReference } from "../../link/references.js";
import { compareSymbols, type Entity, entityOf } from "../../link/symbols.js";
import { type SymbolUser, tableUsers } from "../../link/virtual-tables.js";
import { type UseAt, usesIn } from "../../sema/uses.js";
import { segmentAt } from "../../syntax/directives.js";
import { lastName } from "../../syntax/facts.js";
import { type Failure, unknownsAmong } from "../evidence.js";
import { mismatches } from "../mismatches.js";
import { isProven } from "../severity.js";
import { compiles, failure, resolvesSymbols } from "../witnesses.js";
import { classify, isNewBesideOthers, isOursToDefine } from "./causes.js";
import type { LinkFault } from "./fault.js";
import { editedNeeds, isSystemName, lostNeeds, type Need, needsDefinition, usersOf } from "./needed-symbols.js";

const MAX_USERS = 12;
export const linkFaults = once((checked: CheckScope): LinkFault[] => {
  const explained = new Set(mismatches(checked).map(({ name }) => name));
  const needs = uniqueBy([...lostNeeds(checked), ...editedNeeds(checked)], ({ declared: { sighting, linkage } }) =>
    [sighting.visit.path, sighting.declaration.at, sighting.declaration.name, linkage].join(" "),
  );
  return needs
    .filter(
      ({ declared, lost }) =>
        !explained.has(declared.name) && needsDefinition(declared) && !isSystemName(declared, lost !== undefined),
    )
    .flatMap((need) => examine(checked, need) ?? []);
});

function examine({ project, change }: CheckScope, need: Need): LinkFault | undefined {
  const { declared, lost } = need;
  if (declared.isInternal) return examineInternal(project, need);
  if (declared.isGeneric) return examineTemplate(project, need);
  const isSame = (other: Entity): boolean => !other.isInternal && compareSymbols(declared, other) !== "different";
  const sourceOf = (entity: Entity): string => entity.sighting.translation.unit.path;
  const nearest = nearestDefiners(project, declared).definitions.find(isSame);
  if (nearest?.sighting.visit.via && !isSourceName(nearest.sighting.visit.path)) return undefined;

  const users = usersOf(project, declared, nearest === undefined);
  const lacks = (program: Program, user: string, definition: Entity): boolean =>
    !mayHold(program, user, sourceOf(definition)) || (definition.isInline && !definition.isStrong);
  const isTwoLanguages = (user: string): boolean =>
    nearest !== undefined && project.commands.of(user)[0]?.language !== nearest.sighting.translation.unit.language;
  const gaps = users
    .filter((user) => !nearest || user !== sourceOf(nearest))
    .flatMap((user) =>
      project.programs
        .containing(user)
        .filter((program) => program.needsAll && (!nearest || lacks(program, user, nearest) || isTwoLanguages(user)))
        .slice(0, 3)
        .map((program) => ({ user, program })),
    );
  if (nearest && gaps.length === 0) return undefined;

  const { definitions, unparsed, unsearched } = nearest
    ? findDefiners(project, declared)
    : nearestDefiners(project, declared);
  // The base linked with the lost definition, so C that has not changed holds no second one.
  const isDoubt = (path: string): boolean =>
    !lost?.isStrong || isOtherCode(path) || (change!.ofHead(path) !== undefined && !isSwitchedOff(project, lost));
  // A member that is defined through an alias of its class may be this one.
  const isAstray = ({ owner, declarations, sighting }: Entity): boolean =>
    declared.isMember &&
    owner !== declared.owner &&
    sighting.declaration.qualifier !== undefined &&
    declarations.length === 1;
  const searches = [{ name: declared.name, isComplete: !unsearched.some(isDoubt) }];
  const aboutDefinitions = unknownsAmong({
    "unparsed definition": unparsed.some(isDoubt),
    "class alias": definitions.some(isAstray),
  });
  const unsure = !searches[0]!.isComplete || aboutDefinitions.length > 0;
  let unproven: LinkFault | undefined;
  for (const { user, program } of gaps.slice(0, MAX_USERS)) {
    const translation = project.translations.get(program.members.get(user)!.unit);
    let seen = declared;
    const site = findReference(
      translation,
      declared.sighting.declaration.name,
      (meaning) => declares(declared)(meaning) && Boolean((seen = entityOf(meaning))),
    );
    const matching = definitions.filter((other) => !other.isInternal && compareSymbols(seen, other) !== "different");
    if (
      !site ||
      !needsDefinition(seen) ||
      seen.declarations.some((each) => each.declaration.defines) ||
      matching.some((other) => !lacks(program, user, other))
    )
      continue;
    const isDropped = (each: DroppedSource): boolean =>
      each.listing.source === lost?.sighting.visit.path && each.listing.target === program.target?.name;
    const cause = classify(project, { declared: seen, lost }, definitions, matching, program);
    const isLeftOut =
      cause.kind === "unlinked" &&
      change !== undefined &&
      (droppedSources(change).some(isDropped) || isNewBesideOthers(change, cause.definition!, program));
    const fault = isLeftOut ? { ...cause, kind: "unbuilt" as const } : cause;
    if (fault.kind === "undefined" || fault.kind === "unlinked" ? !isOursToDefine(project, need, program) : false)
      continue;
    // This program's flags may make a static definition external.
    const isCompiledOtherwise = (other: Entity): boolean =>
      other.isInternal &&
      (program.members.get(sourceOf(other))?.unit.flags ?? other.sighting.translation.unit.flags) !==
        other.sighting.translation.unit.flags;
    if (definitions.some(isCompiledOtherwise)) continue;
    const linksUnknownSources = program.target?.links.some(({ own, active }) => own && active !== NO);
    const evidence: Failure = {
      ...undefinedReference(project, userAt(site), program, user),
      searches,
      unknowns: [...aboutDefinitions, ...unknownsAmong({ "library sources": linksUnknownSources })],
    };
    const found = { ...fault, user: userAt(site), program, evidence };
    if (isProven(evidence)) return found;
    if (!unsure && (lost ?? program.members.get(user)!.linked === "direct")) unproven ??= found;
  }
  if (unproven || nearest || unsure) return unproven;
  const fault = classify(project, need, definitions, [], undefined);
  return viaVirtualTable(project, fault) ?? (lost && !lost.sighting.declaration.weak ? fault : undefined);
}

/** The definition's text is still there, in a branch that is now known to be off. */
function isSwitchedOff(project: Project, { sighting: { translation, visit, declaration } }: Entity): boolean {
  const written = translation.files.lines(visit.path)[declaration.line - 1]!;
  const line = project.files.has(visit.path) ? project.files.lines(visit.path).indexOf(written) + 1 : 0;
  return (
    line > 0 &&
    project.translations.likeliestFor(visit.path).visit.states[segmentAt(project.files.scan(visit.path), line)] === NO
  );
}

/** Where the program or the user is off, we cannot tell which other sources would be on with it. */
function mayHold({ members, active }: Program, user: string, source: string): boolean {
  const member = members.get(source);
  return member !== undefined && (member.active !== NO || active === NO || members.get(user)?.active === NO);
}

function examineInternal(project: Project, need: Need): LinkFault | undefined {
  const { translation, visit, declaration } = need.declared.sighting;
  const { programs } = project;
  if (
    need.declared.declarations.some((each) => each.declaration.defines) ||
    translation
      .visitsThatMayWrite(declaration.name)
      .some(
        (each) =>
          translation.isHazyIn(each, declaration.name) ||
          (each !== visit && translation.declaredIn(each, declaration.name).length > 0),
      )
  )
    return undefined;
  const site = findReference(translation, declaration.name, (meaning) => need.declared.declarations.includes(meaning));
  if (!site || translation.outline(visit).dropped.length > 0) return undefined;
  const { path } = translation.unit;
  const program = programs
    .containing(path)
    .slice(0, 3)
    .find((each) => programs.failsFor(each, path));
  const user = userAt(site);
  return { ...need, kind: "undefined", user, program, evidence: undefinedReference(project, user, program, path) };
}

function examineTemplate(project: Project, need: Need): LinkFault | undefined {
  const { declared } = need;
  const { name } = declared.sighting.declaration;
  const { definitions, unparsed, unsearched } = nearestDefiners(project, declared);
  const own = definitions.filter(({ owner }) => owner === declared.owner);
  if (
    unparsed.length + unsearched.length > 0 ||
    own.some(({ isGeneric, sighting }) => !isGeneric || sighting.visit.via) ||
    (own.length === 0 && !need.lost)
  )
    return undefined;
  const [definition] = own;
  const home = definition?.sighting.translation;
  // Its own source may happen to instantiate it with the same arguments.
  const isUsedAtHome =
    home &&
    usesIn(home, home.replay.root, { names: new Set([name, lastName(declared.owner)]) }).some(
      ({ use }) => !use.context.generic,
    );
  if (isUsedAtHome) return undefined;
  for (const user of take(
    usersOf(project, declared, false).filter((path) => path !== home?.unit.path),
    MAX_USERS,
  )) {
    const [program] = project.programs.containing(user);
    const translation = program && project.translations.get(program.members.get(user)!.unit);
    const site =
      translation &&
      findReference(
        translation,
        name,
        (meaning) =>
          declares(declared)(meaning) && !entityOf(meaning).declarations.some((each) => each.declaration.defines),
      );
    if (!site) continue;

    return {
      ...need,
      kind: definition ? "template" : "undefined",
      definition,
      user: userAt(site),
      program,
      evidence: undefinedReference(project, userAt(site), program, user),
    };
  }
  return undefined;
}

function viaVirtualTable(project: Project, fault: LinkFault): LinkFault | undefined {
  for (const user of tableUsers(project, fault.declared)) {
    const { path } = user.translation.unit;
    const program = project.programs
      .containing(path)
      .slice(0, 3)
      .find((each) => project.programs.failsFor(each, path));
    const evidence = undefinedReference(project, user, program, path);
    if (program && isProven(evidence) && isOursToDefine(project, fault, program))
      return { ...fault, user, program, evidence };
  }
  return undefined;
}

const userAt = (site: UseAt): SymbolUser => ({ ...site, line: site.use.line, segment: site.use.segment });

/** The compiler emits a reference for the use, and the linker has to resolve it in the object of `source`. */
const undefinedReference = (
  { programs }: Project,
  user: SymbolUser,
  program: Program | undefined,
  source: string,
): Failure => failure(compiles(user, user.segment), resolvesSymbols(programs, program, source));
