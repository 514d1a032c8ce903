// Evaluates the conditions of CMake's `if` and `while`.
import { and, MAYBE, NO, not, or, type Truth, truthOf, YES } from "../../base/truth.js";
import {
  choose,
  compute,
  type ConditionalText,
  decide,
  isKnown,
  literal,
  textOf,
  UNKNOWN,
} from "../conditional-text.js";
import { inRepository, isAbsolute, isInBuildFolder, resolve } from "../paths.js";
import { ALWAYS, anyOf, mayBeActive, NEVER, type PresenceCondition } from "../presence-condition.js";
import { elements, type ExpandedArg } from "./arguments.js";
import { findMatches } from "./regex.js";
import type { CMakeState } from "./state.js";

/** Whether the arguments of an `if` or a `while` are true in the default build. */
export function evaluate(state: CMakeState, args: readonly ExpandedArg[], hasCommand: (name: string) => Truth): Truth {
  const tokens = args.filter(mayBeActive);
  let position = 0;
  const keywordAt = (index: number): string => (tokens[index]?.quoted === false ? textOf(tokens[index].value) : "");
  const accept = (keyword: string): boolean => keywordAt(position) === keyword && ++position > 0;

  // In CMake, AND and OR have the same precedence.
  const expression = (): Truth => {
    let result = negation();
    for (;;) {
      if (accept("AND")) result = and(result, negation());
      else if (accept("OR")) result = or(result, negation());
      else return result;
    }
  };
  const negation = (): Truth => (position < tokens.length - 1 && accept("NOT") ? not(negation()) : primary());
  const primary = (): Truth => {
    if (accept("(")) {
      const result = keywordAt(position) === ")" ? NO : expression();
      return accept(")") ? result : MAYBE;
    }
    const first = tokens[position++];
    const second = tokens[position];
    if (!first) return NO;
    // `if(${EMPTY} MATCHES x)` has lost its left operand, and CMake takes it as false.
    if (keywordAt(position - 1) === "MATCHES" && ++position) return NO;
    const unary = second && testUnary(state, keywordAt(position - 1), second.value, hasCommand);
    if (unary !== undefined && ++position) return unary;
    const third = tokens[position + 1];
    const binary = third && testBinary(state, keywordAt(position), first, third);
    if (binary === undefined) return testAlone(state, first);
    position += 2;
    return binary;
  };

  const result = expression();
  return position >= tokens.length ? result : MAYBE;
}

const isFalse = (text: string): boolean => /^(0|OFF|NO|FALSE|N|IGNORE|(.*-)?NOTFOUND|)$/is.test(text);
const isTrue = (text: string): boolean => /^(ON|YES|TRUE|Y)$/i.test(text) || Boolean(Number(text));

export function compareVersions(left: string, right: string): number {
  const [a, b] = [left, right].map((version) => version.split(".").map((part) => Number.parseInt(part) || 0));
  for (let index = 0; index < Math.max(a!.length, b!.length); index++) {
    const difference = (a![index] ?? 0) - (b![index] ?? 0);
    if (difference !== 0) return difference;
  }
  return 0;
}

const COMPARISON = /^(STR|VERSION_|PATH_)?(LESS|GREATER|EQUAL|LESS_EQUAL|GREATER_EQUAL)$/;

/** Applies a comparison such as `VERSION_LESS`. Returns `undefined` if `operator` is not a comparison. */
export function compare(operator: string, left: ConditionalText, right: ConditionalText): Truth | undefined {
  const [, type, relation] = COMPARISON.exec(operator) ?? [];
  if (!relation) return undefined;
  return decide([left, right], (a, b) => {
    if (!isKnown(a) || !isKnown(b))
      return operator === "STREQUAL" && (a === "" || b === "") && /\w/.test(a + b) ? NO : MAYBE;
    const textual = a === b ? 0 : a < b ? -1 : 1;
    const order =
      type === "VERSION_" ? compareVersions(a, b) : type ? textual : Number.parseFloat(a) - Number.parseFloat(b);
    return truthOf(!Number.isNaN(order) && relation.includes(order === 0 ? "EQUAL" : order < 0 ? "LESS" : "GREATER"));
  });
}

/** Whether `if(VAR)` is true for a variable with this value. */
export function isSet(value: ConditionalText): Truth {
  if (value.some(({ text, when }) => text === ";" && when.truth === YES)) return YES;
  return decide([value], (text) => (isKnown(text) ? truthOf(!isFalse(text)) : text.includes("/") ? YES : MAYBE));
}

/** The presence condition under which `if(name)` is true. */
export function whereOn(state: CMakeState, name: string): PresenceCondition {
  const truth = isSet(state.get(name));
  return truth === MAYBE ? state.builder.branches.unknown(name) : truth === YES ? ALWAYS : NEVER;
}

function testAlone(state: CMakeState, { value, quoted }: ExpandedArg): Truth {
  return decide([value], (text) => {
    if (!isKnown(text)) return MAYBE;
    if (isTrue(text) || isFalse(text)) return truthOf(isTrue(text));
    return quoted ? NO : isSet(state.get(text));
  });
}

function testUnary(
  state: CMakeState,
  operator: string,
  value: ConditionalText,
  hasCommand: (name: string) => Truth,
): Truth | undefined {
  const test = (known: (text: string) => Truth): Truth =>
    decide([value], (text) => (isKnown(text) ? known(text) : MAYBE));
  switch (operator) {
    case "DEFINED":
      return test((name) => {
        if (name.startsWith("ENV{")) return MAYBE;
        if (name.startsWith("CACHE{")) return state.cache.get(name.slice(6, -1)).defined.given(state.when).truth;
        return state.lookUp(name).defined.truth;
      });
    case "TARGET":
      return test((name) => {
        state.dependsOnConfiguration = true;
        const elsewhere = name.includes("::") ? MAYBE : and(MAYBE, state.unreadTargets.or(state.unreadCode).truth);
        return or(anyOf(state.project.find(name)).given(state.when).truth, elsewhere);
      });
    case "EXISTS":
    case "IS_DIRECTORY":
      return test((path) => exists(state, path, operator === "IS_DIRECTORY"));
    case "IS_ABSOLUTE":
      return test((path) => truthOf(isAbsolute(path)));
    case "COMMAND":
      return test((name) => hasCommand(name.toLowerCase()));
    case "POLICY":
      return YES;
    default:
      return /^(TEST|IS_(SYMLINK|READABLE|WRITABLE|EXECUTABLE))$/.test(operator) ? MAYBE : undefined;
  }
}

function exists({ builder, folder }: CMakeState, written: string, onlyFolder: boolean): Truth {
  if (written === "") return NO;
  const path = inRepository(resolve(folder.source, written));
  if (path === undefined || isInBuildFolder(path) || path.includes(".git")) return MAYBE;
  if (builder.tree.isFolder(path) || (!onlyFolder && builder.tree.has(path))) return YES;
  return builder.tree.inSubmodule(path) || builder.isGenerated(path) ? MAYBE : NO;
}

function testBinary(state: CMakeState, operator: string, left: ExpandedArg, right: ExpandedArg): Truth | undefined {
  if (operator === "IS_NEWER_THAN") return MAYBE;
  if (operator === "MATCHES") return matches(state, operand(state, left), right.value);
  if (operator === "IN_LIST") {
    const list = elements(compute([right.value], (name) => state.get(name)));
    return decide([operand(state, left)], (text) => {
      const found = anyOf(list.filter((word) => word.text === text)).truth;
      return isKnown(text) ? or(found, and(MAYBE, anyOf(list.filter((word) => !isKnown(word.text))).truth)) : MAYBE;
    });
  }
  return COMPARISON.test(operator) ? compare(operator, operand(state, left), operand(state, right, false)) : undefined;
}

/**
 * The value of an operand of a comparison. An unquoted operand that names a variable stands for the variable's value.
 */
function operand(state: CMakeState, { value, quoted }: ExpandedArg, mayBeOption = true): ConditionalText {
  if (quoted) return value;
  return compute([value], (text) => {
    if (!/^[\w.:+-]+$/.test(text)) return literal(text);
    const { dependsOnConfiguration } = state;
    const variable = state.lookUp(text);
    if (variable.defined === NEVER && !mayBeOption) state.dependsOnConfiguration = dependsOnConfiguration;
    return choose(variable.defined, variable.value, literal(text));
  });
}

function matches(state: CMakeState, subject: ConditionalText, pattern: ConditionalText): Truth {
  const found: (readonly string[])[] = [];
  const result = decide([subject, pattern], (text, regex) => {
    const all = isKnown(text + regex) ? findMatches(regex, text, 1) : undefined;
    if (!all) return MAYBE;
    return all[0] && found.push(all[0].groups) > 0 ? YES : NO;
  });
  if (result !== NO) setMatchGroups(state, found.length === 1 && result === YES ? found[0] : undefined);
  return result;
}

const MAX_GROUPS = 10;
const MAX_KEPT_MATCHES = 3;

/** Sets `CMAKE_MATCH_0` to `CMAKE_MATCH_9`. Pass `undefined` when the groups are unknown. */
export function setMatchGroups(state: CMakeState, groups: readonly string[] | undefined): void {
  for (let index = 0; index < MAX_GROUPS; index++) {
    const name = `CMAKE_MATCH_${index}`;
    const value = literal(groups ? (groups[index] ?? "") : UNKNOWN);
    const { value: earlier, defined } = state.scope.get(name);
    if (value.length + earlier.length === 0) continue;
    // Every match sets these variables, so they would gain an alternative for each branch that has a match. Past the
    // limit, only the default build's text is kept.
    if (earlier.length > MAX_KEPT_MATCHES) state.scope.put(name, { value: literal(textOf(earlier)), defined });
    state.set(name, value);
  }
}
