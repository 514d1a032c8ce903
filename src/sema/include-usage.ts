// Who would miss an include if it went. It goes by mentions, not by parsed uses, so that a name in a macro's body or
// in a branch that is off counts too: a doubt keeps the include.
import { type Inclusion, targetOf } from "../preprocess/file-instance.js";
import { closureFrom, standardHeadersIn } from "../preprocess/include-closure.js";
import type { Graph } from "../preprocess/include-graph.js";
import { namesAtHome, namesLost, wordOf } from "../toolchain/standard-library.js";
import { exportedNames } from "./exports.js";
import type { Translation } from "./translation-unit.js";

export interface Reliance {
  /** The names from it that its own file mentions. */
  own(): Iterable<string>;
  /** The other files that mention a name which they may get only through it. Nothing when they are too many. */
  others(): readonly string[] | undefined;
}

/** Names that arrive together, and the files that supply them apart from the include. None when they stay anyway. */
interface Supply {
  readonly names: Iterable<string>;
  readonly suppliers?: () => readonly string[];
}

/** Past this many files we do not look, and take the include to be needed. */
const MAX_FILES = 400;
const MAX_PROVIDERS = 40;

export function relianceOn(graph: Graph, translation: Translation, inclusion: Inclusion): Reliance | undefined {
  const { files, replay, unit } = translation;
  const path = inclusion.from.path;
  const target = targetOf(inclusion);
  const kept = closureFrom(replay, [path], [], inclusion);
  const brought = closureFrom(replay, target ? [target] : [], [inclusion], inclusion);
  const providers = [...brought.files].filter((each) => each === target || !kept.files.has(each));
  const keptStandard = standardHeadersIn(kept);
  const unseen = new Set(kept.inclusions.map(({ include }) => include.name));
  if (
    providers.length > MAX_PROVIDERS ||
    brought.inclusions.some(({ resolution, include }) => resolution.kind === "unseen" && !unseen.has(include.name))
  )
    return undefined;

  function* supplies(): Generator<Supply> {
    for (const provider of providers) {
      const suppliers = kept.files.has(provider) ? undefined : () => [provider];
      for (const visit of translation.visitsOf(provider))
        yield { names: exportedNames(translation, visit, true), suppliers };
    }
    const isDirect = inclusion.resolution.kind === "standard";
    for (const header of standardHeadersIn(brought)) {
      if (isDirect) yield { names: namesAtHome(header, unit.language).map(wordOf) };
      if (keptStandard.has(header)) continue;
      const names = namesLost(header, keptStandard, unit.language, "declares").map(wordOf);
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
