// Expands Make's variable references and function calls. The functions that only work on words are in functions.ts.
import { MAYBE, NO, type Truth, YES } from "../../base/truth.js";
import { UnreadableBuildError } from "../budget.js";
import { asPattern, writtenAt } from "../build-file.js";
import type { BuildModelBuilder } from "../build-model-builder.js";
import {
  compute,
  type ConditionalText,
  given,
  isKnown,
  joinItems,
  literal,
  markBound,
  placeholderFor,
  sizeOf,
  textOf,
  type TextPiece,
  under,
  UNKNOWN,
} from "../conditional-text.js";
import { ALWAYS, anyOf, mayBeActive, NEVER, type PresenceCondition } from "../presence-condition.js";
import { applyFunction, type MakeFunctionContext, substitute } from "./functions.js";
import { shellOutput } from "./shell-output.js";
import type { MakeReference, UnexpandedText } from "./syntax.js";
import { MakeScope, simpleVariable } from "./variables.js";
import { spaced, wordsOf } from "./words.js";

export class MakeExpander implements MakeFunctionContext {
  /** The presence condition of the text that is being read. */
  when = ALWAYS;
  /** The condition under which a file was included that was not read. Such a file may have set any variable. */
  unreadCode = NEVER;
  private readonly expanding: string[] = [];

  constructor(
    readonly builder: BuildModelBuilder,
    /** The folder in which Make runs, from the repository's root. */
    readonly folder: string,
    public variables: MakeScope,
    private readonly evaluate: (code: ConditionalText) => void,
  ) {}

  within<T>(condition: PresenceCondition, run: () => T, variables = this.variables): T {
    const outer = { when: this.when, variables: this.variables };
    [this.when, this.variables] = [this.when.and(condition), variables];
    const result = run();
    [this.when, this.variables] = [outer.when, outer.variables];
    return result;
  }

  readonly expand = (template: UnexpandedText): ConditionalText => {
    const value: TextPiece[] = [];
    for (const node of template) {
      if ("text" in node) value.push(node);
      else {
        const pieces = this.call(node);
        this.builder.budget.spendOnText(sizeOf(pieces));
        for (const piece of pieces) value.push(piece.at || isKnown(piece.text) ? piece : { ...piece, at: node.at });
      }
    }
    return value;
  };

  lookUp(name: string): ConditionalText {
    if (!isKnown(name)) return literal(placeholderFor([name]));
    const { parts, defined } = this.variables.get(name);
    if (this.expanding.push(name) > MAX_DEPTH) throw new UnreadableBuildError(`its variable ${name} refers to itself`);
    const reentered = this.expanding.indexOf(name) < this.expanding.length - 1;
    const value = parts.flatMap(({ template, when, expanded }) => {
      const condition = when.given(this.when);
      if (condition === NEVER || (reentered && this.when.and(condition).truth === NO)) return [];
      if (expanded) return under(given(template as ConditionalText, this.when), condition);
      return this.expandUnder(condition, template);
    });
    this.expanding.pop();
    const maybeSet = /^(\W|\d|MAKE|OS$)/.test(name) ? NEVER : this.unreadCode.unless(defined).given(this.when);
    return maybeSet === NEVER ? value : [...value, { text: UNKNOWN, when: maybeSet }];
  }

  /** Whether a text has anything but white space, which is what Make takes as true. */
  isNonBlank(value: ConditionalText): Truth {
    const filled = value.filter(({ text }) => /\S/.test(text));
    const known = anyOf(filled.filter(({ text }) => /[^\s\uf8f0\uf8f1]/.test(text))).truth;
    return known === YES ? YES : filled.some(mayBeActive) ? MAYBE : NO;
  }

  private expandUnder(condition: PresenceCondition, template: UnexpandedText = []): ConditionalText {
    return this.when.and(condition) === NEVER
      ? []
      : under(
          this.within(condition, () => this.expand(template)),
          condition,
        );
  }

  private call(call: MakeReference): ConditionalText {
    const arg = (index: number): ConditionalText => this.expand(call.args[index] ?? []);
    if (call.kind === "variable") return compute([arg(0)], (name) => this.lookUp(name));
    if (call.kind === "substitution") {
      const words = wordsOf(compute([arg(0)], (name) => this.lookUp(name)));
      const percent = textOf(arg(1)).includes("%") ? [] : literal("%");
      return substitute([...percent, ...arg(1)], [...percent, ...arg(2)], words);
    }
    switch (call.name) {
      case "if": {
        const taken = this.branchOn(arg(0), call);
        return [...this.expandUnder(taken, call.args[1]), ...this.expandUnder(taken.not(), call.args[2])];
      }
      case "or":
      case "and":
        return this.shortCircuit(call, call.args);
      case "foreach": {
        const name = textOf(arg(0)).trim();
        const iterations = wordsOf(arg(1)).map((word) => {
          const variables = this.withBindings([[name, [{ ...word, when: ALWAYS }]]]);
          return {
            value: this.within(ALWAYS, () => this.expandUnder(word.when, call.args[2]), variables),
            when: word.when,
          };
        });
        return joinItems(iterations, " ");
      }
      case "call": {
        const values = call.args.map(this.expand);
        const count = Math.max(values.length, 10);
        const variables = this.withBindings(
          Array.from({ length: count }, (_, index) => [String(index), values[index] ?? []]),
        );
        return this.within(ALWAYS, () => compute([values[0]!], (name) => this.lookUp(name.trim())), variables);
      }
      case "eval":
        this.evaluate(arg(0));
        return [];
      case "origin":
        return compute([arg(0)], (name) => {
          const { defined, origin } = this.variables.get(name);
          return literal(defined.given(this.when).truth === NO ? "undefined" : origin);
        });
      case "shell": {
        const at = call.at && asPattern(call.at);
        return compute([arg(0)], (command) => literal(shellOutput(this.builder.tree, this.folder, command), at));
      }
      case "error":
      case "warning":
      case "info":
        return [];
      default:
        return applyFunction(this, call, call.args.map(this.expand));
    }
  }

  private withBindings(bindings: readonly (readonly [string, ConditionalText])[]): MakeScope {
    const variables = new MakeScope(this.variables);
    for (const [name, value] of bindings) variables.put(name, simpleVariable(markBound(value), "automatic"));
    return variables;
  }

  /**
   * The condition under which the test of `$(if)`, `$(or)` or `$(and)` holds. Inside `$(call)`, a decided test is part
   * of an algorithm and not an option, so only the arm that it takes is read.
   */
  private branchOn(predicate: ConditionalText, { at }: MakeReference): PresenceCondition {
    const truth = this.isNonBlank(predicate);
    const isAlgorithm = this.variables.get("0").defined !== NEVER;
    if (truth !== MAYBE && isAlgorithm) return truth === YES ? ALWAYS : NEVER;
    const tested = at && /^\$.\w+\s+([^,\n]{1,80})/.exec(at.file.text.slice(at.start, at.start + 100))?.[1];
    return this.builder.branches.fresh(truth, tested ?? (at ? writtenAt(at) : "a test"));
  }

  private shortCircuit(call: MakeReference, [first = [], ...others]: readonly UnexpandedText[]): ConditionalText {
    const value = spaced(wordsOf(this.expand(first)));
    if (others.length === 0) return value;
    const truth = this.isNonBlank(value);
    const filled = truth === MAYBE ? this.branchOn(value, call) : truth === YES ? ALWAYS : NEVER;
    const goesOn = call.name === "or" ? filled.not() : filled;
    const rest =
      goesOn === NEVER
        ? []
        : under(
            this.within(goesOn, () => this.shortCircuit(call, others)),
            goesOn,
          );
    return call.name === "or" ? [...under(value, filled), ...rest] : rest;
  }
}

const MAX_DEPTH = 200;
