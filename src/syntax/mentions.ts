// Finds where an identifier occurs in a text, without parsing it. A plain text search finds the candidates, and the
// lexer rejects those in comments and literals. The text is lexed only as far as each query needs.
import { countBelow, find } from "../base/collections.js";
import { codeAt, isIdentifierPart, lex, Lexer } from "./lexer.js";

/** Tests the text between the start of a mention's line and the mention. */
export type PrefixTest = (prefix: string) => boolean;

/** The most characters before a mention that a `PrefixTest` is given. */
const MAX_PREFIX = 200;

export class Mentions {
  private readonly lexer: Lexer;
  /** The start and the end of each comment and literal that has been lexed so far, in order. */
  private readonly bounds: number[] = [];
  /** The start and the end of each outermost function body and braced initializer, in order. */
  private bodies: number[] | undefined;

  constructor(private readonly text: string) {
    this.lexer = new Lexer(text);
  }

  /** Yields the offset of each mention of an identifier, in code and in directives. */
  *of(name: string, accept?: PrefixTest): Generator<number> {
    for (const at of wordOffsets(this.text, name))
      if ((accept?.(this.prefixAt(at)) ?? true) && this.isInCode(at)) yield at;
  }

  has(name: string, accept?: PrefixTest): boolean {
    return !this.of(name, accept).next().done;
  }

  /** For each mention of an identifier, the next `count` tokens. */
  *tokensAfter(name: string, count: number): Generator<string[]> {
    for (const at of this.of(name)) {
      const tokens: string[] = [];
      for (const lexer = new Lexer(this.text, at + name.length); tokens.length < count && lexer.next();)
        if (lexer.kind !== "comment") tokens.push(this.text.slice(lexer.start, lexer.end));
      yield tokens;
    }
  }

  /** Whether these tokens occur in a row anywhere, as in `hasSequence("using", "namespace", "std")`. */
  hasSequence(name: string, ...rest: string[]): boolean {
    return (
      find(this.tokensAfter(name, rest.length), (tokens) => rest.every((text, i) => text === tokens[i])) !== undefined
    );
  }

  /**
   * Whether the text may declare the name for other code to use. False if every mention is in an expression or a
   * condition, so that parsing can be skipped.
   */
  mayDeclare(name: string): boolean {
    return this.has(name, (prefix) => !endsInExpression(prefix));
  }

  /** Whether a mention may stand where a declaration can: outside function bodies and initializers. */
  hasOutsideBodies(name: string): boolean {
    for (const at of this.of(name)) {
      const prefix = this.prefixAt(at);
      if (/^\s*#/.test(prefix)) continue;
      // A macro may have opened or closed a brace, so a line with no indentation counts wherever it seems to be.
      if (!/^\s/.test(prefix) || countBelow((this.bodies ??= this.findBodies()), at + 1) % 2 === 0) return true;
    }
    return false;
  }

  /** A brace opens a body if a `(` or `=` comes before it in its declaration. Finds none if the braces do not balance. */
  private findBodies(): number[] {
    const bodies: number[] = [];
    const inHead = /[{};(=]|\b(?:namespace|extern|class|struct)\b(?=[^(),=;{]*\{)/g;
    const inBody = /[{}]/g;
    let [depth, scopes, opensBody] = [0, 0, false];
    for (let from = 0; ;) {
      const pattern = depth > 0 ? inBody : inHead;
      pattern.lastIndex = from;
      const match = pattern.exec(this.text);
      if (!match) return depth === 0 && scopes === 0 ? bodies : [];
      const { 0: text, index } = match;
      from = index + 1;
      if (!this.isInCode(index)) continue;
      if (depth > 0) {
        depth += text === "{" ? 1 : -1;
        if (depth === 0) bodies.push(index);
      } else if (text === "{" && opensBody) {
        bodies.push(index);
        depth = 1;
      } else scopes += text === "{" ? 1 : text === "}" ? -1 : 0;
      opensBody = text === "(" || text === "=";
    }
  }

  private prefixAt(offset: number): string {
    const near = this.text.slice(Math.max(offset - MAX_PREFIX, 0), offset);
    return near.slice(near.lastIndexOf("\n") + 1);
  }

  private isInCode(offset: number): boolean {
    const { lexer, bounds } = this;
    while (lexer.end <= offset && lexer.nextCommentOrLiteral()) bounds.push(lexer.start, lexer.end);
    // After an odd number of bounds, a comment or literal has started and not ended.
    return countBelow(bounds, offset + 1) % 2 === 0;
  }
}

/** Yields the offset of each whole-word match, including those in comments and literals. */
export function* wordOffsets(text: string, word: string): Generator<number> {
  for (let at = word ? text.indexOf(word) : -1; at >= 0; at = text.indexOf(word, at + word.length))
    if (!isIdentifierPart(codeAt(text, at - 1)) && !isIdentifierPart(codeAt(text, at + word.length))) yield at;
}

const BEFORE_OPERAND = /^(\.|->|!|[^"']*=|new|case)$/;

/**
 * Whether a name that follows `prefix` is after `.` or `=`, or in a `return` or a condition. Such a name is an operand,
 * or at most declares a local, as in `if (int n = f())`. Locals do not matter, since no other file can use them.
 */
function endsInExpression(prefix: string): boolean {
  // The line may have begun inside a comment.
  const commentEnd = prefix.lastIndexOf("*/");
  const words = lex(prefix, commentEnd < 0 ? 0 : commentEnd + 2).map(({ text }) => text);
  const statement = words.slice(words.findLastIndex((word) => word === ";" || word === "{" || word === "}") + 1);
  return (
    BEFORE_OPERAND.test(statement.at(-1) ?? "") ||
    statement.some((word, at) => word === "return" || (statement[at + 1] === "(" && /^(if|while|switch)$/.test(word)))
  );
}
