// Turns what was observed and what is specified into the table's entries.
import type { Language } from "../../src/base/file-kinds.js";
import { encodeSupplies, type NameEntry, type NameKind, type Supply } from "../../src/toolchain/name-table.js";
import { C_HEADERS, C_WRAPPERS, CPP_HEADERS, ISO_C_HEADERS, POSIX_HEADERS, twinOf } from "./headers.js";
import { emptySighting, type Observations, type Sighting } from "./observe.js";
import * as specified from "./specified.js";

export interface Evidence {
  readonly c: Observations;
  readonly "c++": Observations;
  readonly synopses: ReadonlyMap<string, readonly string[]>;
}

const ANNOUNCED_BY_IOSFWD = /^std::\w*(?:stream|buf|ios)$/;
const KINDS_BY_RANK: readonly NameKind[] = ["namespace", "type", "function", "variable", "macro"];

export function classify(evidence: Evidence, language: Language, headers: readonly string[]): Map<string, NameEntry> {
  const { names, gccHeaders } = evidence[language];
  const guaranteed = reachOf(headers, [specified.GUARANTEED]);
  const unavoidable = reachOf(headers, [specified.GUARANTEED, specified.UNAVOIDABLE]);

  const entries = new Map<string, NameEntry>();
  for (const [name, seen] of names) {
    const isMacro = seen.kinds.has("macro");
    const isPublic = isPublicName(name);
    if (specified.KEYWORDS[language].has(name) || !(isPublic || (isMacro && seen.gcc.size > 0))) continue;

    const homes = isPublic ? homesOf(name, language, evidence).filter((home) => headers.includes(home)) : [];
    const inC = evidence.c.names.get(cNameOf(name, evidence));
    const isInGccLibrary = CPP_HEADERS.some((header) => seen.gcc.has(header));
    const isNewerThanGcc = seen.gcc.size === 0 && homes.length > 0;

    const arrives = (header: string): boolean => {
      if (seen.gcc.has(header) || (isNewerThanGcc && seen.clang.has(header))) return true;
      // What a later GCC's version of the header drags in cannot be observed, so nothing plausible is ruled out.
      if (!gccHeaders.has(header)) return seen.clang.has(header) || isInGccLibrary || /^u?int\w+_t$/.test(name);
      // Other libraries put C's names into `std` from C's own headers too.
      return name.startsWith("std::") && C_HEADERS.includes(header) && inC?.gcc.has(header) === true;
    };
    const supplyOf = (header: string): Supply => {
      const isSpecified = homes.some((home) => guaranteed.get(header)?.has(home));
      if (name === "std" || homes.includes(header)) return "declares";
      if (!arrives(header))
        return isSpecified && isNewerThanGcc ? "declares" : seen.clang.has(header) ? "elsewhere" : "never";
      if (isSpecified || specified.UNFUSSED.has(name)) return "declares";
      if (header === "iosfwd" && ANNOUNCED_BY_IOSFWD.test(name)) {
        return "declares";
      }
      const strictly = [header, twinOf(header) ?? ""].some((form) => inC?.posix.has(form));
      if (strictly && inC?.kinds.has("type")) return "declares";
      const needed = [...homes, ...(specified.NEEDED_BY.get(name) ?? [])].some((home) =>
        unavoidable.get(header)?.has(home),
      );
      return strictly || needed || specified.UNAVOIDABLE_NAMES.has(name) ? "always" : "gcc";
    };

    entries.set(name, {
      kind: isPublic ? kindOf(name, seen, names) : undefined,
      isMacro,
      declaringHeaderIndexes: homes.map((home) => headers.indexOf(home)),
      supplies: encodeSupplies(headers.map(supplyOf)),
    });
  }
  return entries;
}

/** Adds the names that are specified or implied, and that no compiler here showed under that spelling. */
export function completeEvidence(evidence: Evidence): void {
  const cppNames = evidence["c++"].names;
  for (const { header, kind, names } of specified.NEWER_THAN_GLIBC) {
    for (const name of names) evidence.c.names.set(name, { ...emptySighting(kind), iso: new Set([header]) });
  }
  for (const name of evidence.synopses.keys()) if (!cppNames.has(name)) cppNames.set(name, emptySighting());
  for (const [name, seen] of [...cppNames]) {
    const alias = aliasOf(name);
    if (alias === undefined) continue;
    const other = cppNames.get(alias);
    if (!other) cppNames.set(alias, seen);
    // `stat` is a function and a class. It takes the function's kind and home, and may arrive as either.
    else for (const header of seen.gcc) other.gcc.add(header);
  }
}

function aliasOf(name: string): string | undefined {
  if (name.startsWith("struct ")) return name.slice("struct ".length);
  return name.startsWith("std::ranges::views::") ? name.replace("ranges::", "") : undefined;
}

function isPublicName(name: string): boolean {
  if (/^std::placeholders::_\d+$/.test(name) || specified.PUBLIC_UNDERSCORED.test(name.replace("std::", "")))
    return true;
  return !/(?:^|::| )_/.test(name);
}

/** The name of C that this one stands for, or `""`. */
function cNameOf(name: string, { c, synopses }: Evidence): string {
  const fromC = !name.startsWith("std::") || synopses.get(name)?.some((home) => C_WRAPPERS.includes(home));
  const bare = name.replace(/^std::/, "");
  return (fromC && [bare, `struct ${bare}`].find((candidate) => c.names.has(candidate))) || "";
}

function kindOf(name: string, seen: Sighting, names: ReadonlyMap<string, Sighting>): NameKind {
  if (seen.kinds.has("mention")) return "type";
  const original = seen.kinds.has("using")
    ? (names.get(name.replace(/^.*::/, "")) ?? names.get(`std::${name}`))
    : undefined;
  const kind = KINDS_BY_RANK.find((candidate) => seen.kinds.has(candidate) || original?.kinds.has(candidate));
  return kind ?? (seen.kinds.has("using") ? "function" : "type");
}

function homesOf(name: string, language: Language, evidence: Evidence): string[] {
  const cName = cNameOf(name, evidence);
  const byHand = [...specified.HOMES].filter(([, names]) => names.includes(name) || names.includes(cName));
  const first = byHand.map(([header]) => header);
  if (name === "std") return [];
  if (name.startsWith("std::")) {
    const homes = [...first, ...byPreference(cppHomesOf(name, evidence))];
    return [...new Set([...homes, ...homes.flatMap((home) => twinOf(home) ?? [])])];
  }

  const seen = evidence.c.names.get(cName);
  const homes = [...new Set([...first, ...byPreference(seen ? cHomesOf(seen) : [])])];
  if (language === "c") return homes;

  const inCpp = evidence["c++"].names.get(name);
  // C's <complex.h> and <threads.h> have macros that C++ does without.
  const present = homes.filter((home) => inCpp?.gcc.has(home));
  const wrappers = present.flatMap((home) => twinOf(home) ?? []).filter((wrapper) => inCpp?.gcc.has(wrapper));
  return seen?.iso.size ? [...wrappers, ...present] : [...present, ...wrappers];
}

function cppHomesOf(name: string, { synopses, "c++": { names } }: Evidence): readonly string[] {
  const owners = [...(names.get(name)?.owners ?? [])];
  return synopses.get(name.replace("std::views::", "std::ranges::views::")) ?? (owners.length === 1 ? owners : []);
}

function cHomesOf({ iso, posix, owners }: Sighting): string[] {
  const ownedIn = (suppliers: Set<string>, family: readonly string[]): string[] =>
    family.filter((header) => suppliers.has(header) && owners.has(header));
  const standard = [...ownedIn(iso, ISO_C_HEADERS), ...ownedIn(posix, [...ISO_C_HEADERS, ...POSIX_HEADERS])];
  if (standard.length > 0) return standard;
  return [...(owners.size > 0 ? owners : iso)];
}

function byPreference(homes: readonly string[]): string[] {
  return [...new Set([...specified.PREFERRED_HOMES.filter((header) => homes.includes(header)), ...homes])];
}

/** For each header, itself and all that it includes by these tables. `cstdio` and `stdio.h` count for each other. */
function reachOf(headers: readonly string[], tables: readonly Map<string, string[]>[]): Map<string, Set<string>> {
  return new Map(
    headers.map((header) => {
      const reached = new Set([header]);
      for (const from of reached) {
        for (const to of [...tables.flatMap((table) => table.get(from) ?? []), twinOf(from) ?? from]) reached.add(to);
      }
      return [header, reached];
    }),
  );
}
