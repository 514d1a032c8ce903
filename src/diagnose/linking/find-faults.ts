// Finds the declared symbols that the linker will not find, each with its cause. Several rules read this list and each
// takes the faults of its own kinds, so that one cause gives one finding.
import { memoize, take, uniqueBy } from "../../base/collections.js";
import { isOtherCode, isSourceName } from "../../base/file-kinds.js";
import { NO } from "../../base/truth.js";
import { type CheckContext, type DroppedSource, droppedSources, type Project } from "../../delta/index.js";
import {
  compareSymbols,
  isDeclarationOf,
  findDefinitions,
  findReference,
  type LinkSymbol,
  nearestDefinitions,
  type Program,
  symbolOf,
  type SymbolUser,
  vtableUsers,
} from "../../link/index.js";
import { usesIn, type UseSite } from "../../sema/index.js";
import { lastName, segmentAt } from "../../syntax/index.js";
import { type Failure, unknownsAmong } from "../evidence.js";
import { mismatches } from "../mismatches.js";
import { isProven } from "../severity.js";
import { compileWitness, failure, undefinedSymbolWitness } from "../witnesses.js";
import { classifyLinkFault, isInNewNonLibrarySource, mustBeDefinedByProject } from "./causes.js";
import type { LinkFault } from "./fault.js";
import {
  isSystemName,
  type NeededSymbol,
  needsDefinition,
  symbolsNeededByEdits,
  symbolsWithLostDefinitions,
  usersOf,
} from "./needed-symbols.js";

const MAX_USERS = 12;

export const linkFaults = memoize((context: CheckContext): LinkFault[] => {
  const mismatchedNames = new Set(mismatches(context).map(({ name }) => name));
  const needs = uniqueBy(
    [...symbolsWithLostDefinitions(context), ...symbolsNeededByEdits(context)],
    ({ declared: { visible, linkage } }) =>
      [visible.instance.path, visible.declaration.at, visible.declaration.name, linkage].join(" "),
  );
  return needs
    .filter(
      ({ declared, baseDefinition }) =>
        !mismatchedNames.has(declared.name) &&
        needsDefinition(declared) &&
        !isSystemName(declared, baseDefinition !== undefined),
    )
    .flatMap((need) => examine(context, need) ?? []);
});

/**
 * Looks for a program that uses the symbol and does not link a definition. Returns the first proven fault, or else an
 * unproven one. Returns undefined if the symbol links, or if too little is known to say.
 */
function examine({ project, change }: CheckContext, need: NeededSymbol): LinkFault | undefined {
  const { declared, baseDefinition } = need;
  if (declared.isInternal) return examineInternal(project, need);
  if (declared.isTemplate) return examineTemplate(project, need);
  const isSame = (other: LinkSymbol): boolean => !other.isInternal && compareSymbols(declared, other) !== "different";
  const sourceOf = (symbol: LinkSymbol): string => symbol.visible.unit.command.path;
  const nearest = nearestDefinitions(project, declared).definitions.find(isSame);
  // A definition in a header is compiled by the sources that include it.
  if (nearest?.visible.instance.via && !isSourceName(nearest.visible.instance.path)) return undefined;

  const users = usersOf(project, declared, { throughHeaders: nearest === undefined });
  // Another object cannot rely on an inline definition, because the compiler need not emit it.
  const lacks = (program: Program, user: string, definition: LinkSymbol): boolean =>
    !mayLink(program, user, sourceOf(definition)) || (definition.isInline && !definition.isStrong);
  const isInOtherLanguage = (user: string): boolean =>
    nearest !== undefined && project.commands.of(user)[0]?.language !== nearest.visible.unit.command.language;
  // The pairs of a using source and a program in which the nearest definition may not resolve the use.
  const usesAtRisk = users
    .filter((user) => !nearest || user !== sourceOf(nearest))
    .flatMap((user) =>
      project.programs
        .containing(user)
        .filter(
          (program) =>
            program.rejectsUndefined && (!nearest || lacks(program, user, nearest) || isInOtherLanguage(user)),
        )
        .slice(0, 3)
        .map((program) => ({ user, program })),
    );
  if (nearest && usesAtRisk.length === 0) return undefined;

  const { definitions, possiblyHiddenIn, unsearched } = nearest
    ? findDefinitions(project, declared)
    : nearestDefinitions(project, declared);
  /** Whether a file that was not parsed or searched may define the symbol. */
  const mayHideDefinition = (path: string): boolean => {
    if (!baseDefinition?.isStrong || isOtherCode(path)) return true;
    // The base linked with a strong definition, so unchanged C or C++ cannot hold a second one. A changed file may,
    // unless the old definition is known to be still there, in a branch that is now inactive.
    return change!.fileInHead(path) !== undefined && !isSwitchedOff(project, baseDefinition);
  };
  // A member may be defined through an alias of its class:
  //   using Alias = Widget;
  //   void Alias::draw() { … }
  const mayBeDefinedViaAlias = ({ owner, declarations, visible }: LinkSymbol): boolean =>
    declared.isMember &&
    owner !== declared.owner &&
    visible.declaration.qualifier !== undefined &&
    declarations.length === 1;
  const searches = [{ name: declared.name, isComplete: !unsearched.some(mayHideDefinition) }];
  const definitionUnknowns = unknownsAmong({
    "unparsed definition": possiblyHiddenIn.some(mayHideDefinition),
    "class alias": definitions.some(mayBeDefinedViaAlias),
  });
  const mayHaveMissedDefinition = !searches[0]!.isComplete || definitionUnknowns.length > 0;
  let unproven: LinkFault | undefined;
  for (const { user, program } of usesAtRisk.slice(0, MAX_USERS)) {
    const unit = project.units.get(program.members.get(user)!.command);
    // The symbol as the using source declares it, which may differ from `declared`, for example in language linkage.
    let usedSymbol = declared;
    const site = findReference(unit, declared.visible.declaration.name, (meaning) => {
      if (!isDeclarationOf(declared)(meaning)) return false;
      usedSymbol = symbolOf(meaning);
      return true;
    });
    const matching = definitions.filter(
      (other) => !other.isInternal && compareSymbols(usedSymbol, other) !== "different",
    );
    if (
      !site ||
      !needsDefinition(usedSymbol) ||
      usedSymbol.declarations.some((each) => each.declaration.defines) ||
      matching.some((other) => !lacks(program, user, other))
    )
      continue;
    const isDropped = (each: DroppedSource): boolean =>
      each.listing.source === baseDefinition?.visible.instance.path && each.listing.target === program.target?.name;
    const cause = classifyLinkFault(project, { declared: usedSymbol, baseDefinition }, definitions, matching, program);
    // `unlinked` blames what the program links, and `unbuilt` blames the list of sources. The list is at
    // fault if the change dropped the source from this target, or added it to no library.
    const isLeftOut =
      cause.kind === "unlinked" &&
      change !== undefined &&
      (droppedSources(change).some(isDropped) || isInNewNonLibrarySource(change, cause.definition!, program));
    const fault = isLeftOut ? { ...cause, kind: "unbuilt" as const } : cause;
    // An external library may supply a missing definition. The other kinds of fault point to the project's own.
    const isDefinitionMissing = fault.kind === "undefined" || fault.kind === "unlinked";
    if (isDefinitionMissing && !mustBeDefinedByProject(project, need, program)) continue;
    // This program's flags may give a `static` definition external linkage, as `-DSTATIC=` does in a test build.
    const isCompiledOtherwise = (other: LinkSymbol): boolean =>
      other.isInternal &&
      (program.members.get(sourceOf(other))?.command.flags ?? other.visible.unit.command.flags) !==
        other.visible.unit.command.flags;
    if (definitions.some(isCompiledOtherwise)) continue;
    const linksUnknownSources = program.target?.links.some(
      ({ hasUnknownSources, active }) => hasUnknownSources && active !== NO,
    );
    const evidence: Failure = {
      ...undefinedReference(project, userAt(site), program, user),
      searches,
      unknowns: [...definitionUnknowns, ...unknownsAmong({ "library sources": linksUnknownSources })],
    };
    const found = { ...fault, user: userAt(site), program, evidence };
    if (isProven(evidence)) return found;
    if (!mayHaveMissedDefinition && (baseDefinition ?? program.members.get(user)!.linked === "direct"))
      unproven ??= found;
  }
  if (unproven || nearest || mayHaveMissedDefinition) return unproven;
  // Nothing defines the symbol and no source uses it by name. A vtable may still need it. Failing that, a removed
  // definition whose declaration remains is a hazard.
  const fault = classifyLinkFault(project, need, definitions, [], undefined);
  return (
    viaVirtualTable(project, fault) ?? (baseDefinition && !baseDefinition.visible.declaration.weak ? fault : undefined)
  );
}

/** Whether the base's definition is still in the file, but in a branch that is now known to be inactive. */
function isSwitchedOff(project: Project, { visible: { unit, instance, declaration } }: LinkSymbol): boolean {
  const written = unit.files.lines(instance.path)[declaration.line - 1]!;
  const line = project.files.has(instance.path) ? project.files.lines(instance.path).indexOf(written) + 1 : 0;
  return (
    line > 0 &&
    project.units.likeliestFor(instance.path).instance.compiled[segmentAt(project.files.scan(instance.path), line)] ===
      NO
  );
}

/**
 * Whether the program may link `source`. If the default build leaves out the program or `user`, an inactive source
 * counts too, because the option that enables them may enable it as well.
 */
function mayLink({ members, active }: Program, user: string, source: string): boolean {
  const member = members.get(source);
  return member !== undefined && (member.active !== NO || active === NO || members.get(user)?.active === NO);
}

/** Finds a use of a symbol with internal linkage that its own translation unit never defines. */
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
  if (!site || unit.outline(instance).droppedSegments.length > 0) return undefined;
  const { path } = unit.command;
  const program = programs
    .containing(path)
    .slice(0, 3)
    .find((each) => programs.failsOnUndefinedIn(each, path));
  const user = userAt(site);
  return { ...need, kind: "undefined", user, program, evidence: undefinedReference(project, user, program, path) };
}

/** Finds a use of a template whose body was removed, or is in a source that the user does not include. */
function examineTemplate(project: Project, need: NeededSymbol): LinkFault | undefined {
  const { declared } = need;
  const { name } = declared.visible.declaration;
  const { definitions, possiblyHiddenIn, unsearched } = nearestDefinitions(project, declared);
  const own = definitions.filter(({ owner }) => owner === declared.owner);
  if (
    possiblyHiddenIn.length + unsearched.length > 0 ||
    own.some(({ isTemplate, visible }) => !isTemplate || visible.instance.via) ||
    (own.length === 0 && !need.baseDefinition)
  )
    return undefined;
  const [definition] = own;
  const definingUnit = definition?.visible.unit;
  // The defining source may happen to instantiate the template with the arguments that other sources need.
  const isUsedWhereDefined =
    definingUnit &&
    usesIn(definingUnit, definingUnit.trace.root, { names: new Set([name, lastName(declared.owner)]) }).some(
      ({ use }) => !use.context.generic,
    );
  if (isUsedWhereDefined) return undefined;
  for (const user of take(
    usersOf(project, declared).filter((path) => path !== definingUnit?.command.path),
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
          isDeclarationOf(declared)(meaning) &&
          !symbolOf(meaning).declarations.some((each) => each.declaration.defines),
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

/** Proves the fault through a vtable, which needs a virtual function that nobody calls. Returns undefined otherwise. */
function viaVirtualTable(project: Project, fault: LinkFault): LinkFault | undefined {
  for (const user of vtableUsers(project, fault.declared)) {
    const { path } = user.unit.command;
    const program = project.programs
      .containing(path)
      .slice(0, 3)
      .find((each) => project.programs.failsOnUndefinedIn(each, path));
    const evidence = undefinedReference(project, user, program, path);
    if (program && isProven(evidence) && mustBeDefinedByProject(project, fault, program))
      return { ...fault, user, program, evidence };
  }
  return undefined;
}

const userAt = (site: UseSite): SymbolUser => ({ ...site, line: site.use.line, segment: site.use.segment });

/** The evidence that the compiler emits a reference for this use, which the linker must resolve for `source`. */
const undefinedReference = (
  { programs }: Project,
  user: SymbolUser,
  program: Program | undefined,
  source: string,
): Failure => failure(compileWitness(user, user.segment), undefinedSymbolWitness(programs, program, source));
