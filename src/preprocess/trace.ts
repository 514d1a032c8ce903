// Runs through a translation unit's directives in order, as the preprocessor would, and records what is compiled. A
// condition may be unknown, and its branches are then all marked MAYBE. No code is read here:
// `sema/translation-unit.ts` parses the few files that a query needs.
import { append } from "../base/collections.js";
import { MAX_INCLUDE_DEPTH } from "../base/limits.js";
import { and, MAYBE, NO, not, or, type Truth, YES } from "../base/truth.js";
import type { CompileCommand } from "../buildsystem/index.js";
import { type Directive, Expander, type IncludeGuard, isPragmaOnce, lex, type Scan } from "../syntax/index.js";
import { type ConditionScope, evaluate } from "./conditions.js";
import { type FileInstance, type Inclusion, NO_DIRECTIVE } from "./file-instance.js";
import { MacroTable, type MacroTableInputs } from "./macro-table.js";
import type { Include, IncludeResolver, Resolution } from "./resolution.js";

/** What the preprocessor needs to know each time that it opens a file. */
export interface SourceFile {
  readonly scan: Scan;
  readonly guard: IncludeGuard;
  /** Whether the file is Objective-C, assembly or a module, or could not be read. */
  readonly isUnreadable: boolean;
  /** Whether the file is a Git LFS pointer, so that its real content is unknown. */
  readonly pointer: boolean;
}

export interface PreprocessorInputs extends MacroTableInputs {
  readonly resolver: IncludeResolver;
  sourceFile(path: string): SourceFile;
}

const MAX_INSTANCES = 30_000;
/**
 * How many instances of one file may be open at once. One more is taken for an endless cycle and is not read, although
 * a file that includes itself under a condition might have stopped later.
 */
const MAX_REENTRY = 2;

export class PreprocessorTrace {
  /** The file instances in the order in which they end, so each comes after everything that it includes. */
  readonly instances: FileInstance[] = [];
  readonly instancesByPath = new Map<string, FileInstance[]>();
  /** Every `#include` that was reached, in order. */
  readonly inclusions: Inclusion[] = [];
  readonly macros: MacroTable;
  /** The instance of the main file. */
  readonly root: FileInstance;
  /**
   * The first `#error` that is surely reached. The real build must differ from our model, so the trace proves nothing.
   */
  reachedError?: { readonly instance: FileInstance; readonly directive: number };
  /** The first include that was not followed because of `MAX_REENTRY`. */
  includeLoop?: Inclusion;
  /** Describes the limit that cut preprocessing short, if any did. */
  exceeded?: string;
  /** Whether any file that was opened is Objective-C, assembly or a module, or could not be read. */
  hasUnreadableFile = false;

  private sequence = 0;
  /** The include stack. */
  private readonly includeStack: FileInstance[] = [];
  /** For each file, whether to skip it from now on. A `#pragma once` sets this, and so does a repeated `#import`. */
  private readonly pragmaOnce = new Map<string, Truth>();

  constructor(
    private readonly inputs: PreprocessorInputs,
    readonly command: CompileCommand,
  ) {
    this.macros = new MacroTable(inputs, command);
    this.root = this.readFile(command.path, YES, undefined);
    this.macros.events.settle();
  }

  /** The last sequence number, which is roughly the number of segments that were read. */
  get length(): number {
    return this.sequence;
  }

  /** Preprocesses one file. `guardDefined` overrides the macro table on whether the file's guard macro is defined. */
  private readFile(path: string, certainty: Truth, via: Inclusion | undefined, guardDefined?: Truth): FileInstance {
    const { scan, guard, isUnreadable } = this.inputs.sourceFile(path);
    const directives = scan.unreadable ? [] : scan.directives;
    const size = scan.directives.length + 1;
    const instance: FileInstance = {
      path,
      scan,
      via,
      certainty,
      compiled: new Uint8Array(size),
      sequences: new Int32Array(size),
      start: ++this.sequence,
      end: 0,
    };
    this.hasUnreadableFile ||= isUnreadable;
    append(this.instancesByPath, path, instance);
    this.macros.events.enter(instance);
    this.includeStack.push(instance);
    if (!via) for (const name of this.command.flags.forcedIncludes) this.forceInclude(instance, name);

    const scope = this.scopeIn(instance);
    // The open `#if`s: whether the code around each is compiled, and whether one of its branches has been taken.
    // `undecidedFrom` is the sequence number at which the current branch starts, if its own condition is undecided.
    const groups: { readonly outer: Truth; taken: Truth; undecidedFrom?: number }[] = [];
    let state = certainty;
    for (let at = 0; !scan.unreadable;) {
      instance.compiled[at] = state;
      instance.sequences[at] = ++this.sequence;
      const directive = directives[at];
      if (!directive) break;
      const endsBranch = directive.next === undefined ? directive.kind === "endif" : directive.kind !== "if";
      const undecidedFrom = endsBranch ? groups.at(-1)!.undecidedFrom : undefined;
      if (undecidedFrom !== undefined) this.macros.leaveUndecided(undecidedFrom, this.sequence);
      if (directive.next === undefined) {
        if (directive.kind === "endif") state = groups.pop()!.outer;
        // `runDirective` ignores a `#define`, so the call is saved for this most common directive.
        else if (directive.kind !== "define") this.runDirective(instance, at, directive, state);
        at++;
        continue;
      }
      if (directive.kind === "if") groups.push({ outer: state, taken: NO });
      const group = groups.at(-1)!;
      const isGuard = guard.kind === "macro" && guard.open === at;
      // A guard with `#ifdef` in place of `#ifndef` hides the whole header. When such a header is compiled on its own,
      // enter the guard anyway to see what it was meant to declare.
      if (isGuard && !via && guard.fault === "inverted") guardDefined = YES;
      const holds =
        group.taken === YES
          ? NO
          : directive.kind === "else"
            ? YES
            : isGuard
              ? this.evaluateGuard(directive, guard.macro, scope, guardDefined)
              : evaluate(directive.text, scope);
      const isTaken = and(holds, not(group.taken));
      state = and(group.outer, isTaken);
      group.undecidedFrom = isTaken === MAYBE ? this.sequence + 1 : undefined;
      group.taken = or(group.taken, holds);
      at = state === NO ? directive.next : at + 1;
    }
    this.includeStack.pop();
    instance.end = ++this.sequence;
    this.instances.push(instance);
    return instance;
  }

  private evaluateGuard({ text }: Directive, macro: string, scope: ConditionScope, known: Truth | undefined): Truth {
    const defined = known ?? this.macros.isDefined(macro, true);
    return evaluate(text, { ...scope, isDefined: (name) => (name === macro ? defined : scope.isDefined(name)) });
  }

  /** Handles `#include`, `#error` and `#pragma`. `MacroEvents` finds `#define` and `#undef` later, on demand. */
  private runDirective(instance: FileInstance, at: number, directive: Directive, certainty: Truth): void {
    const { kind, name, text } = directive;
    if (kind === "include") this.include(instance, at, name ? directive : this.expandComputedInclude(text), certainty);
    else if (kind === "error" && certainty === YES) this.reachedError ??= { instance, directive: at };
    else if (isPragmaOnce(directive))
      this.pragmaOnce.set(instance.path, or(certainty, this.pragmaOnce.get(instance.path) ?? NO));
    else if (kind === "pragma") this.popMacro(instance, at, text, certainty);
  }

  /** Handles `#pragma pop_macro("X")` as an `#undef`, followed by the `#define` that `push_macro` saved. */
  private popMacro(instance: FileInstance, directive: number, text: string, certainty: Truth): void {
    const name = /^pop_macro\s*\(\s*"(\w+)"/.exec(text)?.[1];
    if (!name) return;
    const isPush = (each: Directive, at: number): boolean =>
      at < directive &&
      instance.compiled[at]! > 0 &&
      each.text.startsWith("push_macro") &&
      each.text.includes(`"${name}"`);
    const push = instance.scan.directives.findLastIndex(isPush);
    // If another file pushed the macro, the saved definition is unknown. The macro's first `#define` or `#undef` in
    // the translation unit serves as a guess, so the restored definition is only a MAYBE.
    const [saved] =
      push < 0 ? (this.macros.events.get(name) ?? []) : this.macros.inForce(name, instance.sequences[push]!);
    const event = { name, sequence: this.sequence, instance, directive };
    const mayRestorePredefined = !saved && this.macros.mayBePredefined(name);
    this.macros.events.add({ ...event, certainty });
    if (saved?.text !== undefined || mayRestorePredefined)
      this.macros.events.add({
        ...event,
        text: saved?.text ?? " 1",
        isGuess: true,
        certainty: saved && push >= 0 ? and(certainty, saved.certainty) : MAYBE,
      });
  }

  private forceInclude(root: FileInstance, name: string): void {
    const path = this.inputs.files.locate(name);
    this.include(root, NO_DIRECTIVE, { name }, YES, path ? { kind: "project", path } : undefined);
  }

  private include(
    from: FileInstance,
    directive: number,
    include: Include | undefined,
    certainty: Truth,
    known?: Resolution,
  ): void {
    const found = known ?? (include && this.inputs.resolver.resolve(from.path, include, this.command));
    const isContentUnknown = !found || (found.kind === "project" && this.inputs.sourceFile(found.path).pointer);
    const resolution: Resolution = isContentUnknown ? { kind: "external", supplies: "anything" } : found;
    const inclusion: Inclusion = {
      from,
      directive,
      include: include ?? { name: "" },
      resolution,
      certainty,
      sequence: this.sequence,
    };
    this.inclusions.push(inclusion);
    if (resolution.kind === "standard") return void this.macros.standardHeaders.add(resolution.header);
    if (resolution.kind === "external") {
      if (resolution.supplies !== "exports") this.macros.externalInclusions.push(inclusion);
      // A generated `export.h` defines only macros such as `MYLIB_EXPORT`, so it leaves the other macros certain.
      if (this.macros.external !== "any" && resolution.supplies !== "exports")
        this.macros.external = resolution.supplies === "system" ? "system" : "any";
      return;
    }

    const { path, fault, ambiguousWith } = resolution;
    // A broken or ambiguous include is followed to the file that was probably meant, so that it causes no further
    // errors. That file is only MAYBE compiled, so it proves nothing.
    const fileCertainty = fault || ambiguousWith ? and(certainty, MAYBE) : certainty;
    // An `#import` skips a file that was read before. The first one stores NO, so a later `#include` rereads it.
    if (include?.variant === "import") this.pragmaOnce.set(path, this.instancesByPath.has(path) ? YES : NO);
    if (this.isAlreadyRead(path, this.pragmaOnce.get(path) ?? NO, fileCertainty)) return;

    const { guard } = this.inputs.sourceFile(path);
    let guardDefined: Truth | undefined;
    if (guard.kind === "macro" && guard.fault === undefined) {
      guardDefined = this.macros.isDefined(guard.macro, true);
      // If only this file defines its guard macro, the doubt is just whether the file was read before.
      if (
        guardDefined === MAYBE &&
        this.macros.events.get(guard.macro)?.every(({ instance }) => instance.path === path)
      )
        guardDefined = this.isAlreadyRead(path, MAYBE, fileCertainty) ? YES : NO;
      if (guardDefined === YES && guard.coversWholeFile) return;
    }
    if (this.includeStack.filter((instance) => instance.path === path).length >= MAX_REENTRY)
      this.includeLoop ??= inclusion;
    else if (this.includeStack.length >= MAX_INCLUDE_DEPTH)
      this.exceeded = `its includes are nested deeper than the limit of ${MAX_INCLUDE_DEPTH}`;
    else if (this.instances.length >= MAX_INSTANCES)
      this.exceeded = `it includes more files than the limit of ${MAX_INSTANCES}`;
    else {
      const { start, end } = this.readFile(path, fileCertainty, inclusion, guardDefined);
      if (fault || ambiguousWith) this.macros.leaveUndecided(start, end);
    }
  }

  /**
   * Whether to skip a file that is protected against a second inclusion. A file that only may have been read is read
   * again where it is surely included, because its declarations are certain from that point on.
   */
  private isAlreadyRead(path: string, wasRead: Truth, fileCertainty: Truth): boolean {
    return (
      wasRead === YES ||
      (wasRead === MAYBE && (fileCertainty === MAYBE || this.includeStack.some((instance) => instance.path === path)))
    );
  }

  /** Expands the operand of `#include MACRO`. Returns undefined if the result is not a header name. */
  private expandComputedInclude(text: string): Include | undefined {
    const tokens = new Expander(lex(text), (name) => {
      const definition = this.macros.textOf(name);
      return definition === undefined ? undefined : { text: definition, isUncertain: false };
    }).all();
    const [, quoted, angled] = /^(?:"([^"]+)"|<(.+)>)$/.exec(tokens.map((token) => token.text).join("")) ?? [];
    const name = quoted ?? angled;
    return name === undefined ? undefined : { name, angled: angled !== undefined };
  }

  private scopeIn(instance: FileInstance): ConditionScope {
    return {
      isDefined: (name) => this.macros.isDefined(name, false, instance),
      textOf: (name) => this.macros.textOf(name, instance),
      hasInclude: (name, angled) => {
        const found = this.inputs.resolver.resolve(instance.path, { name, angled }, this.command);
        return found.kind === "project" && !found.fault && this.command.flags.includeDirsComplete ? YES : MAYBE;
      },
    };
  }
}
