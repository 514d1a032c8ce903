import { uniqueBy } from "../../base/collections.js";
import { entityOf } from "../../link/symbols.js";
import { declarationsIn } from "../../sema/uses.js";
import { editedHeaders } from "../../diagnose/headers.js";
import { nearestDefiners } from "../../diagnose/linking/suspect-symbols.js";
import { replaceRange, textBetween } from "../fixes/declarations.js";
import { defineRule, type Draft, type SuspectReading } from "../rule.js";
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
  check: (subject) => uniqueBy([...editedHeaders(subject)].flatMap(draftsIn), ({ path, key }) => `${key} ${path}`),
});

function draftsIn({ suspect, translation, visit }: SuspectReading): Draft[] {
  const { project, unit } = translation;
  if (unit.language !== "c" || !visit.via || (unit.flags.standard ?? 0) > 2017) return [];
  return declarationsIn(translation, visit, { ...suspect, outlineOnly: true }).flatMap((declaration) => {
    const { name, line, emptyList, span, at, defines } = declaration;
    const sighting = translation.sight(visit, declaration);
    const parentheses = emptyList && span && /^([\w$]+\s*\()\s*\)/.exec(textBetween(sighting, at, span.declaratorEnd));
    if (!parentheses) return [];
    const definitions = defines ? [] : nearestDefiners(entityOf(sighting)).definitions;
    if (definitions.some((other) => other.sighting.declaration.parameters?.length)) return [];
    const call = new RegExp(`\\b${name.replaceAll("$", "\\$")}\\s*\\((?!\\s*(void\\s*)?\\))`);
    const isGivenArguments = [...project.files.mentioning(name)]
      .slice(0, 50)
      .some((path) => call.test(project.files.text(path)));
    const edit = replaceRange(project, visit.path, at + parentheses[1]!.length, at + parentheses[0].length - 1, "void");
    return {
      severity: "notice" as const,
      message: `In C, ${code(`${name}()`)} accepts any arguments. Write ${code(`${name}(void)`)}.`,
      path: visit.path,
      line,
      key: name,
      names: [name],
      fix: { safe: !isGivenArguments, title: `Add ${code("void")}`, edits: [edit] },
    };
  });
}
