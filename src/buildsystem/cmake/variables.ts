// CMake's variable scopes. The cache is a scope too.
import { choose, type ConditionalText } from "../conditional-text.js";
import { NEVER, type PresenceCondition } from "../presence-condition.js";

export class CMakeScope {
  private readonly variables = new Map<string, CMakeVariable>();

  constructor(
    /** The presence condition under which the scope exists. Conditions in the scope are simplified by assuming it. */
    readonly context: PresenceCondition,
    readonly parent?: CMakeScope,
    private readonly ofFunction = false,
  ) {}

  isLocal(name: string): boolean {
    return this.ofFunction && this.variables.has(name);
  }

  get(name: string): CMakeVariable {
    return this.variables.get(name) ?? this.parent?.get(name) ?? UNDEFINED;
  }

  /** Sets a variable under a condition. A value of `undefined` unsets it. */
  set(name: string, value: ConditionalText | undefined, when: PresenceCondition): void {
    const condition = when.given(this.context);
    const previous = this.get(name);
    const defined = value ? previous.defined.or(condition) : previous.defined.unless(condition);
    this.variables.set(name, { value: choose(condition, value ?? [], previous.value), defined });
  }

  put(name: string, variable: CMakeVariable): void {
    this.variables.set(name, variable);
  }

  setInParent(name: string, value: ConditionalText | undefined, when: PresenceCondition): void {
    this.variables.set(name, this.get(name));
    this.parent?.set(name, value, when);
  }
}

export interface CMakeVariable {
  readonly value: ConditionalText;
  readonly defined: PresenceCondition;
}

export const UNDEFINED: CMakeVariable = { value: [], defined: NEVER };
