import { groupBy } from "../../base/collections.js";
import { type Edit, insertLines } from "../../base/edits.js";
import { stem } from "../../base/paths.js";
import type { Project } from "../../delta/index.js";
import { type Diagnostic, mostSevere, type NameFault, unattributedNameFaults } from "../../diagnose/index.js";
import type { VisibleDeclaration } from "../../sema/index.js";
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
    why: "It is defined further down, in another source or no longer at all, and no header declares it. A header that uses what one source keeps to itself counts too. Current compilers reject a call to an undeclared function in C too.",
    fix: "Declares it.",
    disableWhen: "You build old C with a compiler that still allows implicit declarations.",
    bad: { change: { "main.c": `${MAIN}\n${HALVE}` } },
    good: { change: { "main.c": `${HALVE}\n${MAIN}` } },
  },
  faultKind: "failed name lookup",
  *check(context) {
    const faults = unattributedNameFaults(context).filter(
      ({ requirement, provider }) =>
        requirement.kind !== "completeType" && (!provider || provider.kind === "definition"),
    );
    for (const group of groupBy(
      faults,
      ({ requirement, site }) => `${requirement.name} ${site.instance.path}`,
    ).values())
      yield diagnosticFor(context.project, mostSevere(group));
  },
});

function diagnosticFor(project: Project, fault: NameFault): Diagnostic {
  const { site, requirement, provider, evidence } = fault;
  const privateTo = provider?.kind === "definition" && provider.isPrivate ? provider.path : undefined;
  const definition = provider?.kind === "definition" && !privateTo ? provider.visible : undefined;
  const isBelow = definition?.instance.path === site.instance.path;
  const advice = privateTo
    ? "Move it here too, or keep this code in that source"
    : definition
      ? "Declare it before this use"
      : fault.removal
        ? "Bring it back, or remove this use"
        : "Define it, or check its spelling";
  const what = privateTo
    ? `is private to ${code(privateTo)}`
    : !definition
      ? fault.removal
        ? "is no longer declared"
        : "is declared nowhere"
      : isBelow
        ? "is used above its definition"
        : `is defined in ${code(definition.instance.path)}, and no header declares it`;
  const edit = definition && declare(project, fault, definition, isBelow);
  return {
    evidence,
    message: `${code(requirement.name)} ${what}. ${code(site.unit.command.path)} ${failsOrMayFail(evidence)} with "${symptomOf(fault)}".${onlyWhen(site, site.use.segment)} ${advice}.`,
    path: site.instance.path,
    line: site.use.line,
    key: requirement.name,
    names: [site.use.name],
    related: originsOf(fault),
    seenIn: [site],
    // A header that repeats a later prototype, or declares what a library may not export, has more wrong with it.
    fix: edit && {
      safe: !site.instance.via || (isBelow && definition.declaration.defines === true),
      title: `Declare ${code(requirement.name)}`,
      edits: [edit],
    },
  };
}

/**
 * Inserts a prototype into the definition's own header if that is included before the use, and otherwise above the
 * declaration that contains the use. Returns undefined if neither is possible.
 */
function declare(
  project: Project,
  { site }: NameFault,
  definition: VisibleDeclaration,
  isBelow: boolean,
): Edit | undefined {
  const { unit, instance, use } = site;
  const prototype = /^(function|variable)$/.test(definition.declaration.kind) ? prototypeOf(definition) : undefined;
  if (!prototype) return undefined;
  const header = isBelow
    ? undefined
    : unit.trace.instances.find(
        (each) =>
          each.via && stem(each.path) === stem(definition.instance.path) && each.end < instance.sequences[use.segment]!,
      );
  const neighbour =
    header &&
    unit
      .outline(header)
      .declarations.findLast(
        ({ kind, scope }) => (kind === "function" || kind === "variable") && scope === definition.scope,
      );
  if (header && neighbour && project.ownership.isReviewed(header.path))
    return insertLines(header.path, neighbour.lastLine + 1, [prototype]);

  const enclosing = unit
    .outline(instance)
    .declarations.find(
      ({ kind, firstLine, lastLine }) => kind !== "namespace" && firstLine <= use.line && use.line <= lastLine,
    );
  if (
    !enclosing ||
    (enclosing.scope !== definition.scope && enclosing.scope !== "") ||
    enclosing.inUnnamedNamespace !== definition.declaration.inUnnamedNamespace
  )
    return undefined;
  const lines = unit.files.lines(instance.path);
  // Insert above the declaration's comment, so that the two stay together.
  let line = enclosing.firstLine;
  while (/^\s*(\/\/|\/?\*)/.test(lines[line - 2] ?? "")) line--;
  const isInComment = /^\s*\*/.test(lines[line - 1] ?? "");
  return insertLines(instance.path, isInComment ? enclosing.firstLine : line, [
    enclosing.scope === definition.scope ? prototype : inNamespace(definition.scope, prototype),
    "",
  ]);
}
