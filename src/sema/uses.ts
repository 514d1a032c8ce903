// The uses in a file that a question is about. Only the bodies that can hold one are parsed.
import { append, groupBy, once } from "../base/collections.js";
import type { FileInstance } from "../preprocess/index.js";
import { type Body, type Declaration, type Facts, identifiersIn, type Use } from "../syntax/index.js";
import { type Site, toOffsetInUnit, type TranslationUnit } from "./translation-unit.js";

/** Part of a file. With neither field it is all of it. */
export interface Selection {
  readonly lines?: (first: number, last: number) => boolean;
  readonly names?: ReadonlySet<string>;
  /** Leaves functions' bodies unread. */
  readonly outlineOnly?: boolean;
  /** Reads no more than this many bodies for each name. */
  readonly bodiesPerName?: number;
}

export interface UseSite extends Site {
  readonly use: Use;
}

export function usesIn(unit: TranslationUnit, instance: FileInstance, selection: Selection): UseSite[] {
  const { lines, names } = selection;
  return factsIn(unit, instance, selection)
    .flatMap((facts) => usesNamed(facts, names))
    .filter((use) => lines?.(use.line, use.line) ?? true)
    .map((use) => ({ unit, instance, use, context: use.context, offsetInUnit: toOffsetInUnit(instance, use) }))
    .sort((a, b) => a.offsetInUnit - b.offsetInUnit);
}

const usesByName = once(({ uses }: Facts) => groupBy(uses, ({ name }) => name));

function usesNamed(facts: Facts, names: ReadonlySet<string> | undefined): readonly Use[] {
  // The linker's questions are many, and each is about one name.
  if (names?.size === 1) return [...names].flatMap((name) => usesByName(facts).get(name) ?? []);
  return names ? facts.uses.filter(({ name }) => names.has(name)) : facts.uses;
}

/** Those inside functions too, unless the selection is of the outline only. */
export function declarationsIn(unit: TranslationUnit, instance: FileInstance, selection: Selection): Declaration[] {
  const { lines, names } = selection;
  // A declaration's body or members are not the declaration.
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
    );
}

function factsIn(
  unit: TranslationUnit,
  instance: FileInstance,
  { lines, names, outlineOnly, bodiesPerName }: Selection,
): Facts[] {
  const outline = unit.outline(instance);
  if (outlineOnly) return [outline];
  let bodies = outline.bodies.filter(({ line, endLine }) => lines?.(line, endLine) ?? true);
  if (names && bodies.length > 0) {
    const { files } = unit;
    const words = [...names]
      .flatMap((name) => [...unit.namesExpandingTo(name)])
      .filter((word) => files.mentionTest(word)(instance.path));
    const index = words.length > 0 ? bodiesByWord(outline.bodies)(files.text(instance.path)) : undefined;
    const wanted = new Set(words.flatMap((word) => index?.get(word)?.slice(0, bodiesPerName) ?? []));
    bodies = bodies.filter((body) => wanted.has(body));
  }
  return [outline, ...bodies.map((body) => unit.body(instance, body))];
}

const bodiesByWord = once((bodies: readonly Body[]) => {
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
