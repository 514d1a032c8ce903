// Finds the files in which a macro may expand to a name that the file itself never spells.
import { groupBy, memoize, remember } from "../base/collections.js";
import { isOtherCode } from "../base/file-kinds.js";
import { parseMacro, PASTING, type Scan } from "../syntax/index.js";
import type { Files } from "./files.js";

/**
 * A name is split at no more than this many positions, counting its two ends. Half are taken from each end. That is
 * every position in a name of up to ten words.
 */
const MAX_CUTS = 20;
/** When more files than this use `##`, only those that mention a part of the name are searched. */
const FEW_PASTING_FILES = 40;
/** When more files than this mention a macro, they are not read to rule them out, and all of them stay candidates. */
const MAX_FILES_FILTERED = 1000;
/** The first token of a macro that is a statement or an expression, and so declares nothing outside a function. */
const STATEMENT = /^(do|if|for|while|switch|return|!)$/;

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
 * The files in which a macro that is used outside a function may produce the name, from its body or by pasting:
 *   #define GETTER(field) int get_##field()
 *   GETTER(size);  // declares get_size
 * The list is not cut, so the caller has to limit how many it parses.
 */
export function filesThatMayExpandTo(files: Files, name: string): string[] {
  const pieces = pastedPartsOf(name).map((piece) => files.mentionTest(piece));
  const hasPiece = (path: string): boolean => pieces.some((mentions) => mentions(path));
  const pastingFiles = files.mentioning(PASTING);
  const searched = [...pastingFiles].filter((path) => pastingFiles.size <= FEW_PASTING_FILES || hasPiece(path));
  files.prefetchScans(searched);
  const pastingMacros = searched.flatMap((path) =>
    files.macrosPasting(path, name).filter((macro) => mayDeclare(files, path, macro)),
  );
  return [
    ...new Set([...usersOf(files, macrosUsing(files, name), () => true), ...usersOf(files, pastingMacros, hasPiece)]),
  ];
}

/** The accepted files that use one of the macros outside a function, directly or through other macros. */
function usersOf(files: Files, first: readonly string[], accept: (path: string) => boolean): string[] {
  const macros = new Set(first);
  const users: string[] = [];
  for (const macro of macros) {
    const paths = [...files.mentioning(macro)].filter((path) => !isOtherCode(path));
    if (paths.length > MAX_FILES_FILTERED) {
      for (const path of paths) users.push(path);
      continue;
    }
    for (const outer of macrosUsing(files, macro)) macros.add(outer);
    const accepted = paths.filter(accept);
    files.prefetch(accepted);
    users.push(...accepted.filter((path) => files.mentionsIn(path).hasOutsideBodies(macro)));
  }
  return users;
}

const knownMacros = memoize<Files, Map<string, string[]>>(() => new Map());

/** The macros whose bodies contain the name, and that may be used outside a function. */
function macrosUsing(files: Files, name: string): string[] {
  return remember(knownMacros(files), name, () => {
    const paths = [...files.mentioning(name)];
    files.prefetchScans(paths);
    return paths.flatMap((path) => files.macrosNaming(path, name).filter((macro) => mayDeclare(files, path, macro)));
  });
}

const mayDeclare = (files: Files, path: string, macro: string): boolean =>
  definitionsIn(files.scan(path))
    .get(macro)!
    .some(({ text }) => !STATEMENT.test(parseMacro(text).tokens[0]?.text ?? ""));

const definitionsIn = memoize(({ directives }: Scan) =>
  groupBy(
    directives.filter(({ kind }) => kind === "define"),
    ({ name }) => name,
  ),
);
