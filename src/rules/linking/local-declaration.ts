import { YES } from "../../base/truth.js";
import { HARMLESS, mismatches, suspectSymbols, unreachedDeclarations } from "../../diagnose/index.js";
import { isDeclarationOf, symbolOf } from "../../link/index.js";
import { otherPlatformOf } from "../../toolchain/index.js";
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
  *check(context) {
    const { project } = context;
    for (const { suspect, visible } of suspectSymbols(context)) {
      const { unit, instance, declaration } = visible;
      if (
        suspect.reason !== "edited" ||
        instance.via ||
        project.commands.isHeader(instance.path) ||
        declaration.defines ||
        declaration.member ||
        declaration.friend ||
        declaration.template
      )
        continue;
      const symbol = symbolOf(visible);
      if (
        symbol.isInternal ||
        symbol.hasUnknownSpecifiers ||
        symbol.declarations.some((each) => each.declaration.defines ?? each.declaration.weak)
      )
        continue;
      const alreadyIncluded = symbol.declarations.find(
        (each) =>
          each.instance !== instance &&
          each.offsetInUnit < visible.offsetInUnit &&
          each.certainty === YES &&
          !each.declaration.friend &&
          isDeclarationOf(symbol)(each) &&
          project.ownership.isReviewed(each.instance.path),
      );
      const declared =
        alreadyIncluded ??
        unreachedDeclarations(project, symbol)
          .map((other) => other.visible)
          .find(
            (other) =>
              other.certainty === YES && isDeclarationOf(symbol)(other) && !otherPlatformOf(other.instance.path),
          );
      if (!declared || mismatches(context).some(({ name }) => name === symbol.name)) continue;

      const header = placeOf(declared);
      const include = alreadyIncluded
        ? { safe: true, edits: [] }
        : includeFix(project, visible, { kind: "header", ...header, conditional: false });
      const { span } = declaration;
      // Including the header may break the source, if the header mentions a name that the source defines itself.
      const clashes =
        !alreadyIncluded &&
        unit
          .outline(instance)
          .declarations.some(
            ({ name, defines, kind }) =>
              (defines ?? kind === "typedef") &&
              name !== "main" &&
              kind !== "field" &&
              project.files.mentionTest(name)(header.path),
          );
      const keepsLinkage = symbolOf(declared).linkage === symbol.linkage || !symbol.isFunction;
      yield {
        evidence: HARMLESS,
        message: `${code(symbol.name)} is declared in ${code(header.path)}, and this copy will not follow when that changes. ${alreadyIncluded ? "Remove it" : "Include the header instead"}.`,
        ...placeOf(visible),
        key: symbol.name,
        names: [declaration.name],
        related: [{ ...header, message: "It is declared here." }],
        fix:
          include && span?.alone && keepsLinkage && !declaration.linkage
            ? {
                safe: include.safe && !clashes,
                title: `Use the declaration in ${code(header.path)}`,
                edits: [...include.edits, removeDeclaration(visible, span)],
              }
            : undefined,
      };
    }
  },
});
