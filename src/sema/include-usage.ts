// Finds the files that would lose a name if an include were removed. It looks at which identifiers a file mentions, not
// at parsed uses, so a name in a macro's body or an inactive branch counts too. When in doubt, the include is needed.
import { closureFrom, type IncludeGraph, type Inclusion, standardHeadersIn, targetOf } from "../preprocess/index.js";
import { namesDeclaredBy, namesLost, unqualifiedName } from "../toolchain/index.js";
import { exportedNames } from "./exports.js";
import type { TranslationUnit } from "./translation-unit.js";

export interface IncludeUsage {
  /** The names that the include provides and that the including file mentions. */
  own(): Iterable<string>;
  /** The other files that mention a name which they may get only through this include. */
  others(): readonly string[];
}

/** The names that one header provides through the include. */
interface ProvidedNames {
  readonly names: Iterable<string>;
  /** The files through which another file could get the same names. Undefined if removing the include loses none. */
  readonly suppliers?: () => readonly string[];
}

/** Returns undefined if the usage cannot be known, because the include brings in a new external header. */
export function usageOf(graph: IncludeGraph, unit: TranslationUnit, inclusion: Inclusion): IncludeUsage | undefined {
  const { files, trace, command } = unit;
  const path = inclusion.from.path;
  const target = targetOf(inclusion);
  const kept = closureFrom(trace, [path], [], inclusion);
  const brought = closureFrom(trace, target ? [target] : [], [inclusion], inclusion);
  const providers = [...brought.files].filter((each) => each === target || !kept.files.has(each));
  const keptStandard = standardHeadersIn(kept);
  const keptSpellings = new Set(kept.inclusions.map(({ include }) => include.name));
  if (
    brought.inclusions.some(
      ({ resolution, include }) => resolution.kind === "external" && !keptSpellings.has(include.name),
    )
  )
    return undefined;

  function* providedNames(): Generator<ProvidedNames> {
    for (const provider of providers) {
      const suppliers = kept.files.has(provider) ? undefined : () => [provider];
      for (const instance of unit.instancesOf(provider))
        yield { names: exportedNames(unit, instance, { withMembers: true }), suppliers };
    }
    const isDirect = inclusion.resolution.kind === "standard";
    for (const header of standardHeadersIn(brought)) {
      if (isDirect) yield { names: namesDeclaredBy(header, command.language).map(unqualifiedName) };
      if (keptStandard.has(header)) continue;
      const names = namesLost(header, keptStandard, command.language, "declares").map(unqualifiedName);
      yield { names, suppliers: () => files.includingUnconditionally(header).filter((from) => from !== path) };
    }
  }

  return {
    *own() {
      for (const { names } of providedNames()) for (const name of names) if (files.mentions(path, name)) yield name;
    },
    others() {
      const includers = graph.reaching([path]);
      // A file that comes later in one of the same translation units may depend on the include too.
      const neighbours = graph.reachedFrom(includers.keys());
      const others = new Set<string>();
      for (const { names, suppliers } of providedNames()) {
        const hasOwnSupplier = suppliers && graph.leadsTo(suppliers(), { sureOnly: true, avoiding: path });
        for (const name of hasOwnSupplier ? names : []) {
          for (const user of files.mentioning(name)) {
            const isNeighbour =
              user !== path && neighbours.has(user) && (!brought.files.has(user) || includers.has(user));
            if (isNeighbour && !hasOwnSupplier!(user)) others.add(user);
          }
        }
      }
      return [...others];
    },
  };
}
