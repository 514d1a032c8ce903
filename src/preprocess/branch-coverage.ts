// Decides whether at least one of several places is surely compiled, although none of them is on its own:
//   #if UNKNOWN
//   typedef long offset;
//   #else
//   typedef int offset;
//   #endif
import { MAYBE, NO, type Truth, YES } from "../base/truth.js";
import type { FileInstance } from "./file-instance.js";

export interface InstanceSegment {
  readonly instance: FileInstance;
  readonly segment: number;
}

/**
 * Returns YES if one of the places is compiled whichever branches are taken, NO if the list is empty, and else MAYBE.
 * Places that are all in inactive branches give MAYBE too, so the caller has to leave such places out.
 */
export function anyCompiled(places: readonly InstanceSegment[]): Truth {
  if (places.length === 0) return NO;
  const isCovered = (instance: FileInstance): boolean => {
    const segments = places.flatMap((place) => (place.instance === instance ? [place.segment] : []));
    return (
      segments.some((segment) => instance.compiled[segment] === YES) ||
      (segments.length > 1 && coversEveryBranch(instance, segments))
    );
  };
  return [...new Set(places.map(({ instance }) => instance))].some(isCovered) ? YES : MAYBE;
}

/** Whether the file surely reaches an undecided `#if` that has one of the segments in every possible branch. */
function coversEveryBranch({ scan: { directives }, compiled }: FileInstance, segments: readonly number[]): boolean {
  /**
   * Whether the branch that spans the segments `from` to `to` compiles one of `segments`, whatever its own `#if`s do.
   */
  const isBranchCovered = (from: number, to: number): boolean => {
    if (!segments.some((segment) => from <= segment && segment <= to)) return false;
    for (let at = from; at <= to; at++) {
      if (segments.includes(at)) return true;
      if (at === to || directives[at]!.kind !== "if") continue;
      if (isGroupCovered(at)) return true;
      while (directives[at]!.next !== undefined) at = directives[at]!.next!;
    }
    return false;
  };
  /** Whether the `#if` at `open` has an `#else`, and each of its branches that may be taken is covered. */
  const isGroupCovered = (open: number): boolean => {
    let branch = open;
    for (; directives[branch]!.next !== undefined; branch = directives[branch]!.next!) {
      if (compiled[branch + 1] !== NO && !isBranchCovered(branch + 1, directives[branch]!.next!)) return false;
      if (directives[branch]!.kind === "else") return true;
    }
    return false;
  };
  return directives.some(
    ({ kind }, at) => kind === "if" && compiled[at] === YES && compiled[at + 1] !== YES && isGroupCovered(at),
  );
}
