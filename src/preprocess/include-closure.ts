// What a file brings in by its own includes in one unit, whoever happened to include those files first.
import { groupBy, once, remember } from "../base/collections.js";
import { type Inclusion, targetOf } from "./file-instance.js";
import type { Replay } from "./trace.js";

export interface Closure {
  /** The file itself too. */
  readonly files: ReadonlySet<string>;
  readonly inclusions: readonly Inclusion[];
}

const inclusionsByFile = once((replay: Replay) => groupBy(replay.inclusions, ({ from }) => from.path));
const closures = once<Replay, Map<string, Closure>>(() => new Map());

export const inclusionsIn = (replay: Replay, path: string): readonly Inclusion[] =>
  inclusionsByFile(replay).get(path) ?? [];

/** What the command line forces in counts as every file's own. */
export function closureOf(replay: Replay, path: string): Closure {
  return remember(closures(replay), path, () => {
    const forced = replay.inclusions.filter(({ directive }) => directive < 0);
    return closureFrom(replay, [path, ...forced.flatMap((inclusion) => targetOf(inclusion) ?? [])], forced);
  });
}

/** `without` is an include that is left out. */
export function closureFrom(
  replay: Replay,
  starts: readonly string[],
  given: readonly Inclusion[] = [],
  without?: Inclusion,
): Closure {
  const files = new Set(starts);
  const inclusions = [...given];
  for (const file of files) {
    for (const inclusion of inclusionsIn(replay, file)) {
      if (inclusion.directive < 0 || (inclusion.directive === without?.directive && file === without.from.path))
        continue;
      inclusions.push(inclusion);
      const target = targetOf(inclusion);
      if (target) files.add(target);
    }
  }
  return { files, inclusions };
}

export const standardHeadersIn = ({ inclusions }: Pick<Closure, "inclusions">): Set<string> =>
  new Set(inclusions.flatMap(({ resolution }) => (resolution.kind === "standard" ? [resolution.header] : [])));
