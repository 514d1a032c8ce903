// The names that a file gives to those who include it.
import type { Visit } from "../preprocess/file-instance.js";
import { type Declaration, identifierOf } from "../syntax/facts.js";
import type { Translation } from "./translation-unit.js";

export const isNameable = ({ kind, local, implicit, qualifier }: Declaration): boolean =>
  kind !== "namespace" && !local && !implicit && (!qualifier || kind === "class");

/** Its macros, but for its guard. */
function macrosOf({ files }: Translation, { path, scan, states }: Visit): string[] {
  const guard = files.guard(path);
  return scan.directives.flatMap(({ kind, name }, at) =>
    kind === "define" && states[at] && !(guard.kind === "macro" && guard.define === at) ? [name] : [],
  );
}

export function exportedNames(translation: Translation, visit: Visit, withMembers: boolean): Set<string> {
  const declared = translation
    .outline(visit)
    .declarations.filter(
      (each) =>
        isNameable(each) && (withMembers || (!each.member && !each.scoped) || (each.kind === "enum" && !each.member)),
    );
  return new Set([
    ...macrosOf(translation, visit),
    ...declared.map(({ name }) => identifierOf(name)).filter((name) => name !== "operator"),
  ]);
}
