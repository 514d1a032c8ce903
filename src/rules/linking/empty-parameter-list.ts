import { find, uniqueBy } from "../../base/collections.js";
import type { Project, SuspectFile } from "../../delta/index.js";
import { type Diagnostic, editedHeaderInstances, HARMLESS } from "../../diagnose/index.js";
import { nearestDefinitions, symbolOf } from "../../link/index.js";
import { declarationsIn } from "../../sema/index.js";
import { replaceRange, textBetween } from "../fixes/declarations.js";
import { defineRule } from "../rule.js";
import { code } from "../words.js";

const BASE = { "main.c": '#include "battery.h"\n\nint main(void) { return 0; }\n', "battery.h": "#pragma once\n" };

export const emptyParameterList = defineRule({
  id: "empty-parameter-list",
  group: "Linking",
  severity: "notice",
  aliases: ["clang-diagnostic-strict-prototypes"],
  docs: {
    summary: "A header that C sources include declares `f()` for `f(void)`.",
    why: "Before C23, empty parentheses say nothing about the parameters, so the compiler accepts a call with any arguments.",
    fix: "Adds `void`.",
    disableWhen: "You compile as C23 or later with flags that headerbot cannot see.",
    bad: { base: BASE, change: { "battery.h": "#pragma once\n\nint battery_percent();\n" } },
    good: { base: BASE, change: { "battery.h": "#pragma once\n\nint battery_percent(void);\n" } },
  },
  check(context) {
    const diagnostics = [...editedHeaderInstances(context)].flatMap((header) => diagnosticsIn(context.project, header));
    return uniqueBy(diagnostics, ({ path, key }) => `${key} ${path}`);
  },
});

function diagnosticsIn(project: Project, { suspect, unit, instance }: SuspectFile): Diagnostic[] {
  const { command } = unit;
  if (command.language !== "c" || !instance.via || (command.flags.standard ?? 0) > 2017) return [];
  return declarationsIn(unit, instance, { ...suspect, outlineOnly: true }).flatMap((declaration) => {
    const { name, line, emptyList, span, at, defines } = declaration;
    const visible = unit.toVisible(instance, declaration);
    const parentheses = emptyList && span && /^([\w$]+\s*\()\s*\)/.exec(textBetween(visible, at, span.declaratorEnd));
    if (!parentheses) return [];
    const definitions = defines ? [] : nearestDefinitions(project, symbolOf(visible)).definitions;
    // `(void)` would be wrong if the definition has parameters.
    if (definitions.some((other) => other.visible.declaration.parameters?.length)) return [];
    const hasArguments = ([open, first, second]: string[]): boolean =>
      open === "(" && first !== ")" && !(first === "void" && second === ")");
    const isGivenArguments = [...project.files.mentioning(name)].some((path) =>
      find(project.files.mentionsIn(path).tokensAfter(name, 3), hasArguments),
    );
    const edit = replaceRange(
      project.files,
      instance.path,
      at + parentheses[1]!.length,
      at + parentheses[0].length - 1,
      "void",
    );
    return {
      evidence: HARMLESS,
      message: `In C, ${code(`${name}()`)} accepts any arguments. Write ${code(`${name}(void)`)}.`,
      path: instance.path,
      line,
      key: name,
      names: [name],
      fix: { safe: !isGivenArguments, title: `Add ${code("void")}`, edits: [edit] },
    };
  });
}
