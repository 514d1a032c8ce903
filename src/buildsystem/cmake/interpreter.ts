// Runs CMake's control flow. The branches of an `if` that another configuration may take are run too, each under its
// presence condition, which says whether the default build takes it. `branchOf` decides which branches are left out.
import { remember } from "../../base/collections.js";
import { dirname } from "../../base/paths.js";
import { and, MAYBE, NO, or, type Truth, YES } from "../../base/truth.js";
import { isCMakePlatformTest } from "../../toolchain/index.js";
import { UnreadableBuildError } from "../budget.js";
import { type BuildFile, type BuildFileSpan, writtenAt } from "../build-file.js";
import { type ConditionalText, given, isKnown, literal, markBound, textOf, UNKNOWN } from "../conditional-text.js";
import { absolute } from "../paths.js";
import { ALWAYS, anyOf, mayBeActive, NEVER, type PresenceCondition } from "../presence-condition.js";
import { type ExpandedArg, joinArgs, textAt, valueAt } from "./arguments.js";
import { evaluate } from "./condition.js";
import type { CommandHandler, CommandRunner } from "./handler.js";
import { loopIterations } from "./loops.js";
import { outputOnlyLoopsIn } from "./output-only-loops.js";
import { type CMakeStatement, type CommandInvocation, parseStatements } from "./parse.js";
import { BranchRelevance, leavesEarly } from "./relevance.js";
import type { CMakeState } from "./state.js";
import { isHarmless, runUnknownCommand } from "./unknown-commands.js";
import { assumeAnyCode } from "./unread-code.js";
import { CMakeScope } from "./variables.js";

export class Interpreter implements CommandRunner {
  private readonly relevance = new BranchRelevance(
    (name) =>
      this.definitions.get(name)?.map(({ clause }) => clause.body) ?? (this.handlers.has(name) ? [] : undefined),
  );
  private readonly definitions = new Map<string, CommandDefinition[]>();
  private readonly parsed = new Map<BuildFile, CMakeStatement[]>();
  private readonly outputOnlyLoops = new Map<CommandInvocation, string[]>();
  private readonly running: { readonly body: readonly CMakeStatement[]; readonly when: PresenceCondition }[] = [];
  /** The condition under which a `return`, `break` or `continue` has run, so that the next statements are skipped. */
  private jumped = NEVER;
  /** The part of `jumped` that is due to `return`. It lasts to the end of the function or file. */
  private returned = NEVER;
  /** The part of `jumped` that is due to `break`. It lasts to the end of the loop. */
  private broken = NEVER;
  private hasLeftBranchesOut = false;
  private whileDepth = 0;
  private callDepth = 0;

  constructor(
    readonly state: CMakeState,
    private readonly handlers: ReadonlyMap<string, CommandHandler>,
  ) {}

  runFile(file: BuildFile): void {
    const { state } = this;
    const statements = this.statementsOf(file);
    const path = absolute(file.path);
    const current = { CMAKE_CURRENT_LIST_FILE: path, CMAKE_CURRENT_LIST_DIR: dirname(path) };
    const outer = Object.keys(current).map((name) => [name, state.scope.get(name).value] as const);
    for (const [name, text] of Object.entries(current)) state.scope.set(name, literal(text), ALWAYS);
    this.runBody(statements, undefined, "file");
    for (const [name, value] of outer) state.scope.set(name, value, ALWAYS);
  }

  /** Parses a file. A syntax error loses only that file, unless the build starts from it. */
  private statementsOf(file: BuildFile): CMakeStatement[] {
    const { state } = this;
    try {
      return remember(this.parsed, file, () => parseStatements(file));
    } catch (error) {
      if (!(error instanceof UnreadableBuildError) || file.path === state.builder.entry) throw error;
      state.builder.budget.spendOnText(file.text.length);
      assumeAnyCode(state);
      state.builder.skipFile(file.path, error, state.currentFolder);
      return [];
    }
  }

  inNewScope(run: () => void, { ofFunction = false } = {}): void {
    const outer = this.state.scope;
    this.state.scope = new CMakeScope(this.state.when, outer, ofFunction);
    run();
    this.state.scope = outer;
  }

  runReturn(): void {
    this.returned = this.returned.or(this.state.when);
    this.jumped = this.jumped.or(this.state.when);
  }

  test(args: readonly ExpandedArg[]): Truth {
    /** Answers `if(COMMAND name)`. */
    const hasCommand = (name: string): Truth => {
      if (this.handlers.has(name)) return YES;
      // An external package, or code that was not read, may define any command.
      const isDefinedElsewhere = this.state.packages.size > 0 ? MAYBE : and(MAYBE, this.state.unreadCode.truth);
      return or(anyOf(this.definitions.get(name) ?? []).given(this.state.when).truth, isDefinedElsewhere);
    };
    return evaluate(this.state, args, hasCommand);
  }

  invoke(name: string, args: readonly ExpandedArg[], command: CommandInvocation): void {
    const { state } = this;
    const all = (this.definitions.get(name) ?? []).map((one) => ({ ...one, when: one.when.given(state.when) }));
    const active = all.filter(mayBeActive);
    // A function that overrides a command calls the original with a leading underscore, as in `_add_library(…)`.
    const builtIn = this.handlers.get(name) ?? this.handlers.get(name.replace(/^_/, ""));
    if (active.length === 1) this.call(active[0]!, args);
    else if (active.length > 1) for (const one of active) state.within(one.when, () => this.call(one, args));
    else if (builtIn) builtIn(state, args, command);
    else if (all.length > 0 && !state.mayBeActive) this.call(all.at(-1)!, args);
    else runUnknownCommand(state, args, command);
  }

  private runBody(
    body: readonly CMakeStatement[],
    macroArguments: CMakeState["macroArguments"],
    kind: "file" | "function" | "macro",
  ): void {
    const { state } = this;
    const entries = this.running.filter((other) => other.body === body);
    // An inactive branch is read whatever its test says, so a recursion in one would never end.
    if (entries.length > 0 && !state.mayBeActive) return;
    // A recursion whose test is unknown would not end either. One more call stands for any number of calls.
    const isOpenEnded = entries.length > 1 && state.when.given(entries.at(-1)!.when).truth === MAYBE;
    if (isOpenEnded && state.inUnboundedLoop) return;
    if (this.running.push({ body, when: state.when }) > MAX_CALL_DEPTH)
      throw new UnreadableBuildError("its calls nest too deeply");
    const outer = {
      jumped: this.jumped,
      returned: this.returned,
      macroArguments: state.macroArguments,
      inUnboundedLoop: state.inUnboundedLoop,
    };
    state.macroArguments = macroArguments;
    state.inUnboundedLoop ||= isOpenEnded;
    this.run(body);
    [state.macroArguments, state.inUnboundedLoop] = [outer.macroArguments, outer.inUnboundedLoop];
    // A `return` ends a file or a function. In a macro it ends the caller, so there it stays in effect.
    if (kind !== "macro") [this.jumped, this.returned] = [outer.jumped, outer.returned];
    this.running.pop();
  }

  private run(body: readonly CMakeStatement[]): void {
    const { state } = this;
    const entry = state.when;
    for (const statement of body) {
      state.when = entry.unless(this.jumped);
      if (state.when === NEVER) break;
      const { at } = statement[0]!.command;
      state.builder.position = at;
      state.builder.budget.spend(10);
      // If an earlier build system read this file, it has already listed the sources in the inactive branches.
      if (!state.mayBeActive && state.builder.tree.readEarlier.has(at.file.path)) break;
      if (!state.mayBeActive && state.builder.budget.spent > MAX_STEPS_FOR_INACTIVE_BRANCHES) {
        const cause = "and later branches that are off take too many steps to follow";
        if (!this.hasLeftBranchesOut) state.builder.skipStatement(at, cause, { folder: dirname(state.builder.entry) });
        this.hasLeftBranchesOut = true;
        state.builder.markUnread(state.currentFolder);
        break;
      }
      this.runStatement(statement);
    }
    state.when = entry;
  }

  private runStatement(statement: CMakeStatement): void {
    const { state } = this;
    const clause = statement[0]!;
    const { command, body } = clause;
    if (command.name === "if") return this.runIf(statement);
    if (command.name === "while") return this.runWhile(command, body);
    const results = this.outputOnlyLoops.get(command);
    if (results) return results.forEach((name) => state.set(name, literal(UNKNOWN)));
    if (isHarmless(command.name) && !this.definitions.has(command.name)) return;
    const args = state.expand(command.args);
    switch (command.name) {
      case "foreach":
        return this.runForeach(args, body, command.at);
      case "function":
      case "macro":
        return this.define(clause, args);
      case "block":
        return this.runBlock(args, body);
      case "return":
        this.propagate(args);
        return this.runReturn();
      case "break":
      case "continue":
        if (command.name === "break") this.broken = this.broken.or(state.when);
        this.jumped = this.jumped.or(state.when);
        return;
      default:
        return this.invoke(command.name, args, command);
    }
  }

  private runIf([clause, ...others]: CMakeStatement): void {
    if (!clause) return;
    const taken = clause.command.name === "else" ? ALWAYS : this.branchOf(clause, others);
    this.state.within(taken, () => this.run(clause.body));
    if (others.length > 0) this.state.within(taken.not(), () => this.runIf(others));
  }

  /** The condition under which an `if` or `elseif` is taken. With `ALWAYS` or `NEVER`, only one side is run. */
  private branchOf(clause: CMakeStatement[number], others: CMakeStatement): PresenceCondition {
    const [next] = others;
    const { args, at } = clause.command;
    this.state.dependsOnConfiguration = false;
    let truth = this.test(this.state.expand(args));
    // The project is presumed to build, so it does not take a branch with `message(FATAL_ERROR …)`.
    if (truth === MAYBE && isFatal(clause.body)) truth = NO;
    else if (truth === MAYBE && next?.command.name === "else" && isFatal(next.body)) truth = YES;
    const [first, last] = [args[0], args.at(-1)];
    const written =
      first && last
        ? at.file.text.slice(first.at.start - Number(first.quoted), last.at.end + Number(last.quoted))
        : "0";
    const label = written.replace(/\s+/g, " ");
    const matters = ({ body }: CMakeStatement[number]): boolean => this.relevance.matters(body);
    // The side that the default build skips is always worth reading outside functions and macros, and for a platform
    // test. Otherwise it has to affect the listings, or be the code that an early exit in the taken side skips.
    const isWorthReading = (): boolean =>
      this.callDepth === 0 ||
      isCMakePlatformTest(label) ||
      (truth === NO ? matters(clause) : others.some(matters) || leavesEarly(clause.body));
    const readsOnlyDefaultSide =
      truth !== MAYBE &&
      // No option or platform can change the result.
      (!this.state.dependsOnConfiguration ||
        // Each of a `while`'s many iterations would add a branch.
        this.whileDepth > 0 ||
        PATH_TEST.test(label) ||
        !isWorthReading());
    if (readsOnlyDefaultSide) return truth === YES ? ALWAYS : NEVER;
    const { branches } = this.state.builder;
    const opposite = /^NOT \S+$/.test(label) ? label.slice(4) : label.includes(" ") ? `NOT (${label})` : `NOT ${label}`;
    const sameEverywhere = /^[A-Z][A-Z\d_]*$/.test(label) && this.callDepth === 0;
    return sameEverywhere ? branches.shared(truth, label, opposite) : branches.fresh(truth, label, opposite);
  }

  /**
   * Runs a loop. `iterations` is given a function that runs the body once and returns whether the default build may
   * continue with the loop.
   */
  private loop(body: readonly CMakeStatement[], iterations: (iteration: () => boolean) => void): void {
    const outer = { jumped: this.jumped, broken: this.broken };
    this.broken = NEVER;
    iterations(() => {
      this.state.builder.budget.spend(10);
      this.run(body);
      this.jumped = outer.jumped.or(this.returned).or(this.broken);
      return this.jumped.given(this.state.when).truth !== YES;
    });
    this.jumped = outer.jumped.or(this.returned);
    this.broken = outer.broken;
  }

  private runForeach(args: readonly ExpandedArg[], body: readonly CMakeStatement[], at: BuildFileSpan): void {
    const { state } = this;
    const { scope } = state;
    const saved = new Map<string, ConditionalText | undefined>();
    this.loop(body, (iteration) => {
      const iterations = loopIterations(state, args, at);
      state.bindingDepth++;
      const hasManyConditions = new Set(iterations.map(({ when }) => when)).size > MAX_ITEM_CONDITIONS;
      for (const { when, bindings } of iterations) {
        for (const [name, value] of bindings) {
          if (!saved.has(name)) saved.set(name, scope.get(name).defined === NEVER ? undefined : scope.get(name).value);
          scope.set(name, markBound(given(value, when)), ALWAYS);
        }
        state.within(hasManyConditions ? state.builder.branches.independentCopy(when) : when, iteration);
      }
      state.bindingDepth--;
    });
    for (const [name, value] of saved) scope.set(name, value, ALWAYS);
  }

  private runWhile(command: CommandInvocation, body: readonly CMakeStatement[]): void {
    const { state } = this;
    this.whileDepth++;
    this.loop(body, (iteration) => {
      for (let count = 0; count < (state.mayBeActive ? MAX_WHILE_ITERATIONS : 1); count++) {
        const truth = this.test(state.expand(command.args));
        if (truth === MAYBE) break;
        if (truth === NO || !iteration()) return;
        if (count + 1 === MAX_WHILE_ITERATIONS)
          state.builder.skipStatement(command.at, `loops more than ${MAX_WHILE_ITERATIONS} times`, {
            folder: state.currentFolder,
          });
      }
      const outer = state.inUnboundedLoop;
      state.inUnboundedLoop = true;
      state.within(state.builder.branches.unknown("a loop"), iteration);
      state.inUnboundedLoop = outer;
    });
    this.whileDepth--;
  }

  private runBlock(args: readonly ExpandedArg[], body: readonly CMakeStatement[]): void {
    const keywords = args.map(({ value }) => textOf(value));
    if (keywords.includes("SCOPE_FOR") && !keywords.includes("VARIABLES")) return this.run(body);
    this.inNewScope(() => {
      this.run(body);
      this.propagate(args);
    });
  }

  private propagate(args: readonly ExpandedArg[]): void {
    const { state } = this;
    const names = args.map(({ value }) => textOf(value));
    if (!names.includes("PROPAGATE")) return;
    for (const name of names.slice(names.indexOf("PROPAGATE") + 1))
      state.scope.setInParent(name, state.get(name), state.when);
  }

  private define(clause: CMakeStatement[number], args: readonly ExpandedArg[]): void {
    const { when, macroArguments } = this.state;
    const name = textAt(args, 0).toLowerCase();
    this.state.builder.budget.spend(clause.body.length);
    if (clause.command.name === "function" && !this.definitions.has(name))
      for (const [loop, results] of outputOnlyLoopsIn(clause.body)) this.outputOnlyLoops.set(loop, results);
    // Under its own condition, the new definition replaces the earlier ones.
    const earlier = (this.definitions.get(name) ?? []).map((one) => ({ ...one, when: one.when.unless(when) }));
    // If the same text is run again, as when a file is included twice, the two conditions are merged.
    const sameDefinition = earlier.find((one) => one.clause === clause && one.macroArguments === macroArguments);
    const others = earlier.filter((one) => one.when !== NEVER && one !== sameDefinition);
    const parameters = args.slice(1).map(({ value }) => textOf(value));
    // CMake keeps a command that is overridden under the name `_name`.
    if (!this.definitions.has(`_${name}`) && earlier.some((one) => one.when === NEVER)) {
      this.definitions.set(`_${name}`, this.definitions.get(name)!);
    }
    this.definitions.set(name, [
      ...others,
      { clause, parameters, macroArguments, when: when.or(sameDefinition?.when ?? NEVER) },
    ]);
  }

  private call(
    { clause: { command, body }, parameters, macroArguments }: CommandDefinition,
    passed: readonly ExpandedArg[],
  ): void {
    const { state } = this;
    if (!state.mayBeActive && this.callDepth > 0 && !this.relevance.callMatters(body, passed)) return;
    const args = passed.map((arg) => ({ ...arg, value: markBound(arg.value) }));
    const present = args.filter(mayBeActive);
    const named = present.slice(0, parameters.length);
    const bindings = new Map<string, ConditionalText>(parameters.map((name, index) => [name, valueAt(named, index)]));
    present.forEach(({ value }, index) => bindings.set(`ARGV${index}`, value));
    const countable = present.every(
      ({ when, value }) => when.truth === YES && value.every(({ text }) => isKnown(text)),
    );
    bindings.set("ARGC", literal(countable ? String(present.length) : UNKNOWN));
    bindings.set("ARGV", joinArgs(args));
    bindings.set("ARGN", joinArgs(args.slice(named.length > 0 ? args.indexOf(named.at(-1)!) + 1 : 0)));
    this.callDepth++;
    state.bindingDepth++;
    if (command.name === "macro") this.runBody(body, new Map([...(macroArguments ?? []), ...bindings]), "macro");
    else {
      bindings.set("CMAKE_CURRENT_FUNCTION_LIST_DIR", literal(dirname(absolute(command.at.file.path))));
      // A function defined inside a macro sees that macro's named arguments, but has its own `ARGV` and `ARGN`.
      const enclosingArguments = [...(macroArguments ?? [])].filter(([name]) => !name.startsWith("ARG"));
      this.inNewScope(
        () => {
          for (const [name, value] of bindings) state.scope.set(name, given(value, state.when), ALWAYS);
          this.runBody(body, new Map(enclosingArguments), "function");
        },
        { ofFunction: true },
      );
    }
    this.callDepth--;
    state.bindingDepth--;
  }
}

interface CommandDefinition {
  readonly clause: CMakeStatement[number];
  readonly parameters: readonly string[];
  readonly macroArguments: CMakeState["macroArguments"];
  readonly when: PresenceCondition;
}

const MAX_CALL_DEPTH = 100;
const MAX_WHILE_ITERATIONS = 5000;
/**
 * The most distinct presence conditions that a loop's items may have before each item gets an independent one. With
 * more, a test on each item would double the size of later conditions.
 */
const MAX_ITEM_CONDITIONS = 8;
/** After this many steps, branches that the default build does not take are no longer read. */
const MAX_STEPS_FOR_INACTIVE_BRANCHES = 6_000_000;
/** Tests of a path. Their result is taken to hold in every configuration, even if a variable is part of the path. */
const PATH_TEST = /^(NOT )?(EXISTS|IS_DIRECTORY|IS_ABSOLUTE) \S+$/;

const isFatal = (body: readonly CMakeStatement[]): boolean =>
  body.some(
    ([clause]) =>
      clause?.command.name === "message" &&
      clause.command.args[0] !== undefined &&
      writtenAt(clause.command.args[0].at) === "FATAL_ERROR",
  );
