// Gives the type of a literal, for the choice among overloads.
import type { Operations } from "../declarator-operations.js";
import type { Expression } from "../facts.js";
import type { Node } from "./tree.js";
import type { Syntax } from "./types.js";

/** A number or a pointer, whose exact type we do not know. */
export const SCALAR: Expression = { kind: "typed", type: { name: "scalar", builtin: true, operations: [] } };

/** Returns undefined unless the node is a literal. Its type is `SCALAR` where we do not work it out. */
export function literalOf({ tokens }: Syntax, node: Node): Expression | undefined {
  if (!/^((number|char|string|raw_string)_literal|concatenated_string|true|false|null)$/.test(node.type))
    return undefined;
  const parts = tokens.slice(node.first, node.last + 1).map(({ text }) => text);
  const builtin = (name: string, operations: Operations = []): Expression => ({
    kind: "typed",
    type: { name, builtin: true, operations },
  });
  const all = (pattern: RegExp): boolean => parts.every((text) => pattern.test(text));
  if (all(/^".*"$/s)) return builtin("char", ["const", "array"]);
  if (all(/^\d{1,4}$/)) return builtin("int");
  if (all(/^\d*\.\d*$/)) return builtin("double");
  if (all(/^'(\\.|[ -~])'$/)) return builtin("char");
  if (all(/^(true|false)$/)) return builtin("bool");
  // A suffix such as `s` or `_km` makes an object of any class.
  return all(/^(NULL|nullptr|(0x[\da-f']+|[\d.']+(e[+-]?\d+)?)[ulf]*|\w*(".*"|'.*'))$/is) ? SCALAR : undefined;
}
