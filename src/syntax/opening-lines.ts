// Recognises a line that opens a namespace or a linkage block. Adding or removing one changes the meaning of lines that
// are themselves unchanged, so a review has to look at the whole file.
import { lex } from "./lexer.js";

const LINKAGE_MACRO = /BEGIN_?(C_)?DECLS?|EXTERN_?C_(BEGIN|START)|BEGIN_EXTERN_?C/;

/** Whether the line is `extern "C" {`, with or without the brace, or a lone macro such as `G_BEGIN_DECLS`. */
export function opensLinkageBlock(line: string): boolean {
  const [first, second, third = "{"] = lex(line).map(({ text }) => text);
  return second === undefined
    ? LINKAGE_MACRO.test(first ?? "")
    : first === "extern" && second === '"C"' && third === "{";
}

/** Whether the line opens a namespace, as `namespace a::b {` does. An unnamed namespace and an alias do not count. */
export function opensNamedNamespace(line: string): boolean {
  const tokens = lex(line);
  const start = tokens[0]?.text === "inline" ? 1 : 0;
  if (tokens[start]?.text !== "namespace" || tokens[start + 1]?.kind !== "name") return false;
  const next = tokens.slice(start + 1).find(({ kind, text }) => kind !== "name" && text !== "::");
  return next === undefined || next.text === "{";
}
