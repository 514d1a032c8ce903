// The files that one translation unit reads, and the includes that lead to them.
import type { Truth } from "../base/truth.js";
import type { Scan } from "../syntax/index.js";
import type { Include, Resolution } from "./resolution.js";

/** One inclusion of a file in a translation unit. An inclusion that the file's guard skips entirely has no instance. */
export interface FileInstance {
  readonly path: string;
  readonly scan: Scan;
  /** The include that opened the file. It is undefined for the main file of the translation unit. */
  readonly via?: Inclusion;
  /** MAYBE if the file is included under an undecided `#if`, or by a broken or ambiguous include. */
  readonly certainty: Truth;
  /** For each segment, a `Truth`: whether the segment is compiled, and with it the directive that ends it. */
  readonly compiled: Uint8Array;
  /** The sequence number of each compiled segment. These are unique, and give the order within the translation unit. */
  readonly sequences: Int32Array;
  /** The sequence numbers at which the file is opened and closed. */
  readonly start: number;
  end: number;
}

/** An `#include` that the preprocessor reached, whether or not it then opened a file. */
export interface Inclusion {
  readonly from: FileInstance;
  /** The index of the directive in `from`, or `NO_DIRECTIVE` for a forced include. */
  readonly directive: number;
  readonly include: Include;
  readonly resolution: Resolution;
  readonly certainty: Truth;
  readonly sequence: number;
}

export const NO_DIRECTIVE = -1;

/** Whether the command line forces the header in, by `-include` or as a precompiled header. */
export const isForcedInclude = ({ directive }: Inclusion): boolean => directive === NO_DIRECTIVE;

/** The includes that lead from the main file to this file instance, outermost first. */
export function chainTo(instance: FileInstance): Inclusion[] {
  const chain: Inclusion[] = [];
  for (let { via } = instance; via; via = via.from.via) chain.unshift(via);
  return chain;
}

/** The line of the `#include`, or 1 for a forced include. */
export const lineOf = ({ from, directive }: Inclusion): number => from.scan.directives[directive]?.line ?? 1;

/** The included file's path, or undefined for a standard or external header. */
export const targetOf = ({ resolution }: Inclusion): string | undefined =>
  resolution.kind === "project" ? resolution.path : undefined;
