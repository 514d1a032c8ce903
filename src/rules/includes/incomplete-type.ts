import { lastName } from "../../syntax/facts.js";
import { find, groupBy } from "../../base/collections.js";
import type { Project } from "../../delta/project.js";
import { type NameFault, plainFaults, symptomOf } from "../../diagnose/names/find-faults.js";
import { originsOf, useOf, worstOf } from "../places.js";
import { includeFix } from "../fixes/includes.js";
import { defineRule, type Draft } from "../rule.js";
import { code, onlyWhen } from "../words.js";

const BASE = {
  "wheel.h": "#pragma once\n\nstruct Wheel { int spokes; };\n",
  "main.cpp": '#include "bicycle.h"\n\nint main() { return sizeof(Bicycle) == 0; }\n',
  "bicycle.h": "#pragma once\n\nstruct Wheel;\nstruct Bicycle { Wheel* front; };\n",
};
const NEEDS = {
  value: "by value",
  base: "as a base",
  sizeof: "in `sizeof`",
  member: "for a member",
  delete: "in `delete`",
};

export const incompleteType = defineRule({
  id: "incomplete-type",
  group: "Includes",
  severity: "error / warning",
  aliases: ["clang-diagnostic-delete-incomplete"],
  docs: {
    summary: "A type that is only forward-declared is used in a way that needs its body.",
    symptom: "error: field 'front' has incomplete type 'Wheel'",
    why: "Holding it by value, deriving from it, `sizeof` and reaching a member all need the definition. `delete` compiles without, and then skips the destructor; through `unique_ptr` it does not compile.",
    fix: "Includes the definition. That is unsafe when its header is private to another part of the project.",
    disableWhen: "Never for the errors. Silence a `delete` whose class has a trivial destructor on its own line.",
    bad: { base: BASE, change: { "bicycle.h": "#pragma once\n\nstruct Wheel;\nstruct Bicycle { Wheel front; };\n" } },
    good: {
      base: BASE,
      change: { "bicycle.h": '#pragma once\n#include "wheel.h"\n\nstruct Bicycle { Wheel front; };\n' },
    },
  },
  *check(subject) {
    const faults = plainFaults(subject).filter(isForwardDeclared);
    for (const group of groupBy(faults, ({ wanted, site }) => `${wanted.name} ${site.visit.path}`).values())
      yield draftFor(group);
  },
});

/** Without a declaration, it is an include that is missing. */
export function isForwardDeclared({ wanted, site, how, provider }: NameFault): boolean {
  if (wanted.kind !== "body" || how !== "absent") return false;
  if (site.use.role !== "tag" || provider?.kind === "definition") return true;
  const earlier = find(
    site.translation.declared(lastName(wanted.name)),
    ({ moment, declaration, visit }) => moment < site.moment && (!declaration.implicit || visit !== site.visit),
  );
  return earlier !== undefined;
}

function draftFor(faults: readonly NameFault[]): Draft {
  const fault = worstOf(faults);
  const { site, wanted, provider, severity } = fault;
  const { use, translation, visit } = site;
  const how = NEEDS[use.needs ?? (use.role === "delete" ? "delete" : use.role === "call" ? "value" : "member")];
  const outcome = wanted.mild
    ? "Deleting it compiles, and its destructor never runs."
    : `It is needed ${how}, so ${code(translation.unit.path)} ${severity === "error" ? "fails" : "may fail"} with "${symptomOf(fault)}".`;
  const home = provider?.kind === "standard" ? `<${provider.header}>` : provider?.path;
  const advice = !home
    ? "Its definition is gone."
    : provider?.kind === "definition" && wanted.holder
      ? `Declare the destructor of ${code(wanted.holder.name)} in its class, and define it in ${code(home)}.`
      : provider?.kind === "definition"
        ? `Its body is in ${code(home)}: move that to a header, or hold it by pointer.`
        : `Include ${code(home)}.`;
  const fix = provider && includeFix(site, provider);
  return {
    severity,
    message: `${code(wanted.name)} is only forward-declared here. ${outcome}${onlyWhen(site, use.segment)} ${advice}`,
    path: visit.path,
    line: use.line,
    key: wanted.name,
    related: [
      ...(wanted.holder ? [{ ...wanted.holder, message: "It is deleted from here." }] : []),
      ...originsOf(fault),
      ...faults
        .filter((other) => other.site.use.line !== use.line)
        .slice(0, 4)
        .map(useOf),
    ],
    witnesses: [site],
    fix: fix && {
      ...fix,
      safe: fix.safe && !(provider.kind === "header" && isPrivate(translation.project, provider.path, visit.path)),
    },
  };
}

function isPrivate({ builds, graph }: Project, header: string, user: string): boolean {
  const targetsOf = (path: string): string[] => builds.targetsOf(path).map(([, { name }]) => name);
  const own = targetsOf(user);
  const theirs = graph.includersOf(header).flatMap(({ path }) => targetsOf(path));
  const isOtherLibrary =
    own.length > 0 &&
    theirs.length > 0 &&
    !theirs.some((name) => own.includes(name)) &&
    !/(^|\/)include\//.test(header);
  return isOtherLibrary || (/priv|internal|impl|_p\./i.test(header) && !/priv|internal|impl|_p\./i.test(user));
}
