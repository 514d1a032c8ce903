// Finds the uses among the suspects that lack a declaration or get it only indirectly, each with its cause. Several
// rules read this list and each takes the faults of its own cause, so that one cause gives one finding.
import { BoundedSearch } from "../../base/bounded-search.js";
import { YES } from "../../base/truth.js";
import { groupBy, memoize, sortedBy } from "../../base/collections.js";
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
  mayRelyOnIncluder,
  type Origin,
  relocateUse,
  resolveReference,
  standardNamesOf,
  toOffsetInUnit,
  usesIn,
  type UseSite,
} from "../../sema/index.js";
import { HARMLESS, HAZARD } from "../evidence.js";
import { isCertain, isProven } from "../severity.js";
import { compileWitness } from "../witnesses.js";
import { externalSupplyOf } from "./external-supply.js";
import type { NameFault } from "./fault.js";
import { findProvider } from "./providers.js";
import { examineUndeclared } from "./undeclared.js";

/** How many translation units are searched for one that fails, when a header depends on its includer. */
const MAX_MORE_UNITS = 60;

export const nameFaults = memoize((context: CheckContext): NameFault[] => {
  const faults: NameFault[] = [];
  const proven = new Set<string>();
  for (const { suspect, unit, instance } of suspectFilesOf(context, "edited", "recompiled", "reordered", "lostNames")) {
    if (unit.trace.hasUnreadableFile || suspect.names?.size === 0) continue;
    const examined = new Set<string>();
    for (const site of usesIn(unit, instance, suspect)) {
      if (suspect.reason === "reordered" && standardNamesOf(site).length === 0) continue;
      const { name, qualifier, role, needsCompleteType, object, segment } = site.use;
      // Uses that agree in all of these resolve alike, so only the first of them is examined.
      const lookupKey = JSON.stringify([
        name,
        qualifier,
        role,
        needsCompleteType,
        object,
        site.context.scope,
        site.context.qualifier,
        instance.compiled[segment],
      ]);
      if (
        examined.has(lookupKey) ||
        proven.has(instance.path + lookupKey) ||
        !isCheckedInVariant(context.project.units, unit, instance, segment)
      )
        continue;
      examined.add(lookupKey);
      const fault = examine(context, suspect, site);
      if (!fault || (isUnchanged(suspect) && !isProven(fault.evidence))) continue;
      faults.push(fault);
      if (isProven(fault.evidence)) proven.add(instance.path + lookupKey);
    }
  }
  return withoutFollowOnFaults(faults);
});

/**
 * Keeps one fault for a name such as `a::B::f`, whose parts all fail together. That is the part which a header could
 * provide: `a::B`, and neither the namespace nor the member.
 */
function withoutFollowOnFaults(faults: readonly NameFault[]): NameFault[] {
  const byFile = groupBy(faults, ({ site }) => site.instance);
  const isPartOf = (a: NameFault, b: NameFault): boolean => b.requirement.name.startsWith(`${a.requirement.name}::`);
  return faults.filter(
    (fault) =>
      fault.provider !== undefined ||
      !byFile
        .get(fault.site.instance)!
        .some((other) => other.provider !== undefined && (isPartOf(fault, other) || isPartOf(other, fault))),
  );
}

/** Whether the suspect's lines are unchanged and lost no particular name. Only errors are reported for such lines. */
const isUnchanged = ({ reason }: Suspect): boolean => reason === "recompiled" || reason === "reordered";

/** Returns the fault in one use, or undefined if the use is fine or too little is known about it. */
function examine(context: CheckContext, suspect: Suspect, site: UseSite): NameFault | undefined {
  const result = resolveReference(site);
  if (result.status === "unknown") return undefined;
  if (result.status === "missing") return examineUndeclared(context, suspect, site, result.requirement);
  const arrival = indirectProviderOf(site, result);
  if (!arrival || isUnchanged(suspect)) return undefined;

  const failing = isOwnOrigin(site, result.origin)
    ? undefined
    : findFailureInOtherUnit(context, suspect, site, result.origin);
  if (failing) return failing;
  const { requirement, origin } = result;
  // In a template, argument-dependent lookup may resolve an unqualified call at instantiation.
  const { fromMacro, role, qualifier } = site.use;
  if (
    fromMacro ||
    (site.context.generic && role === "call" && !qualifier) ||
    (arrival === "includer" && mayRelyOnIncluder(site, origin))
  )
    return undefined;
  const inBase = context.change && resolveInBase(context.change, site);
  const wasDirect = inBase?.result.status === "found" && !indirectProviderOf(inBase.site, inBase.result);
  const removal =
    wasDirect && inBase.result.status === "found"
      ? findRemovedProvider(context.change!, inBase.site, inBase.result.origin, site.unit)
      : undefined;
  if (
    !removal &&
    (suspect.reason === "lostNames" || (arrival === "includer" && inBase && dependsOnIncluder(inBase.site)))
  )
    return undefined;
  const provider =
    origin.kind === "library" || requirement.kind === "completeType" || origin.visible?.declaration.kind === "class"
      ? findProvider(context.project, site, requirement)
      : ({
          kind: "header",
          path: origin.instance.path,
          line: origin.line,
          visible: origin.visible,
          conditional: false,
        } as const);
  if (!provider || provider.kind === "definition") return undefined;
  // An external header that the file itself includes may declare the name too.
  const { inclusions } = closureOf(site.unit.trace, site.instance.path);
  const hasExternalHeader = inclusions.some(({ resolution }) => resolution.kind === "external");
  if (!removal && hasExternalHeader) {
    const supply = externalSupplyOf(context.project, context.change, { site, requirement, provider, inclusions });
    if (supply === "likely" || supply === "yes") return undefined;
  }
  const isHarmless = arrival === "internals" && origin.kind === "library" && origin.supply === "always";
  return {
    site,
    requirement,
    arrival,
    through: origin.kind === "library" ? origin.header : undefined,
    evidence: isHarmless ? HARMLESS : HAZARD,
    provider,
    removal,
  };
}

/** Finds another translation unit in which the same use surely fails to compile, or returns undefined. */
function findFailureInOtherUnit(
  context: CheckContext,
  suspect: Suspect,
  site: UseSite,
  origin: Origin,
): NameFault | undefined {
  const { commands, graph, units, skipped } = context.project;
  const { path } = site.instance;
  // A source that does not include the provider at all is the likeliest to fail.
  const reachesProvider = origin.kind === "project" ? graph.leadsTo([origin.instance.path]) : () => false;
  const built = commands.reaching(path).filter((command) => command.built === YES && command !== site.unit.command);
  const search = new BoundedSearch(
    sortedBy(built, (command) => Number(reachesProvider(command.path))),
    {
      limit: MAX_MORE_UNITS,
      candidates: "sources that may include it without what it needs",
      path,
      skipped,
    },
  );
  for (const command of search) {
    const unit = units.get(command);
    const [instance] = unit.instancesOf(path);
    if (!instance || !isCertain(compileWitness({ unit, instance }, site.use.segment))) continue;
    const moved = relocateUse(site, { unit, instance, offsetInUnit: toOffsetInUnit(instance, site.use) });
    if (resolveReference(moved).status !== "missing") continue;
    // Macros may differ in this translation unit, so the use is parsed again here.
    const { name, line } = site.use;
    for (const reparsed of usesIn(unit, instance, {
      names: new Set([name]),
      lines: (first, last) => first <= line && line <= last,
    })) {
      const result = resolveReference(reparsed);
      const fault =
        result.status === "missing" ? examineUndeclared(context, suspect, reparsed, result.requirement) : undefined;
      if (fault && isProven(fault.evidence)) return fault;
    }
  }
  return undefined;
}
