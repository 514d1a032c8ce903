// A name that a unit does not get: where it could be had from, what took it away, and whether that is proven.
import {
  type Change,
  type CheckContext,
  findRemovedProvider,
  type Project,
  resolveInBase,
  type Suspect,
} from "../../delta/index.js";
import { chainTo, closureOf, targetOf } from "../../preprocess/index.js";
import {
  hasUnknownMembers,
  isPlainlyEvaluated,
  type Origin,
  type Requirement,
  resolveReference,
  sequenceOf,
  usesIn,
  type UseSite,
} from "../../sema/index.js";
import { lastName } from "../../syntax/index.js";
import { HAZARD, unknownsAmong } from "../evidence.js";
import { compiles, failure } from "../witnesses.js";
import { gainsExternalHeader, mayArriveWhenBuilt, mayComeFromExternalHeader } from "./external-headers.js";
import type { NameFault } from "./fault.js";
import { findProvider, publicProvider } from "./providers.js";

export function examineUndeclared(
  { project, change }: CheckContext,
  suspect: Suspect,
  site: UseSite,
  requirement: Requirement,
): NameFault | undefined {
  const { unit, use } = site;
  const before = change && resolveInBase(change, site);
  const origin = before?.result.status === "found" ? before.result.origin : undefined;
  if (
    suspect.reason === "lostNames"
      ? !origin
      : before?.result.status === "missing" && wasUnresolvedInBase(change!, site, before.site)
  )
    return undefined;
  const provider = suspect.reason === "lostNames" ? undefined : findProvider(project, site, requirement);
  if (!provider && suspect.reason !== "lostNames") return undefined;
  if (isDeclaredByMacro(site, requirement) || isBehindBrokenInclude(site, before?.site, origin)) return undefined;

  const removal = origin && findRemovedProvider(change!, before!.site, origin, unit);
  const fault = {
    site,
    requirement,
    how: "absent",
    provider: removal?.hides
      ? undefined
      : publicProvider(project, site, provider ?? findProvider(project, site, requirement), removal?.target),
    removal,
  } as const;
  const blocked =
    fault.provider?.kind === "header" ? findBlockedProvider(project, site, fault.provider.path) : undefined;
  // The provider was read in time, so it is our lookup that fell short.
  if (
    !blocked &&
    fault.provider?.kind === "header" &&
    unit
      .instancesOf(fault.provider.path)
      .some((each) => each.end < sequenceOf(site.offsetInUnit) && each.compiled.every(Boolean))
  )
    return undefined;
  if (!fault.provider && !fault.removal) return undefined;
  if (!origin && mayArriveWhenBuilt(project, site, fault.provider)) return undefined;

  const earlier = unit.trace.inclusions.filter(({ sequence }) => sequence < sequenceOf(site.offsetInUnit));
  if (origin?.kind === "project" && !fault.provider && gainsExternalHeader(earlier, before!.site)) return undefined;
  const mayBeExternal = mayComeFromExternalHeader(project, fault, earlier, origin, before?.site);
  const isUnqualified = requirement.kind !== "body" && !use.qualifier && !use.object && use.role !== "macro";
  const mayBeMember = !mayBeExternal && isUnqualified && hasUnknownMembers(site);
  if ((mayBeExternal || mayBeMember) && !origin) return undefined;
  const aboutUse = unknownsAmong({
    "macro definition": use.doubtful,
    "enclosing call": !use.doubtful && !isPlainlyEvaluated(site),
    "dependent call": use.context.generic && use.role === "call" && use.argumentCount !== 0,
  });
  if (aboutUse.length > 0 && !origin && (use.role === "value" || use.role === "macro" || use.context.generic))
    return undefined;
  const unknowns = [...unknownsAmong({ "external header": mayBeExternal, "class members": mayBeMember }), ...aboutUse];
  return {
    ...fault,
    blocked,
    evidence: requirement.onlyForDelete ? HAZARD : { ...failure(compiles(site, use.segment)), unknowns },
  };
}

/** Whether the base used the name there too, with no declaration that we can see. It built, so a library has it. */
function wasUnresolvedInBase(change: Change, { instance, use }: UseSite, before: UseSite): boolean {
  if (!change.ofHead(instance.path)?.added.has(use.line)) return true;
  const { unit } = before;
  if (unit.trace.macros.external === "none" || use.object || use.needs) return false;
  const isSame = (old: UseSite): boolean =>
    old.use.role === use.role &&
    old.use.qualifier?.join() === use.qualifier?.join() &&
    resolveReference(old).status === "missing";
  return usesIn(unit, before.instance, { names: new Set([use.name]), bodiesPerName: 1 }).some(isSame);
}

function isDeclaredByMacro(site: UseSite, requirement: Requirement): boolean {
  const { unit } = site;
  const name = lastName(requirement.name);
  const mentioning = new Set(unit.instancesMentioning(name));
  return unit
    .instancesThatMayExpandTo(name)
    .filter((instance) => !mentioning.has(instance) && instance.start < sequenceOf(site.offsetInUnit))
    .some((instance) => unit.declaredIn(instance, name).length > 0 || unit.isUnparsedIn(instance, name));
}

/** The name came through an include that is still there and no longer resolves, which is that include's fault. */
function isBehindBrokenInclude({ unit }: UseSite, before: UseSite | undefined, origin: Origin | undefined): boolean {
  if (!before || !origin) return false;
  const chain = chainTo(origin.kind === "project" ? origin.instance : origin.inclusion.from).map(
    ({ include }) => include.name,
  );
  return unit.trace.inclusions.some(
    ({ resolution, include }) => resolution.kind === "external" && chain.includes(include.name),
  );
}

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
    const [holder] = trace.macros.events.get(guard.macro) ?? [];
    const isShut = guard.fault === "inverted" || (holder !== undefined && holder.instance.path !== path);
    if (isShut && project.graph.reachedFrom([path!], true).has(provider)) return { by: "guard", path: path! };
  }
  const isInCycle =
    provider !== instance.path &&
    closureOf(trace, instance.path).files.has(provider) &&
    chainTo(instance).some(({ from }) => closureOf(trace, instance.path).files.has(from.path));
  return isInCycle ? { by: "cycle", path: provider } : undefined;
}
