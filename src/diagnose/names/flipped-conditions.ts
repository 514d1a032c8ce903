// Conditions that change their value because a macro that they test no longer arrives.
import { once, uniqueBy } from "../../base/collections.js";
import { YES } from "../../base/truth.js";
import { findLoss, type Loss } from "../../delta/removed-providers.js";
import { type CheckScope, readingsOf } from "../../delta/suspect.js";
import type { FileInUnit } from "../../sema/translation-unit.js";
import { identifiersIn } from "../../syntax/lexer.js";
import type { Provider } from "./providers.js";

export interface FlippedCondition {
  readonly reading: FileInUnit;
  readonly line: number;
  readonly macro: string;
  readonly loss: Loss;
  /** Absent when the macro is gone. */
  readonly provider?: Provider;
}

export const flippedConditions = once((checked: CheckScope): FlippedCondition[] => {
  const { change, project } = checked;
  const found: FlippedCondition[] = [];
  for (const reading of change ? readingsOf(checked, "deprived") : []) {
    const { suspect, translation, visit } = reading;
    const unit = change!.baseUnitOf(translation.unit);
    const before = unit && change!.base.translations.get(unit);
    const [old] = before?.visitsOf(change!.basePathOf(visit.path) ?? "") ?? [];
    const edited = change!.ofHead(visit.path);
    const guard = project.files.guard(visit.path);
    if (!before || !old || translation.visitsOf(visit.path)[0] !== visit) continue;

    for (const [at, { kind, text, line }] of visit.scan.directives.entries()) {
      if (
        (kind !== "if" && kind !== "elif") ||
        !visit.states[at] ||
        edited?.added.has(line) ||
        (guard.kind === "macro" && guard.open === at)
      )
        continue;
      const macro = identifiersIn(text).find(
        (name) => suspect.names?.has(name) && translation.replay.macros.inForce(name, visit.times[at]!).length === 0,
      );
      const oldAt = edited ? old.scan.directives.findIndex((each) => each.line === edited.toBase(line)) : at;
      const [event] = macro && old.states[oldAt] ? before.replay.macros.inForce(macro, old.times[oldAt]!) : [];
      // `#ifndef X` before `#define X` is a default that now takes effect, as it was meant to.
      const isDefault =
        visit.scan.directives[at + 1]?.kind === "define" && visit.scan.directives[at + 1]!.name === macro;
      if (
        event?.truth !== YES ||
        isDefault ||
        old.states[oldAt + 1] === visit.states[at + 1] ||
        translation.replay.macros.mayBeGiven(macro!)
      )
        continue;

      const origin = {
        kind: "project",
        visit: event.visit,
        line: event.visit.scan.directives[event.directive]!.line,
      } as const;
      const loss = findLoss(change!, { translation: before, visit: old }, origin, translation);
      if (
        !loss ||
        !change!.base.commands.isHeader(loss.path) ||
        (!loss.include && change!.headPathOf(loss.path) === visit.path)
      )
        continue;
      const [path] = [change!.headPathOf(event.visit.path), ...project.files.defining(macro!)].filter(
        (each) => each && project.files.defining(macro!).has(each) && project.commands.isHeader(each),
      );
      const isReached = path !== undefined && translation.visitsOf(path).length > 0 && !loss.include;
      if (!isReached)
        found.push({
          reading,
          line,
          macro: macro!,
          loss,
          provider: path ? { kind: "header", path, line: origin.line, conditional: false } : undefined,
        });
    }
  }
  return uniqueBy(found, ({ reading, line }) => `${line} ${reading.visit.path}`);
});
