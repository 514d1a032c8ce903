// CMake's `string` command.
import { stem } from "../../../base/paths.js";
import { MAYBE, YES } from "../../../base/truth.js";
import {
  combinations,
  compute,
  computeKnown,
  type ConditionalText,
  isKnown,
  joinItems,
  literal,
  placeholderFor,
  splitWords,
  textOf,
  under,
  UNKNOWN,
} from "../../conditional-text.js";
import { ALWAYS } from "../../presence-condition.js";
import { elements, type ExpandedArg, textAt, valueAt } from "../arguments.js";
import { compare, setMatchGroups } from "../condition.js";
import type { CommandHandlers } from "../handler.js";
import { findMatches, replaceMatches } from "../regex.js";
import type { CMakeState } from "../state.js";

export const stringCommands: CommandHandlers = {
  string(state, [first, ...args]) {
    const action = textOf(first?.value ?? []);
    const set = (index: number, value: ConditionalText): void => state.assign(valueAt(args, index), value);
    const inputs = args.map(({ value }) => value);
    const convert = CONVERSIONS.get(action);
    if (convert) return set(-1, rewrite(inputs.length > 1 ? inputs[0]! : [], [], convert));
    switch (action) {
      case "APPEND":
        return state.forEachText(valueAt(args, 0), (name) =>
          state.set(name, [...state.get(name), ...inputs.slice(1).flat()]),
        );
      case "PREPEND":
        return state.forEachText(valueAt(args, 0), (name) =>
          state.set(name, [...inputs.slice(1).flat(), ...state.get(name)]),
        );
      case "CONCAT":
        return set(0, inputs.slice(1).flat());
      case "JOIN":
        return set(1, joinItems(args.slice(2), textAt(args, 0)));
      case "REPLACE":
        return set(
          2,
          rewrite(inputs.slice(3).flat(), inputs.slice(0, 2), (text, from = "", to = "") =>
            replaceAll(state, text, from, to),
          ),
        );
      case "REGEX":
        return runRegex(state, textAt(args, 0), args.slice(1));
      case "LENGTH":
        return set(
          1,
          computeKnown([valueAt(args, 0)], (text) => String(text.length)),
        );
      case "SUBSTRING":
        return set(
          3,
          computeKnown(inputs.slice(0, 3), (text = "", start, length) =>
            text.slice(Number(start), Number(length) < 0 ? undefined : Number(start) + Number(length)),
          ),
        );
      case "FIND":
        return set(
          2,
          computeKnown(inputs.slice(0, 2), (text = "", part = "") =>
            String(args.length > 3 ? text.lastIndexOf(part) : text.indexOf(part)),
          ),
        );
      case "COMPARE": {
        const relation = textAt(args, 0);
        const truth = compare(`STR${relation.replace("NOT", "")}`, valueAt(args, 1), valueAt(args, 2)) ?? MAYBE;
        return set(3, literal(truth === MAYBE ? UNKNOWN : (truth === YES) !== relation.startsWith("NOT") ? "1" : "0"));
      }
      case "CONFIGURE":
        return set(
          1,
          compute([valueAt(args, 0)], (text) =>
            literal(text.replace(/@(\w+)@|\$\{(\w+)\}/g, (_, a?: string, b?: string) => textOf(state.get((a ?? b)!)))),
          ),
        );
      default:
        return set(OUTPUT_COMES_FIRST.test(action) ? 0 : -1, literal(UNKNOWN));
    }
  },
};

/** The subcommands of the form `string(ACTION input output)`. */
const CONVERSIONS = new Map<string, (text: string) => string>([
  ["TOLOWER", (text) => text.toLowerCase()],
  ["TOUPPER", (text) => text.toUpperCase()],
  ["STRIP", (text) => text.trim()],
  ["MAKE_C_IDENTIFIER", (text) => text.replace(/[^\w\uf8f0\uf8f1]/g, "_").replace(/^\d/, "_$&")],
]);
const OUTPUT_COMES_FIRST = /^(TIMESTAMP|UUID|JSON|MD5|SHA\w+)$/;

function replaceAll(state: CMakeState, text: string, from: string, to: string): string {
  const parts = from === "" ? [text] : text.split(from);
  state.builder.budget.spendOnText(parts.length * to.length);
  return parts.join(to);
}

function runRegex(state: CMakeState, mode: string, args: readonly ExpandedArg[]): void {
  const output = mode === "REPLACE" ? 2 : 1;
  const input = args.slice(output + 1).flatMap(({ value }) => value);
  const operands = args.slice(0, output).map(({ value }) => value);
  const result = rewrite(input, operands, (text, pattern = "", replacement = "") => {
    state.builder.budget.spend(text.length * (1 + (replacement.length >> 3)));
    if (mode === "REPLACE") return replaceMatches(pattern, replacement, text) ?? UNKNOWN;
    const matches = findMatches(pattern, text, mode === "MATCH" ? 1 : Infinity);
    if (!matches) return UNKNOWN;
    return isKnown(text) ? matches.map(({ groups }) => groups[0]).join(";") : placeholderFor([text]);
  });
  const [pattern, text] = [textAt(args, 0), textOf(input)];
  setMatchGroups(state, isKnown(pattern + text) ? (findMatches(pattern, text, 1)?.[0]?.groups ?? []) : undefined);
  state.assign(valueAt(args, output), result);
}

/** Applies `change` to each alternative of a text. A text with too many alternatives is changed word by word. */
export function rewrite(
  input: ConditionalText,
  operands: readonly ConditionalText[],
  change: (text: string, ...operands: string[]) => string,
): ConditionalText {
  const cases = combinations([input, ...operands]);
  if (cases && cases.length <= MAX_WHOLE_REWRITES) {
    return cases.flatMap(({ texts: [text, ...others], when }) =>
      under(
        others.every(isKnown)
          ? restoreSpans(change(text!, ...others), input)
          : literal(placeholderFor([text!, ...others])),
        when,
      ),
    );
  }
  const texts = operands.map(textOf);
  if (!texts.every(isKnown)) return literal(UNKNOWN);
  const changeWord = (word: ConditionalText[number]): ConditionalText[number] => ({
    ...word,
    text: change(word.text, ...texts),
  });
  if (input.some(({ text }) => text.includes(";")))
    return joinItems(
      elements(input).map((word) => ({ value: [changeWord(word)], when: word.when })),
      change(";", ...texts),
    );
  if (cases)
    return cases.flatMap(({ texts: [text], when }) => under(restoreSpans(change(text!, ...texts), input), when));
  return joinItems(
    splitWords(input, / /).map((word) => ({ value: [changeWord(word)], when: word.when })),
    change(" ", ...texts),
  );
}

const MAX_WHOLE_REWRITES = 4;

/** Gives each element of a rewritten list the span of the input word that has the same base name. */
function restoreSpans(result: string, input: ConditionalText): ConditionalText {
  const words = splitWords(input, /[;\s]/).filter(({ at }) => at);
  if (!result.includes(";"))
    return result === "" ? [] : [{ ...(words.length === 1 ? words[0] : {}), text: result, when: ALWAYS }];
  const spans = new Map(words.map(({ text, at }) => [stem(text), at]));
  return result.split(/(;)/).flatMap((text) => literal(text, text === ";" ? undefined : spans.get(stem(text))));
}
