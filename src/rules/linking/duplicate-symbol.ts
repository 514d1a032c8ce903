import { uniqueBy } from "../../base/collections.js";
import type { Project } from "../../delta/project.js";
import type { Draft } from "../../diagnose/diagnostic.js";
import { findDuplicateInSource } from "../../diagnose/linking/duplicates.js";
import { suspectSymbols } from "../../diagnose/linking/suspect-symbols.js";
import { type Entity, entityOf } from "../../link/symbols.js";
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
  check(subject) {
    const own = suspectSymbols(subject).filter(
      ({ suspect, sighting }) => suspect.reason !== "deprived" && sighting.declaration.defines && !sighting.visit.via,
    );
    const drafts = own.flatMap(({ sighting }) => draftFor(subject.project, entityOf(sighting)) ?? []);
    return uniqueBy(drafts, ({ key }) => key);
  },
});

function draftFor(project: Project, entity: Entity): Draft | undefined {
  const duplicate = findDuplicateInSource(project, entity);
  if (!duplicate) return undefined;
  const { definitions, program, evidence } = duplicate;
  const [here, there] = definitions;
  return {
    evidence,
    message: `${code(entity.name)} is defined here and in ${code(there.visit.path)}, and both are linked into ${program.target ? code(program.name) : "one program"}, which fails with "multiple definition of ${code(entity.name)}". Remove one, or make it ${code("static")}.`,
    ...placeOf(here),
    key: entity.name,
    names: [here.declaration.name],
    related: [{ ...placeOf(there), message: "The other definition." }],
    seenIn: definitions,
  };
}
