// Sorts the name faults by their cause, so that one cause gives one finding: each rule takes the faults of its own.
import { find, once } from "../../base/collections.js";
import type { CheckContext } from "../../delta/index.js";
import { lastName } from "../../syntax/index.js";
import type { NameFault } from "./fault.js";
import { nameFaults } from "./find-faults.js";

/** Whether `broken-includer` takes the fault: a header lost something, and another file relied on it. */
export const isBrokenIncluder = (context: CheckContext, { removal, blocked }: NameFault): boolean =>
  removal !== undefined && !blocked && breakingRemovals(context).has(`${removal.path}:${removal.line}`);

const breakingRemovals = once((context: CheckContext) => {
  const { change } = context;
  const breaking = nameFaults(context).filter(
    ({ removal, site, blocked }) =>
      removal &&
      !blocked &&
      change!.base.commands.isHeader(removal.path) &&
      change!.headPathOf(removal.path) !== site.instance.path,
  );
  return new Set(breaking.map(({ removal }) => `${removal!.path}:${removal!.line}`));
});

/** The faults that no more specific rule takes. */
export const plainFaults = (context: CheckContext): NameFault[] =>
  nameFaults(context).filter((fault) => !fault.blocked && !isBrokenIncluder(context, fault));

/** Without a declaration, it is an include that is missing. */
export function isForwardDeclared({ requirement, site, how, provider }: NameFault): boolean {
  if (requirement.kind !== "body" || how !== "absent") return false;
  if (site.use.role !== "tag" || provider?.kind === "definition") return true;
  const earlier = find(
    site.unit.declared(lastName(requirement.name)),
    ({ offsetInUnit, declaration, instance }) =>
      offsetInUnit < site.offsetInUnit && (!declaration.implicit || instance !== site.instance),
  );
  return earlier !== undefined;
}
