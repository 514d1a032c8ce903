// Plays a unit's directives in order, as the preprocessor would, with three-valued conditions.
// It reads no code: `translation.ts` parses the few files that a question is about.
import { append } from "../base/collections.js";
import { MAX_INCLUDE_DEPTH } from "../base/limits.js";
import { and, MAYBE, NO, not, or, type Truth, YES } from "../base/truth.js";
import type { CompileCommand } from "../buildsystem/index.js";
import { type Directive, Expander, type IncludeGuard, isPragmaOnce, lex, type Scan } from "../syntax/index.js";
import { type ConditionScope, evaluate } from "./conditions.js";
import type { FileInstance, Inclusion } from "./file-instance.js";
import { MacroTable, type MacroTableInputs } from "./macro-table.js";
import type { Include, IncludeResolver, Resolution } from "./resolution.js";

/** What the preprocessor needs to know each time that it opens a file. */
export interface SourceFile {
  readonly scan: Scan;
  readonly guard: IncludeGuard;
  /** Objective-C or a module, or a file that we could not read. */
  readonly unsupportedLanguage: boolean;
  /** Git LFS holds its content. */
  readonly pointer: boolean;
}

export interface PreprocessorInputs extends MacroTableInputs {
  readonly resolver: IncludeResolver;
  sourceFile(path: string): SourceFile;
}

const MAX_INSTANCES = 30_000;
/** How often a file may be open at once. Only a file that includes itself without end needs more. */
const MAX_REENTRY = 2;

export class PreprocessorTrace {
  /** In the order in which they end, so each comes after all that it includes. */
  readonly instances: FileInstance[] = [];
  readonly instancesByPath = new Map<string, FileInstance[]>();
  readonly inclusions: Inclusion[] = [];
  readonly macros: MacroTable;
  readonly root: FileInstance;
  /** An `#error` that is surely reached. The real build must differ from ours, so the unit proves nothing. */
  reachedError?: { readonly instance: FileInstance; readonly directive: number };
  /** The include at which a loop was cut. */
  includeLoop?: Inclusion;
  /** The limit that cut the replay short. */
  exceeded?: string;
  /** It reaches Objective-C or a module, or a file that we could not read. */
  unsupportedLanguage = false;

  private sequence = 0;
  private readonly open: FileInstance[] = [];
  private readonly once = new Map<string, Truth>();

  constructor(
    private readonly inputs: PreprocessorInputs,
    readonly command: CompileCommand,
  ) {
    this.macros = new MacroTable(inputs, command);
    this.root = this.readFile(command.path, YES, undefined);
    this.macros.events.settle();
  }

  /** How many segments it has played. */
  get length(): number {
    return this.sequence;
  }

  private readFile(path: string, certainty: Truth, via: Inclusion | undefined, guardDefined?: Truth): FileInstance {
    const { scan, guard, unsupportedLanguage } = this.inputs.sourceFile(path);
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
    this.unsupportedLanguage ||= unsupportedLanguage;
    append(this.instancesByPath, path, instance);
    this.macros.events.enter(instance);
    this.open.push(instance);
    if (!via) for (const name of this.command.flags.forcedIncludes) this.force(instance, name);

    const scope = this.scopeIn(instance);
    const groups: { readonly outer: Truth; taken: Truth }[] = [];
    let state = certainty;
    for (let at = 0; !scan.unreadable;) {
      instance.compiled[at] = state;
      instance.sequences[at] = ++this.sequence;
      const directive = directives[at];
      if (!directive) break;
      if (directive.next === undefined) {
        if (directive.kind === "endif") state = groups.pop()!.outer;
        else if (directive.kind !== "define") this.act(instance, at, directive, state);
        at++;
        continue;
      }
      if (directive.kind === "if") groups.push({ outer: state, taken: NO });
      const group = groups.at(-1)!;
      const isGuard = guard.kind === "macro" && guard.open === at;
      // Read on its own, a header with `#ifdef` for `#ifndef` shows what it was meant to declare.
      if (isGuard && !via && guard.fault === "inverted") guardDefined = YES;
      const holds =
        group.taken === YES
          ? NO
          : directive.kind === "else"
            ? YES
            : isGuard
              ? this.evaluateGuard(directive, guard.macro, scope, guardDefined)
              : evaluate(directive.text, scope);
      state = and(group.outer, and(holds, not(group.taken)));
      group.taken = or(group.taken, holds);
      at = state === NO ? directive.next : at + 1;
    }
    this.open.pop();
    instance.end = ++this.sequence;
    this.instances.push(instance);
    return instance;
  }

  private evaluateGuard({ text }: Directive, macro: string, scope: ConditionScope, known: Truth | undefined): Truth {
    const defined = known ?? this.macros.isDefined(macro, true);
    return evaluate(text, { ...scope, isDefined: (name) => (name === macro ? defined : scope.isDefined(name)) });
  }

  private act(instance: FileInstance, at: number, directive: Directive, certainty: Truth): void {
    const { kind, name, text } = directive;
    if (kind === "include") this.include(instance, at, name ? directive : this.computed(text), certainty);
    else if (kind === "error" && certainty === YES) this.reachedError ??= { instance, directive: at };
    else if (isPragmaOnce(directive)) this.once.set(instance.path, or(certainty, this.once.get(instance.path) ?? NO));
    else if (kind === "pragma") this.popMacro(instance, at, text, certainty);
  }

  private popMacro(instance: FileInstance, directive: number, text: string, certainty: Truth): void {
    const name = /^pop_macro\s*\(\s*"(\w+)"/.exec(text)?.[1];
    if (!name) return;
    const isPush = (each: Directive, at: number): boolean =>
      at < directive &&
      instance.compiled[at]! > 0 &&
      each.text.startsWith("push_macro") &&
      each.text.includes(`"${name}"`);
    const push = instance.scan.directives.findLastIndex(isPush);
    // Where another file pushed it, it may have any meaning that it ever had.
    const [saved] =
      push < 0 ? (this.macros.events.get(name) ?? []) : this.macros.inForce(name, instance.sequences[push]!);
    const event = { name, sequence: this.sequence, instance, directive };
    const wasGiven = !saved && this.macros.mayBeGiven(name);
    this.macros.events.add({ ...event, certainty });
    if (saved?.text !== undefined || wasGiven)
      this.macros.events.add({
        ...event,
        text: saved?.text ?? " 1",
        certainty: saved && push >= 0 ? and(certainty, saved.certainty) : MAYBE,
      });
  }

  private force(root: FileInstance, name: string): void {
    const path = this.inputs.files.locate(name);
    this.include(root, -1, { name }, YES, path ? { kind: "project", path } : undefined);
  }

  private include(
    from: FileInstance,
    directive: number,
    include: Include | undefined,
    certainty: Truth,
    known?: Resolution,
  ): void {
    const found = known ?? (include && this.inputs.resolver.resolve(from.path, include, this.command));
    const isHidden = !found || (found.kind === "project" && this.inputs.sourceFile(found.path).pointer);
    const resolution: Resolution = isHidden ? { kind: "external", supplies: "anything" } : found;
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
      if (this.macros.external !== "any" && resolution.supplies !== "exports")
        this.macros.external = resolution.supplies === "system" ? "system" : "any";
      return;
    }

    const { path, fault, ambiguousWith } = resolution;
    // A broken include is played as if it were right, so that nothing cascades from it, and proves nothing.
    const entry = fault || ambiguousWith ? and(certainty, MAYBE) : certainty;
    if (include?.variant === "import") this.once.set(path, this.instancesByPath.has(path) ? YES : NO);
    if (this.isDone(path, this.once.get(path) ?? NO, entry)) return;

    const { guard } = this.inputs.sourceFile(path);
    let guardDefined: Truth | undefined;
    if (guard.kind === "macro" && guard.fault === undefined) {
      guardDefined = this.macros.isDefined(guard.macro, true);
      if (
        guardDefined === MAYBE &&
        this.macros.events.get(guard.macro)?.every(({ instance }) => instance.path === path)
      )
        guardDefined = this.isDone(path, MAYBE, entry) ? YES : NO;
      if (guardDefined === YES && guard.whole) return;
    }
    if (this.open.filter((instance) => instance.path === path).length >= MAX_REENTRY) this.includeLoop ??= inclusion;
    else if (this.open.length >= MAX_INCLUDE_DEPTH)
      this.exceeded = `its includes are nested deeper than the limit of ${MAX_INCLUDE_DEPTH}`;
    else if (this.instances.length >= MAX_INSTANCES)
      this.exceeded = `it includes more files than the limit of ${MAX_INSTANCES}`;
    else this.readFile(path, entry, inclusion, guardDefined);
  }

  /** A file that may have been read is read again where it surely is included: either way it is known from there on. */
  private isDone(path: string, wasRead: Truth, entry: Truth): boolean {
    return (
      wasRead === YES ||
      (wasRead === MAYBE && (entry === MAYBE || this.open.some((instance) => instance.path === path)))
    );
  }

  private computed(text: string): Include | undefined {
    const tokens = new Expander(lex(text), (name) => {
      const meaning = this.macros.textOf(name);
      return meaning === undefined ? undefined : { text: meaning, doubtful: false };
    }).all();
    const [, quoted, angled] = /^(?:"([^"]+)"|<(.+)>)$/.exec(tokens.map((token) => token.text).join("")) ?? [];
    const name = quoted ?? angled;
    return name === undefined ? undefined : { name, angled: angled !== undefined };
  }

  private scopeIn(instance: FileInstance): ConditionScope {
    return {
      isDefined: (name) => this.macros.isDefined(name),
      textOf: (name) => this.macros.textOf(name),
      hasInclude: (name, angled) => {
        const found = this.inputs.resolver.resolve(instance.path, { name, angled }, this.command);
        return found.kind === "project" && !found.fault && this.command.flags.includeDirsComplete ? YES : MAYBE;
      },
    };
  }
}
