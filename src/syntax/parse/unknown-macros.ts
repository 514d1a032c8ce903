// Removes unknown macros from a declaration, so that the grammar can parse the rest. An unknown macro is one that no
// file of the repository defines, so it has to be recognised by its spelling and its position:
//
//   class DLL_EXPORT Widget {
//   Q_DECLARE_METATYPE(Widget)
import { AFTER_UNKNOWN_MACRO, closing, type Token } from "../token.js";
import { BUILTIN_TYPES, CLASS_KEYS, CPP_BUILTIN_TYPES, KEYWORDS, SPECIFIERS, UNKNOWN_TYPE } from "./dialect.js";

export interface UnknownMacro {
  readonly name: Token;
  readonly arguments: readonly Token[];
  /** Whether the macro is a whole declaration or stands between two, as opposed to decorating one. */
  readonly alone: boolean;
  /** Whether it stands alone at namespace scope, and no body follows it as one does in `TEST(a, b) {…}`. */
  readonly mayDeclareNames?: boolean;
}

const MACRO_LIKE = /^(_*[A-Z][A-Z\d_]+|__[a-z]\w*|[A-Z]\w*_[A-Z]{2,}\w*)$/;

/** Whether the token is spelt like a macro: `DLL_EXPORT`, `__packed` or `Py_DEPRECATED`. */
export const looksLikeMacro = ({ kind, text }: Token): boolean =>
  kind === "name" && text !== UNKNOWN_TYPE && MACRO_LIKE.test(text);

/**
 * Returns `head` without its unknown macros, and appends those to `found`. `head` runs from the start of a declaration
 * up to and including its `;`, `{` or `}`. `className` is the enclosing class, or empty outside a class.
 */
export function withoutUnknownMacros(head: Token[], className: string, found: UnknownMacro[]): Token[] {
  restoreMisreadMacros(head);
  if (!head.some(looksLikeMacro)) return head;
  const kept: Token[] = [];
  let depth = 0;
  /** Where the current parameter starts in `kept`. Undefined outside parentheses and in a default argument. */
  let parameter: number | undefined;
  for (let at = 0; at < head.length; at++) {
    const token = head[at]!;
    if (depth === 1 && parameter !== undefined && looksLikeMacro(token) && token.text !== className) {
      if (decoratesParameter(head, at, kept.slice(parameter))) {
        found.push({ name: token, arguments: [], alone: false });
        // Before the parameter's name, the macro may be a part of its type.
        if (!/^[,)=]$/.test(head[at + 1]!.text)) head[at + 1]!.marks |= AFTER_UNKNOWN_MACRO;
        continue;
      }
    }
    if (depth === 0 && token.text === "=") return kept.concat(head.slice(at));
    if (depth === 0 && looksLikeMacro(token) && token.text !== className) {
      const end = head[at + 1]?.text === "(" ? closing(head, at + 1) : at;
      const next = end < 0 ? undefined : head[end + 1];
      const alone = next && kept.length === 0 && standsAlone(head, at, end, className);
      if (next && (alone || isDecoration(head, at, end, kept))) {
        const inside = head.slice(at + 2, end);
        // In `API(int) f();` the macro's argument is the return type, so the argument is kept.
        const wrapsType =
          !alone && end > at && !hasType(kept) && isName(next) && !isName(head[afterName(head, end + 1)]);
        // In `API Widget MAKE(int);` it is the first name that is the macro, but the spelling does not tell.
        const mayBeDeclarator = !alone && isName(kept.at(-1)) && !isName(next) && kept.some(looksLikeMacro);
        const unparsed = mayBeDeclarator ? [token, ...inside] : inside;
        found.push({
          name: token,
          arguments: wrapsType ? [] : unparsed,
          alone: Boolean(alone),
          mayDeclareNames: alone && !className && next.text !== "{",
        });
        if (wrapsType) kept.push(...inside);
        // A macro that seems to stand alone may still decorate a declaration on the next line, and in a class it may
        // add members. It is taken to be unrelated only outside a class, and with at least one line in between.
        const mayAffectNext = !alone || className || next.line <= head[end]!.line + 1;
        if (mayAffectNext) next.marks |= AFTER_UNKNOWN_MACRO;
        at = end;
        continue;
      }
    }
    if (/^[([{]$/.test(token.text)) depth++;
    if (/^[)\]}]$/.test(token.text)) depth--;
    kept.push(token);
    if (depth === 0 || (depth === 1 && token.text === "=")) parameter = undefined;
    else if (depth === 1 && (token.text === "(" || token.text === ",")) parameter = kept.length;
  }
  return kept;
}

/**
 * Whether the possible macro at `at` is an attribute of a parameter, as in `(Event *e UNUSED)` or `(IN int n)`. `before`
 * holds the parameter's earlier tokens. The parentheses may also hold expressions, such as `(int) LIMIT`.
 */
const decoratesParameter = (head: readonly Token[], at: number, before: readonly Token[]): boolean =>
  (head[at + 1]?.text ?? "(") !== "(" && !before.some(({ text }) => text === ")") && isDecoration(head, at, at, before);

/**
 * Puts the macro's name back where it has expanded to a number among a declaration's specifiers. No number can stand
 * there, so the value was a guess, as it is for a macro that the configure step fills in.
 */
function restoreMisreadMacros(head: Token[]): void {
  for (const [at, token] of head.entries()) {
    if (token.kind === "number" && token.hideSet) head[at] = { ...token, kind: "name", text: token.hideSet.name };
    else if (token.kind !== "name" && token.text !== "*") return;
  }
}

/** Whether the possible macro from `at` to `end`, which starts `head`, is separate from the declaration after it. */
function standsAlone(head: readonly Token[], at: number, end: number, className: string): boolean {
  const next = head[end + 1]!;
  if (next.text === "}" || next.text === ";") return true;
  if (next.text === "{") return end > at && !className;
  if (next.line === head[end]!.line || (next.kind !== "name" && next.text !== "~")) return false;
  // The name ends its line, but it may still be a return type, and not a macro:
  //   HRESULT
  //   open(int mode);
  return (
    end > at ||
    !isName(next) ||
    next.text === className ||
    looksLikeMacro(next) ||
    !endsDeclarator(head[afterName(head, end + 1)])
  );
}

/**
 * Whether the possible macro from `at` to `end` is a specifier or an attribute, as opposed to the declaration's type or
 * name. `kept` holds the tokens before it.
 */
function isDecoration(head: readonly Token[], at: number, end: number, kept: readonly Token[]): boolean {
  const previous = kept.at(-1);
  const next = head[end + 1]!;
  // `class API Widget {` has a macro, but `struct POINT p;` does not.
  if (previous && (CLASS_KEYS.has(previous.text) || previous.text === "enum")) {
    return (
      isName(next) &&
      /^([{:<]|final)$/.test(head[afterName(head, end + 1, { skipTemplateArguments: false })]?.text ?? "")
    );
  }
  // After these tokens the name is a real one, as in `ns::NAME` or `: public BASE`.
  if (previous && /^(::|[,:<~]|->|operator|namespace|public|private|protected)$/.test(previous.text)) return false;
  // The name follows a declarator, as in `void f() NOEXCEPT;` or `void f() const OVERRIDE;`.
  if (previous?.text === ")" || previous?.text === "]") return !kept.some(({ text }) => text === "decltype");
  if (previous && /^(const|noexcept|override|final)$/.test(previous.text) && kept.some(({ text }) => text === ")"))
    return true;
  // The name comes before a built-in type or a specifier, as in `API void f();`.
  if (isBuiltin(next) || SPECIFIERS.has(next.text) || CLASS_KEYS.has(next.text) || /^(enum|~)$/.test(next.text))
    return true;
  if (hasType(kept)) {
    // No name follows, so this is a macro only if both the type and the declarator came before: `int count UNUSED;`.
    if (!isName(next)) return isName(previous) && hasType(kept.slice(0, startOfLastName(kept)));
    // The next name is the declarator: `int WINAPI f();`.
    if (!looksLikeMacro(next)) return true;
    // Both are spelt like macros. The second is the declarator in `int WINAPI DLL_MAIN(void);`.
    return end === at && head[end + 2]?.text === "(" && !isName(previous);
  }
  // The name has arguments and comes before any type, as in `DEPRECATED("…") Widget f();`.
  if (end > at) return next.kind === "name" && !/^(const|noexcept|override|try)$/.test(next.text);
  // The name is a macro if both a type and a declarator follow it: `API Widget f();`, but not `HANDLE f();`.
  const start = next.text === "const" ? end + 2 : end + 1;
  const following = head[afterName(head, start)];
  if (head[start] && isBuiltin(head[start])) return true;
  return (
    isName(head[start]) &&
    following !== undefined &&
    ((isName(following) && !looksLikeMacro(following)) || /^(\*|&&?|operator)$/.test(following.text))
  );
}

const isBuiltin = ({ text }: Token): boolean => BUILTIN_TYPES.has(text) || CPP_BUILTIN_TYPES.has(text);
const isName = (token: Token | undefined): boolean => token?.kind === "name" && !KEYWORDS.has(token.text);
const endsDeclarator = (token: Token | undefined): boolean => /^[(;[=,]$/.test(token?.text ?? "");

/** Whether the tokens after any `template <...>` already name a type. */
function hasType(kept: readonly Token[]): boolean {
  const start = kept[0]?.text === "template" ? afterAngles(kept, 1) : 0;
  return kept.slice(start).some((token) => isBuiltin(token) || isName(token));
}

/** The index at which the qualified name that ends the tokens begins. It may be one such as `a::b<c>::d`. */
function startOfLastName(tokens: readonly Token[]): number {
  let at = tokens.length - 1;
  while (tokens[at - 1]?.text === "::") {
    let before = at - 2;
    for (let depth = 0; before >= 0 && (depth > 0 || /^>>?$/.test(tokens[before]!.text)); before--) {
      const { text } = tokens[before]!;
      depth += text === ">" ? 1 : text === ">>" ? 2 : text === "<" ? -1 : 0;
    }
    if (!isName(tokens[before])) return at - 1;
    at = before;
  }
  return at;
}

/** The index after the qualified name, such as `a::b<c>::d`, that begins at `start`. */
export function afterName(tokens: readonly Token[], start: number, { skipTemplateArguments = true } = {}): number {
  let at = start;
  for (;;) {
    at++;
    if (skipTemplateArguments && tokens[at]?.text === "<") at = afterAngles(tokens, at);
    if (tokens[at]?.text !== "::") return at;
    at++;
  }
}

/** The index after the `>` that matches the `<` at `open`, or `open + 1` if there is no match. */
export function afterAngles(tokens: readonly Token[], open: number): number {
  for (let at = open, depth = 0; at < tokens.length; at++) {
    const { text } = tokens[at]!;
    if (text === "(") at = Math.max(closing(tokens, at), at);
    depth += text === "<" ? 1 : text === ">" ? -1 : text === ">>" ? -2 : 0;
    if (depth <= 0) return at + 1;
  }
  return open + 1;
}
