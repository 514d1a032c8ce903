// Splits a file's expanded tokens into its namespace-level declarations, here called statements, and skips function
// bodies. Namespaces and linkage blocks are tracked here instead of by the grammar, so that a declaration that the
// grammar misreads does not affect any other. A "head" is the tokens of a declaration that have been read so far.
import type { Language } from "../../base/file-kinds.js";
import type { Expander } from "../expander.js";
import { type EnclosingScope, joinScope, type LinkageBlock, type Location } from "../facts.js";
import { AFTER_UNKNOWN_MACRO, closing, EXPANDED, FROM_MACRO, type Token } from "../token.js";
import { markAmbiguousParameters } from "./ambiguous-parameters.js";
import { CLASS_KEYS, Dialect, UNKNOWN_TYPE } from "./dialect.js";
import { afterAngles, type UnknownMacro, withoutUnknownMacros } from "./unknown-macros.js";

export interface Statement {
  readonly tokens: Token[];
  readonly enclosingScope: EnclosingScope;
}

export interface NamespaceOpening {
  readonly name: Token;
  readonly scope: string;
  readonly inline: boolean;
}

/** The placeholder name of a function whose signature comes from an unknown macro, as in `TEST(a, b) {…}`. */
export const UNKNOWN_FUNCTION = "__headerbot_function";

const FILE_SCOPE: EnclosingScope = { scope: "" };
const MAX_NESTING = 200;
const MAX_OLD_STYLE_PARAMETERS = 16;
/** A longer braced initializer is skipped and parsed on demand, like a function's body. */
const MAX_INITIALIZER_TOKENS = 64;

/** What stopped a read: the end of a statement, the `}` of the enclosing block, or the end of the file. */
type Ending = "statement" | "close" | "file";

export class StatementReader {
  readonly statements: Statement[] = [];
  readonly namespaces: NamespaceOpening[] = [];
  readonly linkageBlocks: LinkageBlock[] = [];
  readonly unknownMacros: UnknownMacro[] = [];
  /** The scope around each directive that is not at the file's top level, keyed by the index of the directive. */
  readonly enclosingScope = new Map<number, EnclosingScope>();
  /** Maps the opening brace of each skipped body to its closing brace. */
  readonly skipped = new Map<Token, Token>();
  /** False if a bracket was never closed, or a `}` had nothing to close. */
  balanced = true;

  private readonly dialect: Dialect;
  private currentScope: EnclosingScope = FILE_SCOPE;
  /** How many classes, bodies and brackets are open at the current token. */
  private nesting = 0;
  private segment = 0;
  private lastToken: Token | undefined;

  /** Set `expandBodies` to expand macros while skipping bodies. That is needed if they open or close braces there. */
  constructor(
    private readonly expander: Expander,
    private readonly language: Language,
    private readonly expandBodies: boolean,
  ) {
    this.dialect = new Dialect(expander, language);
  }

  readFile(): this {
    while (this.readBlock(0) === "close") this.balanced = false;
    return this;
  }

  private readBlock(depth: number): Ending {
    for (;;) {
      const tokens: Token[] = [];
      const enclosingScope = this.currentScope;
      const ending = this.readStatement(tokens, undefined, depth);
      if (tokens.length > 1) this.addStatement(tokens, enclosingScope);
      if (ending !== "statement") return ending;
    }
  }

  private addStatement(tokens: Token[], enclosingScope: EnclosingScope): void {
    if (this.language === "c++") markAmbiguousParameters(tokens);
    const start = tokens[0]!.text === "export" ? 1 : 0;
    const linkage = linkageOf(tokens, start);
    if (!linkage) return void this.statements.push({ tokens: start ? tokens.slice(start) : tokens, enclosingScope });
    this.linkageBlocks.push(blockAt(tokens[start]!, linkage, false));
    this.statements.push({
      tokens: tokens.toSpliced(start + 1, 1).slice(start),
      enclosingScope: { ...enclosingScope, linkage },
    });
  }

  /** Appends one declaration to `out`. `className` is undefined at namespace level, and `?` in an unnamed class. */
  private readStatement(out: Token[], className: string | undefined, depth: number): Ending {
    let head: Token[] = [];
    let afterClass = false;
    const flush = (): void => {
      for (const token of afterClass ? head : this.stripUnknownMacros(head, className)) out.push(token);
      head = [];
    };

    for (let token = this.next(); token; token = this.next()) {
      head.push(token);
      const { text } = token;
      if (text === "(" || text === "[") this.copyBracket(head);
      else if (text === ";" || (text === ":" && className && this.isAccessLabel(head))) {
        flush();
        return "statement";
      } else if (text === "}") {
        flush();
        out.pop();
        return "close";
      } else if (text === "{") {
        if (!afterClass) head = this.stripUnknownMacros(head, className);
        const opened = afterClass || depth > MAX_NESTING ? "initializer" : classifyBrace(head, this.language);
        if (opened === "function") {
          // A lone `{` follows either K&R parameter declarations or an unknown macro that was removed.
          if (head.length === 1) head.unshift(...this.headOfBareBody(token));
          this.skipBody(head);
          for (const each of head) out.push(each);
          return "statement";
        }
        if (opened === "block" && className === undefined) return this.readNamespaceOrLinkageBlock(head, depth);
        if (opened === "class") {
          const name = classNameIn(head);
          flush();
          if (this.readMembers(out, name, depth) === "file") return "file";
          afterClass = true;
        } else if (opened === "initializer" && this.isLongInitializer(token)) this.skipBody(head);
        else this.copyBracket(head);
      }
    }
    // A macro invocation at the end of the file may have no `;`. Add one, so that it is handled like any other.
    if (this.lastToken && head.length > 0) head.push({ ...this.lastToken, kind: "punctuation", text: ";" });
    flush();
    return "file";
  }

  private stripUnknownMacros(head: Token[], className: string | undefined): Token[] {
    return withoutUnknownMacros(head, className ?? "", this.unknownMacros);
  }

  /**
   * Finds the signature for a body that has none. A K&R definition, `int f(a) int a; {`, has already been split at each
   * `;`, so those statements are taken back. Otherwise a placeholder signature is made up.
   */
  private headOfBareBody(brace: Token): Token[] {
    const recent = this.language === "c" ? this.statements.slice(-MAX_OLD_STYLE_PARAMETERS) : [];
    const oldStyleStart = recent.findLastIndex(({ tokens }) => /^\w+ \( \w+( , \w+)* \) \w/.test(textFromName(tokens)));
    if (oldStyleStart >= 0 && recent.at(-1)!.tokens.at(-1)!.text === ";") {
      return this.statements.splice(oldStyleStart - recent.length).flatMap(({ tokens }) => tokens);
    }
    return ["void", UNKNOWN_FUNCTION, "(", ")"].map((text) => ({ ...brace, kind: "punctuation", text }));
  }

  private readMembers(out: Token[], className: string, depth: number): Ending {
    this.nesting++;
    let ending: Ending;
    do ending = this.readStatement(out, className, depth + 1);
    while (ending === "statement");
    this.nesting--;
    if (ending === "file") this.balanced = false;
    else out.push(this.lastToken!);
    return ending;
  }

  /** Reads the namespace or linkage block that `head` opens. */
  private readNamespaceOrLinkageBlock(head: readonly Token[], depth: number): Ending {
    const outer = this.currentScope;
    const start = head.findLastIndex(({ text }) => text === "extern");
    const linkage = start < 0 ? undefined : linkageOf(head, start);
    this.currentScope = linkage ? { ...outer, linkage } : this.enterNamespace(head);
    const ending = this.readBlock(depth + 1);
    this.currentScope = outer;
    if (ending === "file") this.balanced = false;
    if (linkage) {
      const close = ending === "close" ? locationOf(this.lastToken!) : undefined;
      this.linkageBlocks.push({ ...blockAt(head[start]!, linkage, true), close });
    }
    return ending === "file" ? "file" : "statement";
  }

  /** Records each namespace that `head` opens, as in `namespace a::inline b {`, and returns the scope inside them. */
  private enterNamespace(head: readonly Token[]): EnclosingScope {
    const keyword = head.findLastIndex(({ text }) => text === "namespace");
    let currentScope = this.currentScope;
    for (let at = keyword + 1; at < head.length; at++) {
      const name = head[at]!;
      if (name.kind !== "name" || name.text === "inline") continue;
      const inline = head[at - 1]!.text === "inline" || head[keyword - 1]?.text === "inline";
      this.namespaces.push({ name, scope: currentScope.scope, inline });
      currentScope = inline
        ? { ...currentScope, inlineNamespaces: joinScope(currentScope.inlineNamespaces ?? "", name.text) }
        : { ...currentScope, scope: joinScope(currentScope.scope, name.text) };
      if (head[at + 1]?.text !== "::") break;
    }
    return currentScope === this.currentScope ? { ...currentScope, inUnnamedNamespace: true } : currentScope;
  }

  /** Whether `head` ends in an access label. Qt's `public slots:` and `signals:` are first rewritten to `public:`. */
  private isAccessLabel(head: Token[]): boolean {
    const word = head.at(-2);
    if (!word || this.language === "c") return false;
    if (/^(slots|Q_SLOTS)$/.test(word.text) && head.length > 2) head.splice(-2, 1);
    if (/^(signals|Q_SIGNALS)$/.test(word.text))
      head.splice(-2, 1, { ...word, text: "public", marks: AFTER_UNKNOWN_MACRO });
    return /^(public|private|protected)$/.test(head.at(-2)!.text);
  }

  /** Whether the initializer that `brace` opens is written in the file and is longer than `MAX_INITIALIZER_TOKENS`. */
  private isLongInitializer(brace: Token): boolean {
    const { input, position, idle } = this.expander;
    return (
      idle && !(brace.marks & EXPANDED) && closing(input.slice(position - 1, position + MAX_INITIALIZER_TOKENS), 0) < 0
    );
  }

  /**
   * Skips the body whose opening brace ends `head`, and appends only its closing brace. A body that comes from a macro
   * has no text that could be parsed later, so it is copied instead.
   */
  private skipBody(head: Token[]): void {
    const open = head.at(-1)!;
    if (open.marks & EXPANDED) return this.copyBracket(head);
    const { expander } = this;
    let close: Token | undefined;
    for (let depth = 1; depth > 0;) {
      close = this.expandBodies ? expander.next() : expander.nextRaw();
      if (!close) break;
      if (close.text === "{") depth++;
      // The handlers of a function's try block belong to its body.
      else if (close.text === "}" && --depth === 0 && expander.peekRaw()?.text === "catch") {
        while ((expander.nextRaw()?.text ?? "{") !== "{");
        depth++;
      }
    }
    if (!close) return void (this.balanced = false);
    if (head.at(-2)?.text === "try") head.splice(-2, 1);
    this.nesting++;
    this.advanceTo(close);
    this.nesting--;
    this.skipped.set(open, close);
    head.push(close);
  }

  /** Appends tokens to `head` up to and including the match of the opening bracket that ends it. */
  private copyBracket(head: Token[]): void {
    this.nesting++;
    let depth = 1;
    const mayBeParameters = this.language === "c++" && head.at(-1)!.text === "(";
    for (let token = this.next(); token; token = this.next()) {
      // The grammar has no braced list as a default argument, so `= {}` is written as `= T{}`.
      if (token.text === "{" && mayBeParameters && depth === 1 && head.at(-1)!.text === "=")
        head.push({ ...token, kind: "name", text: UNKNOWN_TYPE });
      head.push(token);
      if (token.kind !== "punctuation") continue;
      if ("([{".includes(token.text)) depth++;
      else if (")]}".includes(token.text) && --depth === 0) break;
    }
    if (depth > 0) this.balanced = false;
    this.nesting--;
  }

  private next(): Token | undefined {
    const token = this.dialect.next();
    if (token) this.advanceTo(token);
    return token;
  }

  /** Advances to `token`, and records the enclosing scope of each directive that is passed on the way. */
  private advanceTo(token: Token): void {
    // A directive in the middle of a declaration is nested too, as when an `#include` follows `int table[] =`.
    const nested =
      this.segment < token.segment &&
      (this.nesting > 0 || /^(=|static|const|constexpr|extern)$/.test(this.lastToken?.text ?? ""));
    for (; this.segment < token.segment; this.segment++) {
      if (nested) this.enclosingScope.set(this.segment, { ...this.currentScope, isInsideDeclaration: nested });
      else if (this.currentScope !== FILE_SCOPE) this.enclosingScope.set(this.segment, this.currentScope);
    }
    this.lastToken = token;
  }
}

export const locationOf = ({ line, segment, offset }: Token): Location => ({ line, segment, at: offset });

/**
 * Decides what the `{` that ends `head` opens. A "block" is a namespace or a linkage block. A "list" is an enum's body
 * or a member's braced initializer, as in `A() : x{`. Unlike an "initializer", a list is never skipped.
 */
function classifyBrace(
  head: readonly Token[],
  language: Language,
): "block" | "class" | "list" | "initializer" | "function" {
  const last = head.length - 1;
  if (linkageOf(head, last - 2)) return "block";
  let key: "class" | "list" | undefined;
  let hasParameters = false;
  let initializesMembers = false;
  for (let at = 0; at < last; at++) {
    const { text } = head[at]!;
    const previous = head[at - 1];
    if (text === "operator") {
      hasParameters = true;
      while (at + 1 < last && head[at + 1]!.text !== "(") at++;
    } else if (text === "namespace" && language === "c++") return "block";
    else if (text === "=") return "initializer";
    else if (text === "<" && previous?.kind === "name") at = afterAngles(head, at) - 1;
    else if (text === "(" || text === "[" || text === "{") {
      if (text === "(" && previous?.text !== "decltype") hasParameters = true;
      if (text === "[" && !hasParameters) key = undefined;
      at = Math.max(closing(head, at), at);
    } else if (text === ":" && hasParameters) initializesMembers = true;
    else if (text === "enum") key = "list";
    else if (CLASS_KEYS.has(text) && (language === "c++" || text !== "class")) key ??= "class";
  }
  if (!hasParameters) return key ?? (last === 0 ? "function" : "initializer");
  const previous = head[last - 1]!;
  return initializesMembers && /[\w>]$/.test(previous.text) ? "list" : "function";
}

/** The unqualified name of the class that `head` defines, or `?` for an unnamed class. */
function classNameIn(head: readonly Token[]): string {
  let at = head.findLastIndex(({ text }) => CLASS_KEYS.has(text)) + 1;
  while (head[at + 1]?.text === "::") at += 2;
  return head[at]?.kind === "name" ? head[at]!.text : "?";
}

/** The language of the `extern "C"` or `extern "C++"` that starts at `at`. Undefined if neither starts there. */
function linkageOf(tokens: readonly Token[], at: number): Language | undefined {
  if (tokens[at]?.text !== "extern") return undefined;
  const text = tokens[at + 1]?.text;
  return text === '"C"' ? "c" : text === '"C++"' ? "c++" : undefined;
}

const blockAt = (keyword: Token, linkage: Language, braced: boolean): LinkageBlock => ({
  ...locationOf(keyword),
  linkage,
  braced,
  fromMacro: Boolean(keyword.marks & FROM_MACRO),
});

/** A declaration's text, starting at the name before its first parenthesis. Empty if there is no such name. */
function textFromName(tokens: readonly Token[]): string {
  const open = tokens.findIndex(({ text }) => text === "(");
  return open < 1
    ? ""
    : tokens
        .slice(open - 1, open + 64)
        .map(({ text }) => text)
        .join(" ");
}
