// Encodes and reads one framework's generated table. It holds the include graph of each version, and for each name the
// files that declare it themselves. What a header provides through its includes is worked out when it is asked for.
import { remember } from "../../base/collections.js";
import { indexOfName, type NameKind } from "../name-table.js";

/** Files are numbered: first `headers`, then `external`, then the internal files, whose names are not kept. */
export interface FrameworkTableData {
  /** The headers that users include. */
  readonly headers: readonly string[];
  /** The headers that are included and have another table: the standard library's, or another framework's. */
  readonly external: readonly string[];
  /** A version is one release, read under one set of options. `includes` is written by `encodeIncludes`. */
  readonly versions: readonly { readonly name: string; readonly includes: string }[];
  /** `FrameworkEntry` values, written by `encodeEntry`. The names of one file mostly share a few. */
  readonly entries: readonly string[];
  /** Sorted lines of `,name=index` pairs, where the index is into `entries`. */
  readonly names: readonly string[];
  /** Lines of the identifiers that any class declares as a member in any version. Not every table has them. */
  readonly members?: readonly string[];
}

export interface FrameworkEntry {
  readonly kind: NameKind;
  /** Where each version declares the name. */
  readonly versions: readonly DeclaringFiles[];
}

export interface DeclaringFiles {
  /** The header that a user should include for the name. Undefined for an internal name, such as an include guard. */
  readonly suggested: number | undefined;
  readonly defining: readonly number[];
  readonly forwardDeclaring: readonly number[];
}

/** What one version of a header provides of a name. A later one is more. */
export const Provided = { Nothing: 0, ForwardDeclaration: 1, Definition: 2 } as const;
export type Provided = (typeof Provided)[keyof typeof Provided];

const RADIX = 36;
const ABSENT = "-";
const AS_BEFORE = "^";

const encodeFiles = (files: readonly number[]): string => files.map((file) => file.toString(RADIX)).join(" ");
const decodeFiles = (text = ""): number[] => (text ? text.split(" ").map((file) => parseInt(file, RADIX)) : []);

/** Takes the files that each file includes, or undefined for a file that the version lacks. */
export const encodeIncludes = (includes: readonly (readonly number[] | undefined)[]): string =>
  includes.map((files) => (files ? encodeFiles(files) : ABSENT)).join(",");

export function encodeEntry({ kind, versions }: FrameworkEntry): string {
  const texts = versions.map(({ suggested, defining, forwardDeclaring }) =>
    [suggested === undefined ? [] : [suggested], defining, forwardDeclaring].map(encodeFiles).join(","),
  );
  return [kind, ...texts.map((text, index) => (text === texts[index - 1] ? AS_BEFORE : text))].join(";");
}

function decodeEntry(entry: string): FrameworkEntry {
  const [kind, ...texts] = entry.split(";");
  const versions: DeclaringFiles[] = [];
  for (const text of texts) {
    if (text === AS_BEFORE) versions.push(versions.at(-1)!);
    else {
      const [suggested = [], defining = [], forwardDeclaring = []] = text.split(",").map(decodeFiles);
      versions.push({ suggested: suggested[0], defining, forwardDeclaring });
    }
  }
  return { kind: kind as NameKind, versions };
}

/** One version of one header, with all that it includes. */
export class HeaderVersion {
  /** The headers with another table that it includes, directly or not. */
  readonly external: readonly string[];

  constructor(
    readonly version: number,
    /** 1 for each file that is included. */
    private readonly reached: Uint8Array,
    { headers, external }: FrameworkTableData,
  ) {
    this.external = external.filter((_, index) => this.includes(headers.length + index));
  }

  includes(file: number): boolean {
    return this.reached[file] === 1;
  }

  provides(entry: FrameworkEntry | undefined): Provided {
    const files = entry?.versions[this.version];
    if (files?.defining.some((file) => this.includes(file))) return Provided.Definition;
    return files?.forwardDeclaring.some((file) => this.includes(file)) ? Provided.ForwardDeclaration : Provided.Nothing;
  }
}

export class FrameworkTable {
  private readonly headerIndexes: ReadonlyMap<string, number>;
  /** By version and file, the encoded list of the files that it includes. */
  private readonly includes: readonly (readonly string[])[];
  private readonly headerVersions = new Map<string, readonly HeaderVersion[]>();
  private readonly decoded = new Map<number, FrameworkEntry>();
  private members: ReadonlySet<string> | undefined;

  constructor(readonly data: FrameworkTableData) {
    this.headerIndexes = new Map(data.headers.map((header, index) => [header, index]));
    this.includes = data.versions.map(({ includes }) => includes.split(","));
  }

  /** The header's number, or undefined if the table does not cover it. */
  indexOf(header: string): number | undefined {
    return this.headerIndexes.get(header);
  }

  /** The header in each version that has it, the oldest first. */
  versionsOf(header: string): readonly HeaderVersion[] {
    const start = this.indexOf(header);
    if (start === undefined) return [];
    return remember(this.headerVersions, header, () =>
      this.includes.flatMap((includes, version) =>
        includes[start] === ABSENT ? [] : new HeaderVersion(version, reachedFrom(start, includes), this.data),
      ),
    );
  }

  find(name: string): FrameworkEntry | undefined {
    const index = indexOfName(this.data.names, name, RADIX);
    return index === undefined ? undefined : this.entry(index);
  }

  mayBeMember(name: string): boolean {
    if (!this.data.members) return true;
    this.members ??= new Set(this.data.members.flatMap((line) => line.split(" ")));
    return this.members.has(name);
  }

  namesWhere(accept: (entry: FrameworkEntry) => boolean): string[] {
    const accepted = this.data.entries.map((_, index) => accept(this.entry(index)));
    const names: string[] = [];
    for (const line of this.data.names) {
      for (const [, name = "", index = ""] of line.matchAll(/,([^=]+)=(\w+)/g)) {
        if (accepted[parseInt(index, RADIX)]) names.push(name);
      }
    }
    return names;
  }

  private entry(index: number): FrameworkEntry {
    return remember(this.decoded, index, () => decodeEntry(this.data.entries[index]!));
  }
}

export const encodeName = (name: string, entryIndex: number): string => `,${name}=${entryIndex.toString(RADIX)}`;

function reachedFrom(start: number, includes: readonly string[]): Uint8Array {
  const reached = new Uint8Array(includes.length);
  const pending = [start];
  for (let file; (file = pending.pop()) !== undefined;) {
    if (reached[file]) continue;
    reached[file] = 1;
    pending.push(...decodeFiles(includes[file]));
  }
  return reached;
}
