// Finds the files that mention a name which one file has lost, and for each the units likeliest to fail.
import { append, remember, sortedBy } from "../base/collections.js";
import { nearestFirst } from "../base/paths.js";
import { YES } from "../base/truth.js";
import type { Unit } from "../buildsystem/compile-command.js";
import { COMMON_NAME } from "../index/files.js";
import type { Change } from "./change.js";
import { sampledTranslations } from "./choose-commands.js";
import type { Deprivations } from "./lost-name-candidates.js";

export const FILES_PER_NAME = 24;
/** Of the files that mention a name, those that are asked whether they still get it. */
const MAX_USERS = 2000;

type Test = (path: string) => boolean;
type Accept = (path: string, name: string) => boolean;

/** Whether a file still gets the names. */
interface Supply {
  readonly surely: Test;
  readonly perhaps: Test;
}

export class Search {
  private reaching: ReadonlyMap<string, unknown> | undefined;
  private later: ReadonlyMap<string, Unit[]> | undefined;
  private readonly supplied = new Map<string, Supply>();

  constructor(
    readonly change: Change,
    readonly path: string,
    private readonly deprivations: Deprivations,
  ) {}

  /** `providers` are the files through which a name still arrives. */
  note(names: Iterable<string>, providers: readonly string[], accept: Accept = () => true): void {
    const { graph } = this.change.head;
    const supply = remember(this.supplied, providers.join("\0"), () => ({
      surely: graph.leadsTo(providers, true),
      perhaps: graph.leadsTo(providers),
    }));
    this.noteUsers(names, supply, accept);
  }

  /** For names that still arrive where one of these standard headers is included. */
  noteStandard(names: Iterable<string>, homes: readonly string[], accept: Accept): void {
    const { files, graph } = this.change.head;
    const includesHome = (path: string): boolean =>
      files.includesOf(path).some(({ spelling, conditional }) => !conditional && homes.includes(spelling.slice(1)));
    const supply = { surely: graph.leadsToAny(includesHome, true), perhaps: graph.leadsToAny(includesHome) };
    this.noteUsers(names, supply, accept);
  }

  private noteUsers(names: Iterable<string>, { surely, perhaps }: Supply, accept: Accept): void {
    const byFile = new Map<string, string[]>();
    for (const name of names) {
      const users = nearestFirst(this.path, new Set(this.usersOf(name)))
        .slice(0, MAX_USERS)
        .filter((user) => !surely(user))
        .sort((a, b) => Number(perhaps(a)) - Number(perhaps(b)));
      let taken = 0;
      for (const user of users) if (taken < FILES_PER_NAME && accept(user, name) && ++taken) append(byFile, user, name);
    }
    // The file itself is the likeliest to miss what it lost, and those that miss the most come next.
    const weight = ([user, lost]: [string, string[]]): number => (user === this.path ? Infinity : lost.length);
    for (const [user, lost] of [...byFile].sort((a, b) => weight(b) - weight(a)))
      this.deprivations.add(user, lost, () => this.unitsFor(user, perhaps));
  }

  noteOwn(names: readonly string[], unit: Unit): void {
    if (names.length > 0) this.deprivations.add(this.path, names, () => [unit]);
  }

  reaches(path: string): boolean {
    return path === this.path || this.includers().has(path);
  }

  private includers(): ReadonlyMap<string, unknown> {
    return (this.reaching ??= this.change.head.graph.reaching([this.path]));
  }

  /** The files that do not include ours and that some unit reads after it, with those units. */
  private readLater(): ReadonlyMap<string, Unit[]> {
    if (this.later) return this.later;
    const later = new Map<string, Unit[]>();
    for (const { unit, replay } of sampledTranslations(this.change.head, this.path)) {
      const [own] = replay.visitsByPath.get(this.path)!;
      for (const { path, end } of replay.visits) if (end > own!.start) append(later, path, unit);
    }
    return (this.later = later);
  }

  /** A name in a macro's body is needed where the macro is used. */
  private usersOf(name: string): string[] {
    const { files } = this.change.head;
    const near = (word: string): string[] =>
      files.mentionCount(word) > COMMON_NAME && files.mentionCount(word) > this.includers().size
        ? [...new Set([...this.includers().keys(), ...this.readLater().keys()])].filter(files.mentionTest(word)).sort()
        : [...files.mentioning(word)].filter((path) => this.reaches(path) || this.readLater().has(path));
    const users = near(name);
    const macros = users.length <= FILES_PER_NAME ? users.flatMap((user) => files.macrosNaming(user, name)) : [];
    return [...users, ...macros.flatMap(near)];
  }

  private unitsFor(user: string, isSupplied: Test): Unit[] {
    const { head } = this.change;
    const units = this.reaches(user) ? head.commands.reaching(user) : this.readLater().get(user)!;
    if (units.length === 0) return [head.translations.likeliestFor(user).translation.unit];
    return sortedBy(units, (unit) => -Number(unit.built === YES) * 2 + Number(isSupplied(unit.path)));
  }
}
