// A name that a unit does not get: where it could be had from, what took it away, and whether that is proven.
import type { Change } from "../../delta/change.js";
import type { Project } from "../../delta/project.js";
import { findLoss, judgeBefore } from "../../delta/removed-providers.js";
import type { CheckScope, Suspect } from "../../delta/suspect.js";
import { chainTo, targetOf } from "../../preprocess/file-instance.js";
import { closureOf } from "../../preprocess/include-closure.js";
import { hasUnseenMembers } from "../../sema/lookup.js";
import { isPlainlyEvaluated, judge, type Origin, type Wanted } from "../../sema/resolve-reference.js";
import { timeOf } from "../../sema/translation-unit.js";
import { type UseAt, usesIn } from "../../sema/uses.js";
import { lastName } from "../../syntax/facts.js";
import { HAZARD, unknownsAmong } from "../evidence.js";
import { compiles, failure } from "../witnesses.js";
import { gainsLibrary, mayArriveWhenBuilt, mayComeFromUnseen } from "./external-headers.js";
import type { NameFault } from "./fault.js";
import { findProvider, publicProvider } from "./providers.js";

export function examineAbsence(
  { project, change }: CheckScope,
  suspect: Suspect,
  site: UseAt,
  wanted: Wanted,
): NameFault | undefined {
  const { translation, use } = site;
  const before = change && judgeBefore(change, site);
  const origin = before?.verdict.status === "met" ? before.verdict.origin : undefined;
  if (
    suspect.reason === "deprived"
      ? !origin
      : before?.verdict.status === "unmet" && didWithout(change!, site, before.site)
  )
    return undefined;
  const provider = suspect.reason === "deprived" ? undefined : findProvider(project, site, wanted);
  if (!provider && suspect.reason !== "deprived") return undefined;
  if (isWrittenByMacro(site, wanted) || isLeftBehind(site, before?.site, origin)) return undefined;

  const loss = origin && findLoss(change!, before!.site, origin, translation);
  const fault = {
    site,
    wanted,
    how: "absent",
    provider: loss?.hides
      ? undefined
      : publicProvider(project, site, provider ?? findProvider(project, site, wanted), loss?.target),
    loss,
  } as const;
  const blocked = fault.provider?.kind === "header" ? blockerOf(project, site, fault.provider.path) : undefined;
  // The provider was read in time, so it is our lookup that fell short.
  if (
    !blocked &&
    fault.provider?.kind === "header" &&
    translation
      .visitsOf(fault.provider.path)
      .some((each) => each.end < timeOf(site.moment) && each.states.every(Boolean))
  )
    return undefined;
  if (!fault.provider && !fault.loss) return undefined;
  if (!origin && mayArriveWhenBuilt(project, site, fault.provider)) return undefined;

  const earlier = translation.replay.inclusions.filter(({ time }) => time < timeOf(site.moment));
  if (origin?.kind === "project" && !fault.provider && gainsLibrary(earlier, before!.site)) return undefined;
  const mayBeExternal = mayComeFromUnseen(project, fault, earlier, origin, before?.site);
  const isUnqualified = wanted.kind !== "body" && !use.qualifier && !use.object && use.role !== "macro";
  const mayBeMember = !mayBeExternal && isUnqualified && hasUnseenMembers(site);
  if ((mayBeExternal || mayBeMember) && !origin) return undefined;
  const aboutUse = unknownsAmong({
    "macro definition": use.doubtful,
    "enclosing call": !use.doubtful && !isPlainlyEvaluated(site),
    "dependent call": use.context.generic && use.role === "call" && use.argumentCount !== 0,
  });
  if (aboutUse.length > 0 && !origin && (use.role === "value" || use.role === "macro" || use.context.generic))
    return undefined;
  const unknowns = [...unknownsAmong({ "external header": mayBeExternal, "class members": mayBeMember }), ...aboutUse];
  return { ...fault, blocked, evidence: wanted.mild ? HAZARD : { ...failure(compiles(site, use.segment)), unknowns } };
}

/** Whether the base used the name there too, with no declaration that we can see. It built, so a library has it. */
function didWithout(change: Change, { visit, use }: UseAt, before: UseAt): boolean {
  if (!change.ofHead(visit.path)?.added.has(use.line)) return true;
  const { translation } = before;
  if (translation.replay.macros.unseen === "none" || use.object || use.needs) return false;
  const isSame = (old: UseAt): boolean =>
    old.use.role === use.role && old.use.qualifier?.join() === use.qualifier?.join() && judge(old).status === "unmet";
  return usesIn(translation, before.visit, { names: new Set([use.name]), bodiesPerName: 1 }).some(isSame);
}

function isWrittenByMacro(site: UseAt, wanted: Wanted): boolean {
  const { translation } = site;
  const name = lastName(wanted.name);
  const mentioning = new Set(translation.visitsMentioning(name));
  return translation
    .visitsThatMayWrite(name)
    .filter((visit) => !mentioning.has(visit) && visit.start < timeOf(site.moment))
    .some((visit) => translation.declaredIn(visit, name).length > 0 || translation.isHazyIn(visit, name));
}

/** The name came through an include that is still there and no longer resolves, which is that include's fault. */
function isLeftBehind({ translation }: UseAt, before: UseAt | undefined, origin: Origin | undefined): boolean {
  if (!before || !origin) return false;
  const chain = chainTo(origin.kind === "project" ? origin.visit : origin.inclusion.from).map(
    ({ include }) => include.name,
  );
  return translation.replay.inclusions.some(
    ({ resolution, include }) => resolution.kind === "unseen" && chain.includes(include.name),
  );
}

function blockerOf(project: Project, { translation, visit, moment }: UseAt, provider: string): NameFault["blocked"] {
  const { replay } = translation;
  for (const inclusion of replay.inclusions) {
    const path = targetOf(inclusion);
    if (inclusion.time >= timeOf(moment)) break;
    const guard = path === undefined ? undefined : project.files.guard(path);
    if (guard?.kind !== "macro") continue;
    const [holder] = replay.macros.events.get(guard.macro) ?? [];
    const isShut = guard.fault === "inverted" || (holder !== undefined && holder.visit.path !== path);
    if (isShut && project.graph.reachedFrom([path!], true).has(provider)) return { by: "guard", path: path! };
  }
  const isInCycle =
    provider !== visit.path &&
    closureOf(replay, visit.path).files.has(provider) &&
    chainTo(visit).some(({ from }) => closureOf(replay, visit.path).files.has(from.path));
  return isInCycle ? { by: "cycle", path: provider } : undefined;
}
