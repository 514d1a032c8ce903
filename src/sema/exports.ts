// Lists the names that a file provides to the files that include it.
import type { FileInstance } from "../preprocess/index.js";
import { type Declaration, identifierOf } from "../syntax/index.js";
import type { TranslationUnit } from "./translation-unit.js";

/** Whether the declaration introduces a name for other code. An out-of-line `void A::f() {}` introduces none. */
export const isNameable = ({ kind, local, implicit, qualifier }: Declaration): boolean =>
  kind !== "namespace" && !local && !implicit && (!qualifier || kind === "class");

/** The macros that the file instance defines, except for its include guard. */
function macrosOf({ files }: TranslationUnit, { path, scan, compiled }: FileInstance): string[] {
  const guard = files.guard(path);
  return scan.directives.flatMap(({ kind, name }, at) =>
    kind === "define" && compiled[at] && !(guard.kind === "macro" && guard.define === at) ? [name] : [],
  );
}

/** The macros and declared names of a file instance. `withMembers` adds class members and scoped enumerators. */
export function exportedNames(
  unit: TranslationUnit,
  instance: FileInstance,
  { withMembers = false } = {},
): Set<string> {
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
