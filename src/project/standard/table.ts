// The format of the generated tables. It is laid out so that a look-up decodes one line, never the whole table.

export type Language = "c" | "c++";
export type NameKind = "type" | "function" | "variable" | "macro" | "namespace";

/** How a header comes to supply a name, from the firmest to none. `supplyOf` says what each means. */
export const SUPPLIES = ["declares", "always", "gcc", "elsewhere", "never"] as const;
export type Supply = (typeof SUPPLIES)[number];

export interface TableData {
  readonly headers: readonly string[];
  /** Encoded `Entry` values. Most are shared by many names. */
  readonly entries: readonly string[];
  /** Sorted lines of `,name=entry` pairs. */
  readonly names: readonly string[];
}

export interface Entry {
  /** Absent for a macro that is the library's own business. */
  readonly kind?: NameKind;
  /** Also true for a function or an enumerator that has a macro of its own name. */
  readonly isMacro: boolean;
  /** Indexes of the headers that are specified to declare it. */
  readonly homes: readonly number[];
  /** By the header's index. */
  readonly supplies: readonly Supply[];
}

const SUPPLY_LETTERS = "dagen";

/** Such as `function,macro,3 7,n3d1n40g2`, which ends with runs of supplies. */
export function encodeEntry({ kind, isMacro, homes, supplies }: Entry): string {
  const letters = supplies.map((supply) => supply[0]).join("");
  const runs = letters.replace(/(.)\1+/g, (run, letter: string) => letter + run.length);
  return [kind ?? "", isMacro ? "macro" : "", homes.join(" "), runs].join(",");
}

function decodeEntry(text: string): Entry {
  const [kind, macro, homes, runs = ""] = text.split(",");
  const supplies: Supply[] = [];
  for (const [, letter = "", count] of runs.matchAll(/(\D)(\d*)/g)) {
    const supply = SUPPLIES[SUPPLY_LETTERS.indexOf(letter)] ?? "never";
    for (let left = Number(count || 1); left > 0; left--) supplies.push(supply);
  }
  return {
    kind: (kind || undefined) as NameKind | undefined,
    isMacro: macro !== "",
    homes: homes ? homes.split(" ").map(Number) : [],
    supplies,
  };
}

export class Table {
  private readonly decoded = new Map<number, Entry>();
  private readonly headerIndexes: ReadonlyMap<string, number>;

  constructor(private readonly data: TableData) {
    this.headerIndexes = new Map(data.headers.map((header, index) => [header, index]));
  }

  indexOf(header: string): number | undefined {
    return this.headerIndexes.get(header);
  }

  homesOf(entry: Entry): string[] {
    return entry.homes.map((index) => this.data.headers[index]!);
  }

  find(name: string): Entry | undefined {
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

  namesWhere(accept: (entry: Entry) => boolean): string[] {
    const accepted = this.data.entries.map((_, index) => accept(this.entry(index)));
    const names: string[] = [];
    for (const line of this.data.names) {
      for (const [, name, index] of line.matchAll(/,([^=]+)=(\d+)/g)) if (accepted[Number(index)]) names.push(name!);
    }
    return names;
  }

  private entry(index: number): Entry {
    let entry = this.decoded.get(index);
    if (!entry) this.decoded.set(index, (entry = decodeEntry(this.data.entries[index]!)));
    return entry;
  }
}
