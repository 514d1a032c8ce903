// The uses among the suspects that lack a declaration, or get it by luck, each with its cause.
// One cause gives one finding: several rules read this list, and each takes the faults of its own cause.
import { once, take } from "../../base/collections.js";
import {
  type CheckContext,
  findRemovedProvider,
  resolveInBase,
  type Suspect,
  suspectFilesOf,
} from "../../delta/index.js";
import { closureOf } from "../../preprocess/index.js";
import {
  dependsOnIncluder,
  indirectProviderOf,
  isCheckedInVariant,
  isOwnOrigin,
  isTextualHeader,
  relocateUse,
  resolveReference,
  standardNamesOf,
  toOffsetInUnit,
  usesIn,
  type UseSite,
} from "../../sema/index.js";
import { HARMLESS, HAZARD } from "../evidence.js";
import { isCertain, isProven } from "../severity.js";
import { compiles } from "../witnesses.js";
import type { NameFault } from "./fault.js";
import { findProvider } from "./providers.js";
import { examineUndeclared } from "./undeclared.js";

/** How many more units are tried, to see one fail where a header leans on its includers. */
const MAX_MORE_UNITS = 24;

export const nameFaults = once((context: CheckContext): NameFault[] => {
  const faults: NameFault[] = [];
  const settled = new Set<string>();
  for (const { suspect, unit, instance } of suspectFilesOf(context, "edited", "reached", "reordered", "lostNames")) {
    if (unit.trace.unsupportedLanguage || suspect.names?.size === 0) continue;
    const asked = new Set<string>();
    for (const site of usesIn(unit, instance, suspect)) {
      if (suspect.reason === "reordered" && standardNamesOf(site).length === 0) continue;
      const { name, qualifier, role, needs, object, segment } = site.use;
      const question = JSON.stringify([
        name,
        qualifier,
        role,
        needs,
        object,
        site.context.scope,
        site.context.qualifier,
        instance.compiled[segment],
      ]);
      if (
        asked.has(question) ||
        settled.has(instance.path + question) ||
        !isCheckedInVariant(context.project.units, unit, instance, segment)
      )
        continue;
      asked.add(question);
      const fault = examine(context, suspect, site);
      if (!fault || (isOld(suspect) && !isProven(fault.evidence))) continue;
      faults.push(fault);
      if (isProven(fault.evidence)) settled.add(instance.path + question);
    }
  }
  return faults;
});

/** Lines that the change did not touch, and that lost nothing by name, hear only of errors. */
const isOld = ({ reason }: Suspect): boolean => reason === "reached" || reason === "reordered";

function examine(context: CheckContext, suspect: Suspect, site: UseSite): NameFault | undefined {
  const result = resolveReference(site);
  if (result.status === "unknown") return undefined;
  if (result.status === "missing") return examineUndeclared(context, suspect, site, result.requirement);
  const how = indirectProviderOf(site, result);
  if (!how || isOld(suspect)) return undefined;

  const failing = isOwnOrigin(site, result.origin) ? undefined : findFailure(context, suspect, site);
  if (failing) return failing;
  const { requirement, origin } = result;
  // In a template, the arguments' namespaces may answer a bare call.
  const { fromMacro, role, qualifier } = site.use;
  if (
    fromMacro ||
    (site.context.generic && role === "call" && !qualifier) ||
    (how === "includer" && isTextualHeader(site, origin))
  )
    return undefined;
  const before = context.change && resolveInBase(context.change, site);
  const wasDirect = before?.result.status === "found" && !indirectProviderOf(before.site, before.result);
  const removal =
    wasDirect && before.result.status === "found"
      ? findRemovedProvider(context.change!, before.site, before.result.origin, site.unit)
      : undefined;
  if (!removal && (suspect.reason === "lostNames" || (how === "includer" && before && dependsOnIncluder(before.site))))
    return undefined;
  const own = closureOf(site.unit.trace, site.instance.path).inclusions;
  if (
    !removal &&
    own.some(
      ({ resolution }) =>
        resolution.kind === "external" &&
        resolution.supplies !== "exports" &&
        (requirement.standard !== undefined || resolution.supplies !== "system"),
    )
  )
    return undefined;

  const provider =
    origin.kind === "standard" || requirement.kind === "body" || origin.visible?.declaration.kind === "class"
      ? findProvider(context.project, site, requirement)
      : ({
          kind: "header",
          path: origin.instance.path,
          line: origin.line,
          visible: origin.visible,
          conditional: false,
        } as const);
  if (!provider || provider.kind === "definition") return undefined;
  const isHarmless = how === "internals" && origin.kind === "standard" && origin.supply === "always";
  return {
    site,
    requirement,
    how,
    through: origin.kind === "standard" ? origin.header : undefined,
    evidence: isHarmless ? HARMLESS : HAZARD,
    provider,
    removal,
  };
}

function findFailure(context: CheckContext, suspect: Suspect, site: UseSite): NameFault | undefined {
  for (const unit of take(context.project.units.containing(site.instance.path), MAX_MORE_UNITS)) {
    const [instance] = unit.instancesOf(site.instance.path);
    if (unit === site.unit || !instance || !isCertain(compiles({ unit, instance }, site.use.segment))) continue;
    const moved = relocateUse(site, { unit, instance, offsetInUnit: toOffsetInUnit(instance, site.use) });
    if (resolveReference(moved).status !== "missing") continue;
    // Macros may differ here, so the file is read again as this unit reads it.
    const { name, line } = site.use;
    for (const again of usesIn(unit, instance, {
      names: new Set([name]),
      lines: (first, last) => first <= line && line <= last,
    })) {
      const result = resolveReference(again);
      const fault =
        result.status === "missing" ? examineUndeclared(context, suspect, again, result.requirement) : undefined;
      if (fault && isProven(fault.evidence)) return fault;
    }
  }
  return undefined;
}
