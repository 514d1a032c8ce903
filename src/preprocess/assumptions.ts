// Chooses macro values that make an `#if` true or false, so that a branch which the build leaves off can be checked.
// The choice is only a guess. The caller preprocesses with it, and checks whether the branch is then compiled.
import { type Condition, lex, parseCondition } from "../syntax/index.js";

/** Maps a macro to its value, or to `false` if it is to be undefined. */
export type AssumedMacros = Map<string, string | false>;

/** For a comparison such as `MACRO < 5`: what to add to the number to get a value that passes, and one that fails. */
const STEPS: Readonly<Record<string, readonly [bigint, bigint]>> = {
  "==": [0n, 1n],
  "!=": [1n, 0n],
  ">": [1n, 0n],
  ">=": [0n, -1n],
  "<": [-1n, 0n],
  "<=": [0n, 1n],
};

/** The macro values under which the condition `text` should evaluate to `wanted`. Empty if it cannot be parsed. */
export function assumptionsFor(text: string, wanted: boolean): AssumedMacros {
  const assumed: AssumedMacros = new Map();
  const condition = parseCondition(lex(text));
  if (condition) assume(condition, wanted, assumed);
  return assumed;
}

function assume(condition: Condition, wanted: boolean, assumed: AssumedMacros): void {
  const setFlag = (macro: string): void => void assumed.set(macro, wanted && "1");
  switch (condition.kind) {
    case "defined":
      return setFlag(condition.macro);
    case "name":
      return setFlag(condition.token.text);
    case "call":
      return setFlag(condition.name);
    case "unary":
      return condition.operator === "!" ? assume(condition.operand, !wanted, assumed) : undefined;
    case "conditional":
      return assume(condition.test, wanted, assumed);
    case "binary": {
      const { operator, left, right } = condition;
      const step = STEPS[operator]?.[wanted ? 0 : 1];
      if (step !== undefined && left.kind === "name" && right.kind === "literal" && right.value !== undefined)
        return void assumed.set(left.token.text, String(right.value + step));
      // `a && b` needs both operands to be true, and `a || b` needs both to be false. Otherwise the first is enough.
      assume(left, wanted, assumed);
      if (operator === (wanted ? "&&" : "||")) assume(right, wanted, assumed);
    }
  }
}
