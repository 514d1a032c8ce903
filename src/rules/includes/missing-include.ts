import { groupBy } from "../../base/collections.js";
import { basename } from "../../base/paths.js";
import type { Project } from "../../delta/index.js";
import {
  type Diagnostic,
  isForwardDeclared,
  mostSevere,
  type NameFault,
  unattributedNameFaults,
} from "../../diagnose/index.js";
import { spelling } from "../../syntax/index.js";
import { includeFor } from "../fixes/includes.js";
import { originsOf, useOf } from "../places.js";
import { missingIncludeFix } from "../fixes/missing-includes.js";
import { defineRule } from "../rule.js";
import { code, failsOrMayFail, list, onlyWhen, symptomOf } from "../words.js";

const BADGE = "\nstruct Badge {\n  std::string holder;\n  std::uint32_t serial;\n};\n";
const MAX_OTHER_USES = 4;

export const missingInclude = defineRule({
  id: "missing-include",
  group: "Includes",
  severity: "error / warning",
  aliases: ["misc-include-cleaner", "build/include_what_you_use"],
  docs: {
    summary:
      "A file uses a name of the project, the standard library or a framework such as Qt, and does not reach a header that declares it.",
    symptom: "error: 'uint32_t' in namespace 'std' does not name a type",
    why: "It is an error when a source fails for it. It is a warning when the file builds by luck: because its includers include the header first, or because another standard header happens to bring the name. Where no library could drop it, as with `std::string` through `<iostream>`, it is a notice. A name that arrives through the file's own project includes is fine.",
    fix: "Adds the include.",
    disableWhen: "Your headers are not meant to stand alone.",
    bad: { change: { "badge.h": `#pragma once\n#include <string>\n${BADGE}` } },
    good: { change: { "badge.h": `#pragma once\n#include <cstdint>\n#include <string>\n${BADGE}` } },
  },
  faultKind: "failed name lookup",
  *check(context) {
    const faults = unattributedNameFaults(context).filter(
      (fault) => fault.provider && fault.provider.kind !== "definition" && !isForwardDeclared(fault),
    );
    for (const group of groupBy(faults, (fault) => `${headerOf(fault)} ${fault.site.instance.path}`).values())
      yield diagnosticFor(context.project, group);
  },
});

const headerOf = ({ provider }: NameFault): string =>
  provider!.kind === "library" ? provider!.header : basename(provider!.path);

function diagnosticFor(project: Project, faults: readonly NameFault[]): Diagnostic {
  const fault = mostSevere(faults);
  const { site, provider, evidence } = fault;
  const names = new Set([fault, ...faults].map(({ requirement }) => requirement.name));
  const include = includeFor(project, site, provider!);
  const header = code(include ? spelling(include) : headerOf(fault));
  const opening = `${list(names)} ${names.size > 1 ? "are" : "is"} declared in ${header}`;
  const outcomes = {
    absent: `, which this file does not reach. ${code(site.unit.command.path)} ${failsOrMayFail(evidence)} with "${symptomOf(fault)}".${onlyWhen(site, site.use.segment)}`,
    includer: ", which this header does not include. It compiles only where something else includes that first.",
    internals: `, and ${names.size > 1 ? "arrive" : "arrives"} here only through the internals of ${code(`<${fault.through}>`)}.${evidence.kind === "harmless" ? "" : " Another version of the library may drop it."}`,
  };
  const others = faults.filter((other) => other.site.use.line !== site.use.line).slice(0, MAX_OTHER_USES);
  return {
    evidence,
    message: `${opening}${outcomes[fault.arrival]} ${include ? `Add ${code(`#include ${spelling(include)}`)}.` : "Including it here would close a loop, so move the declaration to a header of its own."}`,
    path: site.instance.path,
    line: site.use.line,
    key: headerOf(fault),
    // A removal shows that the base had the name, so the base need not be checked.
    isComparedWithBase: fault.removal && true,
    related: [...originsOf(fault), ...others.map(useOf)],
    seenIn: [site],
    fix: missingIncludeFix(project, fault),
  };
}
