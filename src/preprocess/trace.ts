// Plays a unit's directives in order, as the preprocessor would, with three-valued conditions.
// It reads no code: `translation.ts` parses the few files that a question is about.
import { append } from "../base/collections.js";
import { MAX_INCLUDE_DEPTH } from "../base/limits.js";
import { and, MAYBE, NO, not, or, type Truth, YES } from "../base/truth.js";
import type { Unit } from "../buildsystem/compile-command.js";
import type { Directive, Scan } from "../syntax/directives.js";
import { Expander } from "../syntax/expander.js";
import { type Guard, isPragmaOnce } from "../syntax/include-guard.js";
import { lex } from "../syntax/lexer.js";
import { type ConditionScope, evaluate } from "./conditions.js";
import type { Inclusion, Visit } from "./file-instance.js";
import { MacroTable, type MacroTableInputs } from "./macro-table.js";
import type { Include, Resolution, Resolver } from "./resolution.js";

/** What the preprocessor needs to know each time that it opens a file. */
export interface SourceFile {
  readonly scan: Scan;
  readonly guard: Guard;
  /** Objective-C or a module, or a file that we could not read. */
  readonly foreign: boolean;
  /** Git LFS holds its content. */
  readonly pointer: boolean;
}

export interface PreprocessorInputs extends MacroTableInputs {
  readonly resolver: Resolver;
  sourceFile(path: string): SourceFile;
}

const MAX_VISITS = 30_000;
/** How often a file may be open at once. Only a file that includes itself without end needs more. */
const MAX_REENTRY = 2;

export class Replay {
  /** In the order in which they end, so each comes after all that it includes. */
  readonly visits: Visit[] = [];
  readonly visitsByPath = new Map<string, Visit[]>();
  readonly inclusions: Inclusion[] = [];
  readonly macros: MacroTable;
  readonly root: Visit;
  /** An `#error` that is surely reached. The real build must differ from ours, so the unit proves nothing. */
  refused?: { readonly visit: Visit; readonly directive: number };
  /** The include at which a loop was cut. */
  endless?: Inclusion;
  /** The limit that cut the replay short. */
  exceeded?: string;
  /** It reaches Objective-C or a module, or a file that we could not read. */
  foreign = false;

  private time = 0;
  private readonly open: Visit[] = [];
  private readonly once = new Map<string, Truth>();

  constructor(
    private readonly inputs: PreprocessorInputs,
    readonly unit: Unit,
  ) {
    this.macros = new MacroTable(inputs, unit);
    this.root = this.play(unit.path, YES, undefined);
    this.macros.events.settle();
  }

  /** How many segments it has played. */
  get length(): number {
    return this.time;
  }

  private play(path: string, truth: Truth, via: Inclusion | undefined, guardTruth?: Truth): Visit {
    const { scan, guard, foreign } = this.inputs.sourceFile(path);
    const directives = scan.unreadable ? [] : scan.directives;
    const size = scan.directives.length + 1;
    const visit: Visit = {
      path,
      scan,
      via,
      truth,
      states: new Uint8Array(size),
      times: new Int32Array(size),
      start: ++this.time,
      end: 0,
    };
    this.foreign ||= foreign;
    append(this.visitsByPath, path, visit);
    this.macros.events.enter(visit);
    this.open.push(visit);
    if (!via) for (const name of this.unit.flags.forcedIncludes) this.force(visit, name);

    const scope = this.scopeIn(visit);
    const groups: { readonly outer: Truth; taken: Truth }[] = [];
    let state = truth;
    for (let at = 0; !scan.unreadable;) {
      visit.states[at] = state;
      visit.times[at] = ++this.time;
      const directive = directives[at];
      if (!directive) break;
      if (directive.next === undefined) {
        if (directive.kind === "endif") state = groups.pop()!.outer;
        else if (directive.kind !== "define") this.act(visit, at, directive, state);
        at++;
        continue;
      }
      if (directive.kind === "if") groups.push({ outer: state, taken: NO });
      const group = groups.at(-1)!;
      const isGuard = guard.kind === "macro" && guard.open === at;
      // Read on its own, a header with `#ifdef` for `#ifndef` shows what it was meant to declare.
      if (isGuard && !via && guard.fault === "inverted") guardTruth = YES;
      const holds =
        group.taken === YES
          ? NO
          : directive.kind === "else"
            ? YES
            : isGuard
              ? this.evaluateGuard(directive, guard.macro, scope, guardTruth)
              : evaluate(directive.text, scope);
      state = and(group.outer, and(holds, not(group.taken)));
      group.taken = or(group.taken, holds);
      at = state === NO ? directive.next : at + 1;
    }
    this.open.pop();
    visit.end = ++this.time;
    this.visits.push(visit);
    return visit;
  }

  private evaluateGuard({ text }: Directive, macro: string, scope: ConditionScope, known: Truth | undefined): Truth {
    const defined = known ?? this.macros.isDefined(macro, true);
    return evaluate(text, { ...scope, isDefined: (name) => (name === macro ? defined : scope.isDefined(name)) });
  }

  private act(visit: Visit, at: number, directive: Directive, truth: Truth): void {
    const { kind, name, text } = directive;
    if (kind === "include") this.include(visit, at, name ? directive : this.computed(text), truth);
    else if (kind === "error" && truth === YES) this.refused ??= { visit, directive: at };
    else if (isPragmaOnce(directive)) this.once.set(visit.path, or(truth, this.once.get(visit.path) ?? NO));
    else if (kind === "pragma") this.popMacro(visit, at, text, truth);
  }

  private popMacro(visit: Visit, directive: number, text: string, truth: Truth): void {
    const name = /^pop_macro\s*\(\s*"(\w+)"/.exec(text)?.[1];
    if (!name) return;
    const isPush = (each: Directive, at: number): boolean =>
      at < directive && visit.states[at]! > 0 && each.text.startsWith("push_macro") && each.text.includes(`"${name}"`);
    const push = visit.scan.directives.findLastIndex(isPush);
    // Where another file pushed it, it may have any meaning that it ever had.
    const [saved] = push < 0 ? (this.macros.events.get(name) ?? []) : this.macros.inForce(name, visit.times[push]!);
    const event = { name, time: this.time, visit, directive };
    const wasGiven = !saved && this.macros.mayBeGiven(name);
    this.macros.events.add({ ...event, truth });
    if (saved?.text !== undefined || wasGiven)
      this.macros.events.add({
        ...event,
        text: saved?.text ?? " 1",
        truth: saved && push >= 0 ? and(truth, saved.truth) : MAYBE,
      });
  }

  private force(root: Visit, name: string): void {
    const path = this.inputs.files.locate(name);
    this.include(root, -1, { name }, YES, path ? { kind: "project", path } : undefined);
  }

  private include(
    from: Visit,
    directive: number,
    include: Include | undefined,
    truth: Truth,
    known?: Resolution,
  ): void {
    const found = known ?? (include && this.inputs.resolver.resolve(from.path, include, this.unit));
    const isHidden = !found || (found.kind === "project" && this.inputs.sourceFile(found.path).pointer);
    const resolution: Resolution = isHidden ? { kind: "unseen", supplies: "anything" } : found;
    const inclusion: Inclusion = {
      from,
      directive,
      include: include ?? { name: "" },
      resolution,
      truth,
      time: this.time,
    };
    this.inclusions.push(inclusion);
    if (resolution.kind === "standard") return void this.macros.standardHeaders.add(resolution.header);
    if (resolution.kind === "unseen") {
      if (this.macros.unseen !== "any" && resolution.supplies !== "exports")
        this.macros.unseen = resolution.supplies === "system" ? "system" : "any";
      return;
    }

    const { path, fault, rivals } = resolution;
    // A broken include is played as if it were right, so that nothing cascades from it, and proves nothing.
    const entry = fault || rivals ? and(truth, MAYBE) : truth;
    if (include?.variant === "import") this.once.set(path, this.visitsByPath.has(path) ? YES : NO);
    if (this.isDone(path, this.once.get(path) ?? NO, entry)) return;

    const { guard } = this.inputs.sourceFile(path);
    let guardTruth: Truth | undefined;
    if (guard.kind === "macro" && guard.fault === undefined) {
      guardTruth = this.macros.isDefined(guard.macro, true);
      if (guardTruth === MAYBE && this.macros.events.get(guard.macro)?.every(({ visit }) => visit.path === path))
        guardTruth = this.isDone(path, MAYBE, entry) ? YES : NO;
      if (guardTruth === YES && guard.whole) return;
    }
    if (this.open.filter((visit) => visit.path === path).length >= MAX_REENTRY) this.endless ??= inclusion;
    else if (this.open.length >= MAX_INCLUDE_DEPTH)
      this.exceeded = `its includes are nested deeper than the limit of ${MAX_INCLUDE_DEPTH}`;
    else if (this.visits.length >= MAX_VISITS) this.exceeded = `it includes more files than the limit of ${MAX_VISITS}`;
    else this.play(path, entry, inclusion, guardTruth);
  }

  /** A file that may have been read is read again where it surely is included: either way it is known from there on. */
  private isDone(path: string, wasRead: Truth, entry: Truth): boolean {
    return (
      wasRead === YES || (wasRead === MAYBE && (entry === MAYBE || this.open.some((visit) => visit.path === path)))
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

  private scopeIn(visit: Visit): ConditionScope {
    return {
      isDefined: (name) => this.macros.isDefined(name),
      textOf: (name) => this.macros.textOf(name),
      hasInclude: (name, angled) => {
        const found = this.inputs.resolver.resolve(visit.path, { name, angled }, this.unit);
        return found.kind === "project" && !found.fault && this.unit.flags.includeDirsComplete ? YES : MAYBE;
      },
    };
  }
}
