// Plays a unit on both sides and compares: which old lines it now compiles, reads twice, expands otherwise,
// or reads before a header that used to come first.
import { overlapping, remember } from "../base/collections.js";
import { YES } from "../base/truth.js";
import type { Unit } from "../buildsystem/compile-command.js";
import { chainTo, lineOf, type Visit } from "../preprocess/file-instance.js";
import { exportedNames } from "../sema/exports.js";
import type { Translation } from "../sema/translation-unit.js";
import { declarationsIn } from "../sema/uses.js";
import { hasCode } from "../syntax/directives.js";
import type { Change } from "./change.js";
import type { Deprivations } from "./lost-name-candidates.js";
import type { Suspect } from "./suspect.js";

const MAX_FILES = 48;
const UNITS_PER_FILE = 2;
const FILES_PER_MACRO = 6;

export class UnitComparison {
  readonly suspects: Suspect[] = [];
  private readonly counts = new Map<string, number>();

  constructor(
    private readonly change: Change,
    private readonly deprivations: Deprivations,
  ) {}

  compare(unit: Unit): void {
    const { base, head } = this.change;
    const now = head.translations.get(unit);
    const oldUnit = this.change.baseUnitOf(unit);
    const old = oldUnit && oldUnit.built >= unit.built ? base.translations.get(oldUnit) : undefined;
    // The headers nearest to the change come first.
    const visits = now.replay.visits
      .map((visit) => ({ visit, depth: chainTo(visit).length }))
      .sort((a, b) => a.depth - b.depth);
    for (const { visit } of visits) if (now.visitsOf(visit.path)[0] === visit) this.compareFile(now, visit, old);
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

  private oldVisits(old: Translation | undefined, path: string): readonly Visit[] {
    return old?.visitsOf(this.change.basePathOf(path) ?? "") ?? [];
  }

  private compareFile(now: Translation, visit: Visit, old: Translation | undefined): void {
    const { path, scan } = visit;
    const units = [now.unit];
    const before = this.oldVisits(old, path);
    const edited = this.change.ofHead(path);
    const codeVisits = (visits: readonly Visit[]): number =>
      visits.filter((each) => each.states.some((state, segment) => state && hasCode(each.scan, segment))).length;
    if (codeVisits(now.visitsOf(path)) > Math.max(codeVisits(before), 1))
      return this.add("twice", { path, units, outlineOnly: true });
    if (before.length === 0)
      return visit.via || edited?.basePath !== undefined || !edited
        ? this.add("new", { path, units, outlineOnly: visit.via !== undefined })
        : undefined;

    const [was] = before as [Visit];
    const stateBefore = (line: number): number => {
      const at = edited ? edited.toBase(line) : line;
      const segment = was.scan.directives.findIndex(({ endLine }) => endLine >= at);
      return was.states[segment < 0 ? was.scan.directives.length : segment]!;
    };
    const risen: [number, number][] = [];
    const fallen: [number, number][] = [];
    for (let segment = 0; segment < visit.states.length; segment++) {
      const first = (scan.directives[segment - 1]?.endLine ?? 0) + 1;
      const last = scan.directives[segment]?.endLine ?? scan.lines;
      const earlier = edited ? stateBefore(edited.added.has(last) ? first : last) : was.states[segment]!;
      // A file that may have been read before, and surely is now, compiles nothing new.
      const floor = earlier && was.truth < visit.truth ? YES : earlier;
      if (visit.states[segment]! > floor) risen.push([first, last]);
      if (!visit.states[segment] && earlier)
        fallen.push(edited ? [edited.toBase(first), edited.toBase(last)] : [first, last]);
    }
    const within = (ranges: readonly [number, number][]) => (first: number, last: number) =>
      ranges.some(([from, to]) => from <= last && first <= to);
    if (risen.length > 0) this.add("risen", { path, units, lines: within(risen) });
    if (fallen.length > 0) {
      const declared = declarationsIn(old!, was, { lines: within(fallen), outlineOnly: true }).filter(
        ({ kind, member }) => kind !== "namespace" && !member,
      );
      const macros = was.scan.directives.filter(({ kind, line }) => kind === "define" && within(fallen)(line, line));
      this.deprive(now, new Set([...declared, ...macros].map(({ name }) => name)), () => true);
    }

    const worked = new Set(
      old!.replay.inclusions
        .filter(({ from, resolution }) => from === was && resolution.kind === "project" && !resolution.fault)
        .map(({ include }) => include.name),
    );
    const broken = now.replay.inclusions.filter(
      ({ from, resolution, include }) =>
        from === visit && worked.has(include.name) && (resolution.kind !== "project" || resolution.fault),
    );
    if (broken.length > 0)
      this.add("unresolved", { path, units, lines: overlapping(broken.map(lineOf)), outlineOnly: true });
  }

  private compareMacros(now: Translation, old: Translation): void {
    const meaningOf = ({ replay }: Translation, name: string): string =>
      replay.macros.events
        .get(name)
        ?.map(({ text }) => text?.trim())
        .join("\0") ?? "\0";
    const candidates = now.replay.visits
      .filter(
        (visit) =>
          this.change.ofHead(visit.path) ??
          this.oldVisits(old, visit.path)[0]?.states.some((state, i) => state !== visit.states[i]),
      )
      .flatMap((visit) =>
        visit.scan.directives
          .filter(({ kind }, at) => (kind === "define" || kind === "undef") && visit.states[at])
          .map(({ name }) => name),
      );
    for (const name of new Set(candidates)) {
      if (meaningOf(now, name) === meaningOf(old, name)) continue;
      const users = [...new Set(now.visitsMentioning(name).map(({ path }) => path))].filter(
        (path) =>
          !this.change.head.files.defining(name).has(path) ||
          !this.change.ofHead(path) ||
          old.replay.macros.events.has(name),
      );
      const isValue = now.replay.macros.events.get(name)!.every(({ text }) => /^\s*\(?\s*[-\d"']/.test(text ?? "x"));
      // A new number in a source's place changes nothing that we look at, unless a header's inline code reads it.
      for (const path of isValue && !now.replay.macros.events.get(name)!.some(({ visit }) => !visit.via)
        ? []
        : users.slice(0, FILES_PER_MACRO)) {
        const lines = this.change.head.files.linesMentioning(path, [name]);
        this.add(`macro ${name}`, {
          path,
          units: [now.unit],
          lines: overlapping([...lines.slice(0, 8), ...lines.slice(0, 8).map((line) => line + 1)]),
        });
      }
    }
  }

  /** A file that leans on a header which used to come before it. */
  private compareOrder(now: Translation, old: Translation): void {
    const firstCode = (visit: Visit): number =>
      visit.times.find((time, segment) => time > 0 && hasCode(visit.scan, segment)) ?? Infinity;
    const pairs = now.replay.visits.flatMap((visit) => {
      const [was] = now.visitsOf(visit.path)[0] === visit ? this.oldVisits(old, visit.path) : [];
      return was && firstCode(visit) < Infinity
        ? [{ path: visit.path, before: firstCode(was), after: firstCode(visit) }]
        : [];
    });
    const overtaken = (before: number, after: number): Set<string> =>
      new Set(pairs.filter((pair) => pair.before > before && pair.after < after).map(({ path }) => path));

    for (const was of old.replay.visits) {
      const path = this.change.headPathOf(was.path);
      if (old.visitsOf(was.path)[0] !== was || !was.via) continue;
      const users = overtaken(was.end, path === undefined ? Infinity : (now.visitsOf(path)[0]?.end ?? Infinity));
      users.delete(path ?? "");
      if (users.size > 0) this.deprive(now, exportedNames(old, was, false), (user) => users.has(user));
    }
    const firstTimes = ({ replay }: Translation): Map<string, number> => {
      const times = new Map<string, number>();
      for (const { resolution, time } of replay.inclusions)
        if (resolution.kind === "standard") remember(times, resolution.header, () => time);
      return times;
    };
    const after = firstTimes(now);
    for (const [header, time] of firstTimes(old)) {
      // Its names are too many to look for, so the headers that it used to come before are read again.
      const users = [...overtaken(time, after.get(header) ?? Infinity)].filter(
        (path) => after.has(header) || now.visitsOf(path)[0]!.via,
      );
      for (const path of users)
        if (!this.change.head.files.includesOf(path).some(({ spelling }) => spelling.slice(1) === header))
          this.add("order", { path, units: [now.unit], outlineOnly: true });
    }
  }

  private deprive(now: Translation, names: ReadonlySet<string>, accept: (path: string) => boolean): void {
    for (const name of names) {
      for (const { path } of now.visitsMentioning(name))
        if (accept(path)) this.deprivations.add(path, [name], () => [now.unit]);
    }
  }
}
