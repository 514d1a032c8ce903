// Works out why a program does not get a symbol.
import { NO } from "../../base/truth.js";
import type { Change, Project } from "../../delta/index.js";
import type { LinkSymbol, Program } from "../../link/index.js";
import { compareParameters } from "../../sema/index.js";
import { HAZARD } from "../evidence.js";
import type { LinkFault } from "./fault.js";
import type { NeededSymbol } from "./needed-symbols.js";

/** Whether the definition is in a new source that no library lists, so only executables, if any, compile it. */
export function isInNewNonLibrarySource(
  change: Change,
  { visible: { instance } }: LinkSymbol,
  program: Program,
): boolean {
  const targets = change.head.builds.targetsOf(instance.path).filter(([system]) => system === program.system);
  return change.basePathOf(instance.path) === undefined && targets.every(([, { kind }]) => kind === "executable");
}

/**
 * Names the cause of a missing symbol. `definitions` are all the definitions that have its name, and `matching` are
 * those that may be the same symbol. The evidence is only a hazard until the caller finds a use.
 */
export function classifyLinkFault(
  project: Project,
  need: NeededSymbol,
  definitions: readonly LinkSymbol[],
  matching: readonly LinkSymbol[],
  program: Program | undefined,
): LinkFault {
  const { declared } = need;
  const fault = { ...need, evidence: HAZARD };
  const elsewhere = matching.find(({ isStrong }) => isStrong) ?? matching.find(({ isInline }) => !isInline);
  if (elsewhere) {
    const { path } = elsewhere.visible.unit.command;
    const isListed = project.builds
      .listingsOf(path)
      .some(([system, { active }]) => system === program?.system && active !== NO);
    return { ...fault, kind: isListed || !program?.system ? "unlinked" : "unbuilt", definition: elsewhere };
  }
  const candidates = definitions.filter(
    (other) =>
      other.owner === declared.owner &&
      other.isStrong &&
      (program?.members.has(other.visible.unit.command.path) ?? true),
  );
  const otherLinkage = candidates.find(
    (other) =>
      other.linkage !== declared.linkage &&
      other.isFunction &&
      compareParameters(other.visible, declared.visible) !== "different",
  );
  if (otherLinkage) return { ...fault, kind: "linkage", definition: otherLinkage };
  // An overload that has its own declaration is deliberate. One that has none was probably meant as this definition.
  const undeclaredOverload = candidates.find((other) => other.declarations.length === 1);
  return undeclaredOverload
    ? { ...fault, kind: "signature", definition: undeclaredOverload }
    : { ...fault, kind: "undefined" };
}
