// Make's variables and their scopes. Both flavours hold unexpanded text, but a simple variable's has no references
// left.
import { YES } from "../../base/truth.js";
import { choose, type ConditionalText, literal, under } from "../conditional-text.js";
import { ALWAYS, NEVER, type PresenceCondition } from "../presence-condition.js";
import type { UnexpandedText } from "./syntax.js";

export class MakeScope {
  private readonly own = new Map<string, MakeVariable>();

  constructor(private readonly parent?: MakeScope) {}

  get(name: string): MakeVariable {
    return this.own.get(name) ?? this.parent?.get(name) ?? UNDEFINED;
  }

  put(name: string, variable: MakeVariable): void {
    this.own.set(name, variable);
  }

  entries(): [string, MakeVariable][] {
    return [...this.own];
  }

  assign(
    { name, operator, template, override, when }: MakeAssignment,
    expand: (template: UnexpandedText) => ConditionalText,
  ): void {
    const previous = this.get(name);
    if (!override && (previous.origin === "command line" || previous.origin === "override")) return;
    const condition = operator === "?=" ? when.unless(previous.defined) : when;
    if (condition === NEVER) return;
    const appends = operator === "+=";
    const expanded = appends ? previous.simple : operator.startsWith(":");
    const content = expanded ? expand(template) : template;
    const kept = previous.parts
      .map((part) => ({ ...part, when: part.when.unless(condition) }))
      .filter((part) => part.when !== NEVER);
    let parts = [...kept, { template: content, when: condition, expanded }];
    if (appends) {
      const space = { template: literal(" "), when: condition.and(previous.defined), expanded: true };
      parts = [...previous.parts, space, { template: content, when: condition, expanded }];
    } else if (expanded && previous.parts.every((part) => part.expanded)) {
      const before = previous.parts.flatMap((part) => under(part.template as ConditionalText, part.when));
      parts = [{ template: choose(condition, content as ConditionalText, before), when: ALWAYS, expanded }];
    }
    // An assignment in an inactive branch does not change the flavour and the origin that the default build sees.
    const counts = condition.truth === YES || previous.defined.truth <= condition.truth;
    this.own.set(name, {
      parts,
      defined: operator === "undefine" ? previous.defined.unless(condition) : previous.defined.or(condition),
      simple: counts ? expanded : previous.simple,
      origin: counts ? (override && condition.truth === YES ? "override" : "file") : previous.origin,
    });
  }
}

export interface MakeVariable {
  /** The variable's text is the text of each part whose condition holds, in order. */
  readonly parts: readonly {
    readonly template: UnexpandedText;
    readonly when: PresenceCondition;
    readonly expanded: boolean;
  }[];
  readonly defined: PresenceCondition;
  readonly simple: boolean;
  readonly origin: "undefined" | "default" | "file" | "command line" | "override" | "automatic" | "environment";
}

const UNDEFINED: MakeVariable = { parts: [], defined: NEVER, simple: false, origin: "undefined" };

export const simpleVariable = (value: ConditionalText, origin: MakeVariable["origin"]): MakeVariable => ({
  parts: [{ template: value, when: ALWAYS, expanded: true }],
  defined: ALWAYS,
  simple: true,
  origin,
});

export interface MakeAssignment {
  readonly name: string;
  readonly operator: string;
  readonly template: UnexpandedText;
  readonly override: boolean;
  readonly when: PresenceCondition;
}
