// A name that a unit does not get: where it could be had from, what took it away, and whether that is proven.
import { lastName } from "../../syntax/facts.js";
import { closureOf } from "../../preprocess/include-closure.js";
import { hasUnseenMembers } from "../../sema/lookup.js";
import { chainTo, targetOf } from "../../preprocess/trace.js";
import { isPlainlyEvaluated } from "../../link/references.js";
import { timeOf } from "../../sema/translation-unit.js";
import { type UseAt, usesIn } from "../../sema/uses.js";
import type { Change } from "../../delta/change.js";
import type { Subject, Suspect } from "../../rules/rule.js";
import { findLoss, judgeBefore } from "../../delta/removed-providers.js";
import type { NameFault } from "./find-faults.js";
import { findProvider, publicProvider } from "./providers.js";
import { gainsLibrary, mayArriveWhenBuilt, mayComeFromUnseen } from "./external-headers.js";
import { judge, type Origin, type Wanted } from "../../sema/resolve-reference.js";

export function examineAbsence(
  { change }: Subject,
  suspect: Suspect,
  site: UseAt,
  wanted: Wanted,
): NameFault | undefined {
  const { translation, visit, use } = site;
  const before = change && judgeBefore(change, site);
  const origin = before?.verdict.status === "met" ? before.verdict.origin : undefined;
  if (
    suspect.reason === "deprived"
      ? !origin
      : before?.verdict.status === "unmet" && didWithout(change!, site, before.site)
  )
    return undefined;
  const provider = suspect.reason === "deprived" ? undefined : findProvider(site, wanted);
  if (!provider && suspect.reason !== "deprived") return undefined;
  if (isWrittenByMacro(site, wanted) || isLeftBehind(site, before?.site, origin)) return undefined;

  const loss = origin && findLoss(change!, before!.site, origin, translation);
  const fault = {
    site,
    wanted,
    how: "absent",
    provider: loss?.hides ? undefined : publicProvider(site, provider ?? findProvider(site, wanted), loss?.target),
    loss,
  } as const;
  const blocked = fault.provider?.kind === "header" ? blockerOf(site, fault.provider.path) : undefined;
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
  if (!origin && mayArriveWhenBuilt(site, fault.provider)) return undefined;

  const earlier = translation.replay.inclusions.filter(({ time }) => time < timeOf(site.moment));
  if (origin?.kind === "project" && !fault.provider && gainsLibrary(earlier, before!.site)) return undefined;
  const isDoubtful =
    mayComeFromUnseen(fault, earlier, origin, before?.site) ||
    (wanted.kind !== "body" && !use.qualifier && !use.object && use.role !== "macro" && hasUnseenMembers(site));
  if (isDoubtful && !origin) return undefined;
  const isVague =
    use.doubtful === true ||
    !isPlainlyEvaluated(site) ||
    (use.context.generic === true && use.role === "call" && use.argumentCount !== 0);
  if (isVague && !origin && (use.role === "value" || use.role === "macro" || use.context.generic)) return undefined;
  const isProven = !isDoubtful && !isVague && !wanted.mild && translation.proves(visit, use.segment);
  return { ...fault, blocked, severity: isProven ? "error" : "warning" };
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

function blockerOf({ translation, visit, moment }: UseAt, provider: string): NameFault["blocked"] {
  const { project, replay } = translation;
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
