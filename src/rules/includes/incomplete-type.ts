import { groupBy } from "../../base/collections.js";
import type { Project } from "../../delta/project.js";
import type { Draft } from "../../diagnose/diagnostic.js";
import { isForwardDeclared, plainFaults } from "../../diagnose/names/causes.js";
import type { NameFault } from "../../diagnose/names/fault.js";
import { mostSevere } from "../../diagnose/severity.js";
import { includeFix } from "../fixes/includes.js";
import { originsOf, useOf } from "../places.js";
import { defineRule } from "../rule.js";
import { code, failsOrMayFail, onlyWhen, symptomOf } from "../words.js";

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
      yield draftFor(subject.project, group);
  },
});

function draftFor(project: Project, faults: readonly NameFault[]): Draft {
  const fault = mostSevere(faults);
  const { site, wanted, provider, evidence } = fault;
  const { use, translation, visit } = site;
  const how = NEEDS[use.needs ?? (use.role === "delete" ? "delete" : use.role === "call" ? "value" : "member")];
  const outcome = wanted.mild
    ? "Deleting it compiles, and its destructor never runs."
    : `It is needed ${how}, so ${code(translation.unit.path)} ${failsOrMayFail(evidence)} with "${symptomOf(fault)}".`;
  const home = provider?.kind === "standard" ? `<${provider.header}>` : provider?.path;
  const advice = !home
    ? "Its definition is gone."
    : provider?.kind === "definition" && wanted.holder
      ? `Declare the destructor of ${code(wanted.holder.name)} in its class, and define it in ${code(home)}.`
      : provider?.kind === "definition"
        ? `Its body is in ${code(home)}: move that to a header, or hold it by pointer.`
        : `Include ${code(home)}.`;
  const fix = provider && includeFix(project, site, provider);
  return {
    evidence,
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
    seenIn: [site],
    fix: fix && {
      ...fix,
      safe: fix.safe && !(provider.kind === "header" && isPrivate(project, provider.path, visit.path)),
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
