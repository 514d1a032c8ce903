import { uniqueBy } from "../../base/collections.js";
import { isTest } from "../../base/file-kinds.js";
import { stem } from "../../base/paths.js";
import { YES } from "../../base/truth.js";
import type { Draft } from "../../diagnose/diagnostic.js";
import { HAZARD } from "../../diagnose/evidence.js";
import { linkFaults } from "../../diagnose/linking/find-faults.js";
import {
  isDeclaredInHeader,
  mayBeLinked,
  suspectSymbols,
  unreachedDeclarations,
} from "../../diagnose/linking/suspect-symbols.js";
import { mismatches } from "../../diagnose/mismatches.js";
import { nameFaults } from "../../diagnose/names/find-faults.js";
import { isProven } from "../../diagnose/severity.js";
import { declares } from "../../link/references.js";
import { entityOf } from "../../link/symbols.js";
import { compareParameters, compareValueTypes } from "../../sema/compare-types.js";
import { otherPlatformOf } from "../../toolchain/platform-names.js";
import { includeFix } from "../fixes/includes.js";
import { placeOf } from "../places.js";
import { defineRule } from "../rule.js";
import { code } from "../words.js";

const BASE = { "leap.h": "#pragma once\n\nint is_leap(int year);\n" };
const DEFINITION = "int is_leap(int year) { return year % 4 == 0; }\n";

export const ownHeader = defineRule({
  id: "own-header",
  group: "Linking",
  severity: "warning",
  aliases: ["build/include", "clang-diagnostic-missing-prototypes"],
  docs: {
    summary: "A source defines what a header of the project declares, and does not include that header.",
    why: "No compiler compares the two, so when one of them changes the callers pass the wrong arguments, or fail to link.",
    fix: "Adds the include.",
    disableWhen: "A source stands in for the real one and must not see its header.",
    bad: { base: BASE, change: { "leap.c": DEFINITION } },
    good: { base: BASE, change: { "leap.c": `#include "leap.h"\n\n${DEFINITION}` } },
  },
  check(subject) {
    const { project } = subject;
    const drafts: Draft[] = [];
    for (const { sighting } of suspectSymbols(subject)) {
      const { translation, visit, declaration } = sighting;
      if (
        visit.via ||
        !declaration.defines ||
        declaration.qualifier ||
        declaration.name === "main" ||
        sighting.truth !== YES ||
        project.commands.isHeader(visit.path) ||
        isTest(visit.path)
      )
        continue;
      const entity = entityOf(sighting);
      if (
        !entity.isStrong ||
        isDeclaredInHeader(entity) ||
        translation.replay.inclusions.some(
          ({ resolution }) =>
            resolution.kind === "unseen" && resolution.supplies !== "system" && resolution.supplies !== "exports",
        )
      )
        continue;
      const declared = unreachedDeclarations(project, entity).find((other) => {
        const header = other.sighting.visit.path;
        const isKin =
          stem(header) === stem(visit.path) ||
          (other.sighting.visit.via !== undefined &&
            mayBeLinked(project, visit.path, other.sighting.translation.unit.path));
        return (
          isKin &&
          other.sighting.truth === YES &&
          otherPlatformOf(header) === otherPlatformOf(visit.path) &&
          declares(entity)(other.sighting)
        );
      });
      const isExplained = (): boolean =>
        nameFaults(subject).some(({ site, evidence }) => site.visit.path === visit.path && isProven(evidence)) ||
        [...mismatches(subject), ...linkFaults(subject).map((fault) => fault.declared)].some(
          ({ name }) => name === entity.name,
        );
      if (!declared || isExplained()) continue;

      const header = placeOf(declared.sighting);
      const fix = includeFix(project, sighting, { kind: "header", ...header, conditional: false });
      const agree =
        (!entity.isFunction || compareParameters(sighting, declared.sighting) === "same") &&
        compareValueTypes(sighting, declared.sighting) === "same";
      const { declarations } = translation.outline(visit);
      const redefines = declarations.some(
        ({ kind, name, defines, static: isStatic }) =>
          ((kind !== "function" &&
            kind !== "variable" &&
            kind !== "field" &&
            kind !== "namespace" &&
            defines !== false) ||
            isStatic) &&
          project.files.mentionTest(name)(header.path),
      );
      drafts.push({
        evidence: HAZARD,
        message: `This source defines ${code(entity.name)}, which ${code(header.path)} declares, and does not include that header, so no compiler checks that the two agree. Include it.`,
        ...placeOf(sighting),
        key: stem(header.path),
        related: [{ ...header, message: "It is declared here." }],
        fix: fix && { ...fix, safe: fix.safe && agree && !redefines },
      });
    }
    return uniqueBy(drafts, ({ path, key }) => `${key} ${path}`);
  },
});
