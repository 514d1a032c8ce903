// Make's word lists and `%` patterns.
import { NEVER } from "../presence-condition.js";
import { joinWords, splitWords, type ConditionalText, type Word } from "../conditional-text.js";

export const wordsOf = (value: ConditionalText): Word[] => splitWords(value, /\s/);
export const spaced = (words: readonly Word[]): ConditionalText => joinWords(words, " ");

/** What `%` stands for, or `""` when a pattern without one equals the text. */
export function stemIn(pattern: string, text: string): string | undefined {
  const percent = pattern.indexOf("%");
  if (percent < 0) return pattern === text ? "" : undefined;
  const suffix = pattern.slice(percent + 1);
  const fits = text.length >= pattern.length - 1 && text.startsWith(pattern.slice(0, percent)) && text.endsWith(suffix);
  return fits ? text.slice(percent, text.length - suffix.length) : undefined;
}

export const withStem = (pattern: string, stem: string): string => pattern.replace("%", () => stem);

/** Each word under the guard that it is the first. */
export function firstOf(words: readonly Word[]): ConditionalText {
  let before = NEVER;
  return words.flatMap((word) => {
    const when = word.when.unless(before);
    before = before.or(word.when);
    return when === NEVER ? [] : { ...word, when };
  });
}
