import { uniqueBy } from "../../base/collections.js";
import type { Project } from "../../delta/project.js";
import type { SuspectReading } from "../../delta/suspect.js";
import type { Draft } from "../../diagnose/diagnostic.js";
import { HAZARD } from "../../diagnose/evidence.js";
import { editedHeaders, isFragment, isOptIn } from "../../diagnose/headers.js";
import { resolveType } from "../../sema/lookup.js";
import { type Sighting, siteOf } from "../../sema/translation-unit.js";
import { declarationsIn } from "../../sema/uses.js";
import { endsIn, ofElements, REFERENCES } from "../../syntax/declarator-operations.js";
import type { Declaration } from "../../syntax/facts.js";
import { moveVariableFix, textBetween } from "../fixes/declarations.js";
import { defineRule } from "../rule.js";
import { code } from "../words.js";

const MAIN = '#include "volume.h"\n\nint main(void) { return volume_step - 1; }\n';

export const staticInHeader = defineRule({
  id: "static-in-header",
  group: "Definitions",
  severity: "warning",
  aliases: [
    "cert-dcl59-cpp",
    "google-build-namespaces",
    "misc-anonymous-namespace-in-header",
    "build/namespaces_headers",
  ],
  docs: {
    summary: "A header holds mutable state that is `static` or in an unnamed namespace.",
    why: "Each source silently gets its own copy, so what one source sets, another never sees. The static locals of a `static` function are copied in the same way.",
    fix: "Declares it `extern` and defines it in the matching source. This changes behaviour, so it is unsafe.",
    disableWhen: "You want one copy for each source.",
    bad: { change: { "volume.h": "#pragma once\n\nstatic int volume_step = 1;\n", "main.c": MAIN } },
    good: { change: { "volume.h": "#pragma once\n\nstatic const int volume_step = 1;\n", "main.c": MAIN } },
  },
  check(subject) {
    const drafts = [...editedHeaders(subject)].flatMap((header) => draftsIn(subject.project, header));
    return uniqueBy(drafts, ({ path, key }) => `${key} ${path}`);
  },
});

function draftsIn(project: Project, reading: SuspectReading): Draft[] {
  const { suspect, translation, visit } = reading;
  const { files } = translation;
  if (!files.mentionTest("static")(visit.path) && !files.mentionTest("namespace")(visit.path)) return [];
  if (isFragment(reading)) return [];
  const { bodies, declarations } = translation.outline(visit);
  const ownerOf = ({ at }: Declaration): Declaration | undefined =>
    declarations[bodies.find(({ start, end }) => start <= at && at < end)?.owner ?? -1];
  const isInternal = (each: Declaration | undefined): boolean =>
    each !== undefined && !each.member && Boolean(each.static ?? each.unnamed) && !each.template;

  return declarationsIn(translation, visit, suspect).flatMap((declaration) => {
    const { kind, defines, local, name, line, obscured, expanded } = declaration;
    const owner = local ? ownerOf(declaration) : undefined;
    if (kind !== "variable" || !defines || obscured || expanded || !isInternal(local ? owner : declaration)) return [];
    const sighting = translation.sight(visit, declaration);
    if (!isMutable(sighting) || isOptIn(project, reading, owner ?? declaration) || isOnlyConstructed(sighting))
      return [];
    const what = owner
      ? `is a static local of ${code(owner.name)}, which each source compiles for itself`
      : declaration.static
        ? `is ${code("static")} in a header`
        : "is in a header's unnamed namespace";
    const advice = owner
      ? "Move the function into a source."
      : `Declare it ${code("extern")} here and define it in one source.`;
    const fix = owner ? undefined : moveVariableFix(project, sighting);
    return {
      evidence: HAZARD,
      message: `${code(name)} ${what}, so each source gets its own copy and never sees the others' changes. ${advice}`,
      path: visit.path,
      line,
      key: `${declaration.scope} ${name}`,
      names: [name],
      fix: fix && { ...fix, safe: false },
    };
  });
}

function isMutable(sighting: Sighting): boolean {
  const { type, initialized } = sighting.declaration;
  const layers = resolveType(type, siteOf(sighting))?.layers ?? type?.layers ?? [];
  // A pointer to constants, or a table of them, often lacks a second `const` and is never written.
  const lacksConst =
    initialized &&
    endsIn(ofElements(layers), "const", "pointer") &&
    (endsIn(layers, "array") || !isReassigned(sighting));
  const isReference = REFERENCES.some((each) => endsIn(layers, each));
  return !endsIn(ofElements(layers), "const") && !isReference && !lacksConst;
}

function isReassigned({ translation, declaration: { name } }: Sighting): boolean {
  const { files } = translation;
  const operators = [...files.mentioning(name)].flatMap((path) => [...files.search(path).tokensAfter(name, 1)].flat());
  return operators.filter((operator) => /^([-+]?=|\+\+|--)$/.test(operator)).length > 1;
}

/** Nothing names it again, and making it runs code. */
function isOnlyConstructed(sighting: Sighting): boolean {
  const { translation, visit, declaration } = sighting;
  const { files } = translation;
  const { name, type, span } = declaration;
  const runsCode = span !== undefined && textBetween(sighting, span.declaratorEnd, span.end).includes("(");
  if (translation.unit.language === "c" || (!runsCode && (type?.builtin || type?.layers.includes("pointer"))))
    return false;
  const mentions = [...files.search(visit.path).of(name)];
  return files.mentioning(name).size === 1 && mentions.length === 1;
}
