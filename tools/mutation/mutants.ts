// Chooses mutants by seed: the kinds take turns, and each draws a file and then one of its edits.
import { seededRandom } from "../support/random.js";
import { type Edit, FINDERS, type Kind } from "./edits.js";
import { type Change, digestOf, type Files } from "./files.js";
import { outlineOf } from "./outline.js";

export interface Mutant {
  /** From its content, so that it stays the same under another seed or count. */
  readonly id: string;
  readonly kind: Kind;
  readonly path: string;
  readonly line: number;
  readonly description: string;
  readonly change: Change;
  /** The lines on which a finding counts as being on the edit. */
  readonly sites: readonly Site[];
}

export interface Site {
  readonly path: string;
  readonly side: "base" | "head";
  readonly first: number;
  readonly last: number;
}

/** `readers` says how many compilations read each file. A larger count extends the list of a smaller one. */
export function chooseMutants(
  files: Files,
  readers: ReadonlyMap<string, number>,
  seed: number,
  count: number,
): Mutant[] {
  const random = seededRandom(seed);
  const paths = [...readers.keys()].sort();
  const sources = { files, outlines: new Map(paths.map((path) => [path, outlineOf(files.get(path)!)])) };
  const pools = Object.entries(FINDERS).map(([kind, find]) => ({
    kind: kind as Kind,
    // A header that everything reads costs a whole build, so it is drawn less often.
    offers: paths.map((path) => ({
      weight: 1 / Math.sqrt(readers.get(path)!),
      edits: find(path, sources.outlines.get(path)!, sources),
    })),
  }));

  const mutants = new Map<string, Mutant>();
  while (mutants.size < count && pools.some(({ offers }) => offers.some(({ edits }) => edits.length > 0))) {
    for (const { kind, offers } of pools) {
      const open = offers.filter(({ edits }) => edits.length > 0);
      let ticket = random() * open.reduce((sum, { weight }) => sum + weight, 0);
      const edits = open.find(({ weight }) => (ticket -= weight) < 0)?.edits;
      if (!edits) continue;
      const mutant = toMutant(kind, edits.splice(Math.floor(random() * edits.length), 1)[0]!, files);
      mutants.set(mutant.id, mutant);
    }
  }
  return [...mutants.values()].slice(0, count);
}

function toMutant(kind: Kind, { description, splices, rename, stale = [] }: Edit, files: Files): Mutant {
  const change = new Map<string, string | null>();
  const sites: Site[] = [];
  const addSite = (path: string, side: Site["side"], text: string, start: number, end: number): void => {
    const lineAt = (offset: number): number => text.slice(0, offset).split("\n").length;
    sites.push({ path, side, first: lineAt(start), last: lineAt(Math.max(start, end - 1)) });
  };

  for (const { path, start, end, text } of [...splices].sort((a, b) => a.start - b.start)) {
    const before = files.get(path)!;
    const current = change.get(path) ?? before;
    const shift = current.length - before.length;
    const after = current.slice(0, start + shift) + text + current.slice(end + shift);
    change.set(path, after);
    addSite(path, "base", before, start, end);
    addSite(path, "head", after, start + shift, start + shift + text.length);
  }
  for (const { path, start, end } of stale) addSite(path, "head", files.get(path)!, start, end);
  if (rename) {
    change.set(rename.to, change.get(rename.from) ?? files.get(rename.from)!).set(rename.from, null);
    sites.unshift({ path: rename.from, side: "base", first: 1, last: Infinity });
    sites.push({ path: rename.to, side: "head", first: 1, last: Infinity });
  }
  const { path, first: line } = sites[0]!;
  return { id: digestOf(change).slice(0, 8), kind, path, line, description, change, sites };
}
