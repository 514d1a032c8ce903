import { groupBy } from "../../base/collections.js";
import { type Edit, insertLines } from "../../base/edits.js";
import { stem } from "../../base/paths.js";
import type { Project } from "../../delta/project.js";
import type { Draft } from "../../diagnose/diagnostic.js";
import { plainFaults } from "../../diagnose/names/causes.js";
import type { NameFault } from "../../diagnose/names/fault.js";
import { mostSevere } from "../../diagnose/severity.js";
import type { Sighting } from "../../sema/translation-unit.js";
import { inNamespace, prototypeOf } from "../fixes/declarations.js";
import { originsOf } from "../places.js";
import { defineRule } from "../rule.js";
import { code, failsOrMayFail, onlyWhen, symptomOf } from "../words.js";

const MAIN = "int main(void) { return halve(1); }\n";
const HALVE = "static int halve(int n) { return n / 2; }\n";

export const undeclaredName = defineRule({
  id: "undeclared-name",
  group: "Linking",
  severity: "error",
  docs: {
    summary: "A source uses a function or variable of the project that nothing has declared by then.",
    symptom: "error: implicit declaration of function 'halve'",
    why: "It is defined further down, in another source or no longer at all, and no header declares it. Current compilers reject a call to an undeclared function in C too.",
    fix: "Declares it.",
    disableWhen: "You build old C with a compiler that still allows implicit declarations.",
    bad: { change: { "main.c": `${MAIN}\n${HALVE}` } },
    good: { change: { "main.c": `${HALVE}\n${MAIN}` } },
  },
  *check(subject) {
    const faults = plainFaults(subject).filter(
      ({ wanted, provider }) => wanted.kind !== "body" && (!provider || provider.kind === "definition"),
    );
    for (const group of groupBy(faults, ({ wanted, site }) => `${wanted.name} ${site.visit.path}`).values())
      yield draftFor(subject.project, mostSevere(group));
  },
});

function draftFor(project: Project, fault: NameFault): Draft {
  const { site, wanted, provider, evidence } = fault;
  const definition = provider?.kind === "definition" ? provider.sighting : undefined;
  const isBelow = definition?.visit.path === site.visit.path;
  const what = !definition
    ? "is no longer declared"
    : isBelow
      ? "is used above its definition"
      : `is defined in ${code(definition.visit.path)}, and no header declares it`;
  const edit = definition && declare(project, fault, definition, isBelow);
  return {
    evidence,
    message: `${code(wanted.name)} ${what}. ${code(site.translation.unit.path)} ${failsOrMayFail(evidence)} with "${symptomOf(fault)}".${onlyWhen(site, site.use.segment)} ${definition ? "Declare it before this use" : "Bring it back, or remove this use"}.`,
    path: site.visit.path,
    line: site.use.line,
    key: wanted.name,
    names: [site.use.name],
    related: originsOf(fault),
    seenIn: [site],
    fix: edit && { safe: true, title: `Declare ${code(wanted.name)}`, edits: [edit] },
  };
}

/** In the header that belongs to the definition, where the file includes that; else above the declaration that uses it. */
function declare(project: Project, { site }: NameFault, definition: Sighting, isBelow: boolean): Edit | undefined {
  const { translation, visit, use } = site;
  const prototype = /^(function|variable)$/.test(definition.declaration.kind) ? prototypeOf(definition) : undefined;
  if (!prototype) return undefined;
  const header = isBelow
    ? undefined
    : translation.replay.visits.find(
        (each) => each.via && stem(each.path) === stem(definition.visit.path) && each.end < visit.times[use.segment]!,
      );
  const neighbour =
    header &&
    translation
      .outline(header)
      .declarations.findLast(
        ({ kind, scope }) => (kind === "function" || kind === "variable") && scope === definition.scope,
      );
  if (header && neighbour && project.ownership.isReviewed(header.path))
    return insertLines(header.path, neighbour.lastLine + 1, [prototype]);

  const holder = translation
    .outline(visit)
    .declarations.find(
      ({ kind, firstLine, lastLine }) => kind !== "namespace" && firstLine <= use.line && use.line <= lastLine,
    );
  if (
    !holder ||
    (holder.scope !== definition.scope && holder.scope !== "") ||
    holder.unnamed !== definition.declaration.unnamed
  )
    return undefined;
  const lines = translation.files.lines(visit.path);
  let line = holder.firstLine;
  while (/^\s*(\/\/|\/?\*)/.test(lines[line - 2] ?? "")) line--;
  const isInComment = /^\s*\*/.test(lines[line - 1] ?? "");
  return insertLines(visit.path, isInComment ? holder.firstLine : line, [
    holder.scope === definition.scope ? prototype : inNamespace(definition.scope, prototype),
    "",
  ]);
}
