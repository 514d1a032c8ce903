// Works out the iterations of CMake's `foreach`: the presence condition and the loop variables of each.
import { YES } from "../../base/truth.js";
import type { BuildFileSpan } from "../build-file.js";
import { compute, type ConditionalText, isKnown, literal, textOf, UNKNOWN, type Word } from "../conditional-text.js";
import { ALWAYS, mayBeActive, type PresenceCondition } from "../presence-condition.js";
import { elements, type ExpandedArg, hasKeyword, indexOf, items, textAt } from "./arguments.js";
import type { CMakeState } from "./state.js";

export function loopIterations(state: CMakeState, args: readonly ExpandedArg[], at: BuildFileSpan): LoopIteration[] {
  const name = textAt(args, 0);
  const listed = (word: Word): Word[] => elements(compute([[word]], (list) => (list === "" ? [] : state.get(list))));
  // An unknown item may expand to nothing, so its iteration may not happen.
  const iterationOf = (value: ConditionalText, when: PresenceCondition): LoopIteration => ({
    when: value.every(({ text }) => isKnown(text))
      ? when
      : when.and(state.builder.branches.unknown(`the items of ${name}`)),
    bindings: [[name, value]],
  });
  const iterationsOf = (words: readonly Word[]): LoopIteration[] =>
    words.map((word) => iterationOf([{ ...word, when: ALWAYS }], word.when));
  const asWritten = (first: number): LoopIteration[] =>
    args.slice(first).map(({ value, when }) => iterationOf(value, when));

  const zip = indexOf(args, "ZIP_LISTS");
  if (zip > 0) return zipIterations(args.slice(0, zip - 1), items(args.slice(zip + 1)).map(listed));
  if (textAt(args, 1) === "RANGE")
    return iterationsOf(
      range(
        state,
        at,
        args.slice(2).map(({ value }) => Number(textOf(value))),
      ),
    );
  if (textAt(args, 1) !== "IN") return asWritten(1);
  const split = hasKeyword(args, "ITEMS") ? indexOf(args, "ITEMS") : args.length;
  const lists = items(args.slice(2, split)).filter(({ text }) => text !== "LISTS");
  return [...iterationsOf(lists.flatMap(listed)), ...asWritten(split + 1)];
}

interface LoopIteration {
  readonly when: PresenceCondition;
  readonly bindings: readonly (readonly [name: string, value: ConditionalText])[];
}

const MAX_RANGE = 10_000;

function range(state: CMakeState, at: BuildFileSpan, bounds: readonly number[]): ConditionalText {
  const [start = 0, stop = 0, step = 1] = bounds.length === 1 ? [0, bounds[0]] : bounds;
  const count = Math.floor((stop - start) / step) + 1;
  if (count > MAX_RANGE && state.mayBeActive)
    state.builder.skipStatement(at, `loops more than ${MAX_RANGE} times`, { folder: state.currentFolder });
  if (!(count <= MAX_RANGE)) return literal(UNKNOWN);
  return Array.from({ length: Math.max(count, 0) }, (_, index) => ({
    text: String(start + index * step),
    when: ALWAYS,
  }));
}

function zipIterations(variables: readonly ExpandedArg[], written: readonly Word[][]): LoopIteration[] {
  const lists = written.map((list) => list.filter(mayBeActive));
  const aligned = lists.flat().every(({ text, when }) => when.truth === YES && isKnown(text));
  const nameOf = (index: number): string =>
    variables.length === 1 ? `${textAt(variables, 0)}_${index}` : textAt(variables, index);
  const length = aligned ? Math.max(0, ...lists.map((list) => list.length)) : 1;
  return Array.from({ length }, (_, iteration) => ({
    when: ALWAYS,
    bindings: lists.map((list, index) => [
      nameOf(index),
      aligned ? list.slice(iteration, iteration + 1) : literal(UNKNOWN),
    ]),
  }));
}
