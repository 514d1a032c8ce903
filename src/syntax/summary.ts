// Summarizes a file for the index, which covers every file of a tree: the names that it mentions, and its includes.
import { narrowBytes } from "../base/encoding.js";
import { readDirective } from "./directives.js";
import { asDefined, hashName, NameSet } from "./name-hash.js";
import { type RawDirective, scanBytes } from "./scanner.js";

export interface Summary {
  /** The hashes of the file's identifiers, with the extra entries that `name-hash.ts` describes. */
  readonly names: Uint32Array;
  readonly includes: readonly SummaryInclude[];
  readonly lines: number;
}

export interface SummaryInclude {
  /** The path with only its opening delimiter, as in `<vector` or `"cart.h`, or else `COMPUTED_INCLUDE`. */
  readonly spelling: string;
  /** Whether every include of this path is under an `#if` other than the file's include guard. */
  readonly conditional: boolean;
}

/** The spelling that stands for `#include MACRO`. */
export const COMPUTED_INCLUDE = "?";

/** The path in a `SummaryInclude.spelling`, which has no closing delimiter to remove: `vector` for `<vector`. */
export const includedPath = (spelling: string): string => spelling.slice(1);

const [DEFINE, IF, IFDEF, IFNDEF, ENDIF, ELSE, ELIF, UNDEF] = "define if ifdef ifndef endif else elif undef"
  .split(" ")
  .map((word) => hashName(word) | 0);

const names = new NameSet();

export function summarize(content: Uint8Array): Summary {
  const bytes = narrowBytes(content);
  const includes = new Map<string, boolean>();
  let directiveCount = 0;
  let depth = 0;
  let guardCandidate: number | undefined;
  // This is 1 inside an include guard, which here means an `#ifndef X` and `#define X` as the first two directives.
  let guardDepth = 0;

  const onDirective = (raw: RawDirective): void => {
    const { word, name } = raw;
    directiveCount++;
    if (word === DEFINE && name !== 0) {
      if (directiveCount === 2 && name === guardCandidate) guardDepth = 1;
      names.add(asDefined(name));
    } else if (word === IF || word === IFDEF || word === IFNDEF) {
      if (word === IFNDEF && directiveCount === 1) guardCandidate = name;
      depth++;
    } else if (word === ENDIF) guardDepth = Math.min(guardDepth, Math.max(--depth, 0));
    else if (word === ELSE || word === ELIF) guardDepth = Math.min(guardDepth, Math.max(depth - 1, 0));
    else if (word !== UNDEF) {
      const directive = readDirective(bytes, raw);
      if (directive.kind === "define") names.add(asDefined(hashName(directive.name)));
      if (directive.kind === "if") depth++;
      if (directive.kind !== "include") return;
      const spelling = directive.name ? (directive.angled ? "<" : '"') + directive.name : COMPUTED_INCLUDE;
      includes.set(spelling, depth > guardDepth && includes.get(spelling) !== false);
    }
  };
  const { lines } = scanBytes(bytes, names, onDirective);
  return {
    names: names.drain(),
    includes: [...includes].map(([spelling, conditional]) => ({ spelling, conditional })),
    lines,
  };
}
