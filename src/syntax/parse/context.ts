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
import { DOUBTFUL, FROM_MACRO, type Token } from "../token.js";
import { KEYWORDS, UNKNOWN_TYPE } from "./dialect.js";
import type { Node } from "./tree.js";
import type { Syntax } from "./types.js";
import { looksLikeMacro } from "./unknown-macros.js";

export interface Collected extends Facts {
  readonly bodies: Body[];
  readonly usingDirectives: UsingDirective[];
  readonly unparsedLines: number[];
}

export const noFacts = (): Collected => ({
  declarations: [],
  uses: [],
  unparsedNames: [],
  bodies: [],
  usingDirectives: [],
  unparsedLines: [],
});

/** What the enclosing syntax says about a declaration. */
export interface DeclarationContext {
  readonly member?: boolean;
  readonly friend?: boolean;
  readonly template?: Declaration["template"];
  /** The `template <...>` that it starts with. */
  readonly outer?: Node;
}

export class ParseContext implements Syntax {
  context: UseContext;
  /** The calls around the expression that is being read. */
  within: readonly string[] | undefined;
  unevaluated = false;
  inFunction = false;
  /** Parameters, locals and template parameters, innermost last, each with what gives its type. */
  readonly locals: { readonly name: string; readonly value?: Expression }[] = [];

  constructor(
    readonly tokens: readonly Token[],
    readonly language: Language,
    readonly enclosingScope: EnclosingScope,
    readonly facts: Collected,
    /** The closing brace of each body that was left out, by its opening brace. */
    readonly skipped: ReadonlyMap<Token, Token>,
    /** Whether an include stands between two segments. */
    readonly includesBetween: (from: number, to: number) => boolean,
    /** The grammar is recursive: a class or a statement holds declarations, which are read through this. */
    readonly readDeclaration: (parser: ParseContext, node: Node, enclosing?: DeclarationContext) => void,
  ) {
    this.context = { scope: enclosingScope.scope };
  }

  local(name: string): { readonly value?: Expression } | undefined {
    return this.locals.findLast((local) => local.name === name);
  }

  /** Runs `read`, then forgets the locals and the context that it brought in. */
  scoped(read: () => void): void {
    const { context, within, unevaluated, inFunction } = this;
    const count = this.locals.length;
    read();
    this.locals.length = count;
    this.context = context;
    this.within = within;
    this.unevaluated = unevaluated;
    this.inFunction = inFunction;
  }

  use(token: Token, role: Use["role"], details?: Partial<Use>): void {
    if (token.text === UNKNOWN_TYPE) return;
    this.facts.uses.push({
      ...useOf(token, role, this.context),
      within: this.within,
      unevaluated: this.unevaluated || undefined,
      ...details,
    });
  }

  /** Gives up on a node: each name in it may be declared there, and one that is spelt as a macro may be one. */
  giveUp(node: Node): void {
    for (let at = node.first; at <= node.last; at++) {
      const token = this.tokens[at]!;
      if (token.kind !== "name" || KEYWORDS.has(token.text) || this.local(token.text)) continue;
      if (looksLikeMacro(token) || this.tokens[at + 1]?.text === "(") {
        if (!/^(\.|->|::)$/.test(this.tokens[at - 1]?.text ?? "")) this.use(token, "macro");
      } else if (this.inFunction) this.locals.push({ name: token.text });
      if (!this.inFunction) this.facts.unparsedNames.push(token.text);
    }
    if (!this.inFunction) this.facts.unparsedLines.push(this.tokens[node.first]!.line);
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
  doubtful: token.marks & DOUBTFUL ? true : undefined,
});
