// Finds `#if` conditions that silently change their value, because a macro that they test is no longer defined there.
import { memoize, uniqueBy } from "../../base/collections.js";
import { YES } from "../../base/truth.js";
import { type CheckContext, findRemovedProvider, type RemovedProvider, suspectFilesOf } from "../../delta/index.js";
import type { FileInUnit } from "../../sema/index.js";
import { identifiersIn } from "../../syntax/index.js";
import type { Provider } from "./providers.js";

export interface FlippedCondition {
  readonly file: FileInUnit;
  readonly line: number;
  readonly macro: string;
  readonly removal: RemovedProvider;
  /** The header that still defines the macro. It is absent if no header does. */
  readonly provider?: Provider;
}

export const flippedConditions = memoize((context: CheckContext): FlippedCondition[] => {
  const { change, project } = context;
  const found: FlippedCondition[] = [];
  for (const file of change ? suspectFilesOf(context, "lostNames") : []) {
    const { suspect, unit, instance } = file;
    const command = change!.baseCommandOf(unit.command);
    const baseUnit = command && change!.base.units.get(command);
    const [baseInstance] = baseUnit?.instancesOf(change!.basePathOf(instance.path) ?? "") ?? [];
    const edited = change!.fileInHead(instance.path);
    const guard = project.files.guard(instance.path);
    if (!baseUnit || !baseInstance || unit.instancesOf(instance.path)[0] !== instance) continue;

    for (const [at, { kind, text, line }] of instance.scan.directives.entries()) {
      if (
        (kind !== "if" && kind !== "elif") ||
        !instance.compiled[at] ||
        edited?.added.has(line) ||
        (guard.kind === "macro" && guard.open === at)
      )
        continue;
      const macro = identifiersIn(text).find(
        (name) => suspect.names?.has(name) && unit.trace.macros.inForce(name, instance.sequences[at]!).length === 0,
      );
      const baseAt = edited ? baseInstance.scan.directives.findIndex((each) => each.line === edited.toBase(line)) : at;
      const [event] =
        macro && baseInstance.compiled[baseAt]
          ? baseUnit.trace.macros.inForce(macro, baseInstance.sequences[baseAt]!)
          : [];
      // `#ifndef X` followed by `#define X` sets a default, which is meant to take effect when `X` is undefined.
      const isDefault =
        instance.scan.directives[at + 1]?.kind === "define" && instance.scan.directives[at + 1]!.name === macro;
      if (
        event?.certainty !== YES ||
        isDefault ||
        baseInstance.compiled[baseAt + 1] === instance.compiled[at + 1] ||
        unit.trace.macros.mayBePredefined(macro!)
      )
        continue;

      const origin = {
        kind: "project",
        instance: event.instance,
        line: event.instance.scan.directives[event.directive]!.line,
      } as const;
      const removal = findRemovedProvider(change!, { unit: baseUnit, instance: baseInstance }, origin, unit);
      if (
        !removal ||
        !change!.base.commands.isHeader(removal.path) ||
        (!removal.include && change!.headPathOf(removal.path) === instance.path)
      )
        continue;
      const [path] = [change!.headPathOf(event.instance.path), ...project.files.defining(macro!)].filter(
        (each) => each && project.files.defining(macro!).has(each) && project.commands.isHeader(each),
      );
      // If the defining header is still included and no include was removed, the macro was switched off on purpose.
      const isStillIncluded = path !== undefined && unit.instancesOf(path).length > 0 && !removal.include;
      if (!isStillIncluded)
        found.push({
          file,
          line,
          macro: macro!,
          removal,
          provider: path ? { kind: "header", path, line: origin.line, conditional: false } : undefined,
        });
    }
  }
  return uniqueBy(found, ({ file, line }) => `${line} ${file.instance.path}`);
});
