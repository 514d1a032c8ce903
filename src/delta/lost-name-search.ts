// Finds the files that mention a name which one file has lost, and for each the units likeliest to fail.
import { append, remember, sortedBy } from "../base/collections.js";
import { nearestFirst } from "../base/paths.js";
import { YES } from "../base/truth.js";
import type { CompileCommand } from "../buildsystem/index.js";
import { COMMON_NAME } from "../index/index.js";
import type { Change } from "./change.js";
import { sampledUnits } from "./choose-commands.js";
import type { LostNameCandidates } from "./lost-name-candidates.js";

export const FILES_PER_NAME = 24;
/** Of the files that mention a name, those that are asked whether they still get it. */
const MAX_USERS = 2000;

type Test = (path: string) => boolean;
type Accept = (path: string, name: string) => boolean;

/** Whether a file still gets the names. */
interface StillProvided {
  readonly surely: Test;
  readonly perhaps: Test;
}

export class LostNameSearch {
  private reaching: ReadonlyMap<string, unknown> | undefined;
  private later: ReadonlyMap<string, CompileCommand[]> | undefined;
  private readonly supplied = new Map<string, StillProvided>();

  constructor(
    readonly change: Change,
    readonly path: string,
    private readonly lostNames: LostNameCandidates,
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

  private noteUsers(names: Iterable<string>, { surely, perhaps }: StillProvided, accept: Accept): void {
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
      this.lostNames.add(user, lost, () => this.commandsFor(user, perhaps));
  }

  noteOwn(names: readonly string[], command: CompileCommand): void {
    if (names.length > 0) this.lostNames.add(this.path, names, () => [command]);
  }

  reaches(path: string): boolean {
    return path === this.path || this.includers().has(path);
  }

  private includers(): ReadonlyMap<string, unknown> {
    return (this.reaching ??= this.change.head.graph.reaching([this.path]));
  }

  /** The files that do not include ours and that some unit reads after it, with those units. */
  private readLater(): ReadonlyMap<string, CompileCommand[]> {
    if (this.later) return this.later;
    const later = new Map<string, CompileCommand[]>();
    for (const { command, trace } of sampledUnits(this.change.head, this.path)) {
      const [own] = trace.instancesByPath.get(this.path)!;
      for (const { path, end } of trace.instances) if (end > own!.start) append(later, path, command);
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

  private commandsFor(user: string, isSupplied: Test): CompileCommand[] {
    const { head } = this.change;
    const commands = this.reaches(user) ? head.commands.reaching(user) : this.readLater().get(user)!;
    if (commands.length === 0) return [head.units.likeliestFor(user).unit.command];
    return sortedBy(commands, (command) => -Number(command.built === YES) * 2 + Number(isSupplied(command.path)));
  }
}
