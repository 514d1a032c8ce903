// An inverted index from a name's hash to the blobs that mention the name. It is stored in small buckets, and a lookup
// reads only one, so its cost stays level as a repository grows, until the number of buckets reaches its limit.
import { deserialize, serialize } from "node:v8";
import { remember } from "../base/collections.js";
import type { Cache } from "../store/cache.js";
import { FACTS_VERSION, hashName, type Summary } from "../syntax/index.js";

/** One build of the index. Its name is part of the cache key of each of its buckets. */
interface Generation {
  readonly name: string;
  /** How many leading bits of a hash select its bucket. */
  readonly bits: number;
}

/** Everything in the index except the buckets. A blob is identified by its ordinal, which is its position in `ids`. */
export interface Manifest extends Generation {
  /** The blobs' ids, one per line. */
  readonly ids: string;
  /** Each blob's line count. */
  readonly lines: Uint32Array;
  /** The distinct spellings of includes, one per line. */
  readonly spellings: string;
  /** Every blob's includes. Each is twice the index of its spelling, plus one if the include is conditional. */
  readonly includes: Uint32Array;
  /** Where each blob's entries start in `includes`, and where the last blob's entries end. */
  readonly starts: Uint32Array;
  /** The previous generation. Its buckets stay until the next rebuild, since another process may still read them. */
  readonly previous?: Generation;
}

/** A bucket was evicted from the cache. The manifest has been removed too, so a retry rebuilds the index. */
export class StaleIndexError extends Error {}

const MANIFEST = `index/${FACTS_VERSION}`;
const POSTINGS_PER_BUCKET = 400;
/** There are at most 2 ** 16 buckets. Beyond that, each bucket grows instead. */
const MAX_BUCKET_BITS = 16;
const bucketKey = ({ name }: Generation, bucket: number): string => `${MANIFEST}/${name}/${bucket}`;

export class InvertedIndex {
  private readonly buckets = new Map<number, Uint32Array>();

  private constructor(
    readonly manifest: Manifest,
    private readonly cache: Cache,
    /** The buckets of an index that this process has just built, which are still in memory. */
    private readonly fresh?: (bucket: number) => Uint32Array,
  ) {}

  /** Returns undefined if the cache holds no index. */
  static open(cache: Cache): InvertedIndex | undefined {
    const stored = cache.get(MANIFEST);
    return stored && new InvertedIndex(deserialize(stored) as Manifest, cache);
  }

  static build(cache: Cache, summaries: ReadonlyMap<string, Summary>, old: InvertedIndex | undefined): InvertedIndex {
    const all = [...summaries.values()];
    const total = all.reduce((sum, { names }) => sum + names.length, 0);
    const ids = [...summaries.keys()].join("\n");
    const generation = {
      name: `${all.length}-${hashName(ids).toString(36)}`,
      bits: Math.min(Math.max(Math.ceil(Math.log2(total / POSTINGS_PER_BUCKET)), 1), MAX_BUCKET_BITS),
    };
    const bucketAt = fillBuckets(all, total, generation.bits);
    const stale = old?.manifest.previous;
    for (let bucket = 0; stale && bucket < 2 ** stale.bits; bucket++) cache.remove(bucketKey(stale, bucket));
    for (let bucket = 0; bucket < 2 ** generation.bits; bucket++) {
      const { buffer, byteOffset, byteLength } = bucketAt(bucket);
      cache.put(bucketKey(generation, bucket), new Uint8Array(buffer, byteOffset, byteLength));
    }
    const previous =
      old && old.manifest.name !== generation.name ? { name: old.manifest.name, bits: old.manifest.bits } : undefined;
    const manifest = {
      ...generation,
      ids,
      ...packIncludes(all),
      lines: Uint32Array.from(all, ({ lines }) => lines),
      previous,
    };
    cache.put(MANIFEST, serialize(manifest));
    return new InvertedIndex(manifest, cache, bucketAt);
  }

  ordinalsWith(hash: number): number[] {
    const postings = this.bucket(hash >>> (32 - this.manifest.bits));
    const ordinals: number[] = [];
    for (let at = postings.indexOf(hash); at >= 0; at = postings.indexOf(hash, at + 1)) {
      if (at % 2 === 0) ordinals.push(postings[at + 1]!);
    }
    return ordinals;
  }

  private bucket(bucket: number): Uint32Array {
    if (this.fresh) return this.fresh(bucket);
    return remember(this.buckets, bucket, () => {
      const stored = this.cache.get(bucketKey(this.manifest, bucket));
      if (stored) return asWords(stored);
      this.cache.remove(MANIFEST);
      throw new StaleIndexError("part of the stored index is gone");
    });
  }
}

/** Views bytes as 32-bit words. They are copied only if they are not aligned. */
export function asWords(bytes: Uint8Array): Uint32Array {
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
  return new Uint32Array(aligned.buffer, aligned.byteOffset, aligned.byteLength >> 2);
}

/** Each bucket holds pairs of a hash and an ordinal. */
function fillBuckets(summaries: readonly Summary[], total: number, bits: number): (bucket: number) => Uint32Array {
  const shift = 32 - bits;
  const starts = new Uint32Array(2 ** bits + 1);
  for (const { names } of summaries) for (let i = 0; i < names.length; i++) starts[(names[i]! >>> shift) + 1]! += 2;
  for (let bucket = 1; bucket < starts.length; bucket++) starts[bucket]! += starts[bucket - 1]!;
  const next = starts.slice();
  const postings = new Uint32Array(total * 2);
  summaries.forEach(({ names }, ordinal) => {
    for (let i = 0; i < names.length; i++) {
      const hash = names[i]!;
      const at = next[hash >>> shift]!;
      postings[at] = hash;
      postings[at + 1] = ordinal;
      next[hash >>> shift] = at + 2;
    }
  });
  return (bucket) => postings.subarray(starts[bucket], starts[bucket + 1]);
}

function packIncludes(summaries: readonly Summary[]): Pick<Manifest, "spellings" | "includes" | "starts"> {
  const spellings = new Map<string, number>();
  const includes: number[] = [];
  const starts = [0];
  for (const summary of summaries) {
    for (const { spelling, conditional } of summary.includes) {
      includes.push(remember(spellings, spelling, () => spellings.size) * 2 + Number(conditional));
    }
    starts.push(includes.length);
  }
  return {
    spellings: [...spellings.keys()].join("\n"),
    includes: Uint32Array.from(includes),
    starts: Uint32Array.from(starts),
  };
}
