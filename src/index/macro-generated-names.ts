// Finds the files in which a macro may expand to a name that the file itself never spells.
import { groupBy, memoize, remember } from "../base/collections.js";
import { isOtherCode } from "../base/file-kinds.js";
import { basename } from "../base/paths.js";
import { namesIn, parseMacro, PASTING, type Scan } from "../syntax/index.js";
import type { Files } from "./files.js";

/**
 * A name is split at no more than this many positions, counting its two ends. Half are taken from each end. That is
 * every position in a name of up to ten words.
 */
const MAX_CUTS = 20;
/** When more files than this mention a macro, they are not read to rule them out, and all of them stay candidates. */
const MAX_FILES_FILTERED = 1000;
/** The first token of a macro that is a statement or an expression, and so declares nothing outside a function. */
const STATEMENT = /^(do|if|for|while|switch|return|!)$/;
/** How the external names end that a framework's macros define. Testing it saves reading files for any other name. */
const STAND_IN_SUFFIX = /_(get_type|quark)$/;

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
  const users = usersOf(files, macrosUsing(files, name), () => true);
  if (STAND_IN_SUFFIX.test(name))
    users.push(...[...files.mentioning(name)].filter((path) => files.isPastedByStandIn(path, name)));
  const parts = pastedPartsOf(name);
  const mentionsAny = (names: readonly string[]): ((path: string) => boolean) => {
    const tests = names.map((each) => files.mentionTest(each));
    return (path) => tests.some((mentions) => mentions(path));
  };
  const hasPart = mentionsAny(parts);
  const { patterns, joiners, joining } = pastingIn(files);
  for (const [macro, pattern] of patterns) {
    // What the pattern leaves open is an argument, although it need not start at an underscore or a capital.
    const args = pattern.exec(name)?.slice(1);
    if (args) users.push(...usersOf(files, [macro], args.length > 0 ? mentionsAny([...parts, ...args]) : () => true));
  }
  // A macro such as `JOIN(a, b)` can form any name. A file that uses it has to supply both the start and the end of this
  // one, unless it does so through a macro that spells one of them.
  const [starts, ends] = [parts.filter((part) => name.startsWith(part)), parts.filter((part) => name.endsWith(part))];
  // The index has no numbers, and a macro may work one out, as by counting its arguments.
  const [hasStart, hasEnd] = [mentionsAny(starts), /\d$/.test(name) ? () => true : mentionsAny(ends)];
  const spelling = [...starts, ...ends].flatMap((part) => joining.get(part) ?? []).map(([, macro]) => macro);
  users.push(
    ...usersOf(files, spelling, hasPart),
    ...usersOf(files, joiners, (path) => hasStart(path) && hasEnd(path)),
  );
  return [...new Set(users)];
}

/** Sorts the tree's macros that paste tokens. */
const pastingIn = memoize((files: Files) => {
  const paths = [...files.mentioning(PASTING)];
  files.prefetchScans(paths);
  const all = paths.flatMap((path) => files.pastingMacrosIn(path).filter(([macro]) => mayDeclare(files, path, macro)));
  const fitsAnyName = (pattern: RegExp): boolean => pattern.test("");
  const joiners = new Set(all.filter(([, pattern]) => fitsAnyName(pattern)).map(([macro]) => macro));
  const namesInBody = (macro: string): string[] =>
    [...files.defining(macro)]
      .flatMap((path) => definitionsIn(files.scan(path)).get(macro) ?? [])
      .flatMap(({ text }) => namesIn(text));
  // Two levels are usual, since `JOIN` has to call a second macro for its arguments to be expanded.
  const inner = [...joiners].flatMap((macro) => macrosUsing(files, macro));
  const callers = new Set([...joiners, ...inner, ...inner.flatMap((macro) => macrosUsing(files, macro))]);
  return {
    /** The macros that paste a fixed part, each with the names that it can form. */
    patterns: all.filter(([, pattern]) => !fitsAnyName(pattern)),
    /** The macros that paste only their arguments. */
    joiners: [...joiners],
    /** Those and the macros that call them, by each name in their bodies. */
    joining: groupBy(
      [...callers].flatMap((macro) => namesInBody(macro).map((used) => [used, macro] as const)),
      ([used]) => used,
    ),
  };
});

/** The accepted files that use one of the macros outside a function, directly or through other macros. */
function usersOf(files: Files, first: readonly string[], accept: (path: string) => boolean): string[] {
  const macros = new Set(first);
  const users: string[] = [];
  for (const macro of macros) {
    const paths = [...files.mentioning(macro)].filter((path) => isReadAsCode(files, path));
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

/** False for a file such as an assembly source. A table of X-macros counts, because a source includes it. */
const isReadAsCode = (files: Files, path: string): boolean =>
  !isOtherCode(path) || files.includesNaming(basename(path)).length > 0;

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
