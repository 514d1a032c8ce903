// Reads a blob once, and keeps what follows from its bytes alone: its text, its identifiers and its directives.
import { remember } from "../base/collections.js";
import { lineStarts } from "../base/edits.js";
import { decode } from "../base/encoding.js";
import { MAX_FILE_BYTES } from "../base/limits.js";
import type { Blobs } from "../sources/tree.js";
import { Mentions, type Scan, scan } from "../syntax/index.js";
import type { StoredFacts } from "./stored-facts.js";
import { summarizeWithPastedNames } from "./stand-in-names.js";

const TOO_LARGE: Scan = {
  directives: [],
  codeAfter: false,
  lines: 0,
  generated: false,
  unsupportedLanguage: false,
  unreadable: `it is larger than the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB`,
};

export class BlobReader {
  private readonly contents = new Map<string, Uint8Array | null>();
  private readonly texts = new Map<string, string>();
  private readonly nameSets = new Map<string, ReadonlySet<number>>();
  private readonly mentionsById = new Map<string, Mentions>();
  private readonly starts = new Map<string, readonly number[]>();
  private readonly scans = new Map<string, Scan>();

  constructor(
    private readonly blobs: Blobs,
    private readonly stored: StoredFacts,
  ) {}

  /** Reads the blobs in one batch, which is much faster than reading them one at a time. */
  prefetch(ids: readonly string[]): void {
    const missing = [...new Set(ids.filter((id) => !this.contents.has(id)))];
    if (missing.length > 0) this.blobs.read(missing).forEach((content, i) => this.contents.set(missing[i]!, content));
  }

  /** Whether the blob's directives are in memory or in the cache, so that the blob need not be read for them. */
  hasScan(id: string): boolean {
    const stored = this.scans.has(id) ? undefined : this.stored.get<Scan>(`scan/${id}`);
    if (stored) this.scans.set(id, stored);
    return this.scans.has(id);
  }

  text(id: string): string {
    return remember(this.texts, id, () => decode(this.content(id) ?? new Uint8Array()).text);
  }

  lineStarts(id: string): readonly number[] {
    return remember(this.starts, id, () => lineStarts(this.text(id)));
  }

  mentions(id: string): Mentions {
    return remember(this.mentionsById, id, () => new Mentions(this.text(id)));
  }

  /** The hashes of the blob's identifiers. */
  names(id: string): ReadonlySet<number> {
    return remember(
      this.nameSets,
      id,
      () => new Set(summarizeWithPastedNames(this.content(id) ?? new Uint8Array()).names),
    );
  }

  scan(id: string): Scan {
    if (!this.hasScan(id)) {
      const content = this.content(id);
      this.scans.set(id, this.stored.put(`scan/${id}`, content ? scan(content) : TOO_LARGE));
    }
    return this.scans.get(id)!;
  }

  /** Returns null for a blob over the size limit. */
  private content(id: string): Uint8Array | null {
    this.prefetch([id]);
    return this.contents.get(id) ?? null;
  }
}
