// Finds the declared symbols that the linker will not find, each with its cause. Several rules read this list and each
// takes the faults of its own kinds, so that one cause gives one finding.
import { filter, memoize, take, uniqueBy } from "../../base/collections.js";
import { isSourceName } from "../../base/file-kinds.js";
import { NO, YES } from "../../base/truth.js";
import type { CompileCommand } from "../../buildsystem/index.js";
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
  vtableUsers,
} from "../../link/index.js";
import { type Failure, unknownsAmong } from "../evidence.js";
import { mismatches } from "../mismatches.js";
import { isProven } from "../severity.js";
import { classifyLinkFault, isInNewNonLibrarySource } from "./causes.js";
import type { LinkFault } from "./fault.js";
import { completenessOf } from "./missed-definitions.js";
import {
  isSystemName,
  type NeededSymbol,
  needsDefinition,
  symbolsNeededByEdits,
  symbolsWithLostDefinitions,
  usersOf,
} from "./needed-symbols.js";
import { doubtsAbout, mayBeReplaced } from "./outside-definitions.js";
import { examineTemplate } from "./template-faults.js";
import {
  boundedPrograms,
  boundedUsers,
  findProgramFailingOn,
  mayProveFailure,
  mayUse,
  undefinedReference,
  userAt,
} from "./users.js";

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
function examine(context: CheckContext, need: NeededSymbol): LinkFault | undefined {
  const { project, change } = context;
  const { declared, baseDefinition } = need;
  if (declared.isInternal) return examineInternal(project, need);
  if (declared.isTemplate) return examineTemplate(project, need);
  const isSame = (other: LinkSymbol): boolean => !other.isInternal && compareSymbols(declared, other) !== "different";
  const sourceOf = (symbol: LinkSymbol): string => symbol.visible.unit.command.path;
  const nearest = nearestDefinitions(project, declared).definitions.find(isSame);
  // A definition in a header is compiled by the sources that include it.
  if (nearest?.visible.instance.via && !isSourceName(nearest.visible.instance.path)) return undefined;

  // Another object cannot rely on an inline definition, because the compiler need not emit it.
  const lacks = (program: Program, user: string, definition: LinkSymbol): boolean =>
    !mayLink(program, user, sourceOf(definition)) || (definition.isInline && !definition.isStrong);
  /** Whether the definition surely has the symbol that this source asks for, and the program links it. */
  const resolves = (program: Program, user: string, definition: LinkSymbol): boolean =>
    !lacks(program, user, definition) &&
    program.members.get(user)!.command.language === definition.visible.unit.command.language;
  // An old source that is missing from a program with unknown sources is probably among them.
  const isNewOrLost = baseDefinition !== undefined || (nearest && change && !change.basePathOf(sourceOf(nearest)));
  // With no change to blame, the same goes for a program of another configuration, which we follow only in part.
  const mayHaveOtherSources = ({ hasUnknownSources, target, active }: Program): boolean =>
    hasUnknownSources || (target?.links.some((link) => link.hasUnknownSources) ?? false) || (!change && active !== YES);
  const mayFail = (program: Program, user: string): boolean =>
    program.rejectsUndefined &&
    (!nearest ||
      (!resolves(program, user, nearest) &&
        (!mayHaveOtherSources(program) || Boolean(isNewOrLost) || program.members.has(sourceOf(nearest)))));
  const canUse = mayUse(project, declared);
  const usersAtRisk = (): Iterable<string> =>
    filter(
      usersOf(project, declared, { throughHeaders: nearest === undefined }),
      (user) =>
        (!nearest || user !== sourceOf(nearest)) &&
        project.programs.containing(user).some((program) => mayFail(program, user)) &&
        canUse(user),
    );
  if (nearest && take(usersAtRisk(), 1).length === 0) return undefined;

  const search = nearest ? findDefinitions(project, declared) : nearestDefinitions(project, declared);
  const { definitions } = search;
  const completeness = completenessOf(context, need, search);
  // An incomplete search gives no error. It gives a warning only for a definition that the change is known to remove.
  const mayHaveMissedDefinition = completeness.unknowns.length > 0;
  if (mayHaveMissedDefinition || (!completeness.isComplete && (nearest || !baseDefinition))) return undefined;
  const searches = [{ name: declared.name, isComplete: completeness.isComplete }];

  const sameDefinitions = definitions.filter(isSame);
  const programsAtRisk = (user: string): Program[] =>
    project.programs
      .containing(user)
      .filter(
        (program) =>
          mayFail(program, user) &&
          !sameDefinitions.some((each) => resolves(program, user, each) && each.linkage === declared.linkage),
      );
  /** The fault that a source has in one program, if it needs the symbol and nothing there may define it. */
  const faultIn = (program: Program, user: string): LinkFault | "supplied" | undefined => {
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
    // This program's flags may give a `static` definition external linkage, as `-DSTATIC=` does in a test build.
    const isCompiledOtherwise = (other: LinkSymbol): boolean =>
      other.isInternal &&
      (program.members.get(sourceOf(other))?.command.flags ?? other.visible.unit.command.flags) !==
        other.visible.unit.command.flags;
    if (
      !site ||
      !needsDefinition(usedSymbol) ||
      usedSymbol.declarations.some((each) => each.declaration.defines) ||
      matching.some((other) => !lacks(program, user, other)) ||
      definitions.some(isCompiledOtherwise)
    )
      return undefined;
    const isDropped = (each: DroppedSource): boolean =>
      each.listing.source === baseDefinition?.visible.instance.path && each.listing.target === program.target?.name;
    const cause = classifyLinkFault(project, { declared: usedSymbol, baseDefinition }, definitions, matching, program);
    // `unlinked` blames what the program links, and `unbuilt` blames the list of sources. The list is at
    // fault if the change dropped the source from this target, or added it to no library.
    const isLeftOut =
      cause.kind === "unlinked" &&
      change !== undefined &&
      (droppedSources(change).some(isDropped) || isInNewNonLibrarySource(change, cause.definition!, program));
    // Each board has its own definition, and a build that we follow only in part picks one of them.
    const hasTwins = new Set(matching.filter(({ isStrong }) => isStrong).map(sourceOf)).size > 1;
    const hadDefinition = baseDefinition !== undefined && program.members.has(sourceOf(baseDefinition));
    if (hasTwins && program.active !== YES && !hadDefinition) return "supplied";
    // With no change there is no edit of a list to blame.
    const kind = isLeftOut ? "unbuilt" : cause.kind === "unbuilt" && !change ? "unlinked" : cause.kind;
    const fault = { ...cause, kind };
    const doubts = doubtsAbout(context, fault, program);
    if (!doubts) return "supplied";
    const linksUnknownSources = program.target?.links.some(
      ({ hasUnknownSources, active }) => hasUnknownSources && active !== NO,
    );
    const evidence: Failure = {
      ...undefinedReference(project, userAt(site), program, user),
      searches,
      unknowns: [...doubts, ...unknownsAmong({ "library sources": linksUnknownSources })],
    };
    return { ...fault, user: userAt(site), program, evidence };
  };

  let unproven: LinkFault | undefined;
  // The programs that need no second look: something else supplies the symbol, or no use there can be proven to fail.
  const supplied = new Set<Program>();
  const inDoubt = new Set<Program>();
  const worthTrying = (user: string): Iterable<Program> =>
    filter(
      programsAtRisk(user),
      (program) =>
        !supplied.has(program) &&
        !inDoubt.has(program) &&
        (mayProveFailure(program, user) || (!unproven && isWorthWarning(program, user))),
    );
  const isWorthWarning = ({ members }: Program, user: string): boolean =>
    baseDefinition !== undefined || members.get(user)!.linked === "direct";
  const users = filter(usersAtRisk(), (user) => take(worthTrying(user), 1).length > 0);
  for (const user of boundedUsers(project, declared, users)) {
    // A source that does not need the symbol under one compile command does not need it in the next program either.
    const unneeded = new Set<CompileCommand>();
    const programs = filter(worthTrying(user), ({ members }) => !unneeded.has(members.get(user)!.command));
    for (const program of boundedPrograms(project, user, programs)) {
      const found = faultIn(program, user);
      if (found === "supplied") {
        supplied.add(program);
        // What supplies one program with a symbol that the project never defines supplies the others too.
        if (!nearest) return unproven;
      } else if (!found) unneeded.add(program.members.get(user)!.command);
      else if (isProven(found.evidence)) return found;
      else {
        if (found.evidence.kind === "failure" && found.evidence.unknowns?.length) inDoubt.add(program);
        if (isWorthWarning(program, user) || (inDoubt.has(program) && project.programs.isLinked(program, user)))
          unproven ??= found;
      }
    }
  }
  if (unproven || nearest || !completeness.isComplete) return unproven;
  // Nothing defines the symbol and no source uses it by name. A vtable may still need it. Failing that, a removed
  // definition whose declaration remains is a hazard.
  const fault = classifyLinkFault(project, need, definitions, [], undefined);
  const isHazard =
    baseDefinition && !baseDefinition.visible.declaration.weak && !mayBeReplaced(change!, declared, baseDefinition);
  return viaVirtualTable(context, fault) ?? (isHazard ? fault : undefined);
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
  const program = findProgramFailingOn(project, path);
  const user = userAt(site);
  return { ...need, kind: "undefined", user, program, evidence: undefinedReference(project, user, program, path) };
}

/** Proves the fault through a vtable, which needs a virtual function that nobody calls. Returns undefined otherwise. */
function viaVirtualTable(context: CheckContext, fault: LinkFault): LinkFault | undefined {
  const { project } = context;
  if (!project.ownership.isReviewed(fault.declared.visible.instance.path)) return undefined;
  for (const user of vtableUsers(project, fault.declared)) {
    const { path } = user.unit.command;
    const program = findProgramFailingOn(project, path);
    const evidence = undefinedReference(project, user, program, path);
    if (!program || !isProven(evidence)) continue;
    const unknowns = doubtsAbout(context, fault, program);
    return unknowns && { ...fault, user, program, evidence: { ...evidence, unknowns } };
  }
  return undefined;
}
