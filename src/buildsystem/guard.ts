// The condition under which a build does something, as a binary decision diagram over the branches of its files.
// Each branch knows whether the default build takes it, so one pass reads the default build and all the others.
import { remember } from "../base/collections.js";
import { MAYBE, NO, type Truth, YES } from "../base/truth.js";
import { type Budget, MAX_STEPS } from "./budget.js";
import type { Conditional } from "./model.js";

interface Choice {
  readonly order: number;
  readonly truth: Truth;
  readonly label: string;
  readonly opposite: string;
  readonly nodes: Map<number, Guard>;
  readonly budget: Budget;
}

/** Equal conditions are the same object. */
export class Guard {
  private negation?: Guard;
  private conjunctions?: Map<Guard, Guard>;
  private cofactors?: Map<Guard, Guard>;

  private constructor(
    /** Unique in its build system. */
    readonly id: number,
    /** Whether it holds in the default build. */
    readonly truth: Truth,
    private readonly choice?: Choice,
    private readonly low: Guard = this,
    private readonly high: Guard = this,
  ) {}

  static readonly ALWAYS = new Guard(1, YES);
  static readonly NEVER = new Guard(0, NO);

  /** A new branch, independent of all others. */
  static branch(budget: Budget, truth: Truth, label: string, opposite = `not ${label}`): Guard {
    return Guard.node({ order: budget.spent, truth, label, opposite, nodes: new Map(), budget }, NEVER, ALWAYS);
  }

  private static node(choice: Choice, low: Guard, high: Guard): Guard {
    // The steps spent so far only grow, so they also serve to number nodes and to order choices.
    choice.budget.spend(10);
    if (low === high) return low;
    const key = low.id * MAX_STEPS + high.id;
    let node = choice.nodes.get(key);
    if (!node) {
      const either = low.truth === high.truth ? low.truth : MAYBE;
      const truth = choice.truth === YES ? high.truth : choice.truth === NO ? low.truth : either;
      choice.nodes.set(key, (node = new Guard(choice.budget.spent, truth, choice, low, high)));
    }
    return node;
  }

  not(): Guard {
    if (!this.choice) return this === ALWAYS ? NEVER : ALWAYS;
    if (!this.negation) {
      this.negation = Guard.node(this.choice, this.low.not(), this.high.not());
      this.negation.negation = this;
    }
    return this.negation;
  }

  and(other: Guard): Guard {
    if (this === other || other === ALWAYS || this === NEVER) return this;
    if (this === ALWAYS || other === NEVER) return other;
    if (this.negation === other) return NEVER;
    if (other.id > this.id) return other.and(this);
    let result = (this.conjunctions ??= new Map<Guard, Guard>()).get(other);
    if (!result) {
      const top = this.topWith(other);
      const low = this.side(top, false).and(other.side(top, false));
      result = Guard.node(top, low, this.side(top, true).and(other.side(top, true)));
      this.conjunctions.set(other, result);
    }
    return result;
  }

  or(other: Guard): Guard {
    if (this === other || other === NEVER) return this;
    return this === NEVER ? other : this.not().and(other.not()).not();
  }

  unless(other: Guard): Guard {
    return this.and(other.not());
  }

  /** What is left of this condition where `context` is taken to hold. */
  given(context: Guard): Guard {
    if (!this.choice || !context.choice) return this;
    if (this === context) return ALWAYS;
    let result = (this.cofactors ??= new Map<Guard, Guard>()).get(context);
    if (!result) {
      const top = this.topWith(context);
      top.budget.spend(5);
      const narrowed = (taken: boolean): Guard => this.side(top, taken).given(context.side(top, taken));
      if (context.side(top, false) === NEVER) result = narrowed(true);
      else if (context.side(top, true) === NEVER) result = narrowed(false);
      else result = Guard.node(top, narrowed(false), narrowed(true));
      this.cofactors.set(context, result);
    }
    return result;
  }

  /** Its truth, and the branches that have to be taken for it to hold. */
  describe(): Conditional {
    if (this.truth === YES || !this.choice) return { active: this.truth };
    const labels = new Set(this.needs(this.truth));
    return { active: this.truth, condition: [...labels].slice(0, MAX_LABELS).join(" and ") };
  }

  private needs(truth: Truth): string[] {
    const { choice, low, high } = this;
    if (!choice || (truth === MAYBE && this.truth === YES)) return [];
    const preferred = choice.truth === MAYBE ? high.truth >= low.truth : choice.truth === YES;
    const taken = (preferred ? high : low) === NEVER ? !preferred : preferred;
    const labels = (taken ? high : low).needs(truth);
    const counts = choice.truth === MAYBE ? truth === MAYBE : taken !== preferred;
    if (counts) labels.push(taken ? choice.label : choice.opposite);
    return labels;
  }

  private topWith(other: Guard): Choice {
    return this.choice!.order > other.choice!.order ? this.choice! : other.choice!;
  }

  private side(choice: Choice, taken: boolean): Guard {
    if (this.choice !== choice) return this;
    return taken ? this.high : this.low;
  }
}

const MAX_LABELS = 3;
export const { ALWAYS, NEVER } = Guard;

export const anyOf = (things: readonly { readonly when: Guard }[]): Guard =>
  things.reduce((sum, { when }) => sum.or(when), NEVER);

/** Like `anyOf`, but content with knowing that the default build has one. That keeps the guards of long lists small. */
export function presenceOf(things: readonly { readonly when: Guard }[]): Guard {
  return things.some(({ when }) => when.truth === YES) ? ALWAYS : anyOf(things);
}

/** Whether the default build may have it. */
export const isLive = ({ when }: { readonly when: Guard }): boolean => when.truth !== NO;

/** Makes the branches of one build system. */
export class Branches {
  private readonly known = new Map<string, Guard>();

  constructor(private readonly budget: Budget) {}

  fresh(truth: Truth, label: string, opposite?: string): Guard {
    return Guard.branch(this.budget, truth, label, opposite);
  }

  unknown(label: string): Guard {
    return this.fresh(MAYBE, label);
  }

  /** A new branch with the same truth and words. It is tied to no other, which only adds doubt. */
  standIn(original: Guard): Guard {
    const { active, condition } = original.describe();
    return original === ALWAYS || original === NEVER
      ? original
      : this.fresh(active, condition ?? "the default options");
  }

  /** Two tests with the same words and the same settled result are one branch, so `WIN32` here is `WIN32` there. */
  shared(truth: Truth, label: string, opposite?: string): Guard {
    if (truth === MAYBE) return this.fresh(truth, label, opposite);
    return remember(this.known, `${truth}${label}`, () => this.fresh(truth, label, opposite));
  }
}
