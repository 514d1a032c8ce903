// Records which blobs mention a name, and what each blob includes. Most blobs are in one stored inverted index. Blobs
// that arrive later are stored one by one, as an overlay, until there are enough of them to rebuild that index. A
// blob's ordinal is its position in the inverted index, or after that in the overlay.
import { append, hasSorted } from "../base/collections.js";
import { basename } from "../base/paths.js";
import type { BlobContent, Blobs } from "../sources/tree.js";
import type { Cache } from "../store/cache.js";
import { FACTS_VERSION, type Summary, type SummaryInclude } from "../syntax/index.js";
import { asWords, InvertedIndex } from "./inverted-index.js";
import { summarizeWithPastedNames } from "./stand-in-names.js";

export type Progress = (done: number, total: number) => void;

/** The overlay may hold `OVERLAY_SHARE` of a tree's blobs, within these bounds. More than that causes a rebuild. */
const MIN_OVERLAY = 250;
const MAX_OVERLAY = 3000;
const OVERLAY_SHARE = 0.25;
/** The line count that stands for a blob over the size limit. */
export const TOO_LARGE = 0xffffffff;

const summaryKey = (id: string): string => `summary/${FACTS_VERSION}/${id}`;

export class BlobIndex {
  /** How many blobs had to be read because the cache had no summary of them. */
  scanned = 0;
  private inverted: InvertedIndex | undefined;
  private ordinals = new Map<string, number>();
  private spellings: string[] = [];
  private readonly overlay: Summary[] = [];
  private byIncludedName: ((name: string) => IncludeSite[]) | undefined;

  constructor(
    private readonly blobs: Blobs,
    private readonly cache: Cache,
  ) {
    this.adopt(InvertedIndex.open(cache));
  }

  /**
   * Indexes the blobs that are not indexed yet. A rebuild renumbers every blob, so only the first call may allow one.
   */
  async ensure(ids: readonly string[], onProgress?: Progress, mayRebuild = true): Promise<void> {
    const missing = [...new Set(ids.filter((id) => !this.ordinals.has(id)))];
    const overlayLimit = Math.min(Math.max(ids.length * OVERLAY_SHARE, MIN_OVERLAY), MAX_OVERLAY);
    if (mayRebuild && missing.length > overlayLimit) {
      const summaries = await this.summarizeAll([...new Set(ids)], onProgress);
      return this.adopt(InvertedIndex.build(this.cache, summaries, this.inverted));
    }
    const uncached = missing.filter((id) => {
      const stored = this.cache.get(summaryKey(id));
      if (stored) this.addToOverlay(id, unpack(stored));
      return !stored;
    });
    for (const [id, summary] of await this.summarizeAll(uncached, onProgress)) {
      summary.names.sort();
      this.cache.put(summaryKey(id), pack(summary));
      this.addToOverlay(id, summary);
    }
  }

  ordinalOf(id: string): number | undefined {
    return this.ordinals.get(id);
  }

  /** The blobs that mention the name with this hash, in ascending order. */
  ordinalsWith(hash: number): number[] {
    const found = this.inverted?.ordinalsWith(hash) ?? [];
    this.overlay.forEach(({ names }, i) => {
      if (hasSorted(names, hash)) found.push(this.overlayStart + i);
    });
    return found;
  }

  linesOf(ordinal: number): number {
    return this.overlay[ordinal - this.overlayStart]?.lines ?? this.inverted!.manifest.lines[ordinal]!;
  }

  includesOf(ordinal: number): readonly SummaryInclude[] {
    if (ordinal >= this.overlayStart) return this.overlay[ordinal - this.overlayStart]!.includes;
    const { includes, starts } = this.inverted!.manifest;
    return Array.from(includes.subarray(starts[ordinal], starts[ordinal + 1]), (packed) => ({
      spelling: this.spellings[packed >> 1]!,
      conditional: packed % 2 === 1,
    }));
  }

  /** The includes whose path ends in this file name, in any letter case. */
  includesNaming(name: string): IncludeSite[] {
    return (this.byIncludedName ??= this.indexByIncludedName())(name.toLowerCase());
  }

  private get overlayStart(): number {
    return this.inverted?.manifest.lines.length ?? 0;
  }

  private adopt(inverted: InvertedIndex | undefined): void {
    this.inverted = inverted;
    this.ordinals = new Map();
    inverted?.manifest.ids.split("\n").forEach((id, ordinal) => this.ordinals.set(id, ordinal));
    this.spellings = inverted?.manifest.spellings.split("\n") ?? [];
  }

  private addToOverlay(id: string, summary: Summary): void {
    this.ordinals.set(id, this.overlayStart + this.overlay.length);
    this.overlay.push(summary);
    this.byIncludedName = undefined;
  }

  /** Returns the summaries in the order of `ids`, so that nothing depends on the order in which blobs arrive. */
  private async summarizeAll(ids: readonly string[], onProgress?: Progress): Promise<Map<string, Summary>> {
    const summaries = new Map<string, Summary>();
    if (ids.length === 0) return summaries;
    await this.blobs.load(ids, (id: string, content: BlobContent) => {
      summaries.set(
        id,
        content ? summarizeWithPastedNames(content) : { names: new Uint32Array(), includes: [], lines: TOO_LARGE },
      );
      onProgress?.(summaries.size, ids.length);
    });
    this.scanned += ids.length;
    return new Map(ids.map((id) => [id, summaries.get(id)!]));
  }

  /** Builds the lookup from an included file's name, in lower case, to the includes that name it. */
  private indexByIncludedName(): (name: string) => IncludeSite[] {
    const { includes = new Uint32Array(), starts = new Uint32Array(1) } = this.inverted?.manifest ?? {};
    // The includes of each spelling form a linked list in typed arrays, so that no object is allocated per include.
    const latest = new Int32Array(this.spellings.length).fill(-1);
    const earlier = new Int32Array(includes.length);
    const owners = new Uint32Array(includes.length);
    for (let at = 0, ordinal = 0; at < includes.length; at++) {
      while (at >= starts[ordinal + 1]!) ordinal++;
      owners[at] = ordinal;
      earlier[at] = latest[includes[at]! >> 1]!;
      latest[includes[at]! >> 1] = at;
    }
    const spellingsByName = new Map<string, number[]>();
    this.spellings.forEach((spelling, index) => append(spellingsByName, includedName(spelling), index));
    const overlaid = new Map<string, IncludeSite[]>();
    this.overlay.forEach((summary, i) => {
      for (const include of summary.includes)
        append(overlaid, includedName(include.spelling), { ...include, ordinal: this.overlayStart + i });
    });

    return (name) => {
      const sites = [...(overlaid.get(name) ?? [])];
      for (const index of spellingsByName.get(name) ?? []) {
        for (let at = latest[index]!; at >= 0; at = earlier[at]!) {
          sites.push({ spelling: this.spellings[index]!, conditional: includes[at]! % 2 === 1, ordinal: owners[at]! });
        }
      }
      return sites;
    };
  }
}

/** An include, with the blob in which it is written. */
export interface IncludeSite extends SummaryInclude {
  readonly ordinal: number;
}

const includedName = (spelling: string): string =>
  basename(spelling.slice(Math.max(spelling.lastIndexOf("\\"), 0) + 1)).toLowerCase();

/** The layout is the number of names, the line count, the names' hashes, and then the includes as JSON. */
function pack({ names, includes, lines }: Summary): Uint8Array {
  const words = new Uint32Array(names.length + 2);
  words.set([names.length, lines]);
  words.set(names, 2);
  return Buffer.concat([new Uint8Array(words.buffer), Buffer.from(JSON.stringify(includes))]);
}

function unpack(stored: Uint8Array): Summary {
  const words = asWords(stored);
  const end = words[0]! + 2;
  const includes = JSON.parse(Buffer.from(stored.subarray(end * 4)).toString()) as SummaryInclude[];
  return { names: words.subarray(2, end), lines: words[1]!, includes };
}
