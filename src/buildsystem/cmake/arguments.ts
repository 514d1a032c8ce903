// A command's arguments once variables are expanded, and CMake's lists.
import { ALWAYS, type Guard, isLive, NEVER, presenceOf } from "../guard.js";
import { guarded, joinItems, joinWords, splitWords, textOf, UNKNOWN, type Value, type Word } from "../value.js";

export interface Arg {
  readonly value: Value;
  /** An unquoted argument that expands to nothing is not there at all. */
  readonly when: Guard;
  readonly quoted: boolean;
}

const LIST_SEPARATOR = /(?<!\\);/;

export function elements(list: Value): Word[] {
  const words = splitWords(list, LIST_SEPARATOR);
  return words.some(({ text }) => text.includes("$<")) ? withOneOpening(words) : words;
}

/** How many generator expressions a word opens and does not close. */
export const opened = (text: string): number => text.split("$<").length - text.split(">").length;

/** An expression that runs over several elements is closed once, so the spellings of its start must become one. */
function withOneOpening(words: readonly Word[]): Word[] {
  const result: Word[] = [];
  for (const word of words) {
    const last = result.at(-1);
    if (!last || opened(word.text) <= 0 || opened(last.text) <= 0 || last.when.and(word.when) !== NEVER) {
      result.push(word);
      continue;
    }
    const text =
      isLive(last) && isLive(word)
        ? `$<${UNKNOWN}:`.repeat(opened(word.text)) + word.text.replace(/.*:/s, "")
        : (isLive(word) ? word : last).text;
    result[result.length - 1] = { ...word, text, when: last.when.or(word.when) };
  }
  return result;
}

export const listOf = (words: readonly Word[]): Value => joinWords(words, ";");
export const joinArgs = (args: readonly Arg[]): Value => joinItems(args, ";");
export const concatLists = (...lists: Value[]): Value =>
  joinItems(
    lists.map((value) => ({ value, when: presenceOf(value) })),
    ";",
  );

/** The list elements of all the arguments. */
export const items = (args: readonly Arg[]): Word[] => {
  const words: Word[] = [];
  for (const { value } of args) for (const word of elements(value)) words.push(word);
  return words;
};
export const valueAt = (args: readonly Arg[], index: number): Value => args.at(index)?.value ?? [];
export const textAt = (args: readonly Arg[], index: number): string => textOf(valueAt(args, index));
export const indexOf = (args: readonly Arg[], keyword: string): number =>
  args.findIndex((arg) => arg.value.length === 1 && arg.value[0]!.text === keyword && isLive(arg));
export const hasKeyword = (args: readonly Arg[], keyword: string): boolean => indexOf(args, keyword) >= 0;
export const valueAfter = (args: readonly Arg[], keyword: string): Value | undefined =>
  hasKeyword(args, keyword) ? valueAt(args, indexOf(args, keyword) + 1) : undefined;

export function unquotedArgs(value: Value): Arg[] {
  if (!value.some(({ text }) => text.includes(";")))
    return value.length > 0 ? [{ value, when: presenceOf(value), quoted: false }] : [];
  return elements(value).map((word) => ({ value: [word], when: word.when, quoted: false }));
}

export interface Keywords {
  readonly flags?: readonly string[];
  readonly single?: readonly string[];
  readonly multiple?: readonly string[];
}

/** Words sorted under the keyword that they follow. Those that follow none are under `""`. */
export class Sections {
  /** Every word that is no keyword, in order. */
  readonly entries: { keyword: string; word: Word }[] = [];
  private readonly seen = new Map<string, Guard>();

  constructor(words: readonly Word[], { flags = [], single = [], multiple = [] }: Keywords) {
    const current = new Map([["", ALWAYS]]);
    const enter = (keyword: string, when: Guard): void => {
      if (when === ALWAYS) current.clear();
      for (const [other, guard] of current) {
        if (guard.unless(when) === NEVER) current.delete(other);
        else current.set(other, guard.unless(when));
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
      for (const [keyword, guard] of single.length > 0 ? [...current] : current) {
        const when = guard.and(word.when);
        if (when === NEVER) continue;
        this.entries.push({ keyword, word: guarded(word, when) });
        if (single.includes(keyword)) enter("", when);
      }
    }
  }

  has(keyword: string): Guard {
    return this.seen.get(keyword) ?? NEVER;
  }

  get(...keywords: string[]): Word[] {
    return this.entries.filter(({ keyword }) => keywords.includes(keyword)).map(({ word }) => word);
  }
}
