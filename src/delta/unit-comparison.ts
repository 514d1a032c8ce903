// Plays a unit on both sides and compares: which old lines it now compiles, reads twice, expands otherwise,
// or reads before a header that used to come first.
import { overlapping, remember } from "../base/collections.js";
import { YES } from "../base/truth.js";
import type { CompileCommand } from "../buildsystem/index.js";
import { chainTo, type FileInstance, lineOf } from "../preprocess/index.js";
import { declarationsIn, exportedNames, type TranslationUnit } from "../sema/index.js";
import { hasCode } from "../syntax/index.js";
import type { Change } from "./change.js";
import type { LostNameCandidates } from "./lost-name-candidates.js";
import type { Suspect } from "./suspect.js";

const MAX_FILES = 48;
const UNITS_PER_FILE = 2;
const FILES_PER_MACRO = 6;

export class UnitComparison {
  readonly suspects: Suspect[] = [];
  private readonly counts = new Map<string, number>();

  constructor(
    private readonly change: Change,
    private readonly lostNames: LostNameCandidates,
  ) {}

  compare(command: CompileCommand): void {
    const { base, head } = this.change;
    const now = head.units.get(command);
    const oldCommand = this.change.baseCommandOf(command);
    const old = oldCommand && oldCommand.built >= command.built ? base.units.get(oldCommand) : undefined;
    // The headers nearest to the change come first.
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
    const key = `${kind} ${suspect.path}`;
    const count = this.counts.get(key) ?? 0;
    if (count >= UNITS_PER_FILE || (count === 0 && this.counts.size >= MAX_FILES)) return;
    this.counts.set(key, count + 1);
    this.suspects.push({ ...suspect, reason: kind === "order" ? "reordered" : "reached" });
  }

  private oldInstances(old: TranslationUnit | undefined, path: string): readonly FileInstance[] {
    return old?.instancesOf(this.change.basePathOf(path) ?? "") ?? [];
  }

  private compareFile(now: TranslationUnit, instance: FileInstance, old: TranslationUnit | undefined): void {
    const { path, scan } = instance;
    const commands = [now.command];
    const before = this.oldInstances(old, path);
    const edited = this.change.ofHead(path);
    const codeInstances = (instances: readonly FileInstance[]): number =>
      instances.filter((each) => each.compiled.some((state, segment) => state && hasCode(each.scan, segment))).length;
    if (codeInstances(now.instancesOf(path)) > Math.max(codeInstances(before), 1))
      return this.add("twice", { path, commands, outlineOnly: true });
    if (before.length === 0)
      return instance.via || edited?.basePath !== undefined || !edited
        ? this.add("new", { path, commands, outlineOnly: instance.via !== undefined })
        : undefined;

    const [was] = before as [FileInstance];
    const stateBefore = (line: number): number => {
      const at = edited ? edited.toBase(line) : line;
      const segment = was.scan.directives.findIndex(({ endLine }) => endLine >= at);
      return was.compiled[segment < 0 ? was.scan.directives.length : segment]!;
    };
    const activated: [number, number][] = [];
    const deactivated: [number, number][] = [];
    for (let segment = 0; segment < instance.compiled.length; segment++) {
      const first = (scan.directives[segment - 1]?.endLine ?? 0) + 1;
      const last = scan.directives[segment]?.endLine ?? scan.lines;
      const earlier = edited ? stateBefore(edited.added.has(last) ? first : last) : was.compiled[segment]!;
      // A file that may have been read before, and surely is now, compiles nothing new.
      const floor = earlier && was.certainty < instance.certainty ? YES : earlier;
      if (instance.compiled[segment]! > floor) activated.push([first, last]);
      if (!instance.compiled[segment] && earlier)
        deactivated.push(edited ? [edited.toBase(first), edited.toBase(last)] : [first, last]);
    }
    const within = (ranges: readonly [number, number][]) => (first: number, last: number) =>
      ranges.some(([from, to]) => from <= last && first <= to);
    if (activated.length > 0) this.add("activated", { path, commands, lines: within(activated) });
    if (deactivated.length > 0) {
      const declared = declarationsIn(old!, was, { lines: within(deactivated), outlineOnly: true }).filter(
        ({ kind, member }) => kind !== "namespace" && !member,
      );
      const macros = was.scan.directives.filter(
        ({ kind, line }) => kind === "define" && within(deactivated)(line, line),
      );
      this.addLostNames(now, new Set([...declared, ...macros].map(({ name }) => name)), () => true);
    }

    const worked = new Set(
      old!.trace.inclusions
        .filter(({ from, resolution }) => from === was && resolution.kind === "project" && !resolution.fault)
        .map(({ include }) => include.name),
    );
    const broken = now.trace.inclusions.filter(
      ({ from, resolution, include }) =>
        from === instance && worked.has(include.name) && (resolution.kind !== "project" || resolution.fault),
    );
    if (broken.length > 0)
      this.add("unresolved", { path, commands, lines: overlapping(broken.map(lineOf)), outlineOnly: true });
  }

  private compareMacros(now: TranslationUnit, old: TranslationUnit): void {
    const meaningOf = ({ trace }: TranslationUnit, name: string): string =>
      trace.macros.events
        .get(name)
        ?.map(({ text }) => text?.trim())
        .join("\0") ?? "\0";
    const candidates = now.trace.instances
      .filter(
        (instance) =>
          this.change.ofHead(instance.path) ??
          this.oldInstances(old, instance.path)[0]?.compiled.some((state, i) => state !== instance.compiled[i]),
      )
      .flatMap((instance) =>
        instance.scan.directives
          .filter(({ kind }, at) => (kind === "define" || kind === "undef") && instance.compiled[at])
          .map(({ name }) => name),
      );
    for (const name of new Set(candidates)) {
      if (meaningOf(now, name) === meaningOf(old, name)) continue;
      const users = [...new Set(now.instancesMentioning(name).map(({ path }) => path))].filter(
        (path) =>
          !this.change.head.files.defining(name).has(path) ||
          !this.change.ofHead(path) ||
          old.trace.macros.events.has(name),
      );
      const isValue = now.trace.macros.events.get(name)!.every(({ text }) => /^\s*\(?\s*[-\d"']/.test(text ?? "x"));
      // A new number in a source's place changes nothing that we look at, unless a header's inline code reads it.
      for (const path of isValue && !now.trace.macros.events.get(name)!.some(({ instance }) => !instance.via)
        ? []
        : users.slice(0, FILES_PER_MACRO)) {
        const lines = this.change.head.files.linesMentioning(path, [name]);
        this.add(`macro ${name}`, {
          path,
          commands: [now.command],
          lines: overlapping([...lines.slice(0, 8), ...lines.slice(0, 8).map((line) => line + 1)]),
        });
      }
    }
  }

  /** A file that leans on a header which used to come before it. */
  private compareOrder(now: TranslationUnit, old: TranslationUnit): void {
    const firstCode = (instance: FileInstance): number =>
      instance.sequences.find((sequence, segment) => sequence > 0 && hasCode(instance.scan, segment)) ?? Infinity;
    const pairs = now.trace.instances.flatMap((instance) => {
      const [was] = now.instancesOf(instance.path)[0] === instance ? this.oldInstances(old, instance.path) : [];
      return was && firstCode(instance) < Infinity
        ? [{ path: instance.path, before: firstCode(was), after: firstCode(instance) }]
        : [];
    });
    const overtaken = (before: number, after: number): Set<string> =>
      new Set(pairs.filter((pair) => pair.before > before && pair.after < after).map(({ path }) => path));

    for (const was of old.trace.instances) {
      const path = this.change.headPathOf(was.path);
      if (old.instancesOf(was.path)[0] !== was || !was.via) continue;
      const users = overtaken(was.end, path === undefined ? Infinity : (now.instancesOf(path)[0]?.end ?? Infinity));
      users.delete(path ?? "");
      if (users.size > 0) this.addLostNames(now, exportedNames(old, was, false), (user) => users.has(user));
    }
    const firstSequences = ({ trace }: TranslationUnit): Map<string, number> => {
      const sequences = new Map<string, number>();
      for (const { resolution, sequence } of trace.inclusions)
        if (resolution.kind === "standard") remember(sequences, resolution.header, () => sequence);
      return sequences;
    };
    const after = firstSequences(now);
    for (const [header, sequence] of firstSequences(old)) {
      // Its names are too many to look for, so the headers that it used to come before are read again.
      const users = [...overtaken(sequence, after.get(header) ?? Infinity)].filter(
        (path) => after.has(header) || now.instancesOf(path)[0]!.via,
      );
      for (const path of users)
        if (!this.change.head.files.includesOf(path).some(({ spelling }) => spelling.slice(1) === header))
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
