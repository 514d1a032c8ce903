// The contract between the interpreter and the built-in commands in commands/, which lets neither import the other.
import type { Truth } from "../../base/truth.js";
import type { BuildFile } from "../origin.js";
import type { Arg } from "./arguments.js";
import type { Command } from "./parse.js";
import type { State } from "./state.js";

/** Runs one built-in command, such as `add_library`. */
export type Handler = (state: State, args: readonly Arg[], command: Command) => void;

/** Handlers by the lower-case name of their command. */
export type Handlers = Record<string, Handler>;

/** What a built-in command may ask of the interpreter, as `include` and `add_subdirectory` have to. */
export interface CommandRunner {
  readonly state: State;
  /** Runs a file in the current scope, as `include` does. */
  runFile(file: BuildFile): void;
  /** Calls `run` in a new variable scope, as `add_subdirectory` does. */
  inNewScope(run: () => void): void;
  /** Leaves the current file or function, as `return` does. */
  leave(): void;
  /** Evaluates the arguments of an `if`. */
  test(args: readonly Arg[]): Truth;
  /** Calls a function, a macro or a built-in command by its lower-case name. */
  invoke(name: string, args: readonly Arg[], command: Command): void;
}
