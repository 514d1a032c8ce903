// CMake's variable scopes and its cache, and what is set before the first line runs.
import { type Guard, NEVER } from "../guard.js";
import { choose, type Value } from "../value.js";

export interface Variable {
  readonly value: Value;
  readonly defined: Guard;
}

export const UNDEFINED: Variable = { value: [], defined: NEVER };

export class Scope {
  private readonly variables = new Map<string, Variable>();

  constructor(
    /** What holds for as long as the scope lives. */
    readonly context: Guard,
    readonly parent?: Scope,
    private readonly ofFunction = false,
  ) {}

  isLocal(name: string): boolean {
    return this.ofFunction && this.variables.has(name);
  }

  get(name: string): Variable {
    return this.variables.get(name) ?? this.parent?.get(name) ?? UNDEFINED;
  }

  /** `undefined` unsets it. */
  set(name: string, value: Value | undefined, when: Guard): void {
    const guard = when.given(this.context);
    const previous = this.get(name);
    const defined = value ? previous.defined.or(guard) : previous.defined.unless(guard);
    this.variables.set(name, { value: choose(guard, value ?? [], previous.value), defined });
  }

  put(name: string, variable: Variable): void {
    this.variables.set(name, variable);
  }

  setInParent(name: string, value: Value | undefined, when: Guard): void {
    this.variables.set(name, this.get(name));
    this.parent?.set(name, value, when);
  }
}
