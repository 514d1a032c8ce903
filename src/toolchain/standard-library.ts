// What the standard, POSIX and glibc headers declare, and what each drags in. `npm run generate:standard` writes the
// tables. A header is spelt `vector` or `sys/types.h`; a name `printf`, `struct stat` or `std::chrono::seconds`.
import cData from "./generated/c.json" with { type: "json" };
import cppData from "./generated/cpp.json" with { type: "json" };
import glibc from "./generated/glibc.json" with { type: "json" };
import sizes from "./generated/sizes.json" with { type: "json" };
import type { Language } from "../base/file-kinds.js";
import { type NameEntry, type NameKind, NameTable, type Supply, supplyAt } from "./name-table.js";
import { type Platform, toolchainOf } from "./platforms.js";

export interface StandardName {
  readonly kind: NameKind;
  /** Those that are specified to declare it, the one to suggest first. Empty when it has no home to advise. */
  readonly headers: readonly string[];
}

const TABLES: Record<Language, NameTable> = { c: new NameTable(cData), "c++": new NameTable(cppData) };

/** Whether the table knows all that the header can supply. */
export function isStandardHeader(header: string, language: Language): boolean {
  return TABLES[language].indexOf(header) !== undefined;
}

/** Public names only. */
export function standardName(name: string, language: Language): StandardName | undefined {
  const entry = find(name, language);
  return entry?.kind && { kind: entry.kind, headers: TABLES[language].homesOf(entry) };
}

/**
 * - `declares`: a standard guarantees it, or it really arrives and nobody should be fussed about it (`size_t`).
 * - `always`: it arrives through internals that no library could drop.
 * - `gcc`: GCC's libraries supply it in some mode, if only as a forward declaration, and may stop.
 * - `elsewhere`: only libc++ supplies it.
 */
export function supplyOf(header: string, name: string, language: Language): Supply {
  return supplyIn(find(name, language), header, language);
}

const STREAM_HEADERS = new Set(["sstream", "fstream", "istream", "ostream"]);

/** Whether the header gives a stream class without its body, as `<iosfwd>` does and `<iostream>` does for files. */
export function lacksBody(header: string, name: string, language: Language): boolean {
  return lacksBodyIn(find(name, language), header, language);
}

function lacksBodyIn(entry: NameEntry | undefined, header: string, language: Language): boolean {
  const [home = ""] = entry?.kind === "type" ? TABLES[language].homesOf(entry) : [];
  // The body comes with its own header, whose guard the table has like any other macro.
  return STREAM_HEADERS.has(home) && !mayDefineMacro([header], `_GLIBCXX_${home.toUpperCase()}`, language);
}

/** The public names that the header is specified to declare. */
export function namesDeclaredBy(header: string, language: Language): string[] {
  const index = TABLES[language].indexOf(header) ?? -1;
  return TABLES[language].namesWhere((entry) => entry.kind !== undefined && entry.homes.includes(index));
}

/**
 * The public names that the header supplies with GCC and that none of `kept` declares. With `alike`, one that `kept`
 * supplies as firmly as the header does is not lost either. A class is lost with its body.
 */
export function namesLost(
  header: string,
  kept: Iterable<string>,
  language: Language,
  enough: "declares" | "alike",
): string[] {
  const others = [...kept];
  return TABLES[language].namesWhere((entry) => {
    if (entry.kind === undefined || !arrives(entry, header, language)) return false;
    const alike = enough === "alike" ? supplyIn(entry, header, language) : "declares";
    const isStandIn = (other: string): boolean =>
      ["declares", alike].includes(supplyIn(entry, other, language)) &&
      (!lacksBodyIn(entry, other, language) || lacksBodyIn(entry, header, language));
    return !others.some(isStandIn);
  });
}

/** The identifier that a file has to mention to use the name. */
export const wordOf = (name: string): string => name.slice(Math.max(name.lastIndexOf(":"), name.lastIndexOf(" ")) + 1);

/** Reserved macros such as `__GLIBC__` count too. */
export function mayDefineMacro(headers: Iterable<string>, macro: string, language: Language): boolean {
  const entry = find(macro, language);
  return entry?.isMacro === true && [...headers].some((header) => arrives(entry, header, language));
}

/** The value of a limit such as `INT_MAX`, as an expression with no macro in it, where the platform's is known. */
export function standardMacroValue(macro: string, platform: Platform): string | undefined {
  const limits: Record<string, string> = glibc.limits;
  return toolchainOf(platform).hasExactLibraryTables && Object.hasOwn(limits, macro) ? limits[macro] : undefined;
}

/** The lines of code that the header preprocesses to, in GCC's default mode or the first that has it. 0 when unknown. */
export function standardLines(header: string, language: Language): number {
  const lines: Record<string, number> = sizes[language];
  return Object.hasOwn(lines, header) ? lines[header]! : 0;
}

/** Whether glibc has it in libm alone, so that a C program needs `-lm`. */
export function isMathsFunction(name: string): boolean {
  return glibc.maths.includes(` ${name} `);
}

const find = (name: string, language: Language): NameEntry | undefined => TABLES[language].find(name);

function supplyIn(entry: NameEntry | undefined, header: string, language: Language): Supply {
  const index = TABLES[language].indexOf(header);
  return entry && index !== undefined ? supplyAt(entry, index) : "never";
}

function arrives(entry: NameEntry, header: string, language: Language): boolean {
  const supply = supplyIn(entry, header, language);
  return supply !== "never" && supply !== "elsewhere";
}

/** The standard typedefs on x86-64 Linux. */
const TYPEDEFS = new Map(
  Object.entries({
    "unsigned long": "size_t uintptr_t uint64_t uintmax_t",
    long: "ssize_t ptrdiff_t intptr_t int64_t intmax_t off_t time_t",
    "unsigned int": "uint32_t",
    int: "int32_t pid_t",
    "unsigned short": "uint16_t",
    short: "int16_t",
    "unsigned char": "uint8_t",
    "signed char": "int8_t",
  }).flatMap(([builtin, names]) => names.split(" ").map((name) => [name, builtin] as const)),
);

/** The built-in type that a standard typedef such as `size_t` stands for, where the platform's is known. */
export const standardTypedef = (name: string, platform: Platform): string | undefined =>
  toolchainOf(platform).hasExactLibraryTables ? TYPEDEFS.get(name) : undefined;

export const isStandardFunction = (name: string, language: Language): boolean =>
  (standardName(name, language) ?? standardName(`std::${name}`, language))?.kind === "function";

/** The ways in which a name really arrives with the default library, the firmest first. */
export const ARRIVING_SUPPLIES: readonly Supply[] = ["declares", "always", "gcc"];
