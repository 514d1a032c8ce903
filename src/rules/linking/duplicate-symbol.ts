import { uniqueBy } from "../../base/collections.js";
import type { Project } from "../../delta/index.js";
import { type Diagnostic, findDuplicateInSource, suspectSymbols } from "../../diagnose/index.js";
import { type LinkSymbol, symbolOf } from "../../link/index.js";
import { placeOf } from "../places.js";
import { defineRule } from "../rule.js";
import { code } from "../words.js";

const BASE = {
  "home.c": "int cursor = 0;\n",
  "main.c": "int main(void) { return 0; }\n",
};

export const duplicateSymbol = defineRule({
  id: "duplicate-symbol",
  group: "Linking",
  severity: "error",
  docs: {
    summary: "Two sources of one program define the same external name.",
    symptom: "ld: multiple definition of `cursor'",
    why: "The linker takes one definition of each symbol. Weak symbols, sources for different platforms, separate programs and members of a static library that nothing needs do not clash.",
    disableWhen: "You link with a flag that allows it, and headerbot cannot see that flag.",
    bad: { base: BASE, change: { "settings.c": "int cursor = 1;\n" } },
    good: { base: BASE, change: { "settings.c": "static int cursor = 1;\n" } },
  },
  check(context) {
    const own = suspectSymbols(context).filter(
      ({ suspect, visible }) => suspect.reason !== "lostNames" && visible.declaration.defines && !visible.instance.via,
    );
    const diagnostics = own.flatMap(({ visible }) => diagnosticFor(context.project, symbolOf(visible)) ?? []);
    return uniqueBy(diagnostics, ({ key }) => key);
  },
});

function diagnosticFor(project: Project, symbol: LinkSymbol): Diagnostic | undefined {
  const duplicate = findDuplicateInSource(project, symbol);
  if (!duplicate) return undefined;
  const { definitions, program, evidence } = duplicate;
  const [here, there] = definitions;
  return {
    evidence,
    message: `${code(symbol.name)} is defined here and in ${code(there.instance.path)}, and both are linked into ${program.target ? code(program.name) : "one program"}, which fails with "multiple definition of ${code(symbol.name)}". Remove one, or make it ${code("static")}.`,
    ...placeOf(here),
    key: symbol.name,
    names: [here.declaration.name],
    related: [{ ...placeOf(there), message: "The other definition." }],
    seenIn: definitions,
  };
}
