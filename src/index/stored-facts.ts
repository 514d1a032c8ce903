// The cache records that hold what `syntax` found in a blob. Their keys start with `FACTS_VERSION`, so a release that
// parses differently does not read an older release's records.
import type { Cache } from "../store/cache.js";
import { FACTS_VERSION } from "../syntax/index.js";

export class StoredFacts {
  constructor(private readonly cache: Cache) {}

  getBytes(key: string): Uint8Array | undefined {
    return this.cache.get(versioned(key));
  }

  putBytes(key: string, bytes: Uint8Array): void {
    this.cache.put(versioned(key), bytes);
  }

  get<T>(key: string): T | undefined {
    const stored = this.getBytes(key);
    return stored && (JSON.parse(Buffer.from(stored.buffer, stored.byteOffset, stored.length).toString()) as T);
  }

  put<T>(key: string, value: T): T {
    this.putBytes(key, Buffer.from(JSON.stringify(value)));
    return value;
  }

  remove(key: string): void {
    this.cache.remove(versioned(key));
  }
}

const versioned = (key: string): string => `facts/${FACTS_VERSION}/${key}`;
