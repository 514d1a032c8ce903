// The CMake commands that set variables, cache entries and policies.
import { MAYBE, NO, YES } from "../../../base/truth.js";
import {
  choose,
  computeKnown,
  type ConditionalText,
  isKnown,
  literal,
  textOf,
  under,
  UNKNOWN,
} from "../../conditional-text.js";
import { ALWAYS, anyOf, NEVER, type PresenceCondition } from "../../presence-condition.js";
import {
  elements,
  type ExpandedArg,
  hasKeyword,
  indexOf,
  items,
  joinArgs,
  KeywordArguments,
  listOf,
  textAt,
  valueAt,
} from "../arguments.js";
import { evaluateArithmetic } from "../arithmetic.js";
import { compareVersions } from "../condition.js";
import type { CommandHandlers, CommandRunner } from "../handler.js";
import type { CMakeState } from "../state.js";

export const assignmentCommands = (runner: CommandRunner): CommandHandlers => ({
  set(state, args) {
    const cache = indexOf(args, "CACHE");
    const inParent = textAt(args, -1) === "PARENT_SCOPE";
    const values = args.slice(1, cache > 0 ? cache : inParent ? -1 : undefined);
    const value = joinArgs(values);
    state.forEachText(valueAt(args, 0), (name) => {
      if (cache > 0) {
        const forced = hasKeyword(args.slice(cache), "FORCE") || textAt(args, cache + 1) === "INTERNAL";
        setCached(state, name, value, forced, !policyIsNew(state, "CMP0126", "3.21"));
      } else if (inParent) state.scope.setInParent(name, values.length > 0 ? value : undefined, state.when);
      else state.set(name, values.length > 0 ? value : undefined);
    });
  },
  unset(state, args) {
    state.forEachText(valueAt(args, 0), (name) => {
      if (hasKeyword(args, "CACHE")) state.cache.set(name, undefined, state.when);
      else if (hasKeyword(args, "PARENT_SCOPE")) state.scope.setInParent(name, undefined, state.when);
      else state.set(name, undefined);
    });
  },
  option(state, args) {
    declareOption(state, textAt(args, 0), args.length > 2 ? valueAt(args, 2) : literal("OFF"));
  },
  cmake_dependent_option(state, args) {
    const name = textAt(args, 0);
    const truths = elements(valueAt(args, 3)).map(({ text }) => runner.test(conditionArgs(text)));
    const truth = truths.includes(NO) ? NO : truths.includes(MAYBE) ? MAYBE : YES;
    const available = state.builder.branches.fresh(truth, textAt(args, 3));
    state.within(available, () => declareOption(state, name, valueAt(args, 2)));
    state.set(name, valueAt(args, 4), available.not());
  },
  cmake_minimum_required: (state, args) => setPolicyVersion(state, textAt(args, 1)),
  cmake_policy(state, args) {
    const action = textAt(args, 0);
    if (action === "VERSION") setPolicyVersion(state, textAt(args, 1));
    else if (action === "GET") state.assign(valueAt(args, 2), literal(UNKNOWN));
    else if (action === "SET" && state.mayBeActive) state.policies.set(textAt(args, 1), textAt(args, 2) === "NEW");
  },
  math(state, args) {
    state.assign(
      valueAt(args, 1),
      computeKnown([valueAt(args, 2)], (text) => evaluateArithmetic(text) ?? UNKNOWN),
    );
  },
  separate_arguments(state, args) {
    const input = args.length > 2 ? valueAt(args, -1) : state.get(textAt(args, 0));
    state.assign(
      valueAt(args, 0),
      input.map((piece) => ({ ...piece, text: piece.text.replace(/\s+/g, ";") })),
    );
  },
  cmake_parse_arguments: parseArguments,
});

const conditionArgs = (condition: string): ExpandedArg[] =>
  [...condition.matchAll(/"([^"]*)"|[()]|[^\s()]+/g)].map(([word, quoted]) => ({
    value: literal(quoted ?? word),
    when: ALWAYS,
    quoted: quoted !== undefined,
  }));

function setPolicyVersion(state: CMakeState, range: string): void {
  if (state.mayBeActive) state.policyVersion = range.split("...").at(-1)!;
}

const policyIsNew = (state: CMakeState, policy: string, since: string): boolean =>
  state.policies.get(policy) ??
  (compareVersions(state.policyVersion, since) >= 0 || textOf(state.get(`CMAKE_POLICY_DEFAULT_${policy}`)) === "NEW");

export function declareOption(state: CMakeState, name: string, value: ConditionalText): void {
  const hidden = policyIsNew(state, "CMP0077", "3.13") ? state.scope.get(name).defined : NEVER;
  state.within(hidden.not(), () => setCached(state, name, value, false, true));
}

/**
 * Sets a cache entry. `unsetsNormal` selects CMake's older behaviour, in which a new cache entry removes the normal
 * variable of the same name.
 */
function setCached(
  state: CMakeState,
  name: string,
  value: ConditionalText,
  forced: boolean,
  unsetsNormal: boolean,
): void {
  const when = forced ? ALWAYS : state.cache.get(name).defined.not();
  state.cache.set(name, value, state.when.and(when));
  if (unsetsNormal && state.scope.get(name).defined !== NEVER) state.set(name, undefined, when);
}

function parseArguments(state: CMakeState, args: readonly ExpandedArg[]): void {
  const fromCall = textAt(args, 0) === "PARSE_ARGV";
  const [prefix, ...lists] = fromCall ? args.slice(2, 6) : args.slice(0, 4);
  const [flags = [], single = [], multiple = []] = lists.map(({ value }) => elements(value).map(({ text }) => text));
  const words = fromCall ? elements(state.get("ARGV")).slice(Number(textAt(args, 1))) : items(args.slice(4));
  const sections = new KeywordArguments(words, { flags, single, multiple });
  const name = (suffix: string): string => `${textOf(prefix?.value ?? [])}_${suffix}`;
  const setList = (suffix: string, value: ConditionalText, when: PresenceCondition): void => {
    state.set(name(suffix), undefined);
    state.set(name(suffix), value, when);
  };
  // An unknown word that follows no keyword may itself expand to keywords and their values.
  const hidden = anyOf(sections.get("").filter(({ text }) => !isKnown(text)));
  const unknown = under(literal(UNKNOWN), hidden);
  for (const flag of flags)
    state.set(name(flag), choose(sections.has(flag), literal("TRUE"), choose(hidden, unknown, literal("FALSE"))));
  for (const keyword of [...single, ...multiple, ""]) {
    const values = [...sections.get(keyword), ...(keyword === "" ? [] : under(unknown, sections.has(keyword).not()))];
    setList(keyword || "UNPARSED_ARGUMENTS", listOf(values), anyOf(values));
  }
}
