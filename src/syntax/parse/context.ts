// The state that the readers of declarations and of uses share while they walk one syntax tree.
import type { Language } from "../../base/file-kinds.js";
import type {
  Body,
  Declaration,
  EnclosingScope,
  Expression,
  Facts,
  Use,
  UseContext,
  UsingDirective,
} from "../facts.js";
import type { MacroSource } from "../macro.js";
import { FROM_MACRO, FROM_UNCERTAIN_MACRO, type Token } from "../token.js";
import { KEYWORDS, UNKNOWN_TYPE } from "./dialect.js";
import type { Node } from "./tree.js";
import type { Syntax } from "./types.js";
import { looksLikeMacro } from "./unknown-macros.js";

/** The facts that are gathered while a file or a body is parsed. */
export interface Collected extends Facts {
  readonly bodies: Body[];
  readonly usingDirectives: UsingDirective[];
}

export const noFacts = (): Collected => ({
  declarations: [],
  uses: [],
  unparsedNames: [],
  bodies: [],
  usingDirectives: [],
});

/** What the enclosing syntax says about a declaration. */
export interface DeclarationContext {
  readonly member?: boolean;
  readonly friend?: boolean;
  readonly template?: Declaration["template"];
  /** The outermost `template <...>` declaration that wraps this one, which is where its text starts. */
  readonly outer?: Node;
}

interface Local {
  readonly name: string;
  readonly value?: Expression;
  /** Whether it is a variable that is declared `const` or `constexpr`. */
  readonly isConst?: boolean;
}

export class ParseContext implements Syntax {
  context: UseContext;
  /** The names of the calls whose arguments contain the expression that is being read. */
  enclosingCalls: readonly string[] | undefined;
  unevaluated = false;
  inFunction = false;
  /** The file's macros, which tell the language standard. They are not needed inside a function. */
  macros?: MacroSource;
  /**
   * The parameters, locals and template parameters in scope, innermost last. `value` gives the type, if it is known.
   */
  readonly locals: Local[] = [];

  constructor(
    readonly tokens: readonly Token[],
    readonly language: Language,
    readonly enclosingScope: EnclosingScope,
    readonly facts: Collected,
    /** Maps the opening brace of each skipped body to its closing brace. */
    readonly skipped: ReadonlyMap<Token, Token>,
    /** Whether an include stands between two segments. */
    readonly includesBetween: (from: number, to: number) => boolean,
    /**
     * Reads a declaration inside a class or a statement. It is passed in to avoid an import cycle between the readers.
     */
    readonly readDeclaration: (parser: ParseContext, node: Node, enclosing?: DeclarationContext) => void,
  ) {
    this.context = { scope: enclosingScope.scope };
  }

  /** The innermost local with this name, or undefined if there is none. */
  local(name: string): Local | undefined {
    return this.locals.findLast((local) => local.name === name);
  }

  /** Runs `read`, then restores the locals and the context to what they were before. */
  scoped(read: () => void): void {
    const { context, enclosingCalls, unevaluated, inFunction } = this;
    const count = this.locals.length;
    read();
    this.locals.length = count;
    this.context = context;
    this.enclosingCalls = enclosingCalls;
    this.unevaluated = unevaluated;
    this.inFunction = inFunction;
  }

  /** Records a use of the name in `token`, in the current context. */
  use(token: Token, role: Use["role"], details?: Partial<Use>): void {
    if (token.text === UNKNOWN_TYPE) return;
    this.facts.uses.push({
      ...useOf(token, role, this.context),
      enclosingCalls: this.enclosingCalls,
      unevaluated: this.unevaluated || undefined,
      ...details,
    });
  }

  /**
   * Handles a node that could not be parsed. Any name in it may be declared there, so the name is recorded as unparsed,
   * or as a local inside a function. A name that is spelt like a macro, or is followed by `(`, may be a macro, and is
   * recorded as a use of one.
   */
  giveUp(node: Node): void {
    for (let at = node.first; at <= node.last; at++) {
      const token = this.tokens[at]!;
      if (token.kind !== "name" || KEYWORDS.has(token.text) || this.local(token.text)) continue;
      if (looksLikeMacro(token) || this.tokens[at + 1]?.text === "(") {
        if (!/^(\.|->|::)$/.test(this.tokens[at - 1]?.text ?? "")) this.use(token, "macro");
      } else if (this.inFunction) this.locals.push({ name: token.text });
      if (!this.inFunction) this.facts.unparsedNames.push(token.text);
    }
  }
}

export const useOf = (token: Token, role: Use["role"], context: UseContext): Use => ({
  name: token.text,
  role,
  line: token.line,
  segment: token.segment,
  at: token.offset,
  context,
  fromMacro: token.marks & FROM_MACRO ? true : undefined,
  fromUncertainMacro: token.marks & FROM_UNCERTAIN_MACRO ? true : undefined,
});
