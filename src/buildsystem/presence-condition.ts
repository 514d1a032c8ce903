// A presence condition is the condition under which a build does something. It is held as a binary decision diagram
// whose variables are the branches in the build files, such as `if(WIN32)`. Each branch records whether the default
// build takes it, so one pass over the files reads the default build and all the others.
import { remember } from "../base/collections.js";
import { MAYBE, NO, type Truth, YES } from "../base/truth.js";
import { MAX_STEPS, type StepBudget } from "./budget.js";
import type { Conditional } from "./model.js";

/** A node of the diagram. Nodes are shared, so equal conditions are the same object and `===` compares them. */
export class PresenceCondition {
  private negation?: PresenceCondition;
  private conjunctions?: Map<PresenceCondition, PresenceCondition>;
  private simplifications?: Map<PresenceCondition, PresenceCondition>;

  private constructor(
    /** The id is unique within the build system. */
    readonly id: number,
    /** Whether the condition holds in the default build. */
    readonly truth: Truth,
    private readonly variable?: DecisionVariable,
    private readonly low: PresenceCondition = this,
    private readonly high: PresenceCondition = this,
  ) {}

  static readonly ALWAYS = new PresenceCondition(1, YES);
  static readonly NEVER = new PresenceCondition(0, NO);

  /** The condition that a new branch is taken. The branch is independent of all others. */
  static branch(budget: StepBudget, truth: Truth, label: string, opposite = `not ${label}`): PresenceCondition {
    return PresenceCondition.node(
      { order: budget.spent, truth, label, opposite, nodes: new Map(), budget },
      NEVER,
      ALWAYS,
    );
  }

  private static node(variable: DecisionVariable, low: PresenceCondition, high: PresenceCondition): PresenceCondition {
    // The count of steps only grows, so it also serves as the id of a node and as the order of a variable.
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

  /** Simplifies this condition by assuming that `context` holds: `A and B`, given `A`, is `B`. */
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

  /**
   * The condition as the model reports it: its truth, and up to `MAX_LABELS` labels from one way of meeting it. For
   * `A or B`, only one of the two is named.
   */
  describe(): Conditional {
    if (this.truth === YES || !this.variable) return { active: this.truth };
    const labels = new Set(this.labelsFor(this.truth));
    return { active: this.truth, condition: [...labels].slice(0, MAX_LABELS).join(" and ") };
  }

  /**
   * Follows one path through the diagram to `ALWAYS`, as close to the default build as possible, and lists the branches
   * on it that explain `truth`, which is that of the whole condition. These are the decided branches where the path
   * departs from the default build and, if `truth` is MAYBE, the undecided ones. The earliest branch comes first.
   */
  private labelsFor(truth: Truth): string[] {
    const { variable, low, high } = this;
    if (!variable || (truth === MAYBE && this.truth === YES)) return [];
    // Go the way of the default build or, at an undecided branch, the way on which the condition is likelier to hold.
    const prefersTaken = variable.truth === MAYBE ? high.truth >= low.truth : variable.truth === YES;
    const isDeadEnd = (prefersTaken ? high : low) === NEVER;
    const taken = isDeadEnd ? !prefersTaken : prefersTaken;
    const labels = (taken ? high : low).labelsFor(truth);
    const explainsTruth = variable.truth === MAYBE ? truth === MAYBE : isDeadEnd;
    if (explainsTruth) labels.push(taken ? variable.label : variable.opposite);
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

/** One branch of a build file. `label` describes taking it, and `opposite` not taking it. */
interface DecisionVariable {
  readonly order: number;
  readonly truth: Truth;
  readonly label: string;
  readonly opposite: string;
  readonly nodes: Map<number, PresenceCondition>;
  readonly budget: StepBudget;
}

const MAX_LABELS = 3;
export const { ALWAYS, NEVER } = PresenceCondition;

export const anyOf = (things: readonly { readonly when: PresenceCondition }[]): PresenceCondition =>
  things.reduce((sum, { when }) => sum.or(when), NEVER);

/**
 * Like `anyOf`, but `ALWAYS` if the default build certainly has one of them. That keeps long lists' conditions small.
 */
export function approximateAnyOf(things: readonly { readonly when: PresenceCondition }[]): PresenceCondition {
  return things.some(({ when }) => when.truth === YES) ? ALWAYS : anyOf(things);
}

/** Whether something may be present in the default build. */
export const mayBeActive = ({ when }: { readonly when: PresenceCondition }): boolean => when.truth !== NO;

/** Creates the branches of one build system. */
export class Branches {
  private readonly known = new Map<string, PresenceCondition>();

  constructor(private readonly budget: StepBudget) {}

  /** A new branch. `truth` is whether the default build takes it. */
  fresh(truth: Truth, label: string, opposite?: string): PresenceCondition {
    return PresenceCondition.branch(this.budget, truth, label, opposite);
  }

  /** A new branch that the default build may or may not take. */
  unknown(label: string): PresenceCondition {
    return this.fresh(MAYBE, label);
  }

  /**
   * A new branch with the same truth and label as a condition. It is independent of all other branches, which can only
   * make later results less certain.
   */
  independentCopy(original: PresenceCondition): PresenceCondition {
    const { active, condition } = original.describe();
    return original === ALWAYS || original === NEVER
      ? original
      : this.fresh(active, condition ?? "the default options");
  }

  /**
   * Like `fresh`, but decided tests with the same label and result share one branch, so that every `if(WIN32)` in a
   * project is the same condition.
   */
  shared(truth: Truth, label: string, opposite?: string): PresenceCondition {
    if (truth === MAYBE) return this.fresh(truth, label, opposite);
    return remember(this.known, `${truth}${label}`, () => this.fresh(truth, label, opposite));
  }
}
