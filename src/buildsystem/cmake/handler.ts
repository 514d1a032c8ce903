// The contract between the interpreter and the built-in commands in commands/, which lets neither import the other.
import type { Truth } from "../../base/truth.js";
import type { BuildFile } from "../build-file.js";
import type { ExpandedArg } from "./arguments.js";
import type { CommandInvocation } from "./parse.js";
import type { CMakeState } from "./state.js";

/** Runs one built-in command, such as `add_library`. */
export type CommandHandler = (state: CMakeState, args: readonly ExpandedArg[], command: CommandInvocation) => void;

/** Handlers by the lower-case name of their command. */
export type CommandHandlers = Record<string, CommandHandler>;

/** What a built-in command may ask of the interpreter, as `include` and `add_subdirectory` have to. */
export interface CommandRunner {
  readonly state: CMakeState;
  /** Runs a file in the current scope, as `include` does. */
  runFile(file: BuildFile): void;
  /** Calls `run` in a new variable scope, as `add_subdirectory` does. */
  inNewScope(run: () => void): void;
  /** Leaves the current file or function, as `return` does. */
  runReturn(): void;
  /** Evaluates the arguments of an `if`. */
  test(args: readonly ExpandedArg[]): Truth;
  /** Calls a function, a macro or a built-in command by its lower-case name. */
  invoke(name: string, args: readonly ExpandedArg[], command: CommandInvocation): void;
}
