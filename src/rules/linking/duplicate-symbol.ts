import { uniqueBy } from "../../base/collections.js";
import { compareSymbols, type Entity, entityOf } from "../../link/symbols.js";
import type { Project } from "../../delta/project.js";
import { findDefiners } from "../../link/references.js";
import { NO } from "../../base/truth.js";
import { placeOf } from "../places.js";
import { suspectSymbols } from "../../diagnose/linking/suspect-symbols.js";
import { defineRule, type Draft } from "../rule.js";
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
  const { translation, visit, declaration } = entity.sighting;
  const { path } = translation.unit;
  if (
    !entity.isStrong ||
    !translation.proves(visit, declaration.segment) ||
    project.files.mentioning(declaration.name).size < 2
  )
    return undefined;
  const programs = project.programs.containing(path);
  const mayClash = (other: string): boolean =>
    other !== path && (project.isHeader(other) || programs.some(({ members }) => members.has(other)));
  if (programs.length === 0 || project.graph.includersOf(path).length > 0) return undefined;

  for (const other of findDefiners(project, entity, undefined, mayClash).definitions) {
    const there = other.sighting;
    const source = there.translation.unit.path;
    const isCommon = ({ declaration: each, translation: { unit } }: Entity["sighting"]): boolean =>
      unit.language === "c" && each.kind === "variable" && !each.initialized && unit.flags.common !== NO;
    if (
      source === path ||
      !other.isStrong ||
      compareSymbols(entity, other) !== "same" ||
      isCommon(there) ||
      isCommon(entity.sighting)
    )
      continue;
    const program = there.translation.proves(there.visit, there.declaration.segment)
      ? project.programs.linkingBoth(path, source)
      : undefined;
    // Each has to be compiled for that program as we read it.
    if (
      !program ||
      program.members.get(path)!.unit !== translation.unit ||
      program.members.get(source)!.unit !== there.translation.unit
    )
      continue;
    return {
      severity: "error",
      message: `${code(entity.name)} is defined here and in ${code(there.visit.path)}, and both are linked into ${program.target ? code(program.name) : "one program"}, which fails with "multiple definition of ${code(entity.name)}". Remove one, or make it ${code("static")}.`,
      ...placeOf(entity.sighting),
      key: entity.name,
      names: [declaration.name],
      related: [{ ...placeOf(there), message: "The other definition." }],
      witnesses: [entity.sighting, there],
    };
  }
  return undefined;
}
