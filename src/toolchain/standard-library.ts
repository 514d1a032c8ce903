// What the standard, POSIX and glibc headers declare, directly and through the headers that they include.
// `npm run generate:standard` writes the tables. Headers are spelt like `vector` or `sys/types.h`, and names like
// `printf`, `struct stat` or `std::chrono::seconds`.
import cData from "./generated/c.json" with { type: "json" };
import cppData from "./generated/cpp.json" with { type: "json" };
import glibc from "./generated/glibc.json" with { type: "json" };
import sizes from "./generated/sizes.json" with { type: "json" };
import type { Language } from "../base/file-kinds.js";
import { type NameEntry, type NameKind, NameTable, type Supply, supplyAt } from "./name-table.js";
import { type Platform, toolchainOf } from "./platforms.js";

export interface StandardName {
  readonly kind: NameKind;
  /**
   * The headers that are specified to declare the name, the best suggestion first. Empty if there is none to suggest.
   */
  readonly headers: readonly string[];
}

const TABLES: Record<Language, NameTable> = { c: new NameTable(cData), "c++": new NameTable(cppData) };

/** Whether the table covers this header, and so lists every name that it can provide. */
export function isStandardHeader(header: string, language: Language): boolean {
  return TABLES[language].indexOf(header) !== undefined;
}

/** Looks up a public name of the library. Returns undefined for an unknown name or an internal macro. */
export function standardName(name: string, language: Language): StandardName | undefined {
  const entry = find(name, language);
  return entry?.kind && { kind: entry.kind, headers: TABLES[language].declaringHeadersOf(entry) };
}

/**
 * How reliably including `header` provides `name`:
 * - `declares`: a standard guarantees it, or it arrives in practice and is not worth a warning, as with `size_t`.
 * - `always`: it arrives through internal includes that no implementation could drop.
 * - `gcc`: GCC's libraries provide it in some mode, perhaps only as a forward declaration, and may stop doing so.
 * - `elsewhere`: only libc++ provides it.
 * - `never`: no known library provides it, or the table lacks the header or the name.
 */
export function supplyOf(header: string, name: string, language: Language): Supply {
  return supplyIn(find(name, language), header, language);
}

const STREAM_HEADERS = new Set(["sstream", "fstream", "istream", "ostream"]);

/**
 * Whether `name` is a stream class that `header` leaves incomplete. `<iosfwd>` only forward-declares the stream
 * classes, and `<iostream>` only forward-declares `std::ifstream`.
 */
export function leavesStreamIncomplete(header: string, name: string, language: Language): boolean {
  return isIncompleteIn(find(name, language), header, language);
}

function isIncompleteIn(entry: NameEntry | undefined, header: string, language: Language): boolean {
  const [definingHeader = ""] = entry?.kind === "type" ? TABLES[language].declaringHeadersOf(entry) : [];
  // The class is complete only if the header that defines it was included, which that header's include guard shows.
  return (
    STREAM_HEADERS.has(definingHeader) &&
    !mayDefineMacro([header], `_GLIBCXX_${definingHeader.toUpperCase()}`, language)
  );
}

/** The public names that the header is specified to declare. */
export function namesDeclaredBy(header: string, language: Language): string[] {
  const index = TABLES[language].indexOf(header) ?? -1;
  return TABLES[language].namesWhere(
    (entry) => entry.kind !== undefined && entry.declaringHeaderIndexes.includes(index),
  );
}

/**
 * The public names that a file loses, with GCC's libraries, if it stops including `header` and still includes `kept`. A
 * stream class that becomes incomplete counts as lost. `enough` says what a kept header must do to keep a name:
 * - `declares`: its `Supply` for the name is `declares`.
 * - `sameSupply`: that, or its `Supply` is the same as that of `header`, as when both provide the name only with GCC.
 */
export function namesLost(
  header: string,
  kept: Iterable<string>,
  language: Language,
  enough: "declares" | "sameSupply",
): string[] {
  const keptHeaders = [...kept];
  return TABLES[language].namesWhere((entry) => {
    if (entry.kind === undefined || !isProvidedWithGcc(entry, header, language)) return false;
    const otherAccepted = enough === "sameSupply" ? supplyIn(entry, header, language) : "declares";
    const stillProvides = (other: string): boolean =>
      ["declares", otherAccepted].includes(supplyIn(entry, other, language)) &&
      (!isIncompleteIn(entry, other, language) || isIncompleteIn(entry, header, language));
    return !keptHeaders.some(stillProvides);
  });
}

/** The identifier that a file has to mention to use the name: `seconds` for `std::chrono::seconds`. */
export const unqualifiedName = (name: string): string =>
  name.slice(Math.max(name.lastIndexOf(":"), name.lastIndexOf(" ")) + 1);

/** Whether any of the headers may define the macro with GCC's libraries. Internal macros such as `__GLIBC__` count. */
export function mayDefineMacro(headers: Iterable<string>, macro: string, language: Language): boolean {
  const entry = find(macro, language);
  return entry?.isMacro === true && [...headers].some((header) => isProvidedWithGcc(entry, header, language));
}

/**
 * The value of a limit such as `INT_MAX`, as an expression with no macro in it. Returns undefined for any other macro,
 * and on a platform whose values we do not have.
 */
export function standardMacroValue(macro: string, platform: Platform): string | undefined {
  const limits: Record<string, string> = glibc.limits;
  return toolchainOf(platform).hasExactLibraryTables && Object.hasOwn(limits, macro) ? limits[macro] : undefined;
}

/**
 * The number of lines of code that the header preprocesses to, in GCC's default mode or else in the first mode that has
 * the header. Returns 0 for an unknown header.
 */
export function standardLines(header: string, language: Language): number {
  const lines: Record<string, number> = sizes[language];
  return Object.hasOwn(lines, header) ? lines[header]! : 0;
}

/** Whether glibc defines this function only in libm, so that a C program needs `-lm`. */
export function isMathsFunction(name: string): boolean {
  return glibc.maths.includes(` ${name} `);
}

const find = (name: string, language: Language): NameEntry | undefined => TABLES[language].find(name);

function supplyIn(entry: NameEntry | undefined, header: string, language: Language): Supply {
  const index = TABLES[language].indexOf(header);
  return entry && index !== undefined ? supplyAt(entry, index) : "never";
}

function isProvidedWithGcc(entry: NameEntry, header: string, language: Language): boolean {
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

/**
 * The built-in type that a standard typedef such as `size_t` stands for. Returns undefined for any other name, and on a
 * platform whose typedefs we do not have.
 */
export const standardTypedef = (name: string, platform: Platform): string | undefined =>
  toolchainOf(platform).hasExactLibraryTables ? TYPEDEFS.get(name) : undefined;

export const isStandardFunction = (name: string, language: Language): boolean =>
  (standardName(name, language) ?? standardName(`std::${name}`, language))?.kind === "function";

/**
 * The `Supply` values for which GCC's libraries provide the name, the most reliable first. With `gcc`, that may be only
 * a forward declaration.
 */
export const ARRIVING_SUPPLIES: readonly Supply[] = ["declares", "always", "gcc"];

const ISO_C_HEADER =
  /^(assert|complex|ctype|errno|fenv|float|inttypes|iso646|limits|locale|math|setjmp|signal|std(align|arg|bool|def|int|io|lib|noreturn)|string|tgmath|time|uchar|wchar|wctype)\.h$/;

/** Whether every hosted compiler has the header, because ISO C or ISO C++ has it. POSIX's headers do not count. */
export const isIsoHeader = (header: string): boolean =>
  ISO_C_HEADER.test(header) || (!header.includes(".") && isStandardHeader(header, "c++"));
