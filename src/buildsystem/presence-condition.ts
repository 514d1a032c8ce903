// The condition under which a build does something, as a binary decision diagram over the branches of its files.
// Each branch knows whether the default build takes it, so one pass reads the default build and all the others.
import { remember } from "../base/collections.js";
import { MAYBE, NO, type Truth, YES } from "../base/truth.js";
import { type StepBudget, MAX_STEPS } from "./budget.js";
import type { Conditional } from "./model.js";

interface DecisionVariable {
  readonly order: number;
  readonly truth: Truth;
  readonly label: string;
  readonly opposite: string;
  readonly nodes: Map<number, PresenceCondition>;
  readonly budget: StepBudget;
}

/** Equal conditions are the same object. */
export class PresenceCondition {
  private negation?: PresenceCondition;
  private conjunctions?: Map<PresenceCondition, PresenceCondition>;
  private simplifications?: Map<PresenceCondition, PresenceCondition>;

  private constructor(
    /** Unique in its build system. */
    readonly id: number,
    /** Whether it holds in the default build. */
    readonly truth: Truth,
    private readonly variable?: DecisionVariable,
    private readonly low: PresenceCondition = this,
    private readonly high: PresenceCondition = this,
  ) {}

  static readonly ALWAYS = new PresenceCondition(1, YES);
  static readonly NEVER = new PresenceCondition(0, NO);

  /** A new branch, independent of all others. */
  static branch(budget: StepBudget, truth: Truth, label: string, opposite = `not ${label}`): PresenceCondition {
    return PresenceCondition.node(
      { order: budget.spent, truth, label, opposite, nodes: new Map(), budget },
      NEVER,
      ALWAYS,
    );
  }

  private static node(variable: DecisionVariable, low: PresenceCondition, high: PresenceCondition): PresenceCondition {
    // The steps spent so far only grow, so they also serve to number nodes and to order choices.
    variable.budget.spend(10);
    if (low === high) return low;
    const key = low.id * MAX_STEPS + high.id;
    let node = variable.nodes.get(key);
    if (!node) {
      const either = low.truth === high.truth ? low.truth : MAYBE;
      const truth = variable.truth === YES ? high.truth : variable.truth === NO ? low.truth : either;
      variable.nodes.set(key, (node = new PresenceCondition(variable.budget.spent, truth, variable, low, high)));
    }
    return node;
  }

  not(): PresenceCondition {
    if (!this.variable) return this === ALWAYS ? NEVER : ALWAYS;
    if (!this.negation) {
      this.negation = PresenceCondition.node(this.variable, this.low.not(), this.high.not());
      this.negation.negation = this;
    }
    return this.negation;
  }

  and(other: PresenceCondition): PresenceCondition {
    if (this === other || other === ALWAYS || this === NEVER) return this;
    if (this === ALWAYS || other === NEVER) return other;
    if (this.negation === other) return NEVER;
    if (other.id > this.id) return other.and(this);
    let result = (this.conjunctions ??= new Map<PresenceCondition, PresenceCondition>()).get(other);
    if (!result) {
      const top = this.topVariable(other);
      const low = this.cofactor(top, false).and(other.cofactor(top, false));
      result = PresenceCondition.node(top, low, this.cofactor(top, true).and(other.cofactor(top, true)));
      this.conjunctions.set(other, result);
    }
    return result;
  }

  or(other: PresenceCondition): PresenceCondition {
    if (this === other || other === NEVER) return this;
    return this === NEVER ? other : this.not().and(other.not()).not();
  }

  unless(other: PresenceCondition): PresenceCondition {
    return this.and(other.not());
  }

  /** What is left of this condition where `context` is taken to hold. */
  given(context: PresenceCondition): PresenceCondition {
    if (!this.variable || !context.variable) return this;
    if (this === context) return ALWAYS;
    let result = (this.simplifications ??= new Map<PresenceCondition, PresenceCondition>()).get(context);
    if (!result) {
      const top = this.topVariable(context);
      top.budget.spend(5);
      const narrowed = (taken: boolean): PresenceCondition =>
        this.cofactor(top, taken).given(context.cofactor(top, taken));
      if (context.cofactor(top, false) === NEVER) result = narrowed(true);
      else if (context.cofactor(top, true) === NEVER) result = narrowed(false);
      else result = PresenceCondition.node(top, narrowed(false), narrowed(true));
      this.simplifications.set(context, result);
    }
    return result;
  }

  /** Its truth, and the branches that have to be taken for it to hold. */
  describe(): Conditional {
    if (this.truth === YES || !this.variable) return { active: this.truth };
    const labels = new Set(this.labelsFor(this.truth));
    return { active: this.truth, condition: [...labels].slice(0, MAX_LABELS).join(" and ") };
  }

  private labelsFor(truth: Truth): string[] {
    const { variable, low, high } = this;
    if (!variable || (truth === MAYBE && this.truth === YES)) return [];
    const preferred = variable.truth === MAYBE ? high.truth >= low.truth : variable.truth === YES;
    const taken = (preferred ? high : low) === NEVER ? !preferred : preferred;
    const labels = (taken ? high : low).labelsFor(truth);
    const counts = variable.truth === MAYBE ? truth === MAYBE : taken !== preferred;
    if (counts) labels.push(taken ? variable.label : variable.opposite);
    return labels;
  }

  private topVariable(other: PresenceCondition): DecisionVariable {
    return this.variable!.order > other.variable!.order ? this.variable! : other.variable!;
  }

  private cofactor(variable: DecisionVariable, taken: boolean): PresenceCondition {
    if (this.variable !== variable) return this;
    return taken ? this.high : this.low;
  }
}

const MAX_LABELS = 3;
export const { ALWAYS, NEVER } = PresenceCondition;

export const anyOf = (things: readonly { readonly when: PresenceCondition }[]): PresenceCondition =>
  things.reduce((sum, { when }) => sum.or(when), NEVER);

/** Like `anyOf`, but content with knowing that the default build has one. That keeps the guards of long lists small. */
export function approximateAnyOf(things: readonly { readonly when: PresenceCondition }[]): PresenceCondition {
  return things.some(({ when }) => when.truth === YES) ? ALWAYS : anyOf(things);
}

/** Whether the default build may have it. */
export const mayBeActive = ({ when }: { readonly when: PresenceCondition }): boolean => when.truth !== NO;

/** Makes the branches of one build system. */
export class Branches {
  private readonly known = new Map<string, PresenceCondition>();

  constructor(private readonly budget: StepBudget) {}

  fresh(truth: Truth, label: string, opposite?: string): PresenceCondition {
    return PresenceCondition.branch(this.budget, truth, label, opposite);
  }

  unknown(label: string): PresenceCondition {
    return this.fresh(MAYBE, label);
  }

  /** A new branch with the same truth and words. It is tied to no other, which only adds doubt. */
  independentCopy(original: PresenceCondition): PresenceCondition {
    const { active, condition } = original.describe();
    return original === ALWAYS || original === NEVER
      ? original
      : this.fresh(active, condition ?? "the default options");
  }

  /** Two tests with the same words and the same settled result are one branch, so `WIN32` here is `WIN32` there. */
  shared(truth: Truth, label: string, opposite?: string): PresenceCondition {
    if (truth === MAYBE) return this.fresh(truth, label, opposite);
    return remember(this.known, `${truth}${label}`, () => this.fresh(truth, label, opposite));
  }
}
