// Text whose pieces each have a presence condition, which is how the value of a build variable is held. After
//   set(SOURCES a.c)
//   if(HAVE_X)
//     list(APPEND SOURCES x.c)
//   endif()
// `a.c` is still certain, and only `x.c` depends on the probe. Each piece also records where it was written.
// An alternative is one of the plain strings that such a text can be.
import { MAYBE, NO, type Truth, truthOf, YES } from "../base/truth.js";
import type { BuildFileSpan } from "./build-file.js";
import { ALWAYS, anyOf, mayBeActive, NEVER, type PresenceCondition } from "./presence-condition.js";

export interface TextPiece {
  readonly text: string;
  readonly when: PresenceCondition;
  readonly at?: BuildFileSpan;
  /**
   * True if the piece came from a function's argument or a loop's item. In `src/${name}.c`, such a piece identifies the
   * file better than the text around it does.
   */
  readonly bound?: boolean;
}
export type ConditionalText = readonly TextPiece[];
/** A piece that is a whole word or list element. */
export type Word = TextPiece;

/** The placeholder for unknown text that may be anything. */
export const UNKNOWN = "\uf8f0";
/**
 * The placeholder for unknown text that describes the machine, such as an installed library's flags. Unlike `UNKNOWN`,
 * it never names anything in the project.
 */
export const EXTERNAL = "\uf8f1";

export const isKnown = (text: string): boolean => !text.includes(UNKNOWN) && !text.includes(EXTERNAL);
/** The placeholder for a result that is computed from these texts, at least one of which is not known. */
export const placeholderFor = (texts: readonly string[]): string =>
  texts.some((text) => text.includes(UNKNOWN)) ? UNKNOWN : EXTERNAL;

/** A copy of a piece with another condition. The fields are listed because object spread is several times slower. */
export const withCondition = ({ text, at, bound }: TextPiece, when: PresenceCondition): TextPiece => ({
  text,
  when,
  at,
  bound,
});

export const withText = ({ when, at, bound }: TextPiece, text: string): TextPiece => ({ text, when, at, bound });

/** Whether every piece is always present, so that the text has one alternative. */
const isUnconditional = (value: ConditionalText): boolean => value.every(({ when }) => when === ALWAYS);

export const literal = (text: string, at?: BuildFileSpan): ConditionalText =>
  text === "" ? [] : [{ text, when: ALWAYS, at, bound: undefined }];
export const markBound = (value: ConditionalText): ConditionalText =>
  value.map(({ text, when, at }) => ({ text, when, at, bound: true }));

/** The text, present only where the condition holds. */
export const under = (value: ConditionalText, condition: PresenceCondition): ConditionalText =>
  condition === ALWAYS ? value : mapConditions(value, (when) => when.and(condition));
/** The text, with its conditions simplified by assuming that `context` holds. */
export const given = (value: ConditionalText, context: PresenceCondition): ConditionalText =>
  context === ALWAYS ? value : mapConditions(value, (when) => when.given(context));

function mapConditions(
  value: ConditionalText,
  change: (when: PresenceCondition) => PresenceCondition,
): ConditionalText {
  let result: TextPiece[] | undefined;
  for (let index = 0; index < value.length; index++) {
    const piece = value[index]!;
    const when = change(piece.when);
    if (when === piece.when && when !== NEVER) result?.push(piece);
    else {
      result ??= value.slice(0, index);
      if (when !== NEVER) result.push(withCondition(piece, when));
    }
  }
  return result ?? value;
}

/** The text that is `next` where the condition holds and `previous` elsewhere. A piece that both have is kept once. */
export function choose(
  condition: PresenceCondition,
  next: ConditionalText,
  previous: ConditionalText,
): ConditionalText {
  if (condition === ALWAYS || condition === NEVER) return condition === ALWAYS ? next : previous;
  if (previous.length === 0) return under(next, condition);
  const places = new Map<BuildFileSpan | undefined, number>();
  previous.forEach(({ at }, index) => at && !places.has(at) && places.set(at, index));
  const result: TextPiece[] = [];
  const add = (piece: TextPiece, when: PresenceCondition): unknown =>
    when !== NEVER && result.push(when === piece.when ? piece : withCondition(piece, when));
  let kept = 0;
  const keepUpTo = (end: number): void => {
    for (; kept < end; kept++) add(previous[kept]!, previous[kept]!.when.unless(condition));
  };
  for (const piece of next) {
    const same = (index: number): boolean => previous[index]?.text === piece.text && previous[index].at === piece.at;
    const place = same(kept) ? kept : (places.get(piece.at) ?? -1);
    if (place >= kept && same(place)) {
      keepUpTo(place);
      add(piece, piece.when.and(condition).or(previous[kept++]!.when.unless(condition)));
    } else add(piece, piece.when.and(condition));
  }
  keepUpTo(previous.length);
  return result;
}

/** Joins conditional items, so that a separator stands between those that are present. */
export function joinItems(
  items: readonly { value: ConditionalText; when: PresenceCondition }[],
  separator: string,
): ConditionalText {
  const result: TextPiece[] = [];
  let before = NEVER;
  let uncertain = 0;
  for (const { value, when } of items) {
    // An extra separator is harmless outside the default build, so an inactive item always gets one.
    const between = when.truth === NO && before !== NEVER ? when : before.and(when);
    if (between !== NEVER && separator !== "")
      result.push({ text: separator, when: between, at: undefined, bound: undefined });
    for (const piece of value) result.push(piece);
    // It is also harmless in a list with too many alternatives to compare, so every later item then gets one.
    for (const piece of before === ALWAYS ? [] : value) uncertain += Number(piece.when.truth === MAYBE);
    before = when.truth === YES || uncertain > MAX_ALTERNATIVES ? ALWAYS : before.or(when);
  }
  return result;
}

export const joinWords = (words: readonly Word[], separator: string): ConditionalText =>
  joinItems(
    words.filter(({ text, when }) => text !== "" && when !== NEVER).map((word) => ({ value: [word], when: word.when })),
    separator,
  );

const MAX_ALTERNATIVES = 16;

/** Splits a text into words. A word with conditional parts gives one word for each of its alternatives. */
export function splitWords(value: ConditionalText, separator: RegExp): Word[] {
  if (value.length === 1 && value[0]!.text !== "" && !separator.test(value[0]!.text)) return [value[0]!];
  const tokens = tokenize(value, separator);
  if (tokens.length < 2) return tokens.filter(({ text }) => text !== "");
  const ends = wordEnds(tokens);
  const words: Word[] = [];
  let open: { parts: TextPiece[]; when: PresenceCondition }[] = [];
  tokens.forEach((token, index) => {
    if (token.text === "") return;
    if (open.length === 0 && ends[index + 1]!.and(token.when) === token.when) return void words.push(token);
    const grown = [{ parts: [token], when: token.when.unless(anyOf(open)) }];
    const passed: typeof open = [];
    for (const { parts, when } of open) {
      grown.push({ parts: [...parts, token], when: when.and(token.when) });
      passed.push({ parts, when: when.unless(token.when) });
    }
    open = passed.filter(({ when }) => when !== NEVER);
    for (const { parts, when } of grown) {
      const ended = when.and(ends[index + 1]!);
      if (ended !== NEVER) words.push(wordOf(parts, ended));
      if (ended !== when) open.push({ parts, when: when.unless(ended) });
    }
    if (open.length > MAX_ALTERNATIVES) open = open.filter(mayBeActive);
    if (open.length > MAX_ALTERNATIVES || open.some(({ parts }) => parts.length > MAX_WORD_PARTS)) {
      open = [{ parts: [{ ...token, text: UNKNOWN }], when: anyOf(open) }];
    }
  });
  return words;
}

const MAX_WORD_PARTS = 200;

/** Cuts pieces at separators. Each separator becomes a piece with empty text. */
function tokenize(value: ConditionalText, separator: RegExp): TextPiece[] {
  const tokens: TextPiece[] = [];
  for (const piece of value) {
    if (!separator.test(piece.text)) {
      if (piece.text !== "") tokens.push(piece);
      continue;
    }
    const gap = withText(piece, "");
    if (piece.text.length === 1) tokens.push(gap);
    else {
      piece.text.split(separator).forEach((text, index) => {
        if (index > 0) tokens.push(gap);
        if (text !== "") tokens.push(withText(piece, text));
      });
    }
  }
  return tokens;
}

/** For each token index, the condition under which the first token present from there on is a separator or the end. */
function wordEnds(tokens: readonly TextPiece[]): PresenceCondition[] {
  const ends = new Array<PresenceCondition>(tokens.length + 1).fill(ALWAYS);
  for (let index = tokens.length - 1; index >= 0; index--) {
    const { text, when } = tokens[index]!;
    ends[index] = text === "" ? ends[index + 1]!.or(when) : ends[index + 1]!.unless(when);
  }
  return ends;
}

/** Joins the parts of a word. The word gets the span of the part that contributes most to its base name. */
function wordOf(parts: readonly TextPiece[], when: PresenceCondition): Word {
  if (parts.length === 1) return parts[0]!.when === when ? parts[0]! : withCondition(parts[0]!, when);
  const text = parts.map((part) => part.text).join("");
  const start = text.lastIndexOf("/", text.length - 2) + 1;
  const end = text.lastIndexOf(".") > start ? text.lastIndexOf(".") : text.length;
  let best: TextPiece | undefined;
  let bestScore = -Infinity;
  let offset = 0;
  for (const part of parts) {
    const overlap = Math.min(end, offset + part.text.length) - Math.max(start, offset);
    const score = overlap > 0 && part.bound ? overlap + text.length : overlap;
    if (part.at && score > bestScore) [best, bestScore] = [part, score];
    offset += part.text.length;
  }
  return { text, when, at: best?.at, bound: best?.bound };
}

/**
 * Every string that a text can be. If there are too many, only those that the default build may have, and `undefined`
 * if those are still too many.
 */
export function alternatives(value: ConditionalText): Word[] | undefined {
  if (value.length === 1 && value[0]!.when === ALWAYS) return [value[0]!];
  let found: Word[] = [{ text: "", when: ALWAYS }];
  for (const piece of value) {
    const next: Word[] = [];
    for (const { text, when, at } of found) {
      const present = when.and(piece.when);
      if (present !== NEVER) next.push({ text: text + piece.text, when: present, at: piece.at ?? at });
      if (present !== when) next.push({ text, when: when.unless(piece.when), at });
    }
    found = next.length > MAX_ALTERNATIVES ? next.filter(mayBeActive) : next;
    if (found.length > MAX_ALTERNATIVES) return undefined;
  }
  return found;
}

/** Every combination of the alternatives of several texts, with the same limits as `alternatives`. */
export function combinations(
  values: readonly ConditionalText[],
): { texts: string[]; when: PresenceCondition }[] | undefined {
  let found = [{ texts: [] as string[], when: ALWAYS }];
  for (const value of values) {
    const choices = alternatives(value);
    if (!choices) return undefined;
    found = found
      .flatMap(({ texts, when }) => choices.map((one) => ({ texts: [...texts, one.text], when: when.and(one.when) })))
      .filter(({ when }) => when !== NEVER);
    if (found.length > MAX_ALTERNATIVES) found = found.filter(mayBeActive);
    if (found.length > MAX_ALTERNATIVES) return undefined;
  }
  return found;
}

/** Applies a function of plain strings to every combination of its arguments' alternatives. */
export function compute(
  values: readonly ConditionalText[],
  apply: (...texts: string[]) => ConditionalText,
): ConditionalText {
  if (values.every(isUnconditional)) return apply(...values.map(textOf));
  const cases = combinations(values);
  if (!cases) return literal(UNKNOWN);
  return cases.flatMap(({ texts, when }) => under(apply(...texts), when));
}

/** Like `compute`, but gives a placeholder and does not call the function when an argument is not fully known. */
export const computeKnown = (
  values: readonly ConditionalText[],
  apply: (...texts: string[]) => string,
): ConditionalText =>
  compute(values, (...texts) => literal(texts.every(isKnown) ? apply(...texts) : placeholderFor(texts)));

/** Whether a test on plain strings holds in the default build. `MAYBE` if the alternatives disagree. */
export function decide(values: readonly ConditionalText[], test: (...texts: string[]) => Truth): Truth {
  if (values.every(isUnconditional)) return test(...values.map(textOf));
  const results = combinations(values.map((value) => value.filter(mayBeActive)))
    ?.filter(mayBeActive)
    .map(({ texts }) => test(...texts));
  if (!results) return MAYBE;
  return results.every((result) => result === results[0]) ? (results[0] ?? NO) : MAYBE;
}

export const decideKnown = (values: readonly ConditionalText[], test: (...texts: string[]) => boolean): Truth =>
  decide(values, (...texts) => (texts.every(isKnown) ? truthOf(test(...texts)) : MAYBE));

/** The string that a text is in the default build, or `UNKNOWN` if it may be several. */
export function textOf(value: ConditionalText): string {
  if (isUnconditional(value)) return value.length === 1 ? value[0]!.text : value.map(({ text }) => text).join("");
  const texts = new Set(alternatives(value.filter(mayBeActive))?.flatMap((one) => (mayBeActive(one) ? one.text : [])));
  return texts.size === 1 ? [...texts][0]! : UNKNOWN;
}

/** A cache key. Within one build system, it is equal for texts that have the same pieces under the same conditions. */
export const signatureOf = (value: ConditionalText): string =>
  value.map(({ text, when }) => `${when.id} ${text}`).join("\0");

export const sizeOf = (value: ConditionalText): number => value.reduce((sum, { text }) => sum + text.length + 8, 0);

export function withoutDuplicates(words: readonly Word[]): Word[] {
  const seen = new Map<string, PresenceCondition>();
  return words.map((word) => {
    const before = seen.get(word.text) ?? NEVER;
    seen.set(word.text, before.or(word.when));
    return withCondition(word, word.when.unless(before));
  });
}
