// Compares the definitions that a macro may have, where each only decorates a declaration:
//   #if VERSION < 2
//   #define API DEPRECATED extern
//   #else
//   #define API
//   #endif
import {
  Expander,
  lex,
  type MacroDefinition,
  type MacroSource,
  MAY_BE_EXTERN,
  normalizeBody,
  parseMacro,
  UNCERTAIN_MARKS,
} from "../syntax/index.js";

/** A normalized body that holds nothing but `extern` and what may be other macros. */
const MAY_BE_SPECIFIERS = /^\w+(?: extern| _*[A-Z]\w*(?: \( [^()]*\))?)*$/;

/**
 * The first of the definitions, as a certain one, if they all expand to attributes, `extern` or nothing. Otherwise the
 * result is undefined.
 */
export function commonSpecifiers(texts: readonly string[], macros: MacroSource): MacroDefinition | undefined {
  const parameterCounts = new Set(texts.map((text) => parseMacro(text).parameters?.length));
  if (parameterCounts.size > 1 || !texts.every((text) => MAY_BE_SPECIFIERS.test(normalizeBody(text)))) return undefined;
  const expansions = new Set<string>();
  let marks = 0;
  for (const text of texts) {
    // An empty macro leaves its marks on the next token, so there has to be one.
    const tokens = new Expander([...parseMacro(text).tokens.map((each) => ({ ...each })), ...lex(";")], macros).all();
    for (const token of tokens) marks |= token.marks;
    const expansion = normalizeBody(` ${tokens.map((token) => token.text).join(" ")}`);
    if (marks & UNCERTAIN_MARKS || !SPECIFIERS.has(expansion)) return undefined;
    expansions.add(expansion);
  }
  return { text: texts[0]!, isUncertain: false, mayBeExtern: expansions.size > 1 || Boolean(marks & MAY_BE_EXTERN) };
}

const SPECIFIERS = new Set([" ;", " extern ;"].map(normalizeBody));
