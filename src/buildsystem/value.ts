// The text of a build variable. Each piece is there only under its guard and remembers where it was written, so a
// list that a probe adds to keeps its certain words certain.
import { MAYBE, NO, type Truth, truthOf, YES } from "../base/truth.js";
import { ALWAYS, anyOf, type Guard, isLive, NEVER } from "./guard.js";
import type { Origin } from "./origin.js";

export interface Piece {
  readonly text: string;
  readonly when: Guard;
  readonly at?: Origin;
  /** It came in as a function's argument or a loop's item, and so tells more about a word than its neighbours do. */
  readonly bound?: boolean;
}
export type Value = readonly Piece[];
/** A piece that stands alone. */
export type Word = Piece;

/** Stands for text that may be anything. */
export const UNKNOWN = "\uf8f0";
/** Stands for unknown text about the machine, such as an installed library's flags. It names nothing of the project. */
export const OUTSIDE = "\uf8f1";

export const isKnown = (text: string): boolean => !text.includes(UNKNOWN) && !text.includes(OUTSIDE);
/** What can be said of a result that was computed from these texts, of which one is not known. */
export const vagueOf = (texts: readonly string[]): string =>
  texts.some((text) => text.includes(UNKNOWN)) ? UNKNOWN : OUTSIDE;

/** Spreading a piece would do, and is several times slower. */
export const guarded = ({ text, at, bound }: Piece, when: Guard): Piece => ({ text, when, at, bound });

export const reworded = ({ when, at, bound }: Piece, text: string): Piece => ({ text, when, at, bound });

/** Whether it has one spelling. */
const isPlain = (value: Value): boolean => value.every(({ when }) => when === ALWAYS);

export const literal = (text: string, at?: Origin): Value =>
  text === "" ? [] : [{ text, when: ALWAYS, at, bound: undefined }];
export const bind = (value: Value): Value => value.map(({ text, when, at }) => ({ text, when, at, bound: true }));

export const under = (value: Value, guard: Guard): Value =>
  guard === ALWAYS ? value : reguard(value, (when) => when.and(guard));
export const given = (value: Value, context: Guard): Value =>
  context === ALWAYS ? value : reguard(value, (when) => when.given(context));

function reguard(value: Value, change: (when: Guard) => Guard): Value {
  let result: Piece[] | undefined;
  for (let index = 0; index < value.length; index++) {
    const piece = value[index]!;
    const when = change(piece.when);
    if (when === piece.when && when !== NEVER) result?.push(piece);
    else {
      result ??= value.slice(0, index);
      if (when !== NEVER) result.push(guarded(piece, when));
    }
  }
  return result ?? value;
}

/** `next` where the guard holds and `previous` elsewhere. Pieces that both have are kept once. */
export function choose(guard: Guard, next: Value, previous: Value): Value {
  if (guard === ALWAYS || guard === NEVER) return guard === ALWAYS ? next : previous;
  if (previous.length === 0) return under(next, guard);
  const places = new Map<Origin | undefined, number>();
  previous.forEach(({ at }, index) => at && !places.has(at) && places.set(at, index));
  const result: Piece[] = [];
  const add = (piece: Piece, when: Guard): unknown =>
    when !== NEVER && result.push(when === piece.when ? piece : guarded(piece, when));
  let kept = 0;
  const keepUpTo = (end: number): void => {
    for (; kept < end; kept++) add(previous[kept]!, previous[kept]!.when.unless(guard));
  };
  for (const piece of next) {
    const same = (index: number): boolean => previous[index]?.text === piece.text && previous[index].at === piece.at;
    const place = same(kept) ? kept : (places.get(piece.at) ?? -1);
    if (place >= kept && same(place)) {
      keepUpTo(place);
      add(piece, piece.when.and(guard).or(previous[kept++]!.when.unless(guard)));
    } else add(piece, piece.when.and(guard));
  }
  keepUpTo(previous.length);
  return result;
}

/** Joins items, each of which is there under its guard, with a separator between those that are. */
export function joinItems(items: readonly { value: Value; when: Guard }[], separator: string): Value {
  const result: Piece[] = [];
  let before = NEVER;
  let uncertain = 0;
  for (const { value, when } of items) {
    // Outside the default build, a separator too many does no harm.
    const between = when.truth === NO && before !== NEVER ? when : before.and(when);
    if (between !== NEVER && separator !== "")
      result.push({ text: separator, when: between, at: undefined, bound: undefined });
    for (const piece of value) result.push(piece);
    // Nor does it in a list with too many spellings to be compared.
    for (const piece of before === ALWAYS ? [] : value) uncertain += Number(piece.when.truth === MAYBE);
    before = when.truth === YES || uncertain > MAX_ALTERNATIVES ? ALWAYS : before.or(when);
  }
  return result;
}

export const joinWords = (words: readonly Word[], separator: string): Value =>
  joinItems(
    words.filter(({ text, when }) => text !== "" && when !== NEVER).map((word) => ({ value: [word], when: word.when })),
    separator,
  );

const MAX_ALTERNATIVES = 16;

/** The words between separators. A word whose parts depend on conditions gives one word for each spelling. */
export function splitWords(value: Value, separator: RegExp): Word[] {
  if (value.length === 1 && value[0]!.text !== "" && !separator.test(value[0]!.text)) return [value[0]!];
  const tokens = tokenize(value, separator);
  if (tokens.length < 2) return tokens.filter(({ text }) => text !== "");
  const ends = wordEnds(tokens);
  const words: Word[] = [];
  let open: { parts: Piece[]; when: Guard }[] = [];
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
    if (open.length > MAX_ALTERNATIVES) open = open.filter(isLive);
    if (open.length > MAX_ALTERNATIVES || open.some(({ parts }) => parts.length > MAX_WORD_PARTS)) {
      open = [{ parts: [{ ...token, text: UNKNOWN }], when: anyOf(open) }];
    }
  });
  return words;
}

const MAX_WORD_PARTS = 200;

/** Cuts pieces at separators, each of which becomes a piece with no text. */
function tokenize(value: Value, separator: RegExp): Piece[] {
  const tokens: Piece[] = [];
  for (const piece of value) {
    if (!separator.test(piece.text)) {
      if (piece.text !== "") tokens.push(piece);
      continue;
    }
    const gap = reworded(piece, "");
    if (piece.text.length === 1) tokens.push(gap);
    else {
      piece.text.split(separator).forEach((text, index) => {
        if (index > 0) tokens.push(gap);
        if (text !== "") tokens.push(reworded(piece, text));
      });
    }
  }
  return tokens;
}

/** For each place, the condition under which a separator or the end comes next. */
function wordEnds(tokens: readonly Piece[]): Guard[] {
  const ends = new Array<Guard>(tokens.length + 1).fill(ALWAYS);
  for (let index = tokens.length - 1; index >= 0; index--) {
    const { text, when } = tokens[index]!;
    ends[index] = text === "" ? ends[index + 1]!.or(when) : ends[index + 1]!.unless(when);
  }
  return ends;
}

/** The word is credited to the part that says most about its base name. */
function wordOf(parts: readonly Piece[], when: Guard): Word {
  if (parts.length === 1) return parts[0]!.when === when ? parts[0]! : guarded(parts[0]!, when);
  const text = parts.map((part) => part.text).join("");
  const start = text.lastIndexOf("/", text.length - 2) + 1;
  const end = text.lastIndexOf(".") > start ? text.lastIndexOf(".") : text.length;
  let best: Piece | undefined;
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

/** Every text that the value may have. With too many, those of the default build; `undefined` if still too many. */
export function alternatives(value: Value): Word[] | undefined {
  if (value.length === 1 && value[0]!.when === ALWAYS) return [value[0]!];
  let found: Word[] = [{ text: "", when: ALWAYS }];
  for (const piece of value) {
    const next: Word[] = [];
    for (const { text, when, at } of found) {
      const present = when.and(piece.when);
      if (present !== NEVER) next.push({ text: text + piece.text, when: present, at: piece.at ?? at });
      if (present !== when) next.push({ text, when: when.unless(piece.when), at });
    }
    found = next.length > MAX_ALTERNATIVES ? next.filter(isLive) : next;
    if (found.length > MAX_ALTERNATIVES) return undefined;
  }
  return found;
}

/** Every way in which several values may be spelt together. */
export function combinations(values: readonly Value[]): { texts: string[]; when: Guard }[] | undefined {
  let found = [{ texts: [] as string[], when: ALWAYS }];
  for (const value of values) {
    const choices = alternatives(value);
    if (!choices) return undefined;
    found = found
      .flatMap(({ texts, when }) => choices.map((one) => ({ texts: [...texts, one.text], when: when.and(one.when) })))
      .filter(({ when }) => when !== NEVER);
    if (found.length > MAX_ALTERNATIVES) found = found.filter(isLive);
    if (found.length > MAX_ALTERNATIVES) return undefined;
  }
  return found;
}

/** Applies a function of plain texts to every spelling of its arguments. */
export function compute(values: readonly Value[], apply: (...texts: string[]) => Value): Value {
  if (values.every(isPlain)) return apply(...values.map(textOf));
  const cases = combinations(values);
  if (!cases) return literal(UNKNOWN);
  return cases.flatMap(({ texts, when }) => under(apply(...texts), when));
}

/** The same for a function whose result means nothing unless its arguments are known. */
export const computeKnown = (values: readonly Value[], apply: (...texts: string[]) => string): Value =>
  compute(values, (...texts) => literal(texts.every(isKnown) ? apply(...texts) : vagueOf(texts)));

/** Whether a test holds in the default build. */
export function decide(values: readonly Value[], test: (...texts: string[]) => Truth): Truth {
  if (values.every(isPlain)) return test(...values.map(textOf));
  const results = combinations(values.map((value) => value.filter(isLive)))
    ?.filter(isLive)
    .map(({ texts }) => test(...texts));
  if (!results) return MAYBE;
  return results.every((result) => result === results[0]) ? (results[0] ?? NO) : MAYBE;
}

export const decideKnown = (values: readonly Value[], test: (...texts: string[]) => boolean): Truth =>
  decide(values, (...texts) => (texts.every(isKnown) ? truthOf(test(...texts)) : MAYBE));

/** The one text that the default build gives the value. */
export function textOf(value: Value): string {
  if (isPlain(value)) return value.length === 1 ? value[0]!.text : value.map(({ text }) => text).join("");
  const texts = new Set(alternatives(value.filter(isLive))?.flatMap((one) => (isLive(one) ? one.text : [])));
  return texts.size === 1 ? [...texts][0]! : UNKNOWN;
}

/** Equal for values of one build system that have the same texts under the same guards. */
export const signatureOf = (value: Value): string => value.map(({ text, when }) => `${when.id} ${text}`).join("\0");

export const sizeOf = (value: Value): number => value.reduce((sum, { text }) => sum + text.length + 8, 0);

export function withoutDuplicates(words: readonly Word[]): Word[] {
  const seen = new Map<string, Guard>();
  return words.map((word) => {
    const before = seen.get(word.text) ?? NEVER;
    seen.set(word.text, before.or(word.when));
    return guarded(word, word.when.unless(before));
  });
}
