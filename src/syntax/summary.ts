// The little that is kept of every file in a tree: which names it mentions, and what it includes.
import { narrowBytes } from "../base/encoding.js";
import { readDirective } from "./directives.js";
import { asDefined, hashName, NameSet } from "./name-hash.js";
import { type RawDirective, scanBytes } from "./scanner.js";

export interface Summary {
  readonly names: Uint32Array;
  readonly includes: readonly SummaryInclude[];
  readonly lines: number;
}

export interface SummaryInclude {
  /** The path with its opening `"` or `<` in front, or `COMPUTED_INCLUDE`. */
  readonly spelling: string;
  /** Under an `#if` that is not the file's guard. */
  readonly conditional: boolean;
}

export const COMPUTED_INCLUDE = "?";

const [DEFINE, IF, IFDEF, IFNDEF, ENDIF, ELSE, ELIF, UNDEF] = "define if ifdef ifndef endif else elif undef"
  .split(" ")
  .map((word) => hashName(word) | 0);

const names = new NameSet();

export function summarize(content: Uint8Array): Summary {
  const bytes = narrowBytes(content);
  const includes = new Map<string, boolean>();
  let count = 0;
  let depth = 0;
  let firstTested: number | undefined;
  let guardDepth = 0;

  const note = (raw: RawDirective): void => {
    const { word, name } = raw;
    count++;
    if (word === DEFINE && name !== 0) {
      if (count === 2 && name === firstTested) guardDepth = 1;
      names.add(asDefined(name));
    } else if (word === IF || word === IFDEF || word === IFNDEF) {
      if (word === IFNDEF && count === 1) firstTested = name;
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
  const { lines } = scanBytes(bytes, names, note);
  return {
    names: names.drain(),
    includes: [...includes].map(([spelling, conditional]) => ({ spelling, conditional })),
    lines,
  };
}
