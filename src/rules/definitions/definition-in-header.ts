import { uniqueBy } from "../../base/collections.js";
import { isSourceName } from "../../base/file-kinds.js";
import { YES } from "../../base/truth.js";
import type { Project } from "../../delta/project.js";
import { readingsOf } from "../../delta/suspect.js";
import type { Draft } from "../../diagnose/diagnostic.js";
import { HAZARD } from "../../diagnose/evidence.js";
import type { Fix } from "../../diagnose/finding.js";
import { isFragment, isOptIn } from "../../diagnose/headers.js";
import { findDuplicateFromHeader } from "../../diagnose/linking/duplicates.js";
import { type Entity, entityOf, isSymbol } from "../../link/symbols.js";
import { chainTo, lineOf } from "../../preprocess/file-instance.js";
import type { Sighting } from "../../sema/translation-unit.js";
import { declarationsIn } from "../../sema/uses.js";
import { branchesAround } from "../../syntax/directives.js";
import type { Declaration } from "../../syntax/facts.js";
import { moveVariableFix, setSpecifiers } from "../fixes/declarations.js";
import { defineRule } from "../rule.js";
import { code, onlyWhen } from "../words.js";

const BASE = {
  "area.h": "#pragma once\n\nint unit();\n",
  "area.cpp": '#include "area.h"\n\nint unit() { return 1; }\n',
  "main.cpp": '#include "area.h"\n\nint main() { return unit() - 1; }\n',
};

export const definitionInHeader = defineRule({
  id: "definition-in-header",
  group: "Definitions",
  severity: "error / warning",
  aliases: ["misc-definitions-in-headers"],
  docs: {
    summary: "A header defines a function or variable that has external linkage and is not `inline`.",
    symptom: "ld: multiple definition of `area(int, int)'",
    why: "Every source that includes the header gives the linker its own copy of the symbol, and the linker takes only one.",
    fix: "Marks a function `inline` (`static inline` in C). Leaves `extern` for a variable, and moves its definition to the matching source.",
    disableWhen: "Each of your programs is one source.",
    bad: {
      base: BASE,
      change: { "area.h": "#pragma once\n\nint unit();\nint area(int w, int h) { return w * h; }\n" },
    },
    good: {
      base: BASE,
      change: { "area.h": "#pragma once\n\nint unit();\ninline int area(int w, int h) { return w * h; }\n" },
    },
  },
  *check(subject) {
    const { project } = subject;
    const found: Entity[] = [];
    for (const { suspect, translation, visit } of readingsOf(subject, "edited", "reached", "deprived")) {
      if (isSourceName(visit.path) || translation.surroundings(visit).nested) continue;
      for (const declaration of declarationsIn(translation, visit, { ...suspect, outlineOnly: true })) {
        if (!mayBeStrong(declaration, translation.unit.language === "c")) continue;
        const sighting = translation.sight(visit, declaration);
        if (isSymbol(sighting) && entityOf(sighting).isStrong) found.push(entityOf(sighting));
      }
    }
    for (const entity of uniqueBy(
      found,
      ({ sighting }) => `${sighting.declaration.at} ${sighting.declaration.name} ${sighting.visit.path}`,
    )) {
      const draft = draftFor(project, entity);
      if (draft) yield draft;
    }
  },
});

const mayBeStrong = (
  { defines, inline, template, member, unnamed, static: isStatic }: Declaration,
  isC: boolean,
): boolean => defines === true && (!inline || isC) && template !== "generic" && !member && !unnamed && !isStatic;

function draftFor(project: Project, entity: Entity): Draft | undefined {
  const { sighting, name, isFunction } = entity;
  const { visit, declaration } = sighting;
  const duplicate = findDuplicateFromHeader(project, sighting);
  const pair = duplicate?.definitions;
  if (
    !pair &&
    ((declaration.inline && !declaration.extern) ||
      isOptIn(project, sighting, declaration) ||
      isFragment(sighting) ||
      declaration.expanded)
  )
    return undefined;

  const fix = isFunction ? inlineFix(project, entity) : moveVariableFix(project, sighting);
  const isC = sighting.translation.unit.language === "c";
  const what = `${code(name)} is defined in this header${isFunction ? ` without ${code(isC ? "static inline" : "inline")}` : ""}`;
  const symptom = `"multiple definition of ${code(name)}"`;
  const outcome = pair
    ? `${code(pair[0].translation.unit.path)} and ${code(pair[1].translation.unit.path)} both include it, so linking fails with ${symptom}.`
    : `Linking fails with ${symptom} once two sources of one program include it.${onlyWhen(sighting, declaration.segment)}`;
  const advice = !isFunction
    ? `Declare it ${code("extern")} here and define it in one source.`
    : mayBeInline(entity)
      ? `Mark it ${code(isC ? "static inline" : "inline")} or move its body into a source.`
      : "Move it into a source.";
  return {
    evidence: duplicate?.evidence ?? HAZARD,
    message: `${what}. ${outcome} ${advice}`,
    path: visit.path,
    line: declaration.line,
    key: `${name}${declaration.specializes ?? ""} ${declaration.parameters?.length ?? ""} ${sighting.truth === YES && !sighting.translation.unit.assumed ? "" : onlyWhen(sighting, declaration.segment)}`,
    names: [declaration.name],
    related: pair
      ?.flatMap((witness) => chainTo(witness.visit).slice(0, 1))
      .map((inclusion) => ({
        path: inclusion.from.path,
        line: lineOf(inclusion),
        message: "This source gets a definition.",
      })),
    seenIn: pair ?? [sighting],
    fix,
  };
}

const mayBeInline = ({ name, sighting }: Entity): boolean => name !== "main" && !sighting.declaration.kernel;

function inlineFix(project: Project, entity: Entity): Fix | undefined {
  const { sighting } = entity;
  const { span, name } = sighting.declaration;
  if (!span || !mayBeInline(entity)) return undefined;
  const units = project.commands.reaching(sighting.visit.path);
  const isC = sighting.translation.unit.language === "c" || units.some(({ language }) => language === "c");
  const specifiers = isC ? "static inline" : "inline";
  const prototypes = isC
    ? entity.declarations.filter(
        (other) => other !== sighting && !other.declaration.defines && other.moment < sighting.moment,
      )
    : [];
  if (prototypes.some(({ visit, declaration }) => visit.path !== sighting.visit.path || !declaration.span?.alone))
    return undefined;
  // A source that calls it without including the header would lose the symbol.
  const includers = project.graph.reaching([sighting.visit.path]);
  // Where the body is off, a prototype would be left with no symbol behind it.
  const armsOf = ({ visit, declaration }: Sighting): string => branchesAround(visit.scan, declaration.segment).join();
  const isWhole = entity.declarations.every(
    (each) => each.visit !== sighting.visit || armsOf(each) === armsOf(sighting),
  );
  const isReachedByAll = entity.isMember || [...project.files.mentioning(name)].every((path) => includers.has(path));
  const edits = [sighting, ...prototypes].map((each) => setSpecifiers(each, each.declaration.span!, specifiers));
  return { safe: isWhole && isReachedByAll, title: `Mark ${code(entity.name)} ${code(specifiers)}`, edits };
}
