// Lists the uses and declarations in part of a file. Only the function bodies that can contain a match are parsed.
import { append, groupBy, memoize } from "../base/collections.js";
import type { FileInstance } from "../preprocess/index.js";
import { type Body, type Declaration, type Facts, identifiersIn, type Use } from "../syntax/index.js";
import { type Site, toOffsetInUnit, type TranslationUnit } from "./translation-unit.js";

/** A part of a file. Without `lines` and `names`, the whole file is selected. */
export interface Selection {
  /** Whether any of the lines from `first` to `last` is selected. */
  readonly lines?: (first: number, last: number) => boolean;
  readonly names?: ReadonlySet<string>;
  /** The macros that may paste one of the names together. The bodies that use them are searched too. */
  readonly throughMacros?: ReadonlySet<string>;
  /** Whether to skip function bodies. */
  readonly outlineOnly?: boolean;
}

export interface UseSite extends Site {
  readonly use: Use;
}

/** The selected uses, in the order in which the compiler reaches them. */
export function usesIn(unit: TranslationUnit, instance: FileInstance, selection: Selection): UseSite[] {
  const { lines, names } = selection;
  return factsIn(unit, instance, selection)
    .flatMap((facts) => usesNamed(facts, names))
    .filter((use) => lines?.(use.line, use.line) ?? true)
    .map((use) => ({ unit, instance, use, context: use.context, offsetInUnit: toOffsetInUnit(instance, use) }))
    .sort((a, b) => a.offsetInUnit - b.offsetInUnit);
}

const usesByName = memoize(({ uses }: Facts) => groupBy(uses, ({ name }) => name));

function usesNamed(facts: Facts, names: ReadonlySet<string> | undefined): readonly Use[] {
  // The link phase makes many queries for one name each, so those use an index.
  if (names?.size === 1) return [...names].flatMap((name) => usesByName(facts).get(name) ?? []);
  return names ? facts.uses.filter(({ name }) => names.has(name)) : facts.uses;
}

/** The selected declarations, including those inside functions unless `outlineOnly` is set. */
export function declarationsIn(unit: TranslationUnit, instance: FileInstance, selection: Selection): Declaration[] {
  const { lines, names } = selection;
  // Selecting a line of a body does not select its declaration. The head is taken to end two lines after the name, or
  // one line per parameter after it if that is later.
  const headEnd = ({ line, lastLine, defines }: Declaration): number =>
    defines ? Math.min(line + 2, lastLine) : lastLine;
  return factsIn(unit, instance, selection)
    .flatMap(({ declarations }) => declarations)
    .filter(
      (each) =>
        (names?.has(each.name) ?? true) &&
        (lines?.(
          each.firstLine,
          each.parameters
            ? Math.max(headEnd(each), Math.min(each.line + each.parameters.length, each.lastLine))
            : headEnd(each),
        ) ??
          true),
    )
    .map((each) => (each.mayBeVariable ? unit.toVisible(instance, each).declaration : each));
}

function factsIn(
  unit: TranslationUnit,
  instance: FileInstance,
  { lines, names, throughMacros = new Set(), outlineOnly }: Selection,
): Facts[] {
  const outline = unit.outline(instance);
  if (outlineOnly) return [outline];
  let bodies = outline.bodies.filter(({ line, endLine }) => lines?.(line, endLine) ?? true);
  if (names && bodies.length > 0) {
    const { files } = unit;
    const words = [...names]
      .flatMap((name) => [...unit.namesExpandingTo(name), ...throughMacros])
      .filter((word) => files.mentionTest(word)(instance.path));
    const index = words.length > 0 ? bodiesByWord(outline.bodies)(files.text(instance.path)) : undefined;
    const wanted = new Set(words.flatMap((word) => index?.get(word) ?? []));
    bodies = bodies.filter((body) => wanted.has(body));
  }
  return [outline, ...bodies.map((body) => unit.body(instance, body))];
}

/** Maps each identifier to the function bodies that contain it. */
const bodiesByWord = memoize((bodies: readonly Body[]) => {
  let index: Map<string, Body[]> | undefined;
  return (text: string): Map<string, Body[]> => {
    if (index) return index;
    index = new Map();
    for (const body of bodies) {
      for (const word of new Set(identifiersIn(text, body.start, body.end))) append(index, word, body);
    }
    return index;
  };
});
