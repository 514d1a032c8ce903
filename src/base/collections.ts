// Small helpers over maps and sequences.

interface MapLike<K, V> {
  has(key: K): boolean;
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

/** Returns the value under `key`, computing and storing it on first use. An `undefined` value is stored too. */
export function remember<K, V>(map: MapLike<K, V>, key: K, compute: () => V): V {
  const known = map.get(key);
  if (known !== undefined || map.has(key)) return known as V;
  const value = compute();
  map.set(key, value);
  return value;
}

export function append<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const list = map.get(key);
  if (list) list.push(value);
  else map.set(key, [value]);
}

export function groupBy<K, V>(items: Iterable<V>, keyOf: (item: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const item of items) append(groups, keyOf(item), item);
  return groups;
}

/** Keeps the first item for each key, in the original order. */
export function uniqueBy<V>(items: Iterable<V>, keyOf: (item: V) => unknown): V[] {
  return [...groupBy(items, keyOf).values()].map((group) => group[0]!);
}

export function take<V>(items: Iterable<V>, count: number): V[] {
  const taken: V[] = [];
  if (count <= 0) return taken;
  for (const item of items) if (taken.push(item) >= count) break;
  return taken;
}

export function find<V>(items: Iterable<V>, test: (item: V) => unknown): V | undefined {
  for (const item of items) if (test(item)) return item;
  return undefined;
}

/** Memoizes a function by the identity of its argument. The results do not keep the arguments alive. */
export function memoize<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const results = new WeakMap<K, V>();
  return (key) => remember(results, key, () => compute(key));
}

/** Sorts by rank, lowest first. The sort is stable, and each rank is computed once. */
export function sortedBy<V>(items: Iterable<V>, rankOf: (item: V) => number): V[] {
  return Array.from(items, (item) => ({ item, rank: rankOf(item) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);
}

export function* filter<V>(items: Iterable<V>, test: (item: V) => unknown): Generator<V> {
  for (const item of items) if (test(item)) yield item;
}

/** How many of `values`, which must be in ascending order, are less than `limit`. */
export function countBelow(values: ArrayLike<number>, limit: number): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle]! < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Whether `values`, which must be in ascending order, contains `value`. */
export const hasSorted = (values: ArrayLike<number>, value: number): boolean =>
  values[countBelow(values, value)] === value;

/** Returns a test for whether the inclusive range from `first` to `last` contains any of `lines`. */
export function overlapTest(lines: Iterable<number>): (first: number, last: number) => boolean {
  const sorted = [...lines].sort((a, b) => a - b);
  return (first, last) => {
    const next = sorted[countBelow(sorted, first)];
    return next !== undefined && next <= last;
  };
}
