// Make's variables. A definition is a template in both flavours: a simple one just has no references left.
import { YES } from "../../base/truth.js";
import { ALWAYS, type Guard, NEVER } from "../guard.js";
import { choose, literal, under, type Value } from "../value.js";
import type { Template } from "./syntax.js";

export interface Variable {
  /** Its text is that of each part whose guard holds, in order. */
  readonly parts: readonly { readonly template: Template; readonly when: Guard; readonly expanded: boolean }[];
  readonly defined: Guard;
  readonly simple: boolean;
  readonly origin: "undefined" | "default" | "file" | "command line" | "override" | "automatic" | "environment";
}

const UNDEFINED: Variable = { parts: [], defined: NEVER, simple: false, origin: "undefined" };

export const simpleVariable = (value: Value, origin: Variable["origin"]): Variable => ({
  parts: [{ template: value, when: ALWAYS, expanded: true }],
  defined: ALWAYS,
  simple: true,
  origin,
});

export interface Assignment {
  readonly name: string;
  readonly operator: string;
  readonly template: Template;
  readonly override: boolean;
  readonly when: Guard;
}

export class Variables {
  private readonly own = new Map<string, Variable>();

  constructor(private readonly parent?: Variables) {}

  get(name: string): Variable {
    return this.own.get(name) ?? this.parent?.get(name) ?? UNDEFINED;
  }

  put(name: string, variable: Variable): void {
    this.own.set(name, variable);
  }

  entries(): [string, Variable][] {
    return [...this.own];
  }

  assign({ name, operator, template, override, when }: Assignment, expand: (template: Template) => Value): void {
    const previous = this.get(name);
    if (!override && (previous.origin === "command line" || previous.origin === "override")) return;
    const guard = operator === "?=" ? when.unless(previous.defined) : when;
    if (guard === NEVER) return;
    const appends = operator === "+=";
    const expanded = appends ? previous.simple : operator.startsWith(":");
    const content = expanded ? expand(template) : template;
    const kept = previous.parts
      .map((part) => ({ ...part, when: part.when.unless(guard) }))
      .filter((part) => part.when !== NEVER);
    let parts = [...kept, { template: content, when: guard, expanded }];
    if (appends) {
      const space = { template: literal(" "), when: guard.and(previous.defined), expanded: true };
      parts = [...previous.parts, space, { template: content, when: guard, expanded }];
    } else if (expanded && previous.parts.every((part) => part.expanded)) {
      const before = previous.parts.flatMap((part) => under(part.template as Value, part.when));
      parts = [{ template: choose(guard, content as Value, before), when: ALWAYS, expanded }];
    }
    // An assignment in a branch that is off leaves the flavour and the origin of the default build alone.
    const counts = guard.truth === YES || previous.defined.truth <= guard.truth;
    this.own.set(name, {
      parts,
      defined: operator === "undefine" ? previous.defined.unless(guard) : previous.defined.or(guard),
      simple: counts ? expanded : previous.simple,
      origin: counts ? (override && guard.truth === YES ? "override" : "file") : previous.origin,
    });
  }
}
