import { groupBy, uniqueBy } from "../../base/collections.js";
import type { Project, RemovedProvider } from "../../delta/index.js";
import {
  type Diagnostic,
  type Fix,
  type FlippedCondition,
  flippedConditions,
  HAZARD,
  isBrokenIncluder,
  isProven,
  mostSevere,
  mostSevereFirst,
  type NameFault,
  nameFaults,
  type Provider,
} from "../../diagnose/index.js";
import { includeFix } from "../fixes/includes.js";
import { useOf } from "../places.js";
import { missingIncludeFix } from "../fixes/missing-includes.js";
import { defineRule, type RuleContext } from "../rule.js";
import { code, list, onlyWhen, symptomOf } from "../words.js";

const CART = "\nstruct Cart { int size; };\n";
const checkout = (includes: string): string =>
  `${includes}\nint total(Cart cart) { return Price{250}.cents * cart.size; }\n`;
const BASE = {
  "price.h": "#pragma once\n\nstruct Price { int cents; };\n",
  "cart.h": `#pragma once\n#include "price.h"\n${CART}`,
  "checkout.cpp": checkout('#include "cart.h"\n'),
};
const MAX_USES_PER_FILE = 3;

export const brokenIncluder = defineRule({
  id: "broken-includer",
  group: "Impact",
  severity: "error / warning",
  docs: {
    summary: "A header loses an include, a declaration or a macro that another file still relies on.",
    symptom: "error: 'Price' was not declared in this scope",
    why: "The file that breaks is not in the diff, so nobody looks at it. It is a warning when the name may still arrive through a standard or external header, or when an `#if` silently changes its value.",
    fix: "Adds the include to each file that needs it. There is none for a name that is gone.",
    disableWhen: "Never for the errors: each names a source that no longer compiles.",
    bad: { base: BASE, change: { "cart.h": `#pragma once\n${CART}` } },
    good: {
      base: BASE,
      change: {
        "cart.h": `#pragma once\n${CART}`,
        "checkout.cpp": checkout('#include "cart.h"\n#include "price.h"\n'),
      },
    },
  },
  faultKind: "failed name lookup",
  *check(context) {
    const { project } = context;
    const keyOf = ({ removal }: { removal?: RemovedProvider }): string => `${removal!.line} ${removal!.path}`;
    const faults = groupBy(
      nameFaults(context).filter((fault) => isBrokenIncluder(context, fault)),
      keyOf,
    );
    const flips = groupBy(flippedConditions(context), keyOf);
    for (const [key, group] of faults) yield removalDiagnostic(context, group, flips.get(key) ?? []);
    for (const [key, group] of flips) if (!faults.has(key)) yield flipDiagnostic(project, group);
  },
});

/** One diagnostic for all the uses and conditions that one removed line breaks. */
function removalDiagnostic(
  context: RuleContext,
  all: readonly NameFault[],
  flips: readonly FlippedCondition[],
): Diagnostic {
  const worst = mostSevere(all);
  const { project } = context;
  const { site, evidence, requirement } = worst;
  const removal = worst.removal!;
  const mostSevereFaults = all.filter((fault) => mostSevereFirst(fault, worst) === 0);
  const faults = [...mostSevereFaults, ...all.filter((fault) => mostSevereFirst(fault, worst) !== 0)];
  const files = new Set(mostSevereFaults.map((fault) => fault.site.instance.path));
  const names = list(mostSevereFaults.map((fault) => fault.requirement.name));
  const uses = `${list(files)} ${files.size > 1 ? "use" : "uses"} ${names}`;
  const what = removal.include
    ? `${uses} and got ${mostSevereFaults.length > 1 ? "that" : "it"} only through this include of ${code(removal.include)}`
    : `${uses}, which this line ${removal.isScopeChange ? "made known by that name" : requirement.kind === "completeType" ? "defined" : "declared"}`;
  const outcomes = {
    absent: `${code(site.unit.command.path)} ${isProven(evidence) ? "no longer compiles" : "may no longer compile"}: "${symptomOf(worst)}".${onlyWhen(site, site.use.segment)}`,
    includer: "It now compiles only where something else is included first.",
    internals: `It now arrives only through the internals of ${code(`<${worst.through}>`)}.`,
  };

  // If the edited header itself needs every missing provider, restoring its includes fixes the other files too.
  const inEditedHeader = faults.filter(
    (fault) => fault.site.instance.path === context.change!.headPathOf(removal.path),
  );
  const isEnoughToFixHeader =
    inEditedHeader.length > 0 &&
    faults.every((fault) => inEditedHeader.some((each) => providerKey(each.provider) === providerKey(fault.provider)));
  const needs = [...(isEnoughToFixHeader ? inEditedHeader : faults), ...flips];
  const fix = combinedFix(project, needs);
  const related = [
    ...groupBy(
      uniqueBy(faults, ({ site: each }) => `${each.use.line} ${each.instance.path}`),
      (fault) => fault.site.instance.path,
    ).values(),
  ].flatMap((group) => group.slice(0, MAX_USES_PER_FILE));
  return {
    evidence,
    message: `${what}. ${outcomes[worst.arrival]} ${fix ? `${fix.title}.` : "Keep the line, or change those uses."}`,
    ...placeOfRemoval(removal, requirement.name),
    related: [...related.map(useOf), ...flips.map(flipPlace)],
    seenIn: [site],
    fix,
  };
}

/** The diagnostic for a removed line that breaks no use, but changes the value of an `#if`. */
function flipDiagnostic(project: Project, flips: readonly FlippedCondition[]): Diagnostic {
  const [{ removal, macro, file }] = flips as [FlippedCondition];
  const fix = combinedFix(project, flips);
  return {
    evidence: HAZARD,
    message: `${list(flips.map((flip) => flip.file.instance.path))} tests ${code(macro)} in an ${code("#if")}, and got it from this line. The condition silently changes its value. ${fix ? `${fix.title}.` : "Remove the condition too, or keep the line."}`,
    ...placeOfRemoval(removal, macro),
    related: flips.map(flipPlace),
    seenIn: [file],
    fix,
  };
}

const placeOfRemoval = (
  { path, line, include }: RemovedProvider,
  name: string,
): Pick<Diagnostic, "path" | "line" | "side" | "key" | "names" | "isComparedWithBase"> => ({
  path,
  line,
  side: "base",
  key: include ?? name,
  isComparedWithBase: true,
});

const flipPlace = ({ file, line, macro }: FlippedCondition): { path: string; line: number; message: string } => ({
  path: file.instance.path,
  line,
  message: `${code(macro)} is tested here.`,
});

const providerKey = (provider: Provider | undefined): string | undefined =>
  provider?.kind === "library" ? provider.header : provider?.path;

/** One fix that adds the missing include to every file. Returns undefined if any of the files cannot be fixed. */
function combinedFix(project: Project, needs: readonly (NameFault | FlippedCondition)[]): Fix | undefined {
  const pathOf = (need: NameFault | FlippedCondition): string => ("site" in need ? need.site : need.file).instance.path;
  const distinct = uniqueBy(needs, (need) => `${providerKey(need.provider)} ${pathOf(need)}`);
  const fixes = distinct.map((need) => {
    if (!need.provider || !project.ownership.isReviewed(pathOf(need))) return undefined;
    return "site" in need ? missingIncludeFix(project, need) : includeFix(project, need.file, need.provider);
  });
  if (!fixes.every((fix) => fix !== undefined)) return undefined;
  const edits = fixes.flatMap((fix) => fix.edits);
  const titles = new Set(fixes.map(({ title }) => title));
  const title = `${titles.size === 1 ? fixes[0]!.title : "Add the includes"} to ${list(edits.map(({ path }) => path))}`;
  return { safe: fixes.every(({ safe }) => safe), title, edits };
}
