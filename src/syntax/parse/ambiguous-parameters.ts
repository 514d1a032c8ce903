// Whatever can be read as a function declaration is one, but the grammar prefers a variable for some of them:
//
//   Result run(Result (*work)(Task));   // could be `run` initialized with a call of `Result(*work)`
import { closing, ENDS_PARAMETERS, type Token } from "../token.js";
import { KEYWORDS } from "./dialect.js";

/** A pointer or reference to a function or an array, or a pointer to a member, with the end of the type before it. */
const NESTED_DECLARATOR = /[\w>*&] \( (?:[*&]+ (?:const )?\w+ \) [([]|\w+ :: \*)/;

/** Marks the parameter list that ends a C++ statement, if one of its parameters has a declarator in parentheses. */
export function markAmbiguousParameters(tokens: readonly Token[]): void {
  const close = tokens.length - 2;
  if (tokens[close]?.text !== ")") return;
  const open = tokens.findIndex(({ text }) => text === "(" || text === "=" || text === "{");
  const name = tokens[open - 1];
  if (name?.kind !== "name" || KEYWORDS.has(name.text) || tokens[open]!.text !== "(") return;
  if (closing(tokens, open) !== close) return;
  const inside = tokens.slice(open + 1, close).map(({ text }) => text);
  if (inside.includes("(") && NESTED_DECLARATOR.test(inside.join(" "))) tokens[close].marks |= ENDS_PARAMETERS;
}
