// The arithmetic of `#if`. Every operand is a 64-bit `intmax_t` or `uintmax_t`, and one unsigned operand makes the other
// unsigned too, so `-1 > 0u` is true. An operand's value may be unknown, and so may its signedness.
import { and, MAYBE, NO, or, type Truth, YES } from "../base/truth.js";
import type { Literal } from "../syntax/index.js";

/** Only the low 64 bits of `value` count. `isUnsigned` says how to read them. */
export type Integer = Literal;

export const UNKNOWN_INTEGER: Integer = { value: undefined, isUnsigned: MAYBE };

const BITS = 64;
const COMPARISON = /^([=!<>]=|[<>])$/;

/** The signed 0 or 1 that a logical operator gives. */
export const fromTruth = (truth: Truth): Integer => ({
  value: truth === MAYBE ? undefined : BigInt(truth === YES),
  isUnsigned: NO,
});

export const isNonZero = ({ value }: Integer): Truth => (value === undefined ? MAYBE : value === 0n ? NO : YES);

export function applyUnary(operator: string, operand: Integer): Integer {
  const { value, isUnsigned } = operand;
  if (operator === "!") return { value: value === undefined ? undefined : BigInt(value === 0n), isUnsigned: NO };
  if (value === undefined || operator === "+") return operand;
  return { value: BigInt.asUintN(BITS, operator === "-" ? -value : ~value), isUnsigned };
}

export function applyBinary(operator: string, left: Integer, right: Integer): Integer {
  if (operator === "&&") return fromTruth(and(isNonZero(left), isNonZero(right)));
  if (operator === "||") return fromTruth(or(isNonZero(left), isNonZero(right)));
  // A shift has the type of its left operand.
  const common = operator === "<<" || operator === ">>" ? left.isUnsigned : or(left.isUnsigned, right.isUnsigned);
  const isUnsigned = COMPARISON.test(operator) ? NO : common;
  const [a, b] = [left.value, right.value];
  if (a === undefined || b === undefined) return { value: undefined, isUnsigned };
  const computeAs = (convert: (bits: number, value: bigint) => bigint): bigint | undefined => {
    const result = calculate(operator, convert(BITS, a), convert(BITS, b));
    return result === undefined ? undefined : BigInt.asUintN(BITS, BigInt(result));
  };
  const signed = computeAs((bits, value) => BigInt.asIntN(bits, value));
  const unsigned = computeAs((bits, value) => BigInt.asUintN(bits, value));
  return { value: common === YES ? unsigned : common === NO || signed === unsigned ? signed : undefined, isUnsigned };
}

/** The result of `?:` is unsigned if either branch is, even the one that is not taken. */
export function applyConditional(test: Integer, yes: Integer, no: Integer): Integer {
  const isUndecided = test.value === undefined && yes.value !== no.value;
  return {
    value: isUndecided ? undefined : (test.value ? yes : no).value,
    isUnsigned: or(yes.isUnsigned, no.isUnsigned),
  };
}

/** Returns undefined where the standard defines no result. */
function calculate(operator: string, a: bigint, b: bigint): bigint | boolean | undefined {
  switch (operator) {
    case "==":
      return a === b;
    case "!=":
      return a !== b;
    case "<":
      return a < b;
    case ">":
      return a > b;
    case "<=":
      return a <= b;
    case ">=":
      return a >= b;
    case "+":
      return a + b;
    case "-":
      return a - b;
    case "*":
      return a * b;
    case "/":
      return b ? a / b : undefined;
    case "%":
      return b ? a % b : undefined;
    case "<<":
      return b >= 0n && b < BITS ? a << b : undefined;
    case ">>":
      return b >= 0n && b < BITS ? a >> b : undefined;
    case "&":
      return a & b;
    case "|":
      return a | b;
    default:
      return a ^ b;
  }
}
