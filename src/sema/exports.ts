// The names that a file gives to those who include it.
import type { FileInstance } from "../preprocess/index.js";
import { type Declaration, identifierOf } from "../syntax/index.js";
import type { TranslationUnit } from "./translation-unit.js";

export const isNameable = ({ kind, local, implicit, qualifier }: Declaration): boolean =>
  kind !== "namespace" && !local && !implicit && (!qualifier || kind === "class");

/** Its macros, but for its guard. */
function macrosOf({ files }: TranslationUnit, { path, scan, compiled }: FileInstance): string[] {
  const guard = files.guard(path);
  return scan.directives.flatMap(({ kind, name }, at) =>
    kind === "define" && compiled[at] && !(guard.kind === "macro" && guard.define === at) ? [name] : [],
  );
}

export function exportedNames(unit: TranslationUnit, instance: FileInstance, withMembers: boolean): Set<string> {
  const declared = unit
    .outline(instance)
    .declarations.filter(
      (each) =>
        isNameable(each) && (withMembers || (!each.member && !each.scoped) || (each.kind === "enum" && !each.member)),
    );
  return new Set([
    ...macrosOf(unit, instance),
    ...declared.map(({ name }) => identifierOf(name)).filter((name) => name !== "operator"),
  ]);
}
