// Finds the files in which a macro may expand to a name that the file itself never spells.
import { once, remember, take } from "../base/collections.js";
import { isOtherCode } from "../base/file-kinds.js";
import { PASTING } from "../syntax/index.js";
import type { Files } from "./files.js";

const MAX_PIECES = 10;
const MAX_MACRO_CHAIN = 5;
const FEW_PASTING_FILES = 40;
const MAX_MACRO_USERS = 200;

/** The parts of a name that could have been a macro's argument, or have stood beside one in its body. */
export function pastedPartsOf(name: string): string[] {
  const cuts = [
    0,
    ...Array.from(name.matchAll(/(?<=_)|(?=_)|(?<=[a-z])(?=[A-Z\d])/g), ({ index }) => index),
    name.length,
  ];
  const bounds = [
    ...new Set(cuts.length > MAX_PIECES ? [...cuts.slice(0, MAX_PIECES / 2), ...cuts.slice(-MAX_PIECES / 2)] : cuts),
  ];
  return bounds
    .flatMap((from, i) => bounds.slice(i + 1).map((to) => name.slice(from, to)))
    .filter((piece) => piece !== name && piece !== "_");
}

/** The files in which a macro may write the name at the top level: from its body, or pasted together. */
export function filesThatMayExpandTo(files: Files, name: string): string[] {
  const pieces = pastedPartsOf(name).map((piece) => files.mentioning(piece));
  const hasPiece = (path: string): boolean => pieces.some((users) => users.has(path));
  const defining = (paths: Iterable<string>, macrosIn: (path: string) => readonly string[]): string[] =>
    [...paths].slice(0, MAX_MACRO_USERS).flatMap(macrosIn);
  const usersOf = (first: readonly string[]): string[] => {
    const macros = new Set(first);
    for (let round = 0, fresh = first; round < MAX_MACRO_CHAIN; round++) {
      fresh = fresh
        .flatMap((macro) => defining(files.mentioning(macro), (path) => files.macrosNaming(path, macro)))
        .filter((macro) => !macros.has(macro) && macros.add(macro));
    }
    return [...macros].flatMap((macro) => topLevelUsers(files, macro));
  };
  const naming = defining(files.mentioning(name), (path) => files.macrosNaming(path, name));
  const pasters = files.mentioning(PASTING);
  const pasting = defining(
    [...pasters].filter((path) => pasters.size <= FEW_PASTING_FILES || hasPiece(path)),
    (path) => files.macrosPasting(path, name),
  );
  return [...new Set([...usersOf(naming), ...usersOf(pasting).filter(hasPiece)])];
}

const knownUsers = once<Files, Map<string, string[]>>(() => new Map());

/** The files with the macro on a line that is hardly indented. */
function topLevelUsers(files: Files, macro: string): string[] {
  return remember(knownUsers(files), macro, () => {
    const isAtTopLevel = (prefix: string): boolean => /^( {0,2}$|\w)/.test(prefix);
    return take(files.mentioning(macro), MAX_MACRO_USERS).filter(
      (path) => !isOtherCode(path) && files.search(path).has(macro, isAtTopLevel),
    );
  });
}
