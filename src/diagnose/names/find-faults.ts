// The uses among the suspects that lack a declaration, or get it by luck, each with its cause.
// One cause gives one finding: several rules read this list, and each takes the faults of its own cause.
import { once, take } from "../../base/collections.js";
import { findLoss, judgeBefore } from "../../delta/removed-providers.js";
import { type CheckScope, readingsOf, type Suspect } from "../../delta/suspect.js";
import { closureOf } from "../../preprocess/include-closure.js";
import { speaksFor } from "../../sema/inactive-branches.js";
import { leans, luckOf, mayLean } from "../../sema/indirect-providers.js";
import { isOwnOrigin, judge, standardNamesOf, transplant } from "../../sema/resolve-reference.js";
import { momentOf } from "../../sema/translation-unit.js";
import { type UseAt, usesIn } from "../../sema/uses.js";
import { HARMLESS, HAZARD } from "../evidence.js";
import { isCertain, isProven } from "../severity.js";
import { compiles } from "../witnesses.js";
import type { NameFault } from "./fault.js";
import { findProvider } from "./providers.js";
import { examineAbsence } from "./undeclared.js";

/** How many more units are tried, to see one fail where a header leans on its includers. */
const MAX_MORE_UNITS = 24;

export const nameFaults = once((checked: CheckScope): NameFault[] => {
  const faults: NameFault[] = [];
  const settled = new Set<string>();
  for (const { suspect, translation, visit } of readingsOf(checked, "edited", "reached", "reordered", "deprived")) {
    if (translation.replay.foreign || suspect.names?.size === 0) continue;
    const asked = new Set<string>();
    for (const site of usesIn(translation, visit, suspect)) {
      if (suspect.reason === "reordered" && standardNamesOf(site).length === 0) continue;
      const { name, qualifier, role, needs, object, context, segment } = site.use;
      const question = JSON.stringify([
        name,
        qualifier,
        role,
        needs,
        object,
        context.scope,
        context.qualifier,
        visit.states[segment],
      ]);
      if (
        asked.has(question) ||
        settled.has(visit.path + question) ||
        !speaksFor(checked.project.translations, translation, visit, segment)
      )
        continue;
      asked.add(question);
      const fault = examine(checked, suspect, site);
      if (!fault || (isOld(suspect) && !isProven(fault.evidence))) continue;
      faults.push(fault);
      if (isProven(fault.evidence)) settled.add(visit.path + question);
    }
  }
  return faults;
});

/** Lines that the change did not touch, and that lost nothing by name, hear only of errors. */
const isOld = ({ reason }: Suspect): boolean => reason === "reached" || reason === "reordered";

function examine(checked: CheckScope, suspect: Suspect, site: UseAt): NameFault | undefined {
  const verdict = judge(site);
  if (verdict.status === "unknown") return undefined;
  if (verdict.status === "unmet") return examineAbsence(checked, suspect, site, verdict.wanted);
  const how = luckOf(site, verdict);
  if (!how || isOld(suspect)) return undefined;

  const failing = isOwnOrigin(site, verdict.origin) ? undefined : findFailure(checked, suspect, site);
  if (failing) return failing;
  const { wanted, origin } = verdict;
  // In a template, the arguments' namespaces may answer a bare call.
  const { fromMacro, role, qualifier, context } = site.use;
  if (fromMacro || (context.generic && role === "call" && !qualifier) || (how === "includer" && mayLean(site, origin)))
    return undefined;
  const before = checked.change && judgeBefore(checked.change, site);
  const wasSound = before?.verdict.status === "met" && !luckOf(before.site, before.verdict);
  const loss =
    wasSound && before.verdict.status === "met"
      ? findLoss(checked.change!, before.site, before.verdict.origin, site.translation)
      : undefined;
  if (!loss && (suspect.reason === "deprived" || (how === "includer" && before && leans(before.site))))
    return undefined;
  const own = closureOf(site.translation.replay, site.visit.path).inclusions;
  if (
    !loss &&
    own.some(
      ({ resolution }) =>
        resolution.kind === "unseen" &&
        resolution.supplies !== "exports" &&
        (wanted.standard !== undefined || resolution.supplies !== "system"),
    )
  )
    return undefined;

  const provider =
    origin.kind === "standard" || wanted.kind === "body" || origin.sighting?.declaration.kind === "class"
      ? findProvider(checked.project, site, wanted)
      : ({
          kind: "header",
          path: origin.visit.path,
          line: origin.line,
          sighting: origin.sighting,
          conditional: false,
        } as const);
  if (!provider || provider.kind === "definition") return undefined;
  const isHarmless = how === "internals" && origin.kind === "standard" && origin.supply === "always";
  return {
    site,
    wanted,
    how,
    through: origin.kind === "standard" ? origin.header : undefined,
    evidence: isHarmless ? HARMLESS : HAZARD,
    provider,
    loss,
  };
}

function findFailure(checked: CheckScope, suspect: Suspect, site: UseAt): NameFault | undefined {
  for (const translation of take(checked.project.translations.containing(site.visit.path), MAX_MORE_UNITS)) {
    const [visit] = translation.visitsOf(site.visit.path);
    if (translation === site.translation || !visit || !isCertain(compiles({ translation, visit }, site.use.segment)))
      continue;
    const moved = transplant(site, { translation, visit, moment: momentOf(visit, site.use) });
    if (judge(moved).status !== "unmet") continue;
    // Macros may differ here, so the file is read again as this unit reads it.
    const { name, line } = site.use;
    for (const again of usesIn(translation, visit, {
      names: new Set([name]),
      lines: (first, last) => first <= line && line <= last,
    })) {
      const verdict = judge(again);
      const fault = verdict.status === "unmet" ? examineAbsence(checked, suspect, again, verdict.wanted) : undefined;
      if (fault && isProven(fault.evidence)) return fault;
    }
  }
  return undefined;
}
