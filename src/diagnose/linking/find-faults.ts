// Symbols that are declared and that the linker will not find, each with the reason why.
// One cause gives one finding: several rules read this list, and each takes the faults of its own kind.
import { once, take, uniqueBy } from "../../base/collections.js";
import { isOtherCode, isSourceName } from "../../base/file-kinds.js";
import { NO } from "../../base/truth.js";
import { type CheckContext, type DroppedSource, droppedSources, type Project } from "../../delta/index.js";
import {
  compareSymbols,
  declares,
  findDefinitions,
  findReference,
  type LinkSymbol,
  nearestDefinitions,
  type Program,
  symbolOf,
  type SymbolUser,
  tableUsers,
} from "../../link/index.js";
import { usesIn, type UseSite } from "../../sema/index.js";
import { lastName, segmentAt } from "../../syntax/index.js";
import { type Failure, unknownsAmong } from "../evidence.js";
import { mismatches } from "../mismatches.js";
import { isProven } from "../severity.js";
import { compiles, failure, resolvesSymbols } from "../witnesses.js";
import { classify, isNewBesideOthers, mustBeDefinedByProject } from "./causes.js";
import type { LinkFault } from "./fault.js";
import { editedNeeds, isSystemName, lostNeeds, type NeededSymbol, needsDefinition, usersOf } from "./needed-symbols.js";

const MAX_USERS = 12;
export const linkFaults = once((context: CheckContext): LinkFault[] => {
  const explained = new Set(mismatches(context).map(({ name }) => name));
  const needs = uniqueBy([...lostNeeds(context), ...editedNeeds(context)], ({ declared: { visible, linkage } }) =>
    [visible.instance.path, visible.declaration.at, visible.declaration.name, linkage].join(" "),
  );
  return needs
    .filter(
      ({ declared, lost }) =>
        !explained.has(declared.name) && needsDefinition(declared) && !isSystemName(declared, lost !== undefined),
    )
    .flatMap((need) => examine(context, need) ?? []);
});

function examine({ project, change }: CheckContext, need: NeededSymbol): LinkFault | undefined {
  const { declared, lost } = need;
  if (declared.isInternal) return examineInternal(project, need);
  if (declared.isTemplate) return examineTemplate(project, need);
  const isSame = (other: LinkSymbol): boolean => !other.isInternal && compareSymbols(declared, other) !== "different";
  const sourceOf = (symbol: LinkSymbol): string => symbol.visible.unit.command.path;
  const nearest = nearestDefinitions(project, declared).definitions.find(isSame);
  if (nearest?.visible.instance.via && !isSourceName(nearest.visible.instance.path)) return undefined;

  const users = usersOf(project, declared, nearest === undefined);
  const lacks = (program: Program, user: string, definition: LinkSymbol): boolean =>
    !mayHold(program, user, sourceOf(definition)) || (definition.isInline && !definition.isStrong);
  const isTwoLanguages = (user: string): boolean =>
    nearest !== undefined && project.commands.of(user)[0]?.language !== nearest.visible.unit.command.language;
  const gaps = users
    .filter((user) => !nearest || user !== sourceOf(nearest))
    .flatMap((user) =>
      project.programs
        .containing(user)
        .filter(
          (program) => program.needsEverySymbol && (!nearest || lacks(program, user, nearest) || isTwoLanguages(user)),
        )
        .slice(0, 3)
        .map((program) => ({ user, program })),
    );
  if (nearest && gaps.length === 0) return undefined;

  const { definitions, unparsed, unsearched } = nearest
    ? findDefinitions(project, declared)
    : nearestDefinitions(project, declared);
  // The base linked with the lost definition, so C that has not changed holds no second one.
  const isDoubt = (path: string): boolean =>
    !lost?.isStrong || isOtherCode(path) || (change!.ofHead(path) !== undefined && !isSwitchedOff(project, lost));
  // A member that is defined through an alias of its class may be this one.
  const mayBeDefinedViaAlias = ({ owner, declarations, visible }: LinkSymbol): boolean =>
    declared.isMember &&
    owner !== declared.owner &&
    visible.declaration.qualifier !== undefined &&
    declarations.length === 1;
  const searches = [{ name: declared.name, isComplete: !unsearched.some(isDoubt) }];
  const aboutDefinitions = unknownsAmong({
    "unparsed definition": unparsed.some(isDoubt),
    "class alias": definitions.some(mayBeDefinedViaAlias),
  });
  const unsure = !searches[0]!.isComplete || aboutDefinitions.length > 0;
  let unproven: LinkFault | undefined;
  for (const { user, program } of gaps.slice(0, MAX_USERS)) {
    const unit = project.units.get(program.members.get(user)!.command);
    let seen = declared;
    const site = findReference(
      unit,
      declared.visible.declaration.name,
      (meaning) => declares(declared)(meaning) && Boolean((seen = symbolOf(meaning))),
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
      each.listing.source === lost?.visible.instance.path && each.listing.target === program.target?.name;
    const cause = classify(project, { declared: seen, lost }, definitions, matching, program);
    const isLeftOut =
      cause.kind === "unlinked" &&
      change !== undefined &&
      (droppedSources(change).some(isDropped) || isNewBesideOthers(change, cause.definition!, program));
    const fault = isLeftOut ? { ...cause, kind: "unbuilt" as const } : cause;
    if (
      fault.kind === "undefined" || fault.kind === "unlinked" ? !mustBeDefinedByProject(project, need, program) : false
    )
      continue;
    // This program's flags may make a static definition external.
    const isCompiledOtherwise = (other: LinkSymbol): boolean =>
      other.isInternal &&
      (program.members.get(sourceOf(other))?.command.flags ?? other.visible.unit.command.flags) !==
        other.visible.unit.command.flags;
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
  return viaVirtualTable(project, fault) ?? (lost && !lost.visible.declaration.weak ? fault : undefined);
}

/** The definition's text is still there, in a branch that is now known to be off. */
function isSwitchedOff(project: Project, { visible: { unit, instance, declaration } }: LinkSymbol): boolean {
  const written = unit.files.lines(instance.path)[declaration.line - 1]!;
  const line = project.files.has(instance.path) ? project.files.lines(instance.path).indexOf(written) + 1 : 0;
  return (
    line > 0 &&
    project.units.likeliestFor(instance.path).instance.compiled[segmentAt(project.files.scan(instance.path), line)] ===
      NO
  );
}

/** Where the program or the user is off, we cannot tell which other sources would be on with it. */
function mayHold({ members, active }: Program, user: string, source: string): boolean {
  const member = members.get(source);
  return member !== undefined && (member.active !== NO || active === NO || members.get(user)?.active === NO);
}

function examineInternal(project: Project, need: NeededSymbol): LinkFault | undefined {
  const { unit, instance, declaration } = need.declared.visible;
  const { programs } = project;
  if (
    need.declared.declarations.some((each) => each.declaration.defines) ||
    unit
      .instancesThatMayExpandTo(declaration.name)
      .some(
        (each) =>
          unit.isUnparsedIn(each, declaration.name) ||
          (each !== instance && unit.declaredIn(each, declaration.name).length > 0),
      )
  )
    return undefined;
  const site = findReference(unit, declaration.name, (meaning) => need.declared.declarations.includes(meaning));
  if (!site || unit.outline(instance).dropped.length > 0) return undefined;
  const { path } = unit.command;
  const program = programs
    .containing(path)
    .slice(0, 3)
    .find((each) => programs.failsFor(each, path));
  const user = userAt(site);
  return { ...need, kind: "undefined", user, program, evidence: undefinedReference(project, user, program, path) };
}

function examineTemplate(project: Project, need: NeededSymbol): LinkFault | undefined {
  const { declared } = need;
  const { name } = declared.visible.declaration;
  const { definitions, unparsed, unsearched } = nearestDefinitions(project, declared);
  const own = definitions.filter(({ owner }) => owner === declared.owner);
  if (
    unparsed.length + unsearched.length > 0 ||
    own.some(({ isTemplate, visible }) => !isTemplate || visible.instance.via) ||
    (own.length === 0 && !need.lost)
  )
    return undefined;
  const [definition] = own;
  const home = definition?.visible.unit;
  // Its own source may happen to instantiate it with the same arguments.
  const isUsedAtHome =
    home &&
    usesIn(home, home.trace.root, { names: new Set([name, lastName(declared.owner)]) }).some(
      ({ use }) => !use.context.generic,
    );
  if (isUsedAtHome) return undefined;
  for (const user of take(
    usersOf(project, declared, false).filter((path) => path !== home?.command.path),
    MAX_USERS,
  )) {
    const [program] = project.programs.containing(user);
    const unit = program && project.units.get(program.members.get(user)!.command);
    const site =
      unit &&
      findReference(
        unit,
        name,
        (meaning) =>
          declares(declared)(meaning) && !symbolOf(meaning).declarations.some((each) => each.declaration.defines),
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
    const { path } = user.unit.command;
    const program = project.programs
      .containing(path)
      .slice(0, 3)
      .find((each) => project.programs.failsFor(each, path));
    const evidence = undefinedReference(project, user, program, path);
    if (program && isProven(evidence) && mustBeDefinedByProject(project, fault, program))
      return { ...fault, user, program, evidence };
  }
  return undefined;
}

const userAt = (site: UseSite): SymbolUser => ({ ...site, line: site.use.line, segment: site.use.segment });

/** The compiler emits a reference for the use, and the linker has to resolve it in the object of `source`. */
const undefinedReference = (
  { programs }: Project,
  user: SymbolUser,
  program: Program | undefined,
  source: string,
): Failure => failure(compiles(user, user.segment), resolvesSymbols(programs, program, source));
