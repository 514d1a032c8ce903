// What is known of each blob, from memory, from the cache or by reading it. Scanned facts depend on its bytes alone;
// an outline also on its language, its live segments and the macros that were asked about while it was parsed.
import { createHash } from "node:crypto";
import { remember } from "../base/collections.js";
import { digest } from "../base/digest.js";
import { decode } from "../base/encoding.js";
import type { Language } from "../base/file-kinds.js";
import { MAX_FILE_BYTES } from "../base/limits.js";
import type { Blobs } from "../sources/tree.js";
import type { Cache } from "../store/cache.js";
import { type Scan, scan } from "../syntax/directives.js";
import { FACTS_VERSION, type Outline } from "../syntax/facts.js";
import type { MacroSource } from "../syntax/macro.js";
import { type ParseInput, readFragment, readOutline } from "../syntax/outline.js";
import { packOutline, unpackOutline } from "../syntax/stored-outline.js";
import { summarize } from "../syntax/summary.js";

export interface OutlineRequest {
  readonly id: string;
  readonly language: Language;
  /** Non-zero for each segment that may be live. */
  readonly states: Uint8Array;
  readonly macros: MacroSource;
  readonly fragment: boolean;
}

interface Variant {
  /** Each macro that was asked about, in which segment, and a text for what it was. */
  readonly names: string[];
  readonly segments: number[];
  readonly meanings: string[];
  /** Names the stored outline. */
  readonly key: string;
}

const MAX_VARIANTS = 8;
const TOO_LARGE: Scan = {
  directives: [],
  codeAfter: false,
  lines: 0,
  generated: false,
  foreign: false,
  unreadable: `it is larger than the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB`,
};

export class BlobFacts {
  /** The blobs whose outline was asked for. */
  readonly outlined = new Set<string>();
  private readonly contents = new Map<string, Uint8Array | null>();
  private readonly texts = new Map<string, string>();
  private readonly nameSets = new Map<string, ReadonlySet<number>>();
  private readonly scans = new Map<string, Scan>();
  private readonly variants = new Map<string, Variant[]>();
  private readonly outlines = new Map<string, Outline>();

  constructor(
    private readonly blobs: Blobs,
    readonly cache: Cache,
  ) {}

  prefetch(ids: readonly string[]): void {
    const missing = [...new Set(ids.filter((id) => !this.contents.has(id)))];
    if (missing.length > 0) this.blobs.read(missing).forEach((content, i) => this.contents.set(missing[i]!, content));
  }

  /** Whether the blob's directives can be had without reading it. */
  hasScan(id: string): boolean {
    const stored = this.scans.has(id) ? undefined : this.load<Scan>(`scan/${id}`);
    if (stored) this.scans.set(id, stored);
    return this.scans.has(id);
  }

  text(id: string): string {
    return remember(this.texts, id, () => decode(this.content(id) ?? new Uint8Array()).text);
  }

  /** The hashes of its identifiers. */
  names(id: string): ReadonlySet<number> {
    return remember(this.nameSets, id, () => new Set(summarize(this.content(id) ?? new Uint8Array()).names));
  }

  scan(id: string): Scan {
    if (!this.hasScan(id)) {
      const content = this.content(id);
      this.scans.set(id, this.save(`scan/${id}`, content ? scan(content) : TOO_LARGE));
    }
    return this.scans.get(id)!;
  }

  outline(request: OutlineRequest): Outline {
    const { id, language, states, macros, fragment } = request;
    this.outlined.add(id);
    const family = `outlines/${id}/${language}/${Number(fragment)}/${digest(states.map((state) => Number(state > 0)))}`;
    const variants = remember(this.variants, family, () => this.load<Variant[]>(family) ?? []);
    const match = variants.find(({ names, segments, meanings }) =>
      names.every((name, i) => meaningOf(macros, name, segments[i]!) === meanings[i]),
    );
    const known = match && (this.outlines.get(match.key) ?? this.loadOutline(match.key));
    if (match && known) {
      this.outlines.set(match.key, known);
      return known;
    }

    const asked = { names: [] as string[], segments: [] as number[], meanings: [] as string[] };
    const lastAsked = new Map<string, number>();
    const recording: MacroSource = (name, segment) => {
      if (lastAsked.get(name) !== segment) {
        lastAsked.set(name, segment);
        asked.names.push(name);
        asked.segments.push(segment);
        asked.meanings.push(meaningOf(macros, name, segment));
      }
      return macros(name, segment);
    };
    const outline = (fragment ? readFragment : readOutline)(this.parseInput({ ...request, macros: recording }));
    const key = `${family}/${digest(asked.meanings.join("\n"))}`;
    this.outlines.set(key, outline);
    this.cache.put(versioned(key), packOutline(outline));
    if (!match) {
      for (const dropped of variants.splice(MAX_VARIANTS - 1)) this.cache.remove(versioned(dropped.key));
      variants.unshift({ ...asked, key });
      this.save(family, variants);
    }
    return outline;
  }

  parseInput({ id, language, states, macros }: OutlineRequest): ParseInput {
    return { text: this.text(id), scan: this.scan(id), language, macros, isLive: (segment) => states[segment]! > 0 };
  }

  private content(id: string): Uint8Array | null {
    this.prefetch([id]);
    return this.contents.get(id) ?? null;
  }

  private loadOutline(key: string): Outline | undefined {
    const stored = this.cache.get(versioned(key));
    return stored && unpackOutline(stored);
  }

  private load<T>(key: string): T | undefined {
    const stored = this.cache.get(versioned(key));
    return stored && (JSON.parse(Buffer.from(stored.buffer, stored.byteOffset, stored.length).toString()) as T);
  }

  private save<T>(key: string, value: T): T {
    this.cache.put(versioned(key), Buffer.from(JSON.stringify(value)));
    return value;
  }
}

const versioned = (key: string): string => `facts/${FACTS_VERSION}/${key}`;

function meaningOf(macros: MacroSource, name: string, segment: number): string {
  const macro = macros(name, segment);
  return macro ? (macro.doubtful ? "?" : "=") + macro.text : "";
}
