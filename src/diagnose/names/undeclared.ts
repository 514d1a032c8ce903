// Examines a use that has no declaration: which file could provide one, which removed line took it away, and whether
// the compile error is proven.
import { NO } from "../../base/truth.js";
import {
  type CheckContext,
  findRemovedProvider,
  type Project,
  resolveInBase,
  type Suspect,
} from "../../delta/index.js";
import { chainTo, closureOf, type Inclusion, targetOf } from "../../preprocess/index.js";
import {
  frameworkHeaderOf,
  isInKnownCallsOnly,
  mayBeHiddenMember,
  type Origin,
  type Requirement,
  sequenceOf,
  type UseSite,
} from "../../sema/index.js";
import { lastName } from "../../syntax/index.js";
import { HAZARD, unknownsAmong } from "../evidence.js";
import { isCertain } from "../severity.js";
import { compileWitness, failure } from "../witnesses.js";
import { wasUnresolvedInFile } from "../learn-from-base.js";
import { callsUnknownFunction } from "./closed-world.js";
import { externalSupplyOf, gainedInclusions } from "./external-supply.js";
import type { NameFault } from "./fault.js";
import { mayArriveWhenBuilt } from "./other-builds.js";
import { findPrivateProvider } from "./private-names.js";
import { findProvider, publicProvider } from "./providers.js";

/**
 * Returns the fault for a use that name lookup could not resolve. Returns undefined if the base could not resolve it
 * either, if no provider or removed line is known, or if the name may come from something that we cannot see.
 */
export function examineUndeclared(
  { project, change }: CheckContext,
  suspect: Suspect,
  site: UseSite,
  requirement: Requirement,
): NameFault | undefined {
  const { unit, use } = site;

  const inBase = change && resolveInBase(change, site);
  const baseOrigin = inBase?.result.status === "found" ? inBase.result.origin : undefined;
  // A `lostNames` suspect is at fault only if the base had the name. It needs no provider, since the name may be gone.
  if (suspect.reason === "lostNames" && !baseOrigin) return undefined;
  const isUnqualified = requirement.kind !== "completeType" && !use.qualifier && !use.object && use.role !== "macro";
  const mayBeMember = isUnqualified && !requirement.framework && mayBeHiddenMember(site);
  // An unknown base class has many functions and variables, but hardly a type that is named like one of the project's.
  if (mayBeMember && !baseOrigin && use.role !== "type" && use.role !== "scope") return undefined;
  const wasMissing = inBase?.result.status === "missing";
  if (wasMissing && !change!.fileInHead(site.instance.path)?.added.has(use.line)) return undefined;
  const provider =
    findProvider(project, site, requirement) ??
    (suspect.reason === "edited" && requirement.kind === "name" && isCertain(compileWitness(site, use.segment))
      ? findPrivateProvider(project, site)
      : undefined);
  const isUnknown = !provider && !change && callsUnknownFunction(project, site);
  if (!provider && !isUnknown && suspect.reason !== "lostNames") return undefined;
  if (wasMissing && wasUnresolvedInFile(site, inBase.site)) return undefined;
  if (isDeclaredByMacro(site, requirement) || isBehindBrokenInclude(site, inBase?.site, baseOrigin)) return undefined;

  const removal = baseOrigin && findRemovedProvider(change!, inBase!.site, baseOrigin, unit);
  const fault = {
    site,
    requirement,
    arrival: "absent",
    // No include helps if the name is still declared, but in a scope where lookup does not find it.
    provider: removal?.isScopeChange ? undefined : publicProvider(project, site, provider, removal?.target),
    removal,
  } as const;
  const blocked =
    fault.provider?.kind === "header" ? findBlockedProvider(project, site, fault.provider.path) : undefined;
  // The provider was compiled in full before the use, so the code is fine and our lookup missed the name.
  if (
    !blocked &&
    fault.provider?.kind === "header" &&
    unit
      .instancesOf(fault.provider.path)
      .some((each) => each.end < sequenceOf(site.offsetInUnit) && each.compiled.every(Boolean))
  )
    return undefined;
  if (!fault.provider && !fault.removal && !isUnknown) return undefined;
  if (!baseOrigin && mayArriveWhenBuilt(project, site, fault.provider)) return undefined;

  const inclusions = unit.trace.inclusions.filter(({ sequence }) => sequence < sequenceOf(site.offsetInUnit));
  // The change replaced the project's declaration with a library's, or a header with another platform's.
  const mayBeReplaced = baseOrigin?.kind === "project" ? !fault.provider : unit.command.built === NO;
  if (baseOrigin && mayBeReplaced && gainedInclusions(inclusions, inBase!.site).length > 0) return undefined;
  // The removed header never promised the name, and the file includes an external header that is a likelier source.
  const wasByLuck = baseOrigin?.kind === "library" && baseOrigin.supply !== "declares";
  const isOwnExternal = (each: Inclusion): boolean =>
    each.from === site.instance && each.resolution.kind === "external" && !frameworkHeaderOf(each);
  if (wasByLuck && !requirement.name.startsWith("std::") && inclusions.some(isOwnExternal)) return undefined;
  const supply = externalSupplyOf(project, change, {
    ...fault,
    inclusions,
    inBase: inBase && { site: inBase.site, origin: baseOrigin },
  });
  if (supply === "yes" || (supply === "likely" && !baseOrigin)) return undefined;
  const mayBeExternal = supply !== "no";
  if (mayBeMember && mayBeExternal && !baseOrigin) return undefined;
  // The reasons why the compiler may never look the name up as we did: it comes from a macro that may be defined
  // differently, it is an argument of what may be an unknown macro, or it is a call that a template resolves later.
  const useUnknowns = unknownsAmong({
    "macro definition": use.fromUncertainMacro,
    "enclosing call": !use.fromUncertainMacro && !isInKnownCallsOnly(site),
    "dependent call": use.context.generic && use.role === "call" && use.argumentCount !== 0,
  });
  // With such a doubt, a value, a macro or a name in a template is reported only if the base resolved it.
  if (useUnknowns.length > 0 && !baseOrigin && (use.role === "value" || use.role === "macro" || use.context.generic))
    return undefined;
  const unknowns = [
    ...unknownsAmong({ "external header": mayBeExternal, "class members": mayBeMember }),
    ...useUnknowns,
  ];
  // Many headers rely on their includer on purpose, and most unknown names are a library's, so these two need proof.
  const needsProof = isUnknown || (provider?.kind === "definition" && provider.isPrivate);
  if (needsProof && unknowns.length > 0) return undefined;
  return {
    ...fault,
    blocked,
    evidence: requirement.onlyForDelete ? HAZARD : { ...failure(compileWitness(site, use.segment)), unknowns },
  };
}

/** Whether a macro before the use may declare the name without spelling it, as `DEFINE_LIST(node)` may `node_list`. */
function isDeclaredByMacro(site: UseSite, requirement: Requirement): boolean {
  const { unit } = site;
  const name = lastName(requirement.name);
  const mentioning = new Set(unit.instancesMentioning(name));
  return unit
    .instancesThatMayExpandTo(name)
    .filter((instance) => !mentioning.has(instance) && instance.start < sequenceOf(site.offsetInUnit))
    .some((instance) => unit.declaredIn(instance, name).length > 0 || unit.isUnparsedIn(instance, name));
}

/** Whether the base got the name through an include that no longer resolves. That include is reported instead. */
function isBehindBrokenInclude(
  { unit }: UseSite,
  baseSite: UseSite | undefined,
  baseOrigin: Origin | undefined,
): boolean {
  if (!baseSite || !baseOrigin) return false;
  const chain = chainTo(baseOrigin.kind === "project" ? baseOrigin.instance : baseOrigin.inclusion.from).map(
    ({ include }) => include.name,
  );
  return unit.trace.inclusions.some(
    ({ resolution, include }) => resolution.kind === "external" && chain.includes(include.name),
  );
}

/** Finds the include guard or include cycle that keeps `provider` from being read before the use, if there is one. */
function findBlockedProvider(
  project: Project,
  { unit, instance, offsetInUnit }: UseSite,
  provider: string,
): NameFault["blocked"] {
  const { trace } = unit;
  for (const inclusion of trace.inclusions) {
    const path = targetOf(inclusion);
    if (inclusion.sequence >= sequenceOf(offsetInUnit)) break;
    const guard = path === undefined ? undefined : project.files.guard(path);
    if (guard?.kind !== "macro") continue;
    // A guard skips its header if it is inverted, or if another file defined the guard's macro first.
    const [firstEvent] = trace.macros.events.get(guard.macro) ?? [];
    const isSkipped = guard.fault === "inverted" || (firstEvent !== undefined && firstEvent.instance.path !== path);
    if (isSkipped && project.graph.reachedFrom([path!], { sureOnly: true }).has(provider))
      return { by: "guard", path: path! };
  }
  const isInCycle =
    provider !== instance.path &&
    closureOf(trace, instance.path).files.has(provider) &&
    chainTo(instance).some(({ from }) => closureOf(trace, instance.path).files.has(from.path));
  return isInCycle ? { by: "cycle", path: provider } : undefined;
}
