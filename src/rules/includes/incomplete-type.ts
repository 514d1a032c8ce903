import { groupBy } from "../../base/collections.js";
import type { Project } from "../../delta/index.js";
import {
  type Diagnostic,
  isForwardDeclared,
  mostSevere,
  type NameFault,
  unattributedNameFaults,
} from "../../diagnose/index.js";
import { originsOf, useOf } from "../places.js";
import { missingIncludeFix } from "../fixes/missing-includes.js";
import { defineRule } from "../rule.js";
import { code, failsOrMayFail, onlyWhen, symptomOf } from "../words.js";

const BASE = {
  "wheel.h": "#pragma once\n\nstruct Wheel { int spokes; };\n",
  "main.cpp": '#include "bicycle.h"\n\nint main() { return sizeof(Bicycle) == 0; }\n',
  "bicycle.h": "#pragma once\n\nstruct Wheel;\nstruct Bicycle { Wheel* front; };\n",
};
const MAX_OTHER_USES = 4;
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
  faultKind: "failed name lookup",
  *check(context) {
    const faults = unattributedNameFaults(context).filter(isForwardDeclared);
    for (const group of groupBy(
      faults,
      ({ requirement, site }) => `${requirement.name} ${site.instance.path}`,
    ).values())
      yield diagnosticFor(context.project, group);
  },
});

function diagnosticFor(project: Project, faults: readonly NameFault[]): Diagnostic {
  const fault = mostSevere(faults);
  const { site, requirement, provider, evidence } = fault;
  const { use, unit, instance } = site;
  const purpose =
    NEEDS[use.needsCompleteType ?? (use.role === "delete" ? "delete" : use.role === "call" ? "value" : "member")];
  const outcome = requirement.onlyForDelete
    ? "Deleting it compiles, and its destructor never runs."
    : `It is needed ${purpose}, so ${code(unit.command.path)} ${failsOrMayFail(evidence)} with "${symptomOf(fault)}".`;
  const declaringFile = provider?.kind === "library" ? `<${provider.header}>` : provider?.path;
  const advice = !declaringFile
    ? "Its definition is gone."
    : provider?.kind === "definition" && requirement.holder
      ? `Declare the destructor of ${code(requirement.holder.name)} in its class, and define it in ${code(declaringFile)}.`
      : provider?.kind === "definition"
        ? `Its body is in ${code(declaringFile)}: move that to a header, or hold it by pointer.`
        : `Include ${code(declaringFile)}.`;
  const fix = missingIncludeFix(project, fault);
  return {
    evidence,
    message: `${code(requirement.name)} is only forward-declared here. ${outcome}${onlyWhen(site, use.segment)} ${advice}`,
    path: instance.path,
    line: use.line,
    key: requirement.name,
    related: [
      ...(requirement.holder ? [{ ...requirement.holder, message: "It is deleted from here." }] : []),
      ...originsOf(fault),
      ...faults
        .filter((other) => other.site.use.line !== use.line)
        .slice(0, MAX_OTHER_USES)
        .map(useOf),
    ],
    seenIn: [site],
    fix: fix && {
      ...fix,
      safe: fix.safe && !(provider?.kind === "header" && isPrivate(project, provider.path, instance.path)),
    },
  };
}

/** Whether the header looks private to another part of the project, going by the targets that use it or by its name. */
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
