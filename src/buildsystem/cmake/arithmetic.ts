// Evaluates the integer expressions of `math(EXPR)`.

/** The value of an expression in decimal, or `undefined` if the expression is not valid. */
export function evaluateArithmetic(expression: string): string | undefined {
  const tokens = (expression.match(/0x[\da-f]{1,16}|\d{1,20}|<<|>>|\S/gi) ?? []).reverse();
  let valid = true;
  const operand = (): bigint => {
    const token = tokens.pop() ?? "";
    if (/^\d/.test(token)) return BigInt(token);
    if (token === "+" || token === "-" || token === "~")
      return token === "+" ? operand() : token === "-" ? -operand() : ~operand();
    const inner = token === "(" ? above(0) : 0n;
    valid &&= token === "(" && tokens.pop() === ")";
    return inner;
  };
  const above = (precedence: number): bigint => {
    let result = operand();
    for (let next = OPERATORS[tokens.at(-1)!]; next && next[0] > precedence; next = OPERATORS[tokens.at(-1)!]) {
      const divides = "/%".includes(tokens.pop()!);
      const right = above(next[0]);
      if (divides && right === 0n) valid = false;
      else result = BigInt.asIntN(64, next[1](result, right));
    }
    return result;
  };
  const result = above(0);
  return valid && tokens.length === 0 ? String(result) : undefined;
}

const OPERATORS: Record<string, readonly [precedence: number, apply: (a: bigint, b: bigint) => bigint]> = {
  "|": [1, (a, b) => a | b],
  "^": [2, (a, b) => a ^ b],
  "&": [3, (a, b) => a & b],
  "<<": [4, (a, b) => a << (b & 63n)],
  ">>": [4, (a, b) => a >> (b & 63n)],
  "+": [5, (a, b) => a + b],
  "-": [5, (a, b) => a - b],
  "*": [6, (a, b) => a * b],
  "/": [6, (a, b) => a / b],
  "%": [6, (a, b) => a % b],
};
