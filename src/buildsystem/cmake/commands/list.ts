// CMake's `list` command. It works element by element where it can, so that each keeps its presence condition and span.
import { MAYBE, YES } from "../../../base/truth.js";
import {
  alternatives,
  choose,
  compute,
  type ConditionalText,
  isKnown,
  joinWords,
  literal,
  textOf,
  UNKNOWN,
  withoutDuplicates,
  type Word,
} from "../../conditional-text.js";
import { ALWAYS, anyOf, mayBeActive, NEVER, type PresenceCondition } from "../../presence-condition.js";
import {
  concatLists,
  elements,
  type ExpandedArg,
  hasKeyword,
  indexOf,
  items,
  joinArgs,
  listOf,
  textAt,
  valueAfter,
  valueAt,
} from "../arguments.js";
import type { CommandHandlers } from "../handler.js";
import { findMatches, replaceMatches } from "../regex.js";
import type { CMakeState } from "../state.js";

export const listCommands: CommandHandlers = {
  list(state, args) {
    state.forEachText(valueAt(args, 1), (name) => runList(state, textAt(args, 0), name, args.slice(2)));
  },
};

function runList(state: CMakeState, action: string, name: string, args: readonly ExpandedArg[]): void {
  if (action === "APPEND") return state.append(name, joinArgs(args));
  const list = state.get(name);
  if (action === "PREPEND") return state.set(name, concatLists(joinArgs(args), list));
  const words = elements(list);
  const output = (value: ConditionalText): void => state.assign(valueAt(args, -1), value);
  const replace = (changed: readonly Word[]): void => state.set(name, listOf(changed));
  const unsure = (): PresenceCondition => state.builder.branches.unknown(`list(${action} ${name})`);
  const indexes = args.map(({ value }) => Number(textOf(value)));
  const fixed = settledElements(list, words);
  switch (action) {
    case "REMOVE_ITEM": {
      const removed = items(args);
      state.builder.budget.spendOnText(words.length * removed.length);
      const mayMatch = removed.some(({ text }) => text.includes(UNKNOWN)) ? unsure() : NEVER;
      return replace(
        words.map((word) => without(word, mayMatch.or(anyOf(removed.filter(({ text }) => text === word.text))))),
      );
    }
    case "REMOVE_DUPLICATES":
      return replace(withoutDuplicates(words));
    case "FILTER":
      return replace(words.map((word) => without(word, isFiltered(word, args) ?? unsure())));
    case "TRANSFORM":
      return state.assign(
        valueAfter(args, "OUTPUT_VARIABLE") ?? literal(name),
        listOf(words.flatMap((word) => transform(word, args))),
      );
    case "SORT":
      return replace(words.toSorted((a, b) => Number(a.text > b.text) - Number(a.text < b.text)));
    case "REVERSE":
      return replace(words.toReversed());
    case "INSERT":
      return replace(
        words
          .filter(mayBeActive)
          .toSpliced(indexes[0] || 0, 0, ...items(args.slice(1)))
          .concat(words.filter((word) => !mayBeActive(word))),
      );
    case "JOIN":
      return output(joinWords(words, textAt(args, 0)));
    case "LENGTH":
      return output(lengthOf(state, words, fixed));
    case "FIND":
      return output(compute([valueAt(args, 0)], (text) => indexIn(state, text, fixed ?? words)));
    case "GET":
      return output(
        fixed && indexes.slice(0, -1).every(Number.isInteger)
          ? listOf(indexes.slice(0, -1).flatMap((index) => fixed.at(index) ?? []))
          : literal(UNKNOWN),
      );
    case "SUBLIST":
      return output(
        fixed
          ? listOf(fixed.slice(indexes[0], indexes[1]! < 0 ? undefined : indexes[0]! + indexes[1]!))
          : literal(UNKNOWN),
      );
    case "REMOVE_AT":
    case "POP_FRONT":
    case "POP_BACK": {
      const outputs = action === "REMOVE_AT" ? [] : args;
      const ends = Array.from({ length: args.length || 1 }, (_, index) =>
        action === "POP_FRONT" ? index : -1 - index,
      );
      const places = action === "REMOVE_AT" ? indexes : ends;
      const taken = fixed && places.every(Number.isInteger) ? places.map((index) => fixed.at(index)) : undefined;
      outputs.forEach(({ value }, index) =>
        state.assign(value, taken ? taken[index] && [taken[index]] : literal(UNKNOWN)),
      );
      return replace(
        taken ? fixed!.filter((word) => !taken.includes(word)) : words.map((word) => without(word, unsure())),
      );
    }
  }
}

const without = (word: Word, removed: PresenceCondition): Word => ({ ...word, when: word.when.unless(removed) });

/** The elements of a list, including empty ones, or `undefined` unless the default build fixes the index of each. */
function settledElements(list: ConditionalText, words: readonly Word[]): Word[] | undefined {
  const active = words.filter(mayBeActive).map((word) => ({ ...word }));
  if (!active.every(({ text, when }) => when.truth === YES && !text.includes(UNKNOWN))) return undefined;
  const text = textOf(list);
  if (!/^;|;;|;$/.test(text)) return active;
  return text.split(/(?<!\\);/).map((element) => (element === "" ? { text: "", when: ALWAYS } : active.shift()!));
}

function lengthOf(state: CMakeState, words: readonly Word[], fixed: readonly Word[] | undefined): ConditionalText {
  if (fixed?.every(({ text }) => isKnown(text))) return literal(String(fixed.length));
  const least = words.filter(({ text, when }) => when.truth === YES && isKnown(text)).length;
  // The length is taken as either the least or the greatest possible. That decides the usual test, whether it is 0.
  return least > 0 && words.every(({ text }) => isKnown(text))
    ? choose(
        state.builder.branches.unknown("a list's length"),
        literal(String(words.filter(mayBeActive).length)),
        literal(String(least)),
      )
    : literal(UNKNOWN);
}

function indexIn(state: CMakeState, text: string, all: readonly Word[]): ConditionalText {
  const words = all.filter(mayBeActive);
  const found = anyOf(words.filter((word) => word.text === text));
  if (!isKnown(text) || (found.truth !== YES && words.some((word) => !isKnown(word.text)))) return literal(UNKNOWN);
  const place = literal(String(words.findIndex((word) => word.text === text)));
  return found.truth === MAYBE ? choose(state.builder.branches.unknown(text), place, literal("-1")) : place;
}

function isFiltered(word: Word, args: readonly ExpandedArg[]): PresenceCondition | undefined {
  const pattern = textAt(args, 2);
  const matches = isKnown(pattern + word.text) ? findMatches(pattern, word.text, 1) : undefined;
  return matches && (matches.length > 0 === hasKeyword(args, "EXCLUDE") ? ALWAYS : NEVER);
}

function transform(word: Word, args: readonly ExpandedArg[]): Word[] {
  const action = textAt(args, 0);
  const selector = valueAfter(args, "REGEX");
  if (hasKeyword(args, "AT") || hasKeyword(args, "FOR")) return [{ ...word, text: UNKNOWN }];
  if (selector && indexOf(args, "REGEX") > 0) {
    const selected = findMatches(textOf(selector), word.text, 1);
    if (!selected?.length) return [selected ? word : { ...word, text: UNKNOWN }];
  }
  const change = (operand: string): string | undefined => {
    if (action === "APPEND" || action === "PREPEND")
      return action === "APPEND" ? word.text + operand : operand + word.text;
    if (action === "TOLOWER" || action === "TOUPPER")
      return action === "TOLOWER" ? word.text.toLowerCase() : word.text.toUpperCase();
    if (action === "REPLACE") return replaceMatches(operand, textAt(args, 2), word.text);
    return action === "STRIP" ? word.text.trim() : undefined;
  };
  return (alternatives(valueAt(args, 1)) ?? literal(UNKNOWN)).map(({ text, when }) => ({
    ...word,
    text: change(text) ?? UNKNOWN,
    when: word.when.and(when),
  }));
}
