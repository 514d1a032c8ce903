// The names that preprocessed text declares at namespace scope. Reading tokens costs a hundredth of an AST dump for each
// of 1,500 pairs of header and mode, and library headers are regular enough for it once their macros are gone.
import type { Language } from "../../src/base/file-kinds.js";
import type { NameKind } from "../../src/toolchain/name-table.js";

export interface Declaration {
  /** Qualified, without the inline namespaces that are the library's own. A global tag is `struct name`. */
  readonly name: string;
  /** `using` for a using-declaration, and `mention` for a class that is not defined here. */
  readonly kind: NameKind | "using" | "mention";
  /** Where in the text it starts. */
  readonly offset: number;
  /** Whether the statement specializes a class template, as `template <> struct hash<Id> {};` does. */
  readonly isSpecialization?: boolean;
}

/** `namespace a { using namespace b::c; }` has the prefix `a::` and nominates `b::c`. */
export interface UsingDirective {
  readonly prefix: string;
  readonly nominated: string;
  readonly offset: number;
}

/** A token, or a bracketed group, whose `text` is its opening bracket. */
interface Item {
  readonly text: string;
  readonly inner?: readonly string[];
}

/** Stands for a type or a constraint whose spelling does not matter. */
const TYPE: Item = { text: "0" };

const TOKEN = /^#.*|"(?:\\.|[^"\\\n])*"|\d[\w.']*|'(?:\\.|[^'\\\n])*'|\w+|::|->|<=>|<<|[<>=!]=|&&|\|\||\S/gm;
const CLASS_KEYS = new Set(["struct", "union", "enum", "class"]);
const ATTRIBUTES = new Set(["__attribute__", "__attribute", "__asm__", "__asm", "alignas", "_Alignas"]);
const TAKES_GROUP = new Set(["decltype", "__decltype", "typeof", "__typeof", "__typeof__", "_Atomic", "explicit"]);
const CONTINUES_AFTER_BRACE = new Set([";", ",", ">", "::", "&&", "||", "(", "{", "."]);

export const findDeclarations = (text: string): Declaration[] => readNamespaceScope(text, "c").declarations;

/** By C's rules, a tag that a member or a parameter names is global. By those of C++, it is left out. */
export function readNamespaceScope(
  text: string,
  tagRules: Language,
): { declarations: Declaration[]; usingDirectives: UsingDirective[] } {
  const tokens = new Tokens(text);
  const found: Declaration[] = [];
  const usingDirectives: UsingDirective[] = [];
  /** For each open brace, the prefixes under which its names are visible. */
  const scopes: string[][] = [[""]];
  /** An inline namespace stays one when it is reopened without the keyword. */
  const inlineNamespaces = new Set<string>();

  while (tokens.next !== undefined) {
    const { offset } = tokens;
    const prefixes = scopes.at(-1) ?? [""];
    let isSpecialization = false;
    const declare = (name: string, kind: Declaration["kind"], under = prefixes): void => {
      for (const prefix of under) found.push({ name: prefix + name, kind, offset, isSpecialization });
    };
    if (tokens.accept("}")) {
      scopes.pop();
      continue;
    }
    const items = readStatement(tokens);
    if (!opensScope(items)) {
      const global = prefixes[0] === "";
      isSpecialization = specializesClass(items);
      readNames(items, global, global && tagRules === "c", declare);
      if (items[0]?.text === "using" && items[1]?.text === "namespace") {
        const [, , ...nominated] = items.map((item) => item.text);
        for (const prefix of prefixes) usingDirectives.push({ prefix, nominated: nominated.join(""), offset });
      }
      continue;
    }
    let inner = prefixes;
    let inline = false;
    for (const { text: word } of items) {
      if (word === "inline") inline = true;
      if (!isIdentifier(word) || ["inline", "namespace", "extern", "export"].includes(word)) continue;
      declare(word, "namespace", inner);
      if (inline) inlineNamespaces.add(word);
      const nested = inner.map((prefix) => `${prefix}${word}::`);
      inner = !inlineNamespaces.has(word) ? nested : word.startsWith("_") ? inner : [...inner, ...nested];
      inline = false;
    }
    scopes.push(inner);
  }
  return { declarations: found, usingDirectives };
}

class Tokens {
  next: string | undefined;
  offset = 0;
  private readonly pattern = new RegExp(TOKEN);

  constructor(private readonly text: string) {
    this.take();
  }

  take(): string {
    const taken = this.next ?? "";
    let match;
    do match = this.pattern.exec(this.text);
    while (match?.[0][0] === "#");
    this.next = match?.[0];
    this.offset = match?.index ?? this.text.length;
    if (!match) this.pattern.lastIndex = this.text.length;
    return taken;
  }

  accept(token: string): boolean {
    return this.next === token && this.take() === token;
  }

  /** The tokens up to the bracket that closes the one just taken. */
  takeGroup(): string[] {
    const inner: string[] = [];
    for (let depth = 1; this.next !== undefined;) {
      const token = this.take();
      if (isOpening(token)) depth++;
      else if ((token === ")" || token === "]" || token === "}") && --depth === 0) break;
      inner.push(token);
    }
    return inner;
  }
}

const isOpening = (token: string): boolean => token === "(" || token === "[" || token === "{";
const isIdentifier = (token = ""): boolean => /^[A-Za-z_]/.test(token);

function opensScope(items: readonly Item[]): boolean {
  const [first, second] = items.map((item) => item.text);
  if (first === "extern") return items.length === 2 && second?.[0] === '"';
  return first !== "using" && (first === "namespace" || second === "namespace") && !items.some((i) => i.text === "=");
}

/** Up to a semicolon, the end of a function's body or the brace that opens a scope. Attributes are left out. */
function readStatement(tokens: Tokens): Item[] {
  const items: Item[] = [];
  while (tokens.next !== undefined && tokens.next !== "}") {
    const text = tokens.take();
    if (text === ";" || (text === "{" && opensScope(items))) break;
    if (text === "__extension__") continue;
    if (ATTRIBUTES.has(text) && tokens.accept("(")) tokens.takeGroup();
    else if (!isOpening(text)) items.push({ text });
    else {
      const inner = tokens.takeGroup();
      if (text === "[" && inner[0] === "[") continue;
      const isClassBody = items.slice(-2).some((item) => CLASS_KEYS.has(item.text));
      items.push({ text, inner });
      if (text === "{" && !isClassBody && !CONTINUES_AFTER_BRACE.has(tokens.next)) break;
    }
  }
  return items;
}

type Declare = (name: string, kind: Declaration["kind"]) => void;

const specializesClass = (items: readonly Item[]): boolean =>
  items.some(({ text }, at) => CLASS_KEYS.has(text) && items[at - 1]?.text === ">" && items[at + 2]?.text === "<");

function readNames(statement: readonly Item[], global: boolean, withInnerTags: boolean, declare: Declare): void {
  const items = withoutTemplateSyntax(statement);
  const texts = items.map((item) => item.text);
  const [first, second = ""] = texts;
  if (texts.includes("operator") || first === "static_assert" || first === "_Static_assert") return;
  if (first === "namespace") return declare(second, "namespace");
  if (first === "concept") return declare(second, "type");
  if (first === "using") {
    if (texts[2] === "=") declare(second, "type");
    else if (second !== "namespace" && second !== "enum") declare(texts.at(-1) ?? "", "using");
    return;
  }

  if (withInnerTags) for (const { inner } of items) if (inner) readInnerTags(inner, declare);
  const key = texts.findIndex((text) => CLASS_KEYS.has(text));
  const declarators = key < 0 ? items : [TYPE, ...items.slice(readClass(items, key, global, declare))];
  readDeclarators(declarators, texts.includes("typedef"), declare);
}

/** Drops template parameters and arguments, a leading requires-clause, and `decltype(...)` and its like. */
function withoutTemplateSyntax(statement: readonly Item[]): Item[] {
  const items: Item[] = [];
  const open: number[] = [];
  for (const item of statement) {
    const previous = items.at(-1)?.text ?? "";
    if (item.text === ">" && open.length > 0) items.length = open.pop()!;
    else if (item.text === "(" && TAKES_GROUP.has(previous)) items[items.length - 1] = TYPE;
    else if (item.text === "{" && requiresExpressionAt(items) >= 0) items.splice(requiresExpressionAt(items), 2, TYPE);
    else {
      if (item.text === "<" && isIdentifier(previous) && previous !== "operator") open.push(items.length);
      items.push(item);
    }
  }
  let start = 0;
  while (["template", "extern"].includes(items[start]?.text ?? "")) start++;
  if (items[start]?.text === "requires") {
    do start += items[start + 1]?.text === "::" ? 3 : 2;
    while (["&&", "||", "::"].includes(items[start]?.text ?? ""));
  }
  return items.slice(start);
}

/** Where the `requires` or `requires (...)` that ends these items starts, or -1. */
function requiresExpressionAt(items: readonly Item[]): number {
  const at = items.length - (items.at(-1)?.text === "(" ? 2 : 1);
  return items[at]?.text === "requires" ? at : -1;
}

/** In C, a tag that a member or a parameter names is declared too. */
function readInnerTags(inner: readonly string[], declare: Declare): void {
  inner.forEach((token, index) => {
    const name = inner[index + 1];
    if ((token === "struct" || token === "union") && isIdentifier(name)) declare(`struct ${name}`, "mention");
  });
}

/** Declares the class or enumeration whose key is at `key`, and returns where its declarators start. */
function readClass(items: readonly Item[], key: number, global: boolean, declare: Declare): number {
  const textAt = (index: number): string => items[index]?.text ?? "";
  const scoped = CLASS_KEYS.has(textAt(key + 1));
  let at = key + (scoped ? 2 : 1);
  const name = isIdentifier(textAt(at)) ? textAt(at++) : undefined;
  if (textAt(at) === "::") return items.length;
  const hasBase = textAt(at) === ":";
  if (textAt(at) === "final" || hasBase) while (at < items.length && textAt(at) !== "{") at++;

  const body = textAt(at) === "{" ? items[at++]?.inner : undefined;
  // `enum class Tag : int;` gives the enumeration its size, so the type is complete without a body.
  const isComplete = body !== undefined || (textAt(key) === "enum" && (scoped || hasBase));
  if (name) declare(global ? `struct ${name}` : name, isComplete ? "type" : "mention");
  if (body && textAt(key) === "enum" && !scoped) {
    body.forEach((token, index) => {
      if (isIdentifier(token) && (body[index - 1] ?? ",") === ",") declare(token, "variable");
    });
  }
  return at;
}

function readDeclarators(items: readonly Item[], isTypedef: boolean, declare: Declare): void {
  let settled = false;
  for (let at = 1; at <= items.length; at++) {
    const { text, inner: group = [] } = items[at] ?? { text: "," };
    // `void (Stream::*member)(int)` declares its name as a plain pointer does.
    const inner = group[1] === "::" && group[2] === "*" ? group.slice(2) : group;
    if (!settled && (isOpening(text) || text === "=" || text === ",")) {
      // `int (*handler)(int)` and `int (isalpha)(int)` hold their name in the group.
      const nested = text === "(" && (inner[0] === "*" || (inner.length === 1 && items[at + 1]?.text === "("));
      const name = nested ? inner.find(isIdentifier) : at > 1 ? items[at - 1]?.text : undefined;
      const isFunction = text === "(" && inner[0] !== "*";
      if (name && isIdentifier(name) && items[at - 2]?.text !== "::" && items[at - 2]?.text !== "~") {
        declare(name, isTypedef ? "type" : isFunction ? "function" : "variable");
      }
      if (isFunction) return;
      settled = true;
    }
    if (text === ",") settled = false;
  }
}
