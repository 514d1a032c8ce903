// Encodes and reads the generated tables that say which standard header provides which name. The format lets a look-up
// decode one line instead of the whole table.

export type NameKind = "type" | "function" | "variable" | "macro" | "namespace";

/** How reliably a header provides a name, from guaranteed to not at all. `supplyOf` explains each value. */
const SUPPLIES = ["declares", "always", "gcc", "elsewhere", "never"] as const;
export type Supply = (typeof SUPPLIES)[number];

export interface TableData {
  readonly headers: readonly string[];
  /** `NameEntry` values, encoded by `encodeEntry`. Most are shared by many names. */
  readonly entries: readonly string[];
  /** Sorted lines of `,name=index` pairs, where the index is into `entries`. */
  readonly names: readonly string[];
}

export interface NameEntry {
  /** Undefined for a macro that is internal to the library, such as an include guard. */
  readonly kind?: NameKind;
  /** Whether the name is a macro. A function or an enumerator may be one too, through a macro of the same name. */
  readonly isMacro: boolean;
  /** The indexes, in `TableData.headers`, of the headers that are specified to declare the name. */
  readonly declaringHeaderIndexes: readonly number[];
  /**
   * The `Supply` of this name for every header, in the table's order. Each is written as its first letter, and
   * run-length encoded: `n3dn40g2` is 3 "never", 1 "declares", 40 "never" and 2 "gcc".
   */
  readonly supplies: string;
}

const SUPPLY_BY_LETTER = new Map(SUPPLIES.map((supply) => [supply.charCodeAt(0), supply]));
const ZERO = "0".charCodeAt(0);
const NINE = "9".charCodeAt(0);

export function encodeSupplies(supplies: readonly Supply[]): string {
  const letters = supplies.map((supply) => supply[0]).join("");
  return letters.replace(/(.)\1+/g, (run, letter: string) => letter + run.length);
}

/** Decodes one header's `Supply` from an entry. */
export function supplyAt({ supplies }: NameEntry, headerIndex: number): Supply {
  for (let at = 0, passed = 0; at < supplies.length;) {
    const letter = supplies.charCodeAt(at++);
    let count = 0;
    while (supplies.charCodeAt(at) <= NINE) count = count * 10 + supplies.charCodeAt(at++) - ZERO;
    passed += count || 1;
    if (passed > headerIndex) return SUPPLY_BY_LETTER.get(letter) ?? "never";
  }
  return "never";
}

export function encodeEntry({ kind, isMacro, declaringHeaderIndexes, supplies }: NameEntry): string {
  return [kind ?? "", isMacro ? "macro" : "", declaringHeaderIndexes.join(" "), supplies].join(",");
}

function decodeEntry(text: string): NameEntry {
  const [kind, macro, homes, supplies = ""] = text.split(",");
  return {
    kind: (kind || undefined) as NameKind | undefined,
    isMacro: macro !== "",
    declaringHeaderIndexes: homes ? homes.split(" ").map(Number) : [],
    supplies,
  };
}

/** Looks a name up in sorted lines of `,name=index` pairs, whose indexes are written in base `radix`. */
export function indexOfName(lines: readonly string[], name: string, radix: number): number | undefined {
  const key = `,${name}=`;
  // Find the last line that starts at or before the key. The `~` sorts after any index that follows the key.
  const bound = `${key}~`;
  let low = 0;
  for (let high = lines.length; high - low > 1;) {
    const middle = (low + high) >> 1;
    if (lines[middle]! < bound) low = middle;
    else high = middle;
  }
  const line = lines[low] ?? "";
  const at = line.indexOf(key);
  return at < 0 ? undefined : parseInt(line.slice(at + key.length), radix);
}

const MAX_CACHED_LOOKUPS = 100_000;

export class NameTable {
  /** The results of earlier look-ups. `null` marks a name that is not in the table. */
  private readonly found = new Map<string, NameEntry | null>();
  private readonly decoded = new Map<number, NameEntry>();
  private readonly headerIndexes: ReadonlyMap<string, number>;

  constructor(private readonly data: TableData) {
    this.headerIndexes = new Map(data.headers.map((header, index) => [header, index]));
  }

  /** The header's position in the table, or undefined if the table does not cover it. */
  indexOf(header: string): number | undefined {
    return this.headerIndexes.get(header);
  }

  /** The headers that are specified to declare the entry's name. */
  declaringHeadersOf(entry: NameEntry): string[] {
    return entry.declaringHeaderIndexes.map((index) => this.data.headers[index]!);
  }

  find(name: string): NameEntry | undefined {
    let entry = this.found.get(name);
    if (entry === undefined) {
      if (this.found.size > MAX_CACHED_LOOKUPS) this.found.clear();
      // `struct`, `union`, `enum` and `class` tags share one name space, so the table lists them all under `struct`.
      this.found.set(name, (entry = this.search(name.replace(/^(?:union|enum|class) /, "struct ")) ?? null));
    }
    return entry ?? undefined;
  }

  private search(name: string): NameEntry | undefined {
    const index = indexOfName(this.data.names, name, 10);
    return index === undefined ? undefined : this.entry(index);
  }

  namesWhere(accept: (entry: NameEntry) => boolean): string[] {
    const accepted = this.data.entries.map((_, index) => accept(this.entry(index)));
    const names: string[] = [];
    for (const line of this.data.names) {
      for (let start = 1; start > 0; start = line.indexOf(",", start) + 1) {
        const equals = line.indexOf("=", start);
        if (accepted[parseInt(line.slice(equals + 1, equals + 7), 10)]) names.push(line.slice(start, equals));
      }
    }
    return names;
  }

  private entry(index: number): NameEntry {
    let entry = this.decoded.get(index);
    if (!entry) this.decoded.set(index, (entry = decodeEntry(this.data.entries[index]!)));
    return entry;
  }
}
