// What the analysis asks of the store.

/** One repository's records. Any of them may be evicted at any time, so nothing in here is the only copy. */
export interface Cache {
  /** The caller may keep the bytes. */
  get(key: string): Uint8Array | undefined;
  /** Takes effect for `get` at once, and for other processes after `flush`. The caller leaves the bytes alone. */
  put(key: string, value: Uint8Array): void;
  remove(key: string): void;
  flush(): Promise<void>;
}

export function memoryCache(): Cache {
  const records = new Map<string, Uint8Array>();
  return {
    get: (key) => records.get(key),
    put: (key, value) => void records.set(key, value),
    remove: (key) => void records.delete(key),
    flush: () => Promise.resolve(),
  };
}
