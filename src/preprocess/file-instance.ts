// The files that one translation unit reads, and the includes that lead to them.
import type { Truth } from "../base/truth.js";
import type { Scan } from "../syntax/directives.js";
import type { Include, Resolution } from "./resolution.js";

/** One reading of a file. A file that its guard skips whole gets none. */
export interface Visit {
  readonly path: string;
  readonly scan: Scan;
  /** Absent for the unit's own file. */
  readonly via?: Inclusion;
  readonly truth: Truth;
  /** Whether each segment is compiled, and with it the directive that ends it. */
  readonly states: Uint8Array;
  /** When each live segment is read. Every segment of a replay has a time of its own. */
  readonly times: Int32Array;
  readonly start: number;
  end: number;
}

export interface Inclusion {
  readonly from: Visit;
  /** The index of the directive, or -1 for a header that the command line forces in. */
  readonly directive: number;
  readonly include: Include;
  readonly resolution: Resolution;
  readonly truth: Truth;
  readonly time: number;
}

/** The includes that lead from the unit's own file to a visit, outermost first. */
export function chainTo(visit: Visit): Inclusion[] {
  const chain: Inclusion[] = [];
  for (let { via } = visit; via; via = via.from.via) chain.unshift(via);
  return chain;
}

export const lineOf = ({ from, directive }: Inclusion): number => from.scan.directives[directive]?.line ?? 1;

export const targetOf = ({ resolution }: Inclusion): string | undefined =>
  resolution.kind === "project" ? resolution.path : undefined;
