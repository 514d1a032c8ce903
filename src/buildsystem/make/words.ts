// Operations on Make's word lists and `%` patterns.
import { type ConditionalText, joinWords, splitWords, type Word } from "../conditional-text.js";
import { NEVER } from "../presence-condition.js";

export const wordsOf = (value: ConditionalText): Word[] => splitWords(value, /\s/);
export const spaced = (words: readonly Word[]): ConditionalText => joinWords(words, " ");

/**
 * The text that `%` matches, or `undefined` if there is no match. A pattern without `%` gives `""` for an equal text.
 */
export function stemIn(pattern: string, text: string): string | undefined {
  const percent = pattern.indexOf("%");
  if (percent < 0) return pattern === text ? "" : undefined;
  const suffix = pattern.slice(percent + 1);
  const fits = text.length >= pattern.length - 1 && text.startsWith(pattern.slice(0, percent)) && text.endsWith(suffix);
  return fits ? text.slice(percent, text.length - suffix.length) : undefined;
}

export const withStem = (pattern: string, stem: string): string => pattern.replace("%", () => stem);

/** The first word of a conditional list: each word, under the condition that it is the first one present. */
export function firstOf(words: readonly Word[]): ConditionalText {
  let before = NEVER;
  return words.flatMap((word) => {
    const when = word.when.unless(before);
    before = before.or(word.when);
    return when === NEVER ? [] : { ...word, when };
  });
}
