// What a file brings in by its own includes in one unit, whoever happened to include those files first.
import { groupBy, once, remember } from "../base/collections.js";
import { type Inclusion, targetOf } from "./file-instance.js";
import type { PreprocessorTrace } from "./trace.js";

export interface IncludeClosure {
  /** The file itself too. */
  readonly files: ReadonlySet<string>;
  readonly inclusions: readonly Inclusion[];
}

const inclusionsByFile = once((trace: PreprocessorTrace) => groupBy(trace.inclusions, ({ from }) => from.path));
const closures = once<PreprocessorTrace, Map<string, IncludeClosure>>(() => new Map());

export const inclusionsIn = (trace: PreprocessorTrace, path: string): readonly Inclusion[] =>
  inclusionsByFile(trace).get(path) ?? [];

/** What the command line forces in counts as every file's own. */
export function closureOf(trace: PreprocessorTrace, path: string): IncludeClosure {
  return remember(closures(trace), path, () => {
    const forced = trace.inclusions.filter(({ directive }) => directive < 0);
    return closureFrom(trace, [path, ...forced.flatMap((inclusion) => targetOf(inclusion) ?? [])], forced);
  });
}

/** `without` is an include that is left out. */
export function closureFrom(
  trace: PreprocessorTrace,
  starts: readonly string[],
  given: readonly Inclusion[] = [],
  without?: Inclusion,
): IncludeClosure {
  const files = new Set(starts);
  const inclusions = [...given];
  for (const file of files) {
    for (const inclusion of inclusionsIn(trace, file)) {
      if (inclusion.directive < 0 || (inclusion.directive === without?.directive && file === without.from.path))
        continue;
      inclusions.push(inclusion);
      const target = targetOf(inclusion);
      if (target) files.add(target);
    }
  }
  return { files, inclusions };
}

export const standardHeadersIn = ({ inclusions }: Pick<IncludeClosure, "inclusions">): Set<string> =>
  new Set(inclusions.flatMap(({ resolution }) => (resolution.kind === "standard" ? [resolution.header] : [])));
