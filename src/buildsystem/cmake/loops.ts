// The rounds of a `foreach`.
import { YES } from "../../base/truth.js";
import { ALWAYS, type Guard, isLive } from "../guard.js";
import { compute, isKnown, literal, textOf, UNKNOWN, type Value, type Word } from "../value.js";
import { type Arg, elements, hasKeyword, indexOf, items, textAt } from "./arguments.js";
import type { State } from "./state.js";

interface Round {
  readonly when: Guard;
  readonly bindings: readonly (readonly [name: string, value: Value])[];
}

const MAX_RANGE = 10_000;

export function loopRounds(state: State, args: readonly Arg[]): Round[] {
  const name = textAt(args, 0);
  const listed = (word: Word): Word[] => elements(compute([[word]], (list) => (list === "" ? [] : state.get(list))));
  // An unknown item may be no item at all.
  const roundOf = (value: Value, when: Guard): Round => ({
    when: value.every(({ text }) => isKnown(text))
      ? when
      : when.and(state.draft.branches.unknown(`the items of ${name}`)),
    bindings: [[name, value]],
  });
  const roundsOf = (words: readonly Word[]): Round[] =>
    words.map((word) => roundOf([{ ...word, when: ALWAYS }], word.when));
  const asWritten = (first: number): Round[] => args.slice(first).map(({ value, when }) => roundOf(value, when));

  const zip = indexOf(args, "ZIP_LISTS");
  if (zip > 0) return zipRounds(args.slice(0, zip - 1), items(args.slice(zip + 1)).map(listed));
  if (textAt(args, 1) === "RANGE") return roundsOf(range(args.slice(2).map(({ value }) => Number(textOf(value)))));
  if (textAt(args, 1) !== "IN") return asWritten(1);
  const split = hasKeyword(args, "ITEMS") ? indexOf(args, "ITEMS") : args.length;
  const lists = items(args.slice(2, split)).filter(({ text }) => text !== "LISTS");
  return [...roundsOf(lists.flatMap(listed)), ...asWritten(split + 1)];
}

function range(bounds: readonly number[]): Value {
  const [start = 0, stop = 0, step = 1] = bounds.length === 1 ? [0, bounds[0]] : bounds;
  const count = Math.floor((stop - start) / step) + 1;
  if (!(count <= MAX_RANGE)) return literal(UNKNOWN);
  return Array.from({ length: Math.max(count, 0) }, (_, index) => ({
    text: String(start + index * step),
    when: ALWAYS,
  }));
}

function zipRounds(variables: readonly Arg[], written: readonly Word[][]): Round[] {
  const lists = written.map((list) => list.filter(isLive));
  const aligned = lists.flat().every(({ text, when }) => when.truth === YES && isKnown(text));
  const nameOf = (index: number): string =>
    variables.length === 1 ? `${textAt(variables, 0)}_${index}` : textAt(variables, index);
  const length = aligned ? Math.max(0, ...lists.map((list) => list.length)) : 1;
  return Array.from({ length }, (_, round) => ({
    when: ALWAYS,
    bindings: lists.map((list, index) => [nameOf(index), aligned ? list.slice(round, round + 1) : literal(UNKNOWN)]),
  }));
}
