// Sorts the name faults by cause. Each rule takes the faults of one cause, so that one cause gives one finding.
import { find, memoize } from "../../base/collections.js";
import type { CheckContext } from "../../delta/index.js";
import { lastName } from "../../syntax/index.js";
import type { NameFault } from "./fault.js";
import { nameFaults } from "./find-faults.js";

/** Whether the fault belongs to `broken-includer`: a header lost a line that another file relied on. */
export const isBrokenIncluder = (context: CheckContext, { removal, blocked }: NameFault): boolean =>
  removal !== undefined && !blocked && breakingRemovals(context).has(`${removal.path}:${removal.line}`);

/** The removed header lines, as `path:line`, that cause a fault in a file other than that header. */
const breakingRemovals = memoize((context: CheckContext) => {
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

/** The faults that are not caused by an include guard, an include cycle or a line that another file relied on. */
export const unattributedNameFaults = (context: CheckContext): NameFault[] =>
  nameFaults(context).filter((fault) => !fault.blocked && !isBrokenIncluder(context, fault));

/**
 * Whether the use needs a complete type and sees only a forward declaration. `struct S s;` declares `S` by itself, so
 * if nothing declares `S` earlier and no source defines it, the fault is a missing include instead.
 */
export function isForwardDeclared({ requirement, site, arrival, provider }: NameFault): boolean {
  if (requirement.kind !== "completeType" || arrival !== "absent") return false;
  if (site.use.role !== "tag" || provider?.kind === "definition") return true;
  const earlier = find(
    site.unit.declared(lastName(requirement.name)),
    ({ offsetInUnit, declaration, instance }) =>
      offsetInUnit < site.offsetInUnit && (!declaration.implicit || instance !== site.instance),
  );
  return earlier !== undefined;
}
