// The format of the generated tables. It is laid out so that a look-up decodes one line, never the whole table.

export type NameKind = "type" | "function" | "variable" | "macro" | "namespace";

/** How a header comes to supply a name, from the firmest to none. `supplyOf` says what each means. */
const SUPPLIES = ["declares", "always", "gcc", "elsewhere", "never"] as const;
export type Supply = (typeof SUPPLIES)[number];

export interface TableData {
  readonly headers: readonly string[];
  /** Encoded `Entry` values. Most are shared by many names. */
  readonly entries: readonly string[];
  /** Sorted lines of `,name=entry` pairs. */
  readonly names: readonly string[];
}

export interface NameEntry {
  /** Absent for a macro that is the library's own business. */
  readonly kind?: NameKind;
  /** Also true for a function or an enumerator that has a macro of its own name. */
  readonly isMacro: boolean;
  /** Indexes of the headers that are specified to declare it. */
  readonly homes: readonly number[];
  /** Each header's supply in the table's order, as first letters with repeats counted: `n3dn40g2`. */
  readonly supplies: string;
}

const SUPPLY_BY_LETTER = new Map(SUPPLIES.map((supply) => [supply.charCodeAt(0), supply]));
const ZERO = "0".charCodeAt(0);
const NINE = "9".charCodeAt(0);

export function encodeSupplies(supplies: readonly Supply[]): string {
  const letters = supplies.map((supply) => supply[0]).join("");
  return letters.replace(/(.)\1+/g, (run, letter: string) => letter + run.length);
}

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

export function encodeEntry({ kind, isMacro, homes, supplies }: NameEntry): string {
  return [kind ?? "", isMacro ? "macro" : "", homes.join(" "), supplies].join(",");
}

function decodeEntry(text: string): NameEntry {
  const [kind, macro, homes, supplies = ""] = text.split(",");
  return {
    kind: (kind || undefined) as NameKind | undefined,
    isMacro: macro !== "",
    homes: homes ? homes.split(" ").map(Number) : [],
    supplies,
  };
}

const MAX_REMEMBERED = 100_000;

export class NameTable {
  private readonly found = new Map<string, NameEntry | null>();
  private readonly decoded = new Map<number, NameEntry>();
  private readonly headerIndexes: ReadonlyMap<string, number>;

  constructor(private readonly data: TableData) {
    this.headerIndexes = new Map(data.headers.map((header, index) => [header, index]));
  }

  indexOf(header: string): number | undefined {
    return this.headerIndexes.get(header);
  }

  homesOf(entry: NameEntry): string[] {
    return entry.homes.map((index) => this.data.headers[index]!);
  }

  find(name: string): NameEntry | undefined {
    let entry = this.found.get(name);
    if (entry === undefined) {
      if (this.found.size > MAX_REMEMBERED) this.found.clear();
      // Tags share one name space, which the table spells `struct`.
      this.found.set(name, (entry = this.search(name.replace(/^(?:union|enum|class) /, "struct ")) ?? null));
    }
    return entry ?? undefined;
  }

  private search(name: string): NameEntry | undefined {
    const lines = this.data.names;
    const key = `,${name}=`;
    // The last line that starts at or before the key. `~` sorts after the digits that follow it.
    const bound = `${key}~`;
    let low = 0;
    for (let high = lines.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (lines[middle]! < bound) low = middle;
      else high = middle;
    }
    const line = lines[low] ?? "";
    const at = line.indexOf(key);
    return at < 0 ? undefined : this.entry(parseInt(line.slice(at + key.length), 10));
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
