// Preprocesses a translation unit on both sides and compares the traces. It finds the unchanged lines that the head
// compiles for the first time, reads twice, expands differently, or reads before a header that used to come first.
import { BoundedSearch } from "../base/bounded-search.js";
import { append, overlapTest, remember, sortedBy } from "../base/collections.js";
import { YES } from "../base/truth.js";
import type { CompileCommand } from "../buildsystem/index.js";
import { chainTo, type FileInstance, lineOf } from "../preprocess/index.js";
import { declarationsIn, exportedNames, type TranslationUnit } from "../sema/index.js";
import { hasCode, includedPath } from "../syntax/index.js";
import type { Change } from "./change.js";
import type { DistinctUnit } from "./distinct-units.js";
import type { LostNameCandidates } from "./lost-name-candidates.js";
import type { Suspect } from "./suspect.js";

/** How many differences become suspects. */
const MAX_DIFFERENCES = 300;
/** In how many translation units one and the same difference is checked. */
const SAMPLED_UNITS_PER_DIFFERENCE = 2;

export class UnitComparison {
  /** The total size of the translation units that have been compared, in segments. */
  segmentsRead = 0;
  /** The files that each compared translation unit reads. */
  private readonly compared = new Map<CompileCommand, ReadonlyMap<string, unknown>>();
  private readonly differences = new Map<string, Suspect[]>();

  constructor(
    private readonly change: Change,
    private readonly lostNames: LostNameCandidates,
  ) {}

  get unitCount(): number {
    return this.compared.size;
  }

  hasCompared({ command, paths }: DistinctUnit): boolean {
    return (
      this.compared.has(command) ||
      (paths !== undefined && [...this.compared.values()].some((read) => paths.every((path) => read.has(path))))
    );
  }

  /** The suspects of all the differences that were found. */
  suspects(): Suspect[] {
    const { ownership, skipped } = this.change.head;
    // A header that is merely read in one more translation unit is the least likely to fail.
    const ranked = sortedBy(
      this.differences,
      ([key, [first]]) =>
        Number(key.startsWith("new ") && first!.outlineOnly === true) + 2 * Number(!ownership.isReviewed(first!.path)),
    ).map(([, suspects]) => suspects);
    const path = ranked[MAX_DIFFERENCES]?.[0]!.commands[0]!.path ?? "";
    const candidates = "files that it or another source now reads differently";
    return [...new BoundedSearch(ranked, { limit: MAX_DIFFERENCES, candidates, path, skipped })].flat();
  }

  compare(command: CompileCommand): void {
    if (this.compared.has(command)) return;
    const { base, head } = this.change;
    const now = head.units.get(command);
    this.compared.set(command, now.trace.instancesByPath);
    this.segmentsRead += now.trace.length;
    const oldCommand = this.change.baseCommandOf(command);
    // If the base was less certain to build this source, there is nothing to compare with, and all of it counts as new.
    const old = oldCommand && oldCommand.built >= command.built ? base.units.get(oldCommand) : undefined;
    // The number of suspects is limited, so start with the files that are fewest includes away from the source.
    const instances = now.trace.instances
      .map((instance) => ({ instance, depth: chainTo(instance).length }))
      .sort((a, b) => a.depth - b.depth);
    for (const { instance } of instances)
      if (now.instancesOf(instance.path)[0] === instance) this.compareFile(now, instance, old);
    if (!old) return;
    this.compareMacros(now, old);
    this.compareOrder(now, old);
  }

  private add(kind: string, suspect: Omit<Suspect, "reason">): void {
    const suspects = remember(this.differences, `${kind} ${suspect.path}`, () => []);
    if (suspects.length < SAMPLED_UNITS_PER_DIFFERENCE)
      suspects.push({ ...suspect, reason: kind.startsWith("order") ? "reordered" : "recompiled" });
  }

  private oldInstances(old: TranslationUnit | undefined, path: string): readonly FileInstance[] {
    return old?.instancesOf(this.change.basePathOf(path) ?? "") ?? [];
  }

  /** Compares one file: how often it is read, which of its branches are compiled, and whether its includes resolve. */
  private compareFile(now: TranslationUnit, instance: FileInstance, old: TranslationUnit | undefined): void {
    const { path, scan } = instance;
    const commands = [now.command];
    const before = this.oldInstances(old, path);
    const edited = this.change.fileInHead(path);
    const codeInstances = (instances: readonly FileInstance[]): number =>
      instances.filter((each) => each.compiled.some((state, segment) => state && hasCode(each.scan, segment))).length;
    if (codeInstances(now.instancesOf(path)) > Math.max(codeInstances(before), 1))
      return this.add("twice", { path, commands, outlineOnly: true });
    // The file is new to this translation unit.
    if (before.length === 0) {
      // A source that the change adds is already a suspect as a whole.
      const isAddedSource = !instance.via && edited !== undefined && edited.basePath === undefined;
      if (!isAddedSource) this.add("new", { path, commands, outlineOnly: instance.via !== undefined });
      return;
    }

    const [oldInstance] = before as [FileInstance];
    const stateBefore = (line: number): number => {
      const at = edited ? edited.toBase(line) : line;
      const segment = oldInstance.scan.directives.findIndex(({ endLine }) => endLine >= at);
      return oldInstance.compiled[segment < 0 ? oldInstance.scan.directives.length : segment]!;
    };
    const activated: [number, number][] = [];
    const deactivated: [number, number][] = [];
    for (let segment = 0; segment < instance.compiled.length; segment++) {
      const first = (scan.directives[segment - 1]?.endLine ?? 0) + 1;
      const last = scan.directives[segment]?.endLine ?? scan.lines;
      // In an edited file, find the base's segment by this one's last line, or by its first if the last line is new.
      const compiledInBase = edited
        ? stateBefore(edited.added.has(last) ? first : last)
        : oldInstance.compiled[segment]!;
      // When a file that was perhaps included is now certainly included, its segments become more certain too. That
      // does not make them new code.
      const baseline = compiledInBase && oldInstance.certainty < instance.certainty ? YES : compiledInBase;
      if (instance.compiled[segment]! > baseline) activated.push([first, last]);
      if (!instance.compiled[segment] && compiledInBase)
        deactivated.push(edited ? [edited.toBase(first), edited.toBase(last)] : [first, last]);
    }
    const within = (ranges: readonly [number, number][]) => (first: number, last: number) =>
      ranges.some(([from, to]) => from <= last && first <= to);
    if (activated.length > 0) this.add(`activated ${activated.join()}`, { path, commands, lines: within(activated) });
    if (deactivated.length > 0) {
      const declared = declarationsIn(old!, oldInstance, { lines: within(deactivated), outlineOnly: true }).filter(
        ({ kind, member }) => kind !== "namespace" && !member,
      );
      const macros = oldInstance.scan.directives.filter(
        ({ kind, line }) => kind === "define" && within(deactivated)(line, line),
      );
      this.addLostNames(now, new Set([...declared, ...macros].map(({ name }) => name)), () => true);
    }

    const resolvedInBase = new Set(
      old!.trace.inclusions
        .filter(({ from, resolution }) => from === oldInstance && resolution.kind === "project" && !resolution.fault)
        .map(({ include }) => include.name),
    );
    const broken = now.trace.inclusions.filter(
      ({ from, resolution, include }) =>
        from === instance && resolvedInBase.has(include.name) && (resolution.kind !== "project" || resolution.fault),
    );
    if (broken.length > 0)
      this.add(`unresolved ${broken.map(lineOf).join()}`, {
        path,
        commands,
        lines: overlapTest(broken.map(lineOf)),
        outlineOnly: true,
      });
  }

  /** Makes suspects of the lines that use a macro whose definitions differ between the two sides. */
  private compareMacros(now: TranslationUnit, old: TranslationUnit): void {
    const definitionsOf = ({ trace }: TranslationUnit, name: string): string =>
      trace.macros.events
        .get(name)
        ?.map(({ text }) => text?.trim())
        .join("\0") ?? "\0";
    const candidates = now.trace.instances
      .filter(
        (instance) =>
          this.change.fileInHead(instance.path) ??
          this.oldInstances(old, instance.path)[0]?.compiled.some((state, i) => state !== instance.compiled[i]),
      )
      .flatMap((instance) =>
        instance.scan.directives
          .filter(({ kind }, at) => (kind === "define" || kind === "undef") && instance.compiled[at])
          .map(({ name }) => name),
      );
    const changedMacros = new Map<string, string[]>();
    for (const name of new Set(candidates)) {
      if (definitionsOf(now, name) === definitionsOf(old, name)) continue;
      // Leave out the changed file that introduces a new macro, because its edited lines are suspects already.
      const users = [...new Set(now.instancesMentioning(name).map(({ path }) => path))].filter(
        (path) =>
          !this.change.head.files.defining(name).has(path) ||
          !this.change.fileInHead(path) ||
          old.trace.macros.events.has(name),
      );
      const events = now.trace.macros.events.get(name)!;
      // Every event is a `#define` whose body starts like a number, a character or a string. An `#undef` has no text.
      const isLiteral = events.every(({ text }) => text !== undefined && /^\s*\(?\s*[-\d"']/.test(text));
      // A new value for a literal changes nothing that the rules check. The exception is a macro that the source itself
      // defines, because a header's inline code that reads it may then differ between translation units.
      const isHarmless = isLiteral && !events.some(({ instance }) => !instance.via);
      for (const path of isHarmless ? [] : users) append(changedMacros, path, name);
    }
    for (const [path, names] of changedMacros) {
      const lines = this.change.head.files.linesMentioning(path, names);
      this.add(`macro ${names.join()}`, {
        path,
        commands: [now.command],
        lines: overlapTest(lines.flatMap((line) => [line, line + 1])),
      });
    }
  }

  /**
   * Finds the files that may depend on a header which used to be included before them, and now comes later or never.
   */
  private compareOrder(now: TranslationUnit, old: TranslationUnit): void {
    const firstCode = (instance: FileInstance): number =>
      instance.sequences.find((sequence, segment) => sequence > 0 && hasCode(instance.scan, segment)) ?? Infinity;
    const positions = now.trace.instances.flatMap((instance) => {
      const [oldInstance] = now.instancesOf(instance.path)[0] === instance ? this.oldInstances(old, instance.path) : [];
      return oldInstance && firstCode(instance) < Infinity
        ? [{ path: instance.path, inBase: firstCode(oldInstance), inHead: firstCode(instance) }]
        : [];
    });
    /** Given a header's sequence number on each side, the files whose code used to follow it and now precedes it. */
    const overtaken = (headerInBase: number, headerInHead: number): Set<string> =>
      new Set(
        positions
          .filter(({ inBase, inHead }) => inBase > headerInBase && inHead < headerInHead)
          .map(({ path }) => path),
      );

    for (const oldInstance of old.trace.instances) {
      const path = this.change.headPathOf(oldInstance.path);
      if (old.instancesOf(oldInstance.path)[0] !== oldInstance || !oldInstance.via) continue;
      const users = overtaken(
        oldInstance.end,
        path === undefined ? Infinity : (now.instancesOf(path)[0]?.end ?? Infinity),
      );
      users.delete(path ?? "");
      if (users.size > 0) this.addLostNames(now, exportedNames(old, oldInstance), (user) => users.has(user));
    }
    const firstSequences = ({ trace }: TranslationUnit): Map<string, number> => {
      const sequences = new Map<string, number>();
      for (const { resolution, sequence } of trace.inclusions)
        if (resolution.kind === "standard") remember(sequences, resolution.header, () => sequence);
      return sequences;
    };
    const headSequences = firstSequences(now);
    for (const [header, sequence] of firstSequences(old)) {
      // A standard header has too many names to search for, so the files that it used to precede are checked again.
      const users = [...overtaken(sequence, headSequences.get(header) ?? Infinity)].filter(
        (path) => headSequences.has(header) || now.instancesOf(path)[0]!.via,
      );
      for (const path of users)
        if (!this.change.head.files.includesOf(path).some(({ spelling }) => includedPath(spelling) === header))
          this.add("order", { path, commands: [now.command], outlineOnly: true });
    }
  }

  private addLostNames(now: TranslationUnit, names: ReadonlySet<string>, accept: (path: string) => boolean): void {
    for (const name of names) {
      for (const { path } of now.instancesMentioning(name))
        if (accept(path)) this.lostNames.add(path, [name], () => [now.command]);
    }
  }
}
