// Rules out, from its text alone, that a file declares or defines a symbol. That spares parsing the file.
import type { Files } from "../index/index.js";
import { identifierOf, lastName, Lexer } from "../syntax/index.js";
import type { LinkSymbol } from "./symbols.js";

/**
 * Whether a file's text may declare or define the symbol. It does not if each mention is an operand, or a call that is
 * a statement of its own.
 */
export function mayDeclareSymbol(files: Files, path: string, { visible, isFunction, owner }: LinkSymbol): boolean {
  const { name } = visible.declaration;
  if (!files.mayDeclare(path, name)) return false;
  if (files.isPastedByStandIn(path, name)) return true;
  // A constructor has no return type, so its declaration looks like a call.
  if (!isFunction || identifierOf(name) !== name || name === lastName(owner)) return true;
  const text = files.text(path);
  const isCallStatement = (at: number): boolean => {
    let before = at - 1;
    while (/\s/.test(text.charAt(before))) before--;
    const restOfLine = text.slice(at + name.length, text.indexOf("\n", at) + 1);
    return /[;{}]/.test(text.charAt(before)) && text[at - 1] !== "\n" && /^\s*\([^{}]*\);\s*$/.test(restOfLine);
  };
  return [...files.mentionsIn(path).of(name)].some((at) => !isCallStatement(at));
}

/** Whether the name occurs outside the file's function bodies. True if its braces do not balance. */
export function isNamedOutsideBodies(files: Files, path: string, name: string): boolean {
  const text = files.text(path);
  let depth = 0;
  let previous = "";
  let opensNamespace = false;
  for (const lexer = new Lexer(text); lexer.next();) {
    if (lexer.kind === "comment") continue;
    const word = text.slice(lexer.start, lexer.end);
    if (depth > 0) depth += word === "{" ? 1 : word === "}" ? -1 : 0;
    else if (word === name) return true;
    else if (word === "{" && (previous === ")" || previous === "const") && !opensNamespace) depth = 1;
    opensNamespace = word === "namespace" || (opensNamespace && word !== "{" && word !== ";");
    previous = word;
  }
  return depth > 0;
}
