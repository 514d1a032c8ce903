import { uniqueBy } from "../../base/collections.js";
import { covers, type SuspectFile } from "../../delta/index.js";
import { type Diagnostic, editedHeaderInstances, HAZARD, isFragment } from "../../diagnose/index.js";
import { defineRule } from "../rule.js";
import { code } from "../words.js";

export const usingNamespaceInHeader = defineRule({
  id: "using-namespace-in-header",
  group: "Definitions",
  severity: "warning",
  aliases: ["build/namespaces", "google-build-using-namespace", "google-global-names-in-headers"],
  docs: {
    summary: "A header has a using-directive at global or named-namespace scope.",
    symptom: "error: reference to 'byte' is ambiguous",
    why: "Every file that includes the header gets all of that namespace's names, and cannot give them back. Namespaces of literals are fine.",
    disableWhen: "Your headers are private to one program whose sources all want the namespace.",
    bad: {
      change: {
        "recipe.h": "#pragma once\n#include <string>\n\nusing namespace std;\n\nstruct Recipe { string name; };\n",
      },
    },
    good: { change: { "recipe.h": "#pragma once\n#include <string>\n\nstruct Recipe { std::string name; };\n" } },
  },
  check: (context) =>
    uniqueBy([...editedHeaderInstances(context)].flatMap(diagnosticsIn), ({ path, key }) => `${key} ${path}`),
});

function diagnosticsIn(file: SuspectFile): Diagnostic[] {
  const { suspect, unit, instance } = file;
  if (unit.command.language === "c" || !unit.files.mentionTest("using")(instance.path) || isFragment(file)) return [];
  return unit
    .outline(instance)
    .usingDirectives.filter(
      ({ line, path, inUnnamedNamespace, fromMacro, isEnum }) =>
        covers(suspect, line) && !inUnnamedNamespace && !fromMacro && !isEnum && !/literals$/i.test(path.at(-1)!),
    )
    .map(({ line, path, scope }) => ({
      evidence: HAZARD,
      message: `${code(`using namespace ${path.join("::")}`)} in a header opens that namespace ${scope ? `inside ${code(scope)} ` : ""}for every file that includes it, where its names can clash. Qualify the names, or move the directive into the functions or sources that need it.`,
      path: instance.path,
      line,
      key: `${scope} ${path.join("::")}`,
    }));
}
