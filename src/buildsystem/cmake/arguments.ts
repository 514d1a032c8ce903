// CMake's lists, and the arguments of a command after variables have been expanded.
import {
  type ConditionalText,
  joinItems,
  joinWords,
  splitWords,
  textOf,
  UNKNOWN,
  withCondition,
  type Word,
} from "../conditional-text.js";
import { ALWAYS, approximateAnyOf, mayBeActive, NEVER, type PresenceCondition } from "../presence-condition.js";

export interface ExpandedArg {
  readonly value: ConditionalText;
  /** The condition under which the argument exists. CMake drops an unquoted argument that expands to nothing. */
  readonly when: PresenceCondition;
  readonly quoted: boolean;
}

const LIST_SEPARATOR = /(?<!\\);/;

export function elements(list: ConditionalText): Word[] {
  const words = splitWords(list, LIST_SEPARATOR);
  return words.some(({ text }) => text.includes("$<")) ? mergeExpressionStarts(words) : words;
}

/** The number of generator expressions that a word opens and does not close. */
export const unclosedExpressions = (text: string): number => text.split("$<").length - text.split(">").length;

/**
 * A generator expression can span list elements, as `$<${COND}:a;b>` does. If its first element has several
 * alternatives, each opens the expression and only one `>` closes it, so the alternatives are merged into one word.
 */
function mergeExpressionStarts(words: readonly Word[]): Word[] {
  const result: Word[] = [];
  for (const word of words) {
    const last = result.at(-1);
    if (
      !last ||
      unclosedExpressions(word.text) <= 0 ||
      unclosedExpressions(last.text) <= 0 ||
      last.when.and(word.when) !== NEVER
    ) {
      result.push(word);
      continue;
    }
    const text =
      mayBeActive(last) && mayBeActive(word)
        ? `$<${UNKNOWN}:`.repeat(unclosedExpressions(word.text)) + word.text.replace(/.*:/s, "")
        : (mayBeActive(word) ? word : last).text;
    result[result.length - 1] = { ...word, text, when: last.when.or(word.when) };
  }
  return result;
}

export const listOf = (words: readonly Word[]): ConditionalText => joinWords(words, ";");
export const joinArgs = (args: readonly ExpandedArg[]): ConditionalText => joinItems(args, ";");
export const concatLists = (...lists: ConditionalText[]): ConditionalText =>
  joinItems(
    lists.map((value) => ({ value, when: approximateAnyOf(value) })),
    ";",
  );

/** The list elements of all the arguments, in order. */
export const items = (args: readonly ExpandedArg[]): Word[] => {
  const words: Word[] = [];
  for (const { value } of args) for (const word of elements(value)) words.push(word);
  return words;
};
export const valueAt = (args: readonly ExpandedArg[], index: number): ConditionalText => args.at(index)?.value ?? [];
export const textAt = (args: readonly ExpandedArg[], index: number): string => textOf(valueAt(args, index));
export const indexOf = (args: readonly ExpandedArg[], keyword: string): number =>
  args.findIndex((arg) => arg.value.length === 1 && arg.value[0]!.text === keyword && mayBeActive(arg));
export const hasKeyword = (args: readonly ExpandedArg[], keyword: string): boolean => indexOf(args, keyword) >= 0;
export const valueAfter = (args: readonly ExpandedArg[], keyword: string): ConditionalText | undefined =>
  hasKeyword(args, keyword) ? valueAt(args, indexOf(args, keyword) + 1) : undefined;

export function unquotedArgs(value: ConditionalText): ExpandedArg[] {
  if (!value.some(({ text }) => text.includes(";")))
    return value.length > 0 ? [{ value, when: approximateAnyOf(value), quoted: false }] : [];
  return elements(value).map((word) => ({ value: [word], when: word.when, quoted: false }));
}

export interface KeywordSpec {
  readonly flags?: readonly string[];
  readonly single?: readonly string[];
  readonly multiple?: readonly string[];
}

/**
 * Groups arguments by the keyword that they follow, as `cmake_parse_arguments` does. Arguments that follow no keyword
 * are grouped under `""`.
 */
export class KeywordArguments {
  /** Every word that is not a keyword, in order, with the keyword that it follows. */
  readonly entries: { keyword: string; word: Word }[] = [];
  private readonly seen = new Map<string, PresenceCondition>();

  constructor(words: readonly Word[], { flags = [], single = [], multiple = [] }: KeywordSpec) {
    const current = new Map([["", ALWAYS]]);
    const enter = (keyword: string, when: PresenceCondition): void => {
      if (when === ALWAYS) current.clear();
      for (const [other, condition] of current) {
        if (condition.unless(when) === NEVER) current.delete(other);
        else current.set(other, condition.unless(when));
      }
      current.set(keyword, when.or(current.get(keyword) ?? NEVER));
    };
    for (const word of words) {
      const { text } = word;
      if (flags.includes(text) || single.includes(text) || multiple.includes(text)) {
        this.seen.set(text, word.when.or(this.has(text)));
        enter(flags.includes(text) ? "" : text, word.when);
        continue;
      }
      for (const [keyword, condition] of single.length > 0 ? [...current] : current) {
        const when = condition.and(word.when);
        if (when === NEVER) continue;
        this.entries.push({ keyword, word: withCondition(word, when) });
        if (single.includes(keyword)) enter("", when);
      }
    }
  }

  has(keyword: string): PresenceCondition {
    return this.seen.get(keyword) ?? NEVER;
  }

  get(...keywords: string[]): Word[] {
    return this.entries.filter(({ keyword }) => keywords.includes(keyword)).map(({ word }) => word);
  }
}
