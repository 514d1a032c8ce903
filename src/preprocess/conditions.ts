// Evaluates the condition of an `#if` to true, false or unknown.
import { remember } from "../base/collections.js";
import { MAYBE, NO, type Truth, truthOf } from "../base/truth.js";
import {
  type Condition,
  FROM_UNCERTAIN_MACRO,
  Expander,
  lex,
  MAX_CONDITION_TOKENS,
  newExpansions,
  parseCondition,
  type Token,
} from "../syntax/index.js";
import {
  applyBinary,
  applyConditional,
  applyUnary,
  fromTruth,
  type Integer,
  isNonZero,
  UNKNOWN_INTEGER,
} from "./arithmetic.js";

/** The state of the preprocessor at an `#if`. */
export interface ConditionScope {
  isDefined(macro: string): Truth;
  /** The text after the macro's name in its `#define`. Returns undefined unless the definition is certain. */
  textOf(macro: string): string | undefined;
  hasInclude(name: string, angled: boolean): Truth;
}

/** A node of a condition's decision tree: one query to the scope, and for each answer the next query or the result. */
interface Decision {
  readonly ask: (scope: ConditionScope) => unknown;
  readonly next: Map<unknown, Decision | Truth>;
}

const MAX_REMEMBERED = 50_000;
const decisions = new Map<unknown, Decision | Truth>();

/**
 * Evaluates a condition. Most conditions recur in every translation unit with the same macros, so the queries that an
 * evaluation makes are cached with its result, as a decision tree.
 */
export function evaluate(condition: string, scope: ConditionScope): Truth {
  let known = decisions.get(condition);
  while (typeof known === "object") known = known.next.get(known.ask(scope));
  if (known !== undefined) return known;

  if (decisions.size > MAX_REMEMBERED) decisions.clear();
  let branches = decisions;
  let answer: unknown = condition;
  const record = <T>(ask: (scope: ConditionScope) => T): T => {
    branches = (remember(branches, answer, () => ({ ask, next: new Map() })) as Decision).next;
    return (answer = ask(scope));
  };
  const certainty = evaluateUncached(condition, {
    isDefined: (macro) => record(askDefined(macro)),
    textOf: (macro) => record(askText(macro)),
    hasInclude: (name, angled) => record(askInclude(name, angled)),
  });
  branches.set(answer, certainty);
  return certainty;
}

// These closures are created outside `evaluate`, so that the cached trees do not keep a scope alive.
const askDefined = (macro: string) => (scope: ConditionScope) => scope.isDefined(macro);
const askText = (macro: string) => (scope: ConditionScope) => scope.textOf(macro);
const askInclude = (name: string, angled: boolean) => (scope: ConditionScope) => scope.hasInclude(name, angled);

function evaluateUncached(text: string, scope: ConditionScope): Truth {
  const condition = parseCondition(expand(text, scope));
  return condition ? isNonZero(compute(condition, scope)) : MAYBE;
}

function compute(condition: Condition, scope: ConditionScope): Integer {
  switch (condition.kind) {
    case "literal":
      return condition;
    case "defined":
      return fromTruth(scope.isDefined(condition.macro));
    case "name":
      return valueOfName(condition.token, scope);
    case "call": {
      const { name, argument } = condition;
      return name === "__has_include"
        ? fromTruth(scope.hasInclude(argument.slice(1, -1), argument[0] === "<"))
        : UNKNOWN_INTEGER;
    }
    case "unary":
      return applyUnary(condition.operator, compute(condition.operand, scope));
    case "binary":
      return applyBinary(condition.operator, compute(condition.left, scope), compute(condition.right, scope));
    case "conditional":
      return applyConditional(
        compute(condition.test, scope),
        compute(condition.yes, scope),
        compute(condition.no, scope),
      );
  }
}

/** A name that is left after expansion counts as 0, unless it may be a macro whose value we do not know. */
function valueOfName({ text, marks }: Token, scope: ConditionScope): Integer {
  if (text === "true" || text === "false") return fromTruth(truthOf(text === "true"));
  return scope.isDefined(text) === NO || (scope.textOf(text) !== undefined && !(marks & FROM_UNCERTAIN_MACRO))
    ? fromTruth(NO)
    : UNKNOWN_INTEGER;
}

/** Expands macros, except in the operands of `defined` and `__has_include`. */
function expand(condition: string, scope: ConditionScope): Token[] {
  const macros = (name: string): { text: string; isUncertain: false } | undefined => {
    const text = scope.textOf(name);
    return text === undefined ? undefined : { text, isUncertain: false };
  };
  const expander = new Expander(lex(condition), macros, newExpansions(MAX_CONDITION_TOKENS));
  const tokens: Token[] = [];
  for (let token = expander.next(); token; token = expander.next()) {
    tokens.push(token);
    if (token.text !== "defined" && token.text !== "__has_include") continue;
    const isWrapped = expander.peekRaw()?.text === "(";
    for (
      let operand = expander.nextRaw();
      operand;
      operand = isWrapped && operand.text !== ")" ? expander.nextRaw() : undefined
    ) {
      tokens.push(operand);
    }
  }
  return tokens;
}
