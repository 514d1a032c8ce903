// The text of a build variable. Each piece is there only under its guard and remembers where it was written, so a
// list that a probe adds to keeps its certain words certain.
import { MAYBE, NO, type Truth, truthOf, YES } from "../base/truth.js";
import { ALWAYS, anyOf, type PresenceCondition, mayBeActive, NEVER } from "./presence-condition.js";
import type { BuildFileSpan } from "./build-file.js";

export interface TextPiece {
  readonly text: string;
  readonly when: PresenceCondition;
  readonly at?: BuildFileSpan;
  /** It came in as a function's argument or a loop's item, and so tells more about a word than its neighbours do. */
  readonly bound?: boolean;
}
export type ConditionalText = readonly TextPiece[];
/** A piece that stands alone. */
export type Word = TextPiece;

/** Stands for text that may be anything. */
export const UNKNOWN = "\uf8f0";
/** Stands for unknown text about the machine, such as an installed library's flags. It names nothing of the project. */
export const EXTERNAL = "\uf8f1";

export const isKnown = (text: string): boolean => !text.includes(UNKNOWN) && !text.includes(EXTERNAL);
/** What can be said of a result that was computed from these texts, of which one is not known. */
export const placeholderFor = (texts: readonly string[]): string =>
  texts.some((text) => text.includes(UNKNOWN)) ? UNKNOWN : EXTERNAL;

/** Spreading a piece would do, and is several times slower. */
export const withCondition = ({ text, at, bound }: TextPiece, when: PresenceCondition): TextPiece => ({
  text,
  when,
  at,
  bound,
});

export const withText = ({ when, at, bound }: TextPiece, text: string): TextPiece => ({ text, when, at, bound });

/** Whether it has one spelling. */
const isUnconditional = (value: ConditionalText): boolean => value.every(({ when }) => when === ALWAYS);

export const literal = (text: string, at?: BuildFileSpan): ConditionalText =>
  text === "" ? [] : [{ text, when: ALWAYS, at, bound: undefined }];
export const markBound = (value: ConditionalText): ConditionalText =>
  value.map(({ text, when, at }) => ({ text, when, at, bound: true }));

export const under = (value: ConditionalText, condition: PresenceCondition): ConditionalText =>
  condition === ALWAYS ? value : mapConditions(value, (when) => when.and(condition));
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

/** `next` where the guard holds and `previous` elsewhere. Pieces that both have are kept once. */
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

/** Joins items, each of which is there under its guard, with a separator between those that are. */
export function joinItems(
  items: readonly { value: ConditionalText; when: PresenceCondition }[],
  separator: string,
): ConditionalText {
  const result: TextPiece[] = [];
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

export const joinWords = (words: readonly Word[], separator: string): ConditionalText =>
  joinItems(
    words.filter(({ text, when }) => text !== "" && when !== NEVER).map((word) => ({ value: [word], when: word.when })),
    separator,
  );

const MAX_ALTERNATIVES = 16;

/** The words between separators. A word whose parts depend on conditions gives one word for each spelling. */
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

/** Cuts pieces at separators, each of which becomes a piece with no text. */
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

/** For each place, the condition under which a separator or the end comes next. */
function wordEnds(tokens: readonly TextPiece[]): PresenceCondition[] {
  const ends = new Array<PresenceCondition>(tokens.length + 1).fill(ALWAYS);
  for (let index = tokens.length - 1; index >= 0; index--) {
    const { text, when } = tokens[index]!;
    ends[index] = text === "" ? ends[index + 1]!.or(when) : ends[index + 1]!.unless(when);
  }
  return ends;
}

/** The word is credited to the part that says most about its base name. */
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

/** Every text that the value may have. With too many, those of the default build; `undefined` if still too many. */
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

/** Every way in which several values may be spelt together. */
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

/** Applies a function of plain texts to every spelling of its arguments. */
export function compute(
  values: readonly ConditionalText[],
  apply: (...texts: string[]) => ConditionalText,
): ConditionalText {
  if (values.every(isUnconditional)) return apply(...values.map(textOf));
  const cases = combinations(values);
  if (!cases) return literal(UNKNOWN);
  return cases.flatMap(({ texts, when }) => under(apply(...texts), when));
}

/** The same for a function whose result means nothing unless its arguments are known. */
export const computeKnown = (
  values: readonly ConditionalText[],
  apply: (...texts: string[]) => string,
): ConditionalText =>
  compute(values, (...texts) => literal(texts.every(isKnown) ? apply(...texts) : placeholderFor(texts)));

/** Whether a test holds in the default build. */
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

/** The one text that the default build gives the value. */
export function textOf(value: ConditionalText): string {
  if (isUnconditional(value)) return value.length === 1 ? value[0]!.text : value.map(({ text }) => text).join("");
  const texts = new Set(alternatives(value.filter(mayBeActive))?.flatMap((one) => (mayBeActive(one) ? one.text : [])));
  return texts.size === 1 ? [...texts][0]! : UNKNOWN;
}

/** Equal for values of one build system that have the same texts under the same guards. */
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
