// Given names that one changed file no longer provides, finds the files that mention them, and for each of those the
// compile commands that are likeliest to fail.
import { append, remember, sortedBy } from "../base/collections.js";
import { nearestFirst } from "../base/paths.js";
import { YES } from "../base/truth.js";
import type { CompileCommand } from "../buildsystem/index.js";
import { COMMON_NAME } from "../index/index.js";
import { includedPath } from "../syntax/index.js";
import type { Change } from "./change.js";
import { sampledUnits } from "./choose-commands.js";
import type { LostNameCandidates } from "./lost-name-candidates.js";

/** How many files become candidates for each lost name. */
export const FILES_PER_NAME = 24;
/** How many of the files that mention a name are tested for still including a provider of it. */
const MAX_USERS = 2000;

type PathTest = (path: string) => boolean;
type Accept = (path: string, name: string) => boolean;

/** Tests for whether a file still includes a provider of the names. */
interface StillProvided {
  /** Follows only the includes that are unconditional and unambiguous. */
  readonly surely: PathTest;
  /** Follows every include. */
  readonly perhaps: PathTest;
}

export class LostNameSearch {
  private reaching: ReadonlyMap<string, unknown> | undefined;
  private readAfter: ReadonlyMap<string, CompileCommand[]> | undefined;
  private readonly testsByProviders = new Map<string, StillProvided>();

  constructor(
    readonly change: Change,
    readonly path: string,
    private readonly lostNames: LostNameCandidates,
  ) {}

  /**
   * Adds the files that mention these names as candidates. `providers` are the files that still declare the names, so a
   * file that certainly includes one is left out.
   */
  addUsers(names: Iterable<string>, providers: readonly string[], accept: Accept = () => true): void {
    const { graph } = this.change.head;
    const stillProvided = remember(this.testsByProviders, providers.join("\0"), () => ({
      surely: graph.leadsTo(providers, { sureOnly: true }),
      perhaps: graph.leadsTo(providers),
    }));
    this.addCandidates(names, stillProvided, accept);
  }

  /** Does the same as `addUsers` for standard library names. `headers` are the standard headers that declare them. */
  addStandardUsers(names: Iterable<string>, headers: readonly string[], accept: Accept): void {
    const { files, graph } = this.change.head;
    const includesHeader = (path: string): boolean =>
      files
        .includesOf(path)
        .some(({ spelling, conditional }) => !conditional && headers.includes(includedPath(spelling)));
    const stillProvided = {
      surely: graph.leadsToAny(includesHeader, { sureOnly: true }),
      perhaps: graph.leadsToAny(includesHeader),
    };
    this.addCandidates(names, stillProvided, accept);
  }

  private addCandidates(names: Iterable<string>, { surely, perhaps }: StillProvided, accept: Accept): void {
    const byFile = new Map<string, string[]>();
    for (const name of names) {
      const users = nearestFirst(this.path, new Set(this.usersOf(name)))
        .slice(0, MAX_USERS)
        .filter((user) => !surely(user))
        .sort((a, b) => Number(perhaps(a)) - Number(perhaps(b)));
      let taken = 0;
      for (const user of users) {
        if (taken >= FILES_PER_NAME) break;
        if (!accept(user, name)) continue;
        append(byFile, user, name);
        taken++;
      }
    }
    // The changed file itself is the likeliest to break. The files that mention the most lost names come next.
    const weight = ([user, lost]: [string, string[]]): number => (user === this.path ? Infinity : lost.length);
    for (const [user, lost] of [...byFile].sort((a, b) => weight(b) - weight(a)))
      this.lostNames.add(user, lost, () => this.commandsFor(user, perhaps));
  }

  /** Adds the changed file itself as a candidate. */
  addChangedFile(names: readonly string[], command: CompileCommand): void {
    if (names.length > 0) this.lostNames.add(this.path, names, () => [command]);
  }

  /** Whether `path` is the changed file, or includes it directly or indirectly. */
  reaches(path: string): boolean {
    return path === this.path || this.includers().has(path);
  }

  private includers(): ReadonlyMap<string, unknown> {
    return (this.reaching ??= this.change.head.graph.reaching([this.path]));
  }

  /**
   * Maps the files that are read after the changed file, in a sample of translation units, to those units' compile
   * commands. Such a file can use the changed file's names without including it.
   */
  private filesReadAfter(): ReadonlyMap<string, CompileCommand[]> {
    if (this.readAfter) return this.readAfter;
    const later = new Map<string, CompileCommand[]>();
    for (const { command, trace } of sampledUnits(this.change.head, this.path)) {
      const [own] = trace.instancesByPath.get(this.path)!;
      for (const { path, end } of trace.instances) if (end > own!.start) append(later, path, command);
    }
    return (this.readAfter = later);
  }

  /**
   * Lists the files that mention the name and can see the changed file. A name in a macro's body is needed wherever the
   * macro is expanded, so the users of such macros count too.
   */
  private usersOf(name: string): string[] {
    const { files } = this.change.head;
    const mentioningInReach = (word: string): string[] =>
      files.mentionCount(word) > COMMON_NAME && files.mentionCount(word) > this.includers().size
        ? [...new Set([...this.includers().keys(), ...this.filesReadAfter().keys()])]
            .filter(files.mentionTest(word))
            .sort()
        : [...files.mentioning(word)].filter((path) => this.reaches(path) || this.filesReadAfter().has(path));
    const users = mentioningInReach(name);
    // Macros are followed only if the direct users do not already outnumber the candidates that a name may have.
    const macros = users.length <= FILES_PER_NAME ? users.flatMap((user) => files.macrosNaming(user, name)) : [];
    return [...users, ...macros.flatMap(mentioningInReach)];
  }

  /**
   * Lists the compile commands that read `user`: those of the default build first, and among them those whose source
   * includes no remaining provider.
   */
  private commandsFor(user: string, mayBeProvided: PathTest): CompileCommand[] {
    const { head } = this.change;
    const commands = this.reaches(user) ? head.commands.reaching(user) : this.filesReadAfter().get(user)!;
    if (commands.length === 0) return [head.units.likeliestFor(user).unit.command];
    return sortedBy(commands, (command) => -Number(command.built === YES) * 2 + Number(mayBeProvided(command.path)));
  }
}
