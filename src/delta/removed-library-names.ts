// Works out which names of the standard library and of the frameworks a file loses with its includes.
import { append } from "../base/collections.js";
import { type IncludeClosure, standardHeadersIn } from "../preprocess/index.js";
import { frameworkHeaderOf, type TranslationUnit } from "../sema/index.js";
import { USING_NAMESPACE } from "../syntax/index.js";
import {
  type FrameworkHeader,
  frameworkHeader,
  frameworkNamesLost,
  frameworkSupply,
  namesLost,
  standardName,
  unqualifiedName,
} from "../toolchain/index.js";
import type { LostNameSearch } from "./lost-name-search.js";

/** Searches for uses of the names from the library headers that `before` includes and `after` does not. */
export function searchLibraryHeaders(
  search: LostNameSearch,
  unit: TranslationUnit,
  before: IncludeClosure,
  after: IncludeClosure,
): void {
  const kept = standardHeadersIn(after);
  for (const header of standardHeadersIn(before))
    if (!kept.has(header)) searchStandardHeader(search, unit, header, kept);

  const spellings = new Set(after.inclusions.map(({ include }) => include.name));
  const dropped = before.inclusions.filter(({ include }) => !spellings.has(include.name));
  for (const header of new Set(dropped.flatMap((inclusion) => frameworkHeaderOf(inclusion) ?? [])))
    searchFrameworkHeader(
      search,
      header,
      after.inclusions.flatMap((inclusion) => frameworkHeaderOf(inclusion) ?? []),
    );
}

function searchFrameworkHeader(
  search: LostNameSearch,
  header: FrameworkHeader,
  kept: readonly FrameworkHeader[],
): void {
  for (const name of frameworkNamesLost(header, kept)) {
    const provides = (spelling: string): boolean => {
      const other = frameworkHeader(spelling);
      return other !== undefined && /^(defines|sometimes)$/.test(frameworkSupply(other, name));
    };
    if (search.change.head.files.isMentioned(unqualifiedName(name)))
      search.addLibraryUsers([unqualifiedName(name)], provides);
  }
}

/** Searches for uses of the names that a standard header provided and that the `kept` headers do not. */
function searchStandardHeader(
  search: LostNameSearch,
  { command }: TranslationUnit,
  header: string,
  kept: ReadonlySet<string>,
): void {
  const project = search.change.head;
  const { files } = project;
  const { language } = command;
  const namesByHeaders = new Map<string, string[]>();
  for (const name of namesLost(header, kept, language, "sameSupply"))
    if (files.isMentioned(unqualifiedName(name)))
      append(namesByHeaders, standardName(name, language)!.headers.join(" "), name);
  const withUsingDirective = files.mentioning(USING_NAMESPACE);
  const hasUsingStdInHeader = [...withUsingDirective].some(
    (path) => project.commands.isHeader(path) && files.mentionsIn(path).hasSequence("using", "namespace", "std"),
  );
  for (const [headers, names] of namesByHeaders) {
    const globalNames = new Set(names.filter((name) => !name.startsWith("std::")).map(unqualifiedName));
    // Most of the library's names are everyday words, so a file has to qualify a name from `std`, unless a
    // using-directive may be in effect.
    const accept = (path: string, word: string): boolean =>
      globalNames.has(word) ||
      hasUsingStdInHeader ||
      withUsingDirective.has(path) ||
      (files.mentionTest("std")(path) && files.mentionsIn(path).has(word, (prefix) => prefix.endsWith("::")));
    const declaring = headers.split(" ");
    search.addLibraryUsers(new Set(names.map(unqualifiedName)), (each) => declaring.includes(each), accept);
  }
}
