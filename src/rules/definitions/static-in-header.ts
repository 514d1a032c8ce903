import { uniqueBy } from "../../base/collections.js";
import type { Project, SuspectFile } from "../../delta/index.js";
import {
  type Diagnostic,
  editedHeaderInstances,
  HAZARD,
  isFragment,
  isRequestedByMacro,
} from "../../diagnose/index.js";
import { declarationsIn, resolveType, siteOf, type VisibleDeclaration } from "../../sema/index.js";
import { type Declaration, endsIn, ofElements, REFERENCES } from "../../syntax/index.js";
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
  repeatsInFile: true,
  check(context) {
    const diagnostics = [...editedHeaderInstances(context)].flatMap((header) => diagnosticsIn(context.project, header));
    return uniqueBy(diagnostics, ({ path, key }) => `${key} ${path}`);
  },
});

function diagnosticsIn(project: Project, file: SuspectFile): Diagnostic[] {
  const { suspect, unit, instance } = file;
  const { files } = unit;
  if (!files.mentionTest("static")(instance.path) && !files.mentionTest("namespace")(instance.path)) return [];
  if (isFragment(file)) return [];
  const { bodies, declarations } = unit.outline(instance);
  const ownerOf = ({ at }: Declaration): Declaration | undefined =>
    declarations[bodies.find(({ start, end }) => start <= at && at < end)?.owner ?? -1];
  const isInternal = (each: Declaration | undefined): boolean =>
    each !== undefined && !each.member && Boolean(each.static ?? each.inUnnamedNamespace) && !each.template;

  return declarationsIn(unit, instance, suspect).flatMap((declaration) => {
    const { kind, defines, local, name, line, hasUnknownMacro, nameFromMacro } = declaration;
    const owner = local ? ownerOf(declaration) : undefined;
    if (kind !== "variable" || !defines || hasUnknownMacro || nameFromMacro || !isInternal(local ? owner : declaration))
      return [];
    const visible = unit.toVisible(instance, declaration);
    if (!isMutable(visible) || isRequestedByMacro(project, file, owner ?? declaration) || isOnlyConstructed(visible))
      return [];
    const what = owner
      ? `is a static local of ${code(owner.name)}, which each source compiles for itself`
      : declaration.static
        ? `is ${code("static")} in a header`
        : "is in a header's unnamed namespace";
    const advice = owner
      ? "Move the function into a source."
      : `Declare it ${code("extern")} here and define it in one source.`;
    const fix = owner ? undefined : moveVariableFix(project, visible);
    return {
      evidence: HAZARD,
      message: `${code(name)} ${what}, so each source gets its own copy and never sees the others' changes. ${advice}`,
      path: instance.path,
      line,
      key: `${declaration.scope} ${name}`,
      names: [name],
      fix: fix && { ...fix, safe: false },
    };
  });
}

function isMutable(visible: VisibleDeclaration): boolean {
  const { type, initialized } = visible.declaration;
  const operations = resolveType(type, siteOf(visible))?.operations ?? type?.operations ?? [];
  // `static const char* name = "x";` and tables of such pointers often omit the second `const`, but are never written.
  const isEffectivelyConst =
    initialized &&
    endsIn(ofElements(operations), "const", "pointer") &&
    (endsIn(operations, "array") || !isReassigned(visible));
  const isReference = REFERENCES.some((each) => endsIn(operations, each));
  return !endsIn(ofElements(operations), "const") && !isReference && !isEffectivelyConst;
}

/** Whether the name is assigned, incremented or decremented anywhere besides its initializer. */
function isReassigned({ unit, declaration: { name } }: VisibleDeclaration): boolean {
  const { files } = unit;
  const operators = [...files.mentioning(name)].flatMap((path) =>
    [...files.mentionsIn(path).tokensAfter(name, 1)].flat(),
  );
  return operators.filter((operator) => /^([-+]?=|\+\+|--)$/.test(operator)).length > 1;
}

/**
 * Whether the variable exists only for the side effects of its initialization, and is never named again:
 *   static Registrar registrar("png");
 */
function isOnlyConstructed(visible: VisibleDeclaration): boolean {
  const { unit, instance, declaration } = visible;
  const { files } = unit;
  const { name, type, span } = declaration;
  const runsCode = span !== undefined && textBetween(visible, span.declaratorEnd, span.end).includes("(");
  if (unit.command.language === "c" || (!runsCode && (type?.builtin || type?.operations.includes("pointer"))))
    return false;
  const mentions = [...files.mentionsIn(instance.path).of(name)];
  return files.mentioning(name).size === 1 && mentions.length === 1;
}
