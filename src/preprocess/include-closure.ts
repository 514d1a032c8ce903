// Finds everything that a file includes in one translation unit, directly or indirectly. A header counts even if its
// guard skipped it there, because another file had included it first.
import { groupBy, memoize, remember } from "../base/collections.js";
import { type Inclusion, isForcedInclude, targetOf } from "./file-instance.js";
import type { PreprocessorTrace } from "./trace.js";

export interface IncludeClosure {
  /** The files that are reached, including those that the search started from. */
  readonly files: ReadonlySet<string>;
  readonly inclusions: readonly Inclusion[];
}

const inclusionsByFile = memoize((trace: PreprocessorTrace) => groupBy(trace.inclusions, ({ from }) => from.path));
const closures = memoize<PreprocessorTrace, Map<string, IncludeClosure>>(() => new Map());

/** The includes that are written in a file and that the preprocessor reached. */
export const inclusionsIn = (trace: PreprocessorTrace, path: string): readonly Inclusion[] =>
  inclusionsByFile(trace).get(path) ?? [];

/** The include closure of one file. Forced includes count as part of every file's closure. */
export function closureOf(trace: PreprocessorTrace, path: string): IncludeClosure {
  return remember(closures(trace), path, () => {
    const forced = trace.inclusions.filter(isForcedInclude);
    return closureFrom(trace, [path, ...forced.flatMap((inclusion) => targetOf(inclusion) ?? [])], forced);
  });
}

/** The include closure of `starts`. The includes in `given` are added to the result, and `without` is not followed. */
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
      if (isForcedInclude(inclusion) || (inclusion.directive === without?.directive && file === without.from.path))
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
