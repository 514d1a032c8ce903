import { YES } from "../../base/truth.js";
import { HARMLESS } from "../../diagnose/evidence.js";
import { suspectSymbols, unreachedDeclarations } from "../../diagnose/linking/suspect-symbols.js";
import { mismatches } from "../../diagnose/mismatches.js";
import { declares } from "../../link/references.js";
import { entityOf } from "../../link/symbols.js";
import { otherPlatformOf } from "../../toolchain/platform-names.js";
import { removeDeclaration } from "../fixes/declarations.js";
import { includeFix } from "../fixes/includes.js";
import { placeOf } from "../places.js";
import { defineRule } from "../rule.js";
import { code } from "../words.js";

const BASE = {
  "meter.h": "#pragma once\n\nint meter_read(void);\n",
  "meter.c": '#include "meter.h"\n\nint meter_read(void) { return 0; }\n',
};
const MAIN = "\nint main(void) { return meter_read(); }\n";

export const localDeclaration = defineRule({
  id: "local-declaration",
  group: "Linking",
  severity: "notice",
  aliases: ["readability-redundant-declaration"],
  docs: {
    summary: "A source writes its own prototype or `extern` for something that a header of the project declares.",
    why: "The copy does not follow when the header changes, and in C nothing then complains.",
    fix: "Includes the header in its place.",
    disableWhen: "You keep heavy headers out of a source on purpose.",
    bad: { base: BASE, change: { "main.c": `int meter_read(void);\n${MAIN}` } },
    good: { base: BASE, change: { "main.c": `#include "meter.h"\n${MAIN}` } },
  },
  *check(subject) {
    const { project } = subject;
    for (const { suspect, sighting } of suspectSymbols(subject)) {
      const { translation, visit, declaration } = sighting;
      if (
        suspect.reason !== "edited" ||
        visit.via ||
        project.commands.isHeader(visit.path) ||
        declaration.defines ||
        declaration.member ||
        declaration.friend ||
        declaration.template
      )
        continue;
      const entity = entityOf(sighting);
      if (
        entity.isInternal ||
        entity.isObscured ||
        entity.declarations.some((each) => each.declaration.defines ?? each.declaration.weak)
      )
        continue;
      const reached = entity.declarations.find(
        (each) =>
          each.visit !== visit &&
          each.moment < sighting.moment &&
          each.truth === YES &&
          !each.declaration.friend &&
          declares(entity)(each) &&
          project.ownership.isReviewed(each.visit.path),
      );
      const declared =
        reached ??
        unreachedDeclarations(project, entity)
          .map((other) => other.sighting)
          .find((other) => other.truth === YES && declares(entity)(other) && !otherPlatformOf(other.visit.path));
      if (!declared || mismatches(subject).some(({ name }) => name === entity.name)) continue;

      const header = placeOf(declared);
      const include = reached
        ? { safe: true, edits: [] }
        : includeFix(project, sighting, { kind: "header", ...header, conditional: false });
      const { span } = declaration;
      // The header may bring a name that the source has its own of, or lean on one that the source lacks.
      const clashes =
        !reached &&
        translation
          .outline(visit)
          .declarations.some(
            ({ name, defines, kind }) =>
              (defines ?? kind === "typedef") &&
              name !== "main" &&
              kind !== "field" &&
              project.files.mentionTest(name)(header.path),
          );
      const keepsLinkage = entityOf(declared).linkage === entity.linkage || !entity.isFunction;
      yield {
        evidence: HARMLESS,
        message: `${code(entity.name)} is declared in ${code(header.path)}, and this copy will not follow when that changes. ${reached ? "Remove it" : "Include the header instead"}.`,
        ...placeOf(sighting),
        key: entity.name,
        names: [declaration.name],
        related: [{ ...header, message: "It is declared here." }],
        fix:
          include && span?.alone && keepsLinkage && !declaration.linkage
            ? {
                safe: include.safe && !clashes,
                title: `Use the declaration in ${code(header.path)}`,
                edits: [...include.edits, removeDeclaration(sighting, span)],
              }
            : undefined,
      };
    }
  },
});
