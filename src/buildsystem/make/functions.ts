// Make's functions on text, words and file names, such as `$(patsubst)` and `$(wildcard)`.
import { basename, withoutExtension } from "../../base/paths.js";
import { YES } from "../../base/truth.js";
import { asPattern } from "../build-file.js";
import type { BuildModelBuilder } from "../build-model-builder.js";
import {
  combinations,
  compute,
  type ConditionalText,
  EXTERNAL,
  isKnown,
  literal,
  placeholderFor,
  textOf,
  under,
  UNKNOWN,
  withoutDuplicates,
  type Word,
} from "../conditional-text.js";
import { hasWildcard } from "../file-tree.js";
import { absolute, extensionOf, resolve, resolveFrom } from "../paths.js";
import { ALWAYS, anyOf, mayBeActive, NEVER } from "../presence-condition.js";
import { expandGlob } from "./shell-output.js";
import type { MakeReference } from "./syntax.js";
import { firstOf, spaced, stemIn, withStem, wordsOf } from "./words.js";

export function applyFunction(
  context: MakeFunctionContext,
  call: MakeReference,
  [first = [], second = [], third = []]: readonly ConditionalText[],
): ConditionalText {
  const { builder, folder } = context;
  const byName = NAME_FUNCTIONS.get(call.name);
  if (byName) return mapWords(wordsOf(first), [], byName);
  switch (call.name) {
    case "subst":
      return compute([first, second], (from, to) => {
        if (!isKnown(from)) return literal(UNKNOWN);
        const replace = (text: string): string => {
          const parts = from === "" ? [text] : text.split(from);
          builder.budget.spendOnText(parts.length * to.length);
          return parts.join(to);
        };
        return /\s/.test(from)
          ? compute([third], (text) => literal(replace(text)))
          : mapWords(wordsOf(third), [], replace);
      });
    case "patsubst":
      return substitute(first, second, wordsOf(third));
    case "addprefix":
      return mapWords(wordsOf(second), [first], (word, prefix) => prefix + word);
    case "addsuffix":
      return mapWords(wordsOf(second), [first], (word, suffix) => word + suffix);
    case "abspath":
    case "realpath":
      return mapWords(wordsOf(first), [], (path) => resolve(absolute(folder), path));
    case "findstring":
      return compute([first], (part) => findString(part, second));
    case "filter":
    case "filter-out":
      return filter(context, wordsOf(first), wordsOf(second), call.name === "filter");
    case "sort":
      return spaced(
        withoutDuplicates(wordsOf(first).sort((a, b) => Number(a.text > b.text) - Number(a.text < b.text))),
      );
    case "wildcard":
      return spaced(wordsOf(first).flatMap((word) => wildcard(context, word)));
    case "firstword":
      return firstOf(wordsOf(first));
    case "lastword":
      return firstOf(wordsOf(first).reverse());
    case "words":
      return byPosition(first, (words) => literal(String(words.length)));
    case "word":
      return byPosition(second, (words) => range(words, first, first));
    case "wordlist":
      return byPosition(third, (words) => range(words, first, second));
    case "join":
      return byPosition(first, (heads) =>
        byPosition(second, (tails) =>
          spaced(
            (heads.length > tails.length ? heads : tails).map((word, index) => ({
              ...word,
              text: (heads[index]?.text ?? "") + (tails[index]?.text ?? ""),
            })),
          ),
        ),
      );
    default:
      return literal(UNKNOWN);
  }
}

/** What a function needs to know about the run of Make that calls it. */
export interface MakeFunctionContext {
  readonly builder: BuildModelBuilder;
  /** The folder in which Make runs, from the repository's root. */
  readonly folder: string;
}

const NAME_FUNCTIONS = new Map<string, (path: string) => string>([
  ["dir", (path) => (isKnown(basename(path)) ? path.slice(0, path.lastIndexOf("/") + 1) || "./" : path)],
  ["notdir", basename],
  ["suffix", (path) => (isKnown(path) ? extensionOf(path) : placeholderFor([path]))],
  ["basename", withoutExtension],
  ["strip", (word) => word],
]);

/** Changes each word, once for each combination of the operands' alternatives. */
function mapWords(
  words: readonly Word[],
  operands: readonly ConditionalText[],
  change: (word: string, ...operands: string[]) => string,
): ConditionalText {
  const cases = combinations(operands) ?? [{ texts: operands.map(() => UNKNOWN), when: ALWAYS }];
  return spaced(
    words.flatMap((word) =>
      cases.map(({ texts, when }) => ({ ...word, text: change(word.text, ...texts), when: word.when.and(when) })),
    ),
  );
}

export const substitute = (
  pattern: ConditionalText,
  replacement: ConditionalText,
  words: readonly Word[],
): ConditionalText =>
  mapWords(words, [pattern, replacement], (word, from, to) => {
    const stem = stemIn(from.trim(), word);
    if (stem === undefined) return isKnown(from) ? word : UNKNOWN;
    return from.includes("%") ? withStem(to, stem) : to;
  });

function findString(part: string, text: ConditionalText): ConditionalText {
  if (/\s/.test(part) || !isKnown(part))
    return compute([text], (whole) =>
      literal(isKnown(part + whole) ? (whole.includes(part) ? part : "") : placeholderFor([part, whole])),
    );
  const words = wordsOf(text);
  const found = anyOf(words.filter((word) => word.text.includes(part)));
  return [
    ...under(literal(part), found),
    ...under(literal(EXTERNAL), anyOf(words.filter((word) => !isKnown(word.text))).unless(found)),
  ];
}

function filter(
  { builder }: MakeFunctionContext,
  patterns: readonly Word[],
  words: readonly Word[],
  keep: boolean,
): ConditionalText {
  builder.budget.spendOnText(patterns.length * words.length);
  const unknownPattern = anyOf(patterns.filter(({ text }) => !isKnown(text)));
  return spaced(
    words.map((word) => {
      if (!isKnown(word.text) && !isKnown(extensionOf(word.text) || word.text)) return word;
      const perhaps =
        unknownPattern === NEVER ? NEVER : unknownPattern.and(builder.branches.unknown(`a filter on ${word.text}`));
      const matched = anyOf(patterns.filter(({ text }) => stemIn(text, word.text) !== undefined)).or(perhaps);
      return { ...word, when: word.when.and(keep ? matched : matched.not()) };
    }),
  );
}

export function wildcard({ builder, folder }: MakeFunctionContext, word: Word): Word[] {
  const path = resolveFrom(folder, word.text);
  if (path === undefined) return [{ ...word, text: EXTERNAL }];
  const found = builder.tree.inSubmodule(path) ? undefined : expandGlob(builder.tree, folder, word.text);
  if (!found) return [{ ...word, text: isKnown(word.text) ? word.text.replace(/[*?[][^.]*/g, UNKNOWN) : word.text }];
  builder.budget.spend(found.length + builder.tree.filesIn(folder).length);
  const at = word.at && hasWildcard(word.text) ? asPattern(word.at) : word.at;
  return found.map((text) => ({ text, when: word.when, at }));
}

/** Applies a function that counts words, such as `$(word)`. Its result is unknown unless every word is certain. */
function byPosition(list: ConditionalText, apply: (words: Word[]) => ConditionalText): ConditionalText {
  const words = wordsOf(list).filter(mayBeActive);
  const texts = words.map(({ text }) => text);
  if (!texts.every(isKnown)) return literal(placeholderFor(texts));
  return words.every(({ when }) => when.truth === YES) ? apply(words) : literal(UNKNOWN);
}

function range(words: readonly Word[], first: ConditionalText, last: ConditionalText): ConditionalText {
  const [from, to] = [Number(textOf(first)), Number(textOf(last))];
  return from >= 1 && to >= 0 ? spaced(words.slice(from - 1, to)) : literal(UNKNOWN);
}
