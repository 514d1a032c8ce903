// The little that is kept of every file in a tree: which names it mentions, and what it includes.
import { narrowBytes } from "../text/encoding.js";
import { readDirective } from "./directives.js";
import { asDefined, hashBytes, NameSet } from "./name-hash.js";
import { CLASSES, LETTER, type RawDirective, scanBytes, SPACE } from "./scanner.js";

export interface Summary {
  readonly names: Uint32Array;
  /** Each with its opening `"` or `<` in front. A computed include is `COMPUTED_INCLUDE`. */
  readonly includes: readonly string[];
  readonly lines: number;
}

export const COMPUTED_INCLUDE = "?";

const DEFINE = hashBytes(Buffer.from("define"));
/** Words that need no closer look. Any other does, a comment in its place included. */
const PLAIN = new Set(
  ["if", "ifdef", "ifndef", "elif", "else", "endif", "undef"].map((word) => hashBytes(Buffer.from(word))),
);

const names = new NameSet();

export function summarize(content: Uint8Array): Summary {
  const bytes = narrowBytes(content);
  const includes = new Set<string>();
  const skip = (from: number, space: boolean): number => {
    let at = from;
    while (at < bytes.length && (space ? CLASSES[bytes[at]!] === SPACE : CLASSES[bytes[at]!]! >= LETTER)) at++;
    return at;
  };
  const note = (raw: RawDirective): void => {
    const wordStart = skip(raw.start, true);
    const wordEnd = skip(wordStart, false);
    const word = hashBytes(bytes, wordStart, wordEnd);
    if (PLAIN.has(word)) return;
    const nameStart = skip(wordEnd, true);
    const nameEnd = skip(nameStart, false);
    if (word === DEFINE && nameEnd > nameStart) return names.add(asDefined(hashBytes(bytes, nameStart, nameEnd)));

    const { kind, name, angled } = readDirective(bytes, raw);
    if (kind === "define") names.add(asDefined(hashBytes(Buffer.from(name))));
    if (kind === "include") includes.add(name ? (angled ? "<" : '"') + name : COMPUTED_INCLUDE);
  };
  const { lines } = scanBytes(bytes, names, note);
  return { names: names.drain(), includes: [...includes], lines };
}
