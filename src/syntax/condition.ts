// Parses the expression of an `#if` or `#elif`. The resulting tree is shared by the evaluator, the search for include
// guards, and the code that works out which macros would enable an inactive branch.
import { characterValue, integerValue, type Literal, UNKNOWN_LITERAL } from "./literals.js";
import { closing, ALTERNATIVE_TOKENS, type Token } from "./token.js";

export type Condition =
  | ({ readonly kind: "literal" } & Literal)
  | { readonly kind: "defined"; readonly macro: string }
  | { readonly kind: "name"; readonly token: Token }
  /**
   * `__has_include(<version>)`, or an unexpanded function-like macro. `argument` is its tokens joined without spaces.
   */
  | { readonly kind: "call"; readonly name: string; readonly argument: string }
  | { readonly kind: "unary"; readonly operator: string; readonly operand: Condition }
  | { readonly kind: "binary"; readonly operator: string; readonly left: Condition; readonly right: Condition }
  | { readonly kind: "conditional"; readonly test: Condition; readonly yes: Condition; readonly no: Condition };

/** A longer condition is not parsed, which also bounds the depth of the tree. */
export const MAX_CONDITION_TOKENS = 4000;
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
const UNKNOWN_VALUE: Condition = { kind: "literal", ...UNKNOWN_LITERAL };

/** Returns undefined if the tokens are not exactly one expression, or are too many or too deeply nested. */
export function parseCondition(tokens: readonly Token[]): Condition | undefined {
  if (tokens.length > MAX_CONDITION_TOKENS) return undefined;
  const parser = new ConditionParser(tokens);
  const condition = parser.conditional(0);
  return parser.succeeded ? condition : undefined;
}

class ConditionParser {
  private at = 0;
  private failed = false;

  constructor(private readonly tokens: readonly Token[]) {}

  get succeeded(): boolean {
    return !this.failed && this.at === this.tokens.length;
  }

  conditional(depth: number): Condition {
    const test = this.binary(1, depth);
    if (!this.accept("?")) return test;
    const yes = this.conditional(depth + 1);
    this.failed ||= !this.accept(":");
    return { kind: "conditional", test, yes, no: this.conditional(depth + 1) };
  }

  private binary(level: number, depth: number): Condition {
    let left = this.unary(depth);
    for (;;) {
      const operator = this.peek();
      const precedence = PRECEDENCE.get(operator);
      if (precedence === undefined || precedence < level) return left;
      this.at++;
      left = { kind: "binary", operator, left, right: this.binary(precedence + 1, depth + 1) };
    }
  }

  private unary(depth: number): Condition {
    const token = this.tokens[this.at];
    const text = this.peek();
    if (!token || depth > MAX_NESTING) {
      this.failed = true;
      return UNKNOWN_VALUE;
    }
    this.at++;
    if (text === "(") {
      const inner = this.conditional(depth + 1);
      this.failed ||= !this.accept(")");
      return inner;
    }
    if (/^[-+!~]$/.test(text)) return { kind: "unary", operator: text, operand: this.unary(depth + 1) };
    if (token.kind === "name") return this.afterName(token);
    return { kind: "literal", ...(token.kind === "number" ? integerValue(text) : characterValue(text)) };
  }

  /** Parses what starts with a name: `defined X`, `defined(X)`, a call, or the name alone. */
  private afterName(token: Token): Condition {
    const close = this.peek() === "(" ? closing(this.tokens, this.at) : -1;
    if (close < 0)
      return token.text === "defined"
        ? { kind: "defined", macro: this.tokens[this.at++]?.text ?? "" }
        : { kind: "name", token };
    const argument = this.tokens
      .slice(this.at + 1, close)
      .map(({ text }) => text)
      .join("");
    this.at = close + 1;
    return token.text === "defined"
      ? { kind: "defined", macro: argument }
      : { kind: "call", name: token.text, argument };
  }

  private peek(): string {
    const text = this.tokens[this.at]?.text ?? "";
    return ALTERNATIVE_TOKENS.get(text) ?? text;
  }

  private accept(text: string): boolean {
    if (this.peek() !== text) return false;
    this.at++;
    return true;
  }
}
