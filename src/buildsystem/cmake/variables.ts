// CMake's variable scopes and its cache, and what is set before the first line runs.
import { type PresenceCondition, NEVER } from "../presence-condition.js";
import { choose, type ConditionalText } from "../conditional-text.js";

export interface CMakeVariable {
  readonly value: ConditionalText;
  readonly defined: PresenceCondition;
}

export const UNDEFINED: CMakeVariable = { value: [], defined: NEVER };

export class CMakeScope {
  private readonly variables = new Map<string, CMakeVariable>();

  constructor(
    /** What holds for as long as the scope lives. */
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

  /** `undefined` unsets it. */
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
