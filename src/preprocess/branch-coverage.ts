// Whether one of several places is surely compiled, as when each arm of an unknown `#if` declares the same name.
import { MAYBE, NO, type Truth, YES } from "../base/truth.js";
import type { FileInstance } from "./file-instance.js";

export interface InstanceSegment {
  readonly instance: FileInstance;
  readonly segment: number;
}

export function anyCompiled(places: readonly InstanceSegment[]): Truth {
  if (places.length === 0) return NO;
  const isCovered = (instance: FileInstance): boolean => {
    const segments = places.flatMap((place) => (place.instance === instance ? [place.segment] : []));
    return (
      segments.some((segment) => instance.compiled[segment] === YES) ||
      (segments.length > 1 && covers(instance, segments))
    );
  };
  return [...new Set(places.map(({ instance }) => instance))].some(isCovered) ? YES : MAYBE;
}

function covers({ scan: { directives }, compiled }: FileInstance, segments: readonly number[]): boolean {
  /** Of the arm that runs from one segment to another. */
  const holdsOne = (from: number, to: number): boolean => {
    if (!segments.some((segment) => from <= segment && segment <= to)) return false;
    for (let at = from; at <= to; at++) {
      if (segments.includes(at)) return true;
      if (at === to || directives[at]!.kind !== "if") continue;
      if (isWhole(at)) return true;
      while (directives[at]!.next !== undefined) at = directives[at]!.next!;
    }
    return false;
  };
  const isWhole = (open: number): boolean => {
    let arm = open;
    for (; directives[arm]!.next !== undefined; arm = directives[arm]!.next!) {
      if (compiled[arm + 1] !== NO && !holdsOne(arm + 1, directives[arm]!.next!)) return false;
      if (directives[arm]!.kind === "else") return true;
    }
    return false;
  };
  return directives.some(
    ({ kind }, at) => kind === "if" && compiled[at] === YES && compiled[at + 1] !== YES && isWhole(at),
  );
}
