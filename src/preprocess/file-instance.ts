// The files that one translation unit reads, and the includes that lead to them.
import type { Truth } from "../base/truth.js";
import type { Scan } from "../syntax/index.js";
import type { Include, Resolution } from "./resolution.js";

/** One reading of a file. A file that its guard skips whole gets none. */
export interface FileInstance {
  readonly path: string;
  readonly scan: Scan;
  /** Absent for the unit's own file. */
  readonly via?: Inclusion;
  readonly certainty: Truth;
  /** Whether each segment is compiled, and with it the directive that ends it. */
  readonly compiled: Uint8Array;
  /** When each live segment is read. Every segment of a replay has a time of its own. */
  readonly sequences: Int32Array;
  readonly start: number;
  end: number;
}

export interface Inclusion {
  readonly from: FileInstance;
  /** The index of the directive, or -1 for a header that the command line forces in. */
  readonly directive: number;
  readonly include: Include;
  readonly resolution: Resolution;
  readonly certainty: Truth;
  readonly sequence: number;
}

/** The includes that lead from the unit's own file to a visit, outermost first. */
export function chainTo(instance: FileInstance): Inclusion[] {
  const chain: Inclusion[] = [];
  for (let { via } = instance; via; via = via.from.via) chain.unshift(via);
  return chain;
}

export const lineOf = ({ from, directive }: Inclusion): number => from.scan.directives[directive]?.line ?? 1;

export const targetOf = ({ resolution }: Inclusion): string | undefined =>
  resolution.kind === "project" ? resolution.path : undefined;
