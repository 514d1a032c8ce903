import { uniqueBy } from "../../base/collections.js";
import { isSourceName, isTest } from "../../base/file-kinds.js";
import { dirname, stem } from "../../base/paths.js";
import { YES } from "../../base/truth.js";
import type { Project } from "../../delta/index.js";
import {
  type Diagnostic,
  HAZARD,
  isDeclaredInHeader,
  isProven,
  linkFaults,
  mayBeLinked,
  mismatches,
  nameFaults,
  suspectSymbols,
  unreachedDeclarations,
} from "../../diagnose/index.js";
import { isDeclarationOf, symbolOf } from "../../link/index.js";
import { compareParameters, compareValueTypes, type VisibleDeclaration } from "../../sema/index.js";
import { otherPlatformOf } from "../../toolchain/index.js";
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
  check(context) {
    const { project } = context;
    const diagnostics: Diagnostic[] = [];
    for (const { visible } of suspectSymbols(context)) {
      const { unit, instance, declaration } = visible;
      if (
        instance.via ||
        !declaration.defines ||
        declaration.qualifier ||
        declaration.name === "main" ||
        visible.certainty !== YES ||
        project.commands.isHeader(instance.path) ||
        isTest(instance.path)
      )
        continue;
      const symbol = symbolOf(visible);
      if (
        !symbol.isStrong ||
        isDeclaredInHeader(symbol) ||
        unit.trace.inclusions.some(
          ({ resolution }) =>
            resolution.kind === "external" && resolution.supplies !== "system" && resolution.supplies !== "exports",
        )
      )
        continue;
      const declared = unreachedDeclarations(project, symbol).find((other) => {
        const header = other.visible.instance.path;
        const isRelated =
          stem(header) === stem(instance.path) ||
          (other.visible.instance.via !== undefined &&
            mayBeLinked(project, instance.path, other.visible.unit.command.path));
        return (
          isRelated &&
          other.visible.certainty === YES &&
          otherPlatformOf(header) === otherPlatformOf(instance.path) &&
          isDeclarationOf(symbol)(other.visible) &&
          !belongsToTwin(project, header, instance.path, declaration.name)
        );
      });
      // Another rule already reports this symbol, or an undeclared name in this source.
      const isExplained = (): boolean =>
        nameFaults(context).some(({ site, evidence }) => site.instance.path === instance.path && isProven(evidence)) ||
        [...mismatches(context), ...linkFaults(context).map((fault) => fault.declared)].some(
          ({ name }) => name === symbol.name,
        );
      if (!declared || needsTypedefFrom(visible, declared.visible) || isExplained()) continue;

      const header = placeOf(declared.visible);
      const fix = includeFix(project, visible, { kind: "header", ...header, conditional: false });
      const agree =
        (!symbol.isFunction || compareParameters(visible, declared.visible) === "same") &&
        compareValueTypes(visible, declared.visible) === "same";
      const { declarations } = unit.outline(instance);
      // Including the header may break the source, if the header mentions one of the source's own types or statics.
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
      diagnostics.push({
        evidence: HAZARD,
        message: `This source defines ${code(symbol.name)}, which ${code(header.path)} declares, and does not include that header, so no compiler checks that the two agree. Include it.`,
        ...placeOf(visible),
        key: stem(header.path),
        related: [{ ...header, message: "It is declared here." }],
        fix: fix && { ...fix, safe: fix.safe && agree && !redefines },
      });
    }
    return uniqueBy(diagnostics, ({ path, key }) => `${key} ${path}`);
  },
});

/**
 * Whether the header stands beside a source of its own that has the name too. It then belongs to another program, or
 * to another board's or platform's implementation, which `source` is not meant to include.
 */
const belongsToTwin = ({ files }: Project, header: string, source: string, name: string): boolean =>
  (dirname(header) !== dirname(source) || stem(header) !== stem(source)) &&
  [...files.mentioning(name)].some(
    (path) =>
      isSourceName(path) &&
      dirname(path) === dirname(header) &&
      stem(path) === stem(header) &&
      files.mayDeclare(path, name),
  );

/** Whether the definition names a typedef of the header that it has from nowhere else, which is a missing include. */
function needsTypedefFrom({ unit, declaration }: VisibleDeclaration, header: VisibleDeclaration): boolean {
  const types = [declaration.type, ...(declaration.parameters ?? []).map(({ type }) => type)];
  return types.some(
    (type) =>
      type !== undefined &&
      header.unit.declaredIn(header.instance, type.name).some((each) => each.declaration.kind === "typedef") &&
      unit.declared(type.name).next().done === true,
  );
}
