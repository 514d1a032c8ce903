// Cuts a file's expanded tokens into its top-level declarations. It follows namespaces and linkage blocks itself, so
// that one declaration that the grammar misreads costs no other, and it leaves functions' bodies out.
import type { Language } from "../../base/file-kinds.js";
import type { Expander } from "../expander.js";
import { type EnclosingScope, joinScope, type LinkageBlock, type Location } from "../facts.js";
import { AFTER_UNKNOWN_MACRO, closing, EXPANDED, FROM_MACRO, type Token } from "../token.js";
import { CLASS_KEYS, Dialect } from "./dialect.js";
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

/** Stands for the name of a function whose head an unknown macro wrote. */
export const UNKNOWN_FUNCTION = "__headerbot_function";

const MAX_NESTING = 200;
const MAX_OLD_STYLE_PARAMETERS = 16;
/** A longer initializer is left out as a body is. */
const MAX_INITIALIZER_TOKENS = 64;

type Ending = "statement" | "close" | "file";

export class StatementReader {
  readonly statements: Statement[] = [];
  readonly namespaces: NamespaceOpening[] = [];
  readonly linkageBlocks: LinkageBlock[] = [];
  readonly unknownMacros: UnknownMacro[] = [];
  /** By the index of the directive. */
  readonly enclosingScope = new Map<number, EnclosingScope>();
  /** The closing brace of each body that was left out, by its opening brace. */
  readonly skipped = new Map<Token, Token>();
  balanced = true;

  private readonly dialect: Dialect;
  private here: EnclosingScope = { scope: "" };
  private nesting = 0;
  private segment = 0;
  private last: Token | undefined;

  /** `expandBodies` is for files whose macros open or close braces inside functions. */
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
      const enclosingScope = this.here;
      const ending = this.readStatement(tokens, undefined, depth);
      if (tokens.length > 1) this.addStatement(tokens, enclosingScope);
      if (ending !== "statement") return ending;
    }
  }

  private addStatement(tokens: Token[], enclosingScope: EnclosingScope): void {
    const start = tokens[0]!.text === "export" ? 1 : 0;
    const linkage = linkageOf(tokens, start);
    if (!linkage) return void this.statements.push({ tokens: start ? tokens.slice(start) : tokens, enclosingScope });
    this.linkageBlocks.push(blockAt(tokens[start]!, linkage, false));
    this.statements.push({
      tokens: tokens.toSpliced(start + 1, 1).slice(start),
      enclosingScope: { ...enclosingScope, linkage },
    });
  }

  /** `className` is undefined at namespace level, and `?` in an unnamed class. */
  private readStatement(out: Token[], className: string | undefined, depth: number): Ending {
    let head: Token[] = [];
    let afterClass = false;
    const flush = (): void => {
      for (const token of afterClass ? head : this.tidy(head, className)) out.push(token);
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
        if (!afterClass) head = this.tidy(head, className);
        const opened = afterClass || depth > MAX_NESTING ? "initializer" : classify(head, this.language);
        if (opened === "function") {
          // K&R's parameter declarations end in `;`, and so come between a head and its body.
          if (head.length === 1) head.unshift(...this.headOfBareBody(token));
          this.readBody(head);
          for (const each of head) out.push(each);
          return "statement";
        }
        if (opened === "block" && className === undefined) return this.readNested(head, depth);
        if (opened === "class") {
          const name = classNameIn(head);
          flush();
          if (this.readMembers(out, name, depth) === "file") return "file";
          afterClass = true;
        } else if (opened === "initializer" && this.isLong(token)) this.readBody(head);
        else this.copyBracket(head);
      }
    }
    // The file's end closes a last macro as a `;` would.
    if (this.last && head.length > 0) head.push({ ...this.last, kind: "punctuation", text: ";" });
    flush();
    return "file";
  }

  private tidy(head: Token[], className: string | undefined): Token[] {
    return withoutUnknownMacros(head, className ?? "", this.unknownMacros);
  }

  private headOfBareBody(brace: Token): Token[] {
    const recent = this.language === "c" ? this.statements.slice(-MAX_OLD_STYLE_PARAMETERS) : [];
    const old = recent.findLastIndex(({ tokens }) => /^\w+ \( \w+( , \w+)* \) \w/.test(textFromName(tokens)));
    if (old >= 0 && recent.at(-1)!.tokens.at(-1)!.text === ";") {
      return this.statements.splice(old - recent.length).flatMap(({ tokens }) => tokens);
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
    else out.push(this.last!);
    return ending;
  }

  private readNested(head: readonly Token[], depth: number): Ending {
    const outer = this.here;
    const start = head.findLastIndex(({ text }) => text === "extern");
    const linkage = start < 0 ? undefined : linkageOf(head, start);
    this.here = linkage ? { ...outer, linkage } : this.enterNamespace(head);
    const ending = this.readBlock(depth + 1);
    this.here = outer;
    if (ending === "file") this.balanced = false;
    if (linkage) {
      const close = ending === "close" ? locationOf(this.last!) : undefined;
      this.linkageBlocks.push({ ...blockAt(head[start]!, linkage, true), close });
    }
    return ending === "file" ? "file" : "statement";
  }

  private enterNamespace(head: readonly Token[]): EnclosingScope {
    const keyword = head.findLastIndex(({ text }) => text === "namespace");
    let here = this.here;
    for (let at = keyword + 1; at < head.length; at++) {
      const name = head[at]!;
      if (name.kind !== "name" || name.text === "inline") continue;
      const inline = head[at - 1]!.text === "inline" || head[keyword - 1]?.text === "inline";
      this.namespaces.push({ name, scope: here.scope, inline });
      here = inline
        ? { ...here, version: joinScope(here.version ?? "", name.text) }
        : { ...here, scope: joinScope(here.scope, name.text) };
      if (head[at + 1]?.text !== "::") break;
    }
    return here === this.here ? { ...here, unnamed: true } : here;
  }

  private isAccessLabel(head: Token[]): boolean {
    const word = head.at(-2);
    if (!word || this.language === "c") return false;
    if (/^(slots|Q_SLOTS)$/.test(word.text) && head.length > 2) head.splice(-2, 1);
    if (/^(signals|Q_SIGNALS)$/.test(word.text))
      head.splice(-2, 1, { ...word, text: "public", marks: AFTER_UNKNOWN_MACRO });
    return /^(public|private|protected)$/.test(head.at(-2)!.text);
  }

  private isLong(brace: Token): boolean {
    const { input, position, idle } = this.expander;
    return (
      idle && !(brace.marks & EXPANDED) && closing(input.slice(position - 1, position + MAX_INITIALIZER_TOKENS), 0) < 0
    );
  }

  /** `head` ends in the opening brace. A body that a macro wrote has no text to come back to, so it stays. */
  private readBody(head: Token[]): void {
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
    this.passTo(close);
    this.nesting--;
    this.skipped.set(open, close);
    head.push(close);
  }

  /** `head` ends in an opening bracket. Reads on to its partner. */
  private copyBracket(head: Token[]): void {
    this.nesting++;
    let depth = 1;
    for (let token = this.next(); token; token = this.next()) {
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
    if (token) this.passTo(token);
    return token;
  }

  private passTo(token: Token): void {
    const nested =
      this.segment < token.segment &&
      (this.nesting > 0 || /^(=|static|const|constexpr|extern)$/.test(this.last?.text ?? ""));
    for (; this.segment < token.segment; this.segment++) {
      if (nested) this.enclosingScope.set(this.segment, { ...this.here, nested });
      else if (this.here.scope || this.here.linkage || this.here.unnamed)
        this.enclosingScope.set(this.segment, this.here);
    }
    this.last = token;
  }
}

export const locationOf = ({ line, segment, offset }: Token): Location => ({ line, segment, at: offset });

/** What the brace that ends `head` opens. */
function classify(head: readonly Token[], language: Language): "block" | "class" | "list" | "initializer" | "function" {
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

function classNameIn(head: readonly Token[]): string {
  let at = head.findLastIndex(({ text }) => CLASS_KEYS.has(text)) + 1;
  while (head[at + 1]?.text === "::") at += 2;
  return head[at]?.kind === "name" ? head[at]!.text : "?";
}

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

/** A declaration's text from the name before its first parenthesis on. */
function textFromName(tokens: readonly Token[]): string {
  const open = tokens.findIndex(({ text }) => text === "(");
  return open < 1
    ? ""
    : tokens
        .slice(open - 1, open + 64)
        .map(({ text }) => text)
        .join(" ");
}
