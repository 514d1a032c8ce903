// Who would miss an include if it went. It goes by mentions, not by parsed uses, so that a name in a macro's body or
// in a branch that is off counts too: a doubt keeps the include.
import { closureFrom, type IncludeGraph, type Inclusion, standardHeadersIn, targetOf } from "../preprocess/index.js";
import { namesDeclaredBy, namesLost, wordOf } from "../toolchain/index.js";
import { exportedNames } from "./exports.js";
import type { TranslationUnit } from "./translation-unit.js";

export interface IncludeUsage {
  /** The names from it that its own file mentions. */
  own(): Iterable<string>;
  /** The other files that mention a name which they may get only through it. Nothing when they are too many. */
  others(): readonly string[] | undefined;
}

/** Names that arrive together, and the files that supply them apart from the include. None when they stay anyway. */
interface ProvidedNames {
  readonly names: Iterable<string>;
  readonly suppliers?: () => readonly string[];
}

/** Past this many files we do not look, and take the include to be needed. */
const MAX_FILES = 400;
const MAX_PROVIDERS = 40;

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
    providers.length > MAX_PROVIDERS ||
    brought.inclusions.some(
      ({ resolution, include }) => resolution.kind === "external" && !keptSpellings.has(include.name),
    )
  )
    return undefined;

  function* supplies(): Generator<ProvidedNames> {
    for (const provider of providers) {
      const suppliers = kept.files.has(provider) ? undefined : () => [provider];
      for (const instance of unit.instancesOf(provider))
        yield { names: exportedNames(unit, instance, true), suppliers };
    }
    const isDirect = inclusion.resolution.kind === "standard";
    for (const header of standardHeadersIn(brought)) {
      if (isDirect) yield { names: namesDeclaredBy(header, command.language).map(wordOf) };
      if (keptStandard.has(header)) continue;
      const names = namesLost(header, keptStandard, command.language, "declares").map(wordOf);
      yield { names, suppliers: () => files.surelyIncluding(header).filter((from) => from !== path) };
    }
  }

  return {
    *own() {
      for (const { names } of supplies()) for (const name of names) if (files.mentions(path, name)) yield name;
    },
    others() {
      const includers = graph.reaching([path], false, MAX_FILES + 1);
      if (includers.size > MAX_FILES) return undefined;
      // Files that come later in the same units may lean on it too.
      const neighbours = graph.reachedFrom(includers.keys());
      const others = new Set<string>();
      for (const { names, suppliers } of supplies()) {
        const isGiven = suppliers && graph.leadsTo(suppliers(), true, path);
        for (const name of isGiven ? names : []) {
          for (const user of files.mentioning(name)) {
            const isNeighbour =
              user !== path && neighbours.has(user) && (!brought.files.has(user) || includers.has(user));
            if (isNeighbour && !isGiven!(user)) others.add(user);
          }
        }
      }
      return [...others];
    },
  };
}
