// Sorts the name faults by their cause, so that one cause gives one finding: each rule takes the faults of its own.
import { find, once } from "../../base/collections.js";
import type { CheckScope } from "../../delta/suspect.js";
import { lastName } from "../../syntax/facts.js";
import type { NameFault } from "./fault.js";
import { nameFaults } from "./find-faults.js";

/** Whether `broken-includer` takes the fault: a header lost something, and another file relied on it. */
export const isBrokenIncluder = (checked: CheckScope, { loss, blocked }: NameFault): boolean =>
  loss !== undefined && !blocked && breakingLosses(checked).has(`${loss.path}:${loss.line}`);

const breakingLosses = once((checked: CheckScope) => {
  const { change } = checked;
  const breaking = nameFaults(checked).filter(
    ({ loss, site, blocked }) =>
      loss &&
      !blocked &&
      change!.base.commands.isHeader(loss.path) &&
      change!.headPathOf(loss.path) !== site.visit.path,
  );
  return new Set(breaking.map(({ loss }) => `${loss!.path}:${loss!.line}`));
});

/** The faults that no more specific rule takes. */
export const plainFaults = (checked: CheckScope): NameFault[] =>
  nameFaults(checked).filter((fault) => !fault.blocked && !isBrokenIncluder(checked, fault));

/** Without a declaration, it is an include that is missing. */
export function isForwardDeclared({ wanted, site, how, provider }: NameFault): boolean {
  if (wanted.kind !== "body" || how !== "absent") return false;
  if (site.use.role !== "tag" || provider?.kind === "definition") return true;
  const earlier = find(
    site.translation.declared(lastName(wanted.name)),
    ({ moment, declaration, visit }) => moment < site.moment && (!declaration.implicit || visit !== site.visit),
  );
  return earlier !== undefined;
}
