// The value of an `#if`: true, false or unknown.
import { Expander, newExpansions } from "../syntax/expander.js";
import { closing, DOUBTFUL, lex, SPELT_OUT, type Token } from "../syntax/lexer.js";
import { remember } from "../base/collections.js";
import { MAYBE, NO, not, type Truth, truthOf, YES } from "../base/truth.js";

export interface ConditionScope {
  isDefined(macro: string): Truth;
  /** What follows the macro's name in its definition, when that is certain. */
  textOf(macro: string): string | undefined;
  hasInclude(name: string, angled: boolean): Truth;
}

/** `undefined` is unknown. */
type Value = bigint | undefined;

const SIMPLE = /^(!?)defined ([\w$]+)$/;
const MAX_TOKENS = 4000;
const MAX_NESTING = 200;
const PRECEDENCE = new Map(
  [
    ["||"],
    ["&&"],
    ["|"],
    ["^"],
    ["&"],
    ["==", "!="],
    ["<", ">", "<=", ">="],
    ["<<", ">>"],
    ["+", "-"],
    ["*", "/", "%"],
  ].flatMap((operators, level) => operators.map((operator) => [operator, level + 1] as const)),
);

/** The questions that a condition puts to its scope, in order, and for each run of answers what follows. */
interface Decision {
  readonly ask: (scope: ConditionScope) => unknown;
  readonly next: Map<unknown, Decision | Truth>;
}

const MAX_REMEMBERED = 50_000;
const decisions = new Map<unknown, Decision | Truth>();

/** Most conditions are met again in every unit, with the same answers, so each outcome is worked out once. */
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
  const truth = workOut(condition, {
    isDefined: (macro) => record(askDefined(macro)),
    textOf: (macro) => record(askText(macro)),
    hasInclude: (name, angled) => record(askInclude(name, angled)),
  });
  branches.set(answer, truth);
  return truth;
}

// These stand apart so that what is remembered holds on to no scope.
const askDefined = (macro: string) => (scope: ConditionScope) => scope.isDefined(macro);
const askText = (macro: string) => (scope: ConditionScope) => scope.textOf(macro);
const askInclude = (name: string, angled: boolean) => (scope: ConditionScope) => scope.hasInclude(name, angled);

function workOut(condition: string, scope: ConditionScope): Truth {
  const simple = SIMPLE.exec(condition);
  if (simple) return simple[1] ? not(scope.isDefined(simple[2]!)) : scope.isDefined(simple[2]!);
  const tokens = expand(condition, scope);
  const reader = new ExpressionReader(tokens, scope);
  const value = tokens.length > MAX_TOKENS ? undefined : reader.conditional(0);
  return value === undefined || !reader.done ? MAYBE : truthOf(value !== 0n);
}

/** Expands macros, but for the operands of `defined` and `__has_include`. */
function expand(condition: string, scope: ConditionScope): Token[] {
  const macros = (name: string): { text: string; doubtful: false } | undefined => {
    const text = scope.textOf(name);
    return text === undefined ? undefined : { text, doubtful: false };
  };
  const expander = new Expander(lex(condition), macros, newExpansions(MAX_TOKENS));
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

class ExpressionReader {
  private at = 0;
  private failed = false;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly scope: ConditionScope,
  ) {}

  get done(): boolean {
    return !this.failed && this.at === this.tokens.length;
  }

  conditional(depth: number): Value {
    const test = this.binary(1, depth);
    if (!this.accept("?")) return test;
    const yes = this.conditional(depth + 1);
    this.failed ||= !this.accept(":");
    const no = this.conditional(depth + 1);
    return test === undefined ? (yes === no ? yes : undefined) : test ? yes : no;
  }

  private binary(level: number, depth: number): Value {
    let left = this.unary(depth);
    for (;;) {
      const operator = this.peek();
      const precedence = PRECEDENCE.get(operator);
      if (precedence === undefined || precedence < level) return left;
      this.at++;
      left = apply(operator, left, this.binary(precedence + 1, depth + 1));
    }
  }

  private unary(depth: number): Value {
    const token = this.tokens[this.at];
    const text = this.peek();
    if (!token || depth > MAX_NESTING) return void (this.failed = true);
    this.at++;
    if (text === "(") {
      const value = this.conditional(depth + 1);
      this.failed ||= !this.accept(")");
      return value;
    }
    if (/^[-+!~]$/.test(text)) {
      const value = this.unary(depth + 1);
      return value === undefined || text === "+"
        ? value
        : text === "-"
          ? -value
          : text === "~"
            ? ~value
            : BigInt(!value);
    }
    if (token.kind === "number") return numberOf(text);
    if (token.kind !== "name") return /^'[ -[\]-~]'$/.test(text) ? BigInt(text.charCodeAt(1)) : undefined;

    const end = this.peek() === "(" ? closing(this.tokens, this.at) : -1;
    const operand = (end < 0 ? this.tokens.slice(this.at, this.at + 1) : this.tokens.slice(this.at + 1, end))
      .map((each) => each.text)
      .join("");
    if (end >= 0 || text === "defined") this.at = end < 0 ? this.at + 1 : end + 1;
    if (text === "defined") return valueOf(this.scope.isDefined(operand));
    if (text === "__has_include") return valueOf(this.scope.hasInclude(operand.slice(1, -1), operand[0] === "<"));
    if (text === "true" || text === "false") return BigInt(text === "true");
    // A name that is left after expansion counts as 0, unless we do not know what it expands to.
    const isLeft =
      this.scope.isDefined(text) === NO || (this.scope.textOf(text) !== undefined && !(token.marks & DOUBTFUL));
    return end < 0 && isLeft ? 0n : undefined;
  }

  private peek(): string {
    const text = this.tokens[this.at]?.text ?? "";
    return SPELT_OUT.get(text) ?? text;
  }

  private accept(text: string): boolean {
    if (this.peek() !== text) return false;
    this.at++;
    return true;
  }
}

const valueOf = (truth: Truth): Value => (truth === MAYBE ? undefined : BigInt(truth === YES));

function numberOf(text: string): Value {
  const digits = text.replaceAll("'", "").replace(/[uUlLzZ]+$/, "");
  if (/^0[0-7]+$/.test(digits)) return BigInt(`0o${digits}`);
  return /^(0[xX][\da-fA-F]+|0[bB][01]+|\d+)$/.test(digits) && digits.length < 80 ? BigInt(digits) : undefined;
}

function apply(operator: string, a: Value, b: Value): Value {
  if (operator === "&&") return a === 0n || b === 0n ? 0n : a && b && 1n;
  if (operator === "||") return a || b ? 1n : a === undefined || b === undefined ? undefined : 0n;
  if (a === undefined || b === undefined) return undefined;
  switch (operator) {
    case "==":
      return BigInt(a === b);
    case "!=":
      return BigInt(a !== b);
    case "<":
      return BigInt(a < b);
    case ">":
      return BigInt(a > b);
    case "<=":
      return BigInt(a <= b);
    case ">=":
      return BigInt(a >= b);
    case "+":
      return a + b;
    case "-":
      return a - b;
    case "*":
      return BigInt.asIntN(65, a * b);
    case "/":
      return b ? a / b : undefined;
    case "%":
      return b ? a % b : undefined;
    case "<<":
      return b >= 0n && b < 64n ? BigInt.asIntN(65, a << b) : undefined;
    case ">>":
      return b >= 0n && b < 64n ? a >> b : undefined;
    case "&":
      return a & b;
    case "|":
      return a | b;
    default:
      return a ^ b;
  }
}

/** The macros to hold so that a condition comes out as `wanted`, as far as its plain parts tell. */
export function assumptionsFor(condition: string, wanted: boolean): Map<string, string | false> {
  const assumed = new Map<string, string | false>();
  const [needsAll, needsOne] = wanted ? ["&&", "||"] : ["||", "&&"];
  const parts = condition.split(needsOne)[0]!.split(needsAll);
  for (const part of parts) {
    const [, negated, macro, comparison, number = "0"] =
      /^[\s(]*(!?)[\s(]*(?:defined[\s(]*)?([A-Za-z_]\w*)[\s)]*(?:([<>=!]=?)\s*(\d+))?/.exec(part) ?? [];
    if (!macro) continue;
    const holds = wanted !== Boolean(negated);
    const steps: Record<string, [number, number]> = {
      "==": [0, 1],
      "!=": [1, 0],
      ">": [1, 0],
      ">=": [0, -1],
      "<": [-1, 0],
      "<=": [0, 1],
    };
    const step = comparison ? steps[comparison]?.[holds ? 0 : 1] : undefined;
    assumed.set(macro, step === undefined ? holds && "1" : String(Number(number) + step));
  }
  return assumed;
}
