// Finds the files in which a macro may expand to a name that the file itself never spells.
import { memoize, remember, take } from "../base/collections.js";
import { isOtherCode } from "../base/file-kinds.js";
import { PASTING } from "../syntax/index.js";
import type { Files } from "./files.js";

/** A name is split at no more than this many positions, counting its two ends. Half are taken from each end. */
const MAX_CUTS = 10;
/** How many levels of macros that use other macros are followed. */
const MAX_MACRO_CHAIN = 5;
/** When more files than this use `##`, only those that mention a part of the name are searched. */
const FEW_PASTING_FILES = 40;
/** How many files each step searches, whether for macros' definitions or for their uses. */
const MAX_FILES_SEARCHED = 200;

/**
 * The parts from which `##` could have formed a name. The name is split at underscores and at camel-case boundaries, so
 * `get_size` gives `get`, `get_`, `_size` and `size`.
 */
export function pastedPartsOf(name: string): string[] {
  const cuts = [
    0,
    ...Array.from(name.matchAll(/(?<=_)|(?=_)|(?<=[a-z])(?=[A-Z\d])/g), ({ index }) => index),
    name.length,
  ];
  const bounds = [
    ...new Set(cuts.length > MAX_CUTS ? [...cuts.slice(0, MAX_CUTS / 2), ...cuts.slice(-MAX_CUTS / 2)] : cuts),
  ];
  return bounds
    .flatMap((from, i) => bounds.slice(i + 1).map((to) => name.slice(from, to)))
    .filter((piece) => piece !== name && piece !== "_");
}

/**
 * The files in which a macro that is used at file scope may produce the name, from its body or by pasting:
 *   #define GETTER(field) int get_##field()
 *   GETTER(size);  // declares get_size
 */
export function filesThatMayExpandTo(files: Files, name: string): string[] {
  const pieces = pastedPartsOf(name).map((piece) => files.mentioning(piece));
  const hasPiece = (path: string): boolean => pieces.some((users) => users.has(path));
  const macrosOf = (paths: Iterable<string>, macrosIn: (path: string) => readonly string[]): string[] =>
    [...paths].slice(0, MAX_FILES_SEARCHED).flatMap(macrosIn);
  const usersOf = (first: readonly string[]): string[] => {
    const macros = new Set(first);
    for (let round = 0, fresh = first; round < MAX_MACRO_CHAIN; round++) {
      fresh = fresh
        .flatMap((macro) => macrosOf(files.mentioning(macro), (path) => files.macrosNaming(path, macro)))
        .filter((macro) => !macros.has(macro) && macros.add(macro));
    }
    return [...macros].flatMap((macro) => topLevelUsers(files, macro));
  };
  const spellingMacros = macrosOf(files.mentioning(name), (path) => files.macrosNaming(path, name));
  const pastingFiles = files.mentioning(PASTING);
  const pastingMacros = macrosOf(
    [...pastingFiles].filter((path) => pastingFiles.size <= FEW_PASTING_FILES || hasPiece(path)),
    (path) => files.macrosPasting(path, name),
  );
  return [...new Set([...usersOf(spellingMacros), ...usersOf(pastingMacros).filter(hasPiece)])];
}

const knownUsers = memoize<Files, Map<string, string[]>>(() => new Map());

/** The files that seem to use the macro at file scope, because it is on a line with little or no indentation. */
function topLevelUsers(files: Files, macro: string): string[] {
  return remember(knownUsers(files), macro, () => {
    const isAtTopLevel = (prefix: string): boolean => /^( {0,2}$|\w)/.test(prefix);
    return take(files.mentioning(macro), MAX_FILES_SEARCHED).filter(
      (path) => !isOtherCode(path) && files.mentionsIn(path).has(macro, isAtTopLevel),
    );
  });
}
