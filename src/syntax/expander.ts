// Expands macros one token at a time, so that the caller can skip a function's body without expanding it.
import { MAX_MACRO_DEPTH } from "../base/limits.js";
import { lex } from "./lexer.js";
import { parseMacro, type MacroBody, type MacroSource } from "./macro.js";
import {
  AFTER_UNKNOWN_MACRO,
  EXPANDED,
  FROM_MACRO,
  FROM_UNCERTAIN_MACRO,
  type HideSet,
  MAY_BE_EXTERN,
  NEVER_EXPANDED,
  type Token,
} from "./token.js";

/** The most tokens that macro expansion may produce for one file. */
const MAX_EXPANDED_TOKENS = 2_000_000;
const MAX_PASTED_LENGTH = 1024;

/** The state that all the expanders of one file share. */
export interface Expansions {
  /** The macro invocations that are written in the file itself, as opposed to in another macro's body. */
  readonly invoked: Token[];
  /** Those of them that the real build may define differently, or not at all. */
  readonly uncertain: Token[];
  /** How often `__COUNTER__` was expanded. Undefined if the tokens are not a file's, and so have no true line. */
  counter?: number;
  /** How many more tokens expansion may produce. */
  budget: number;
  /** The reason to show the user, if a limit stopped an expansion. */
  exceeded?: string;
}

export const newExpansions = (budget = MAX_EXPANDED_TOKENS): Expansions => ({ invoked: [], uncertain: [], budget });

/** The state for expanding a file's code, in which `__LINE__` and `__COUNTER__` have values. */
export const newFileExpansions = (): Expansions => ({ ...newExpansions(), counter: 0 });

export class Expander {
  /** The index of the next token of `input`. A caller may change it while `idle` is true. */
  position = 0;
  /** Tokens that expansion has produced and that have not been read yet, in reverse order. */
  private readonly pending: Token[] = [];

  constructor(
    readonly input: readonly Token[],
    private readonly macros: MacroSource,
    readonly expansions: Expansions = newExpansions(),
    private readonly nesting = 0,
  ) {}

  /** Whether the next token comes straight from `input`, with no expansion in progress. */
  get idle(): boolean {
    return this.pending.length === 0;
  }

  /** Returns the next token after macro expansion, or undefined at the end of the input. */
  next(): Token | undefined {
    for (;;) {
      const token = this.nextRaw();
      if (token?.kind !== "name" || !this.expand(token)) return token;
    }
  }

  /** Returns the next token without expanding it, or undefined at the end of the input. */
  nextRaw(): Token | undefined {
    return this.pending.pop() ?? this.input[this.position++];
  }

  peekRaw(ahead = 0): Token | undefined {
    const { pending } = this;
    return ahead < pending.length
      ? pending[pending.length - 1 - ahead]
      : this.input[this.position + ahead - pending.length];
  }

  all(): Token[] {
    const tokens: Token[] = [];
    for (let token = this.next(); token; token = this.next()) tokens.push(token);
    return tokens;
  }

  /** If `name` invokes a macro, consumes its arguments, queues its replacement and returns true. */
  private expand(name: Token): boolean {
    const macro = this.macros(name.text, name.segment);
    if (!macro) return this.expandBuiltin(name);
    if (isInHideSet(name.hideSet, name.text)) name.marks |= NEVER_EXPANDED;
    if (name.marks & NEVER_EXPANDED) return false;
    const body = parseMacro(macro.text);
    if (body.parameters && this.peekRaw()?.text !== "(") return false;

    const depth = (name.hideSet?.depth ?? 0) + 1;
    if (depth + this.nesting > MAX_MACRO_DEPTH || this.expansions.budget <= 0) {
      this.expansions.exceeded =
        this.expansions.budget <= 0
          ? `its macros expand to more than the limit of ${MAX_EXPANDED_TOKENS} tokens`
          : `its macros are nested deeper than the limit of ${MAX_MACRO_DEPTH}`;
      name.marks |= AFTER_UNKNOWN_MACRO | FROM_UNCERTAIN_MACRO;
      return false;
    }
    if (!(name.marks & FROM_MACRO)) {
      this.expansions.invoked.push(name);
      if (macro.isUncertain) this.expansions.uncertain.push(name);
    }
    const { args, last } = body.parameters ? this.readArguments(body) : { args: [], last: name };
    const replacement = this.substitute(body, args, name);
    // The expansions that ended before the closing parenthesis are over. In `JOIN(a, b)(x)`, `ab` may use `JOIN` again.
    const outer = (last ?? name).hideSet;
    const hideSet: HideSet = { name: name.text, depth: (outer?.depth ?? 0) + 1, outer };
    const marks = EXPANDED | (name.marks & FROM_UNCERTAIN_MACRO) | (macro.isUncertain ? FROM_UNCERTAIN_MACRO : 0);
    this.expansions.budget -= replacement.length + 1;
    for (let i = replacement.length - 1; i >= 0; i--) {
      const { kind, text, line, marks: ownMarks } = replacement[i]!;
      this.pending.push({
        kind,
        text,
        offset: name.offset,
        line,
        segment: name.segment,
        marks: marks | ownMarks,
        hideSet,
      });
    }
    const following = this.peekRaw();
    // The macro is empty here, but another definition of it may add a specifier to the declaration that follows.
    if (macro.isUncertain && replacement.length === 0 && following) following.marks |= AFTER_UNKNOWN_MACRO;
    // The marks that an earlier macro left on this one's name pass to the token that takes its place.
    if (following)
      following.marks |= (name.marks & (AFTER_UNKNOWN_MACRO | MAY_BE_EXTERN)) | (macro.mayBeExtern ? MAY_BE_EXTERN : 0);
    return true;
  }

  /**
   * Expands `__LINE__` and `__COUNTER__`, which macros paste into a name to make it unique. The true counter depends on
   * the files before this one, so ours is only a number that differs from one use to the next.
   */
  private expandBuiltin(name: Token): boolean {
    const { expansions } = this;
    if ((name.text !== "__LINE__" && name.text !== "__COUNTER__") || expansions.counter === undefined) return false;
    const isLine = name.text === "__LINE__";
    this.pending.push({
      ...name,
      kind: "number",
      text: isLine ? String(name.line) : `${name.offset + 1}0${expansions.counter++}`,
      marks: name.marks | EXPANDED | (isLine ? 0 : FROM_UNCERTAIN_MACRO),
    });
    return true;
  }

  /** `last` is the closing parenthesis, or undefined if the input ends before it. */
  private readArguments({ parameters = [], variadic }: MacroBody): { args: Token[][]; last?: Token } {
    const args: Token[][] = [[]];
    this.nextRaw();
    for (let depth = 0, token = this.nextRaw(); token; token = this.nextRaw()) {
      if (token.text === ")" && depth-- === 0) return { args, last: token };
      if (token.text === "(") depth++;
      if (token.text === "," && depth === 0 && !(variadic && args.length === parameters.length)) args.push([]);
      else args.at(-1)!.push(token);
    }
    return { args };
  }

  /** Builds the replacement list: substitutes the arguments, and applies `#`, `##` and `__VA_OPT__`. */
  private substitute({ parameters = [], variadic, tokens }: MacroBody, args: Token[][], name: Token): Token[] {
    const replacement: Token[] = [];
    const expandedArgs: Token[][] = [];
    const make = (kind: Token["kind"], text: string): Token => ({ ...name, kind, text, marks: FROM_MACRO });
    const variadicArgs = variadic ? (args[parameters.length - 1] ?? []) : [];
    let paste = false;
    let leftIsEmpty = false;
    let vaOptDepth = 0;

    for (let at = 0; at < tokens.length && replacement.length < this.expansions.budget; at++) {
      const token = tokens[at]!;
      if (token.text === "##") {
        paste = true;
        continue;
      }
      if (token.text === "__VA_OPT__" && tokens[at + 1]?.text === "(") {
        vaOptDepth = 1;
        at++;
        continue;
      }
      if (vaOptDepth > 0) {
        vaOptDepth += token.text === "(" ? 1 : token.text === ")" ? -1 : 0;
        if (vaOptDepth === 0 || variadicArgs.length === 0) continue;
      }

      const index = token.kind === "name" ? parameters.indexOf(token.text) : -1;
      const stringized = token.text === "#" ? parameters.indexOf(tokens[at + 1]?.text ?? "") : -1;
      let part: Token[];
      if (stringized >= 0) {
        part = [
          make(
            "string",
            JSON.stringify(
              (args[stringized] ?? [])
                .map(({ text }) => text)
                .join("")
                .slice(0, MAX_PASTED_LENGTH),
            ),
          ),
        ];
        at++;
      } else if (index < 0) part = [make(token.kind, token.text)];
      else if (paste || tokens[at + 1]?.text === "##") part = args[index] ?? [];
      else
        part = expandedArgs[index] ??= new Expander(
          args[index] ?? [],
          this.macros,
          this.expansions,
          this.nesting + 1,
        ).all();

      const left: Token | undefined = paste && !leftIsEmpty ? replacement.at(-1) : undefined;
      if (left?.text === ",") {
        // GNU's `, ## __VA_ARGS__` drops the comma when there are no arguments.
        if (part.length === 0) replacement.pop();
      } else if (left && part[0]) {
        const text = (replacement.pop()!.text + part[0].text).slice(0, MAX_PASTED_LENGTH);
        const pasted = make(lex(text)[0]?.kind ?? "punctuation", text);
        pasted.marks |= (left.marks | part[0].marks) & FROM_UNCERTAIN_MACRO;
        part = [pasted, ...part.slice(1)];
      }
      for (const each of part) replacement.push(each);
      leftIsEmpty = part.length === 0 && !left;
      paste = false;
    }
    return replacement;
  }
}

/** Whether `name` is in a token's hide set, which keeps a macro from expanding inside its own expansion. */
function isInHideSet(hideSet: HideSet | undefined, name: string): boolean {
  for (let link = hideSet; link; link = link.outer) if (link.name === name) return true;
  return false;
}
