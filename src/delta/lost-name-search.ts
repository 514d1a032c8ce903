// Given names that one changed file no longer provides, finds the files that mention them, and for each of those the
// compile commands that are likeliest to fail.
import { append, remember, sortedBy } from "../base/collections.js";
import { isSourceName } from "../base/file-kinds.js";
import { nearestFirst } from "../base/paths.js";
import { YES } from "../base/truth.js";
import type { CompileCommand } from "../buildsystem/index.js";
import { includedPath } from "../syntax/index.js";
import type { Change } from "./change.js";
import { commandsAlsoReading } from "./choose-commands.js";
import type { LostNameCandidates } from "./lost-name-candidates.js";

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
  private neighbours: ReadonlyMap<string, unknown> | undefined;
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

  /** Does the same as `addUsers` for a library's names. `provides` tells the headers that declare them. */
  addLibraryUsers(names: Iterable<string>, provides: (header: string) => boolean, accept: Accept = () => true): void {
    const { files, graph } = this.change.head;
    const includesHeader = (path: string): boolean =>
      files.includesOf(path).some(({ spelling, conditional }) => !conditional && provides(includedPath(spelling)));
    const stillProvided = {
      surely: graph.leadsToAny(includesHeader, { sureOnly: true }),
      perhaps: graph.leadsToAny(includesHeader),
    };
    this.addCandidates(names, stillProvided, accept);
  }

  private addCandidates(names: Iterable<string>, { surely, perhaps }: StillProvided, accept: Accept): void {
    const byFile = new Map<string, string[]>();
    const ranks = new Map<string, number>();
    for (const name of names) {
      const users = [...this.usersOf(name)].filter((user) => !surely(user) && accept(user, name));
      // The changed file itself is the likeliest to break, and then a file that includes it and no provider.
      const likeliestFirst = sortedBy(nearestFirst(this.path, users), (user) =>
        user === this.path ? -1 : Number(perhaps(user)) + 2 * Number(!this.reaches(user)),
      );
      for (const [rank, user] of likeliestFirst.entries()) {
        append(byFile, user, name);
        ranks.set(user, Math.min(ranks.get(user) ?? rank, rank));
      }
    }
    for (const [user, lost] of byFile)
      this.lostNames.add(user, lost, () => this.commandsFor(user, perhaps), ranks.get(user));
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

  /** Whether a translation unit may read both this file and the changed one, which it need not include itself. */
  private isReadTogether(path: string): boolean {
    if (this.reaches(path)) return true;
    const { graph, commands } = this.change.head;
    return commands.isHeader(path) && (this.neighbours ??= graph.reachedFrom(this.includers().keys())).has(path);
  }

  /**
   * Lists the files that mention the name and can see the changed file. A name in a macro's body is needed wherever the
   * macro is expanded, so the users of such macros count too.
   */
  usersOf(name: string): Set<string> {
    const { files } = this.change.head;
    const users = new Set<string>();
    const words = new Set([name]);
    for (const word of words) {
      const mentioning = [...files.mentioning(word)].filter((path) => this.isReadTogether(path));
      // A source's macros are expanded only in that source.
      const headers = mentioning.filter((path) => !isSourceName(path));
      files.prefetchScans(headers);
      for (const path of mentioning) users.add(path);
      for (const path of headers) for (const macro of files.macrosNaming(path, word)) words.add(macro);
    }
    return users;
  }

  /**
   * Lists the compile commands that read `user`: those of the default build first, and among them those whose source
   * includes no remaining provider.
   */
  private commandsFor(user: string, mayBeProvided: PathTest): CompileCommand[] {
    const { head } = this.change;
    const commands = this.reaches(user)
      ? head.commands.reaching(user)
      : commandsAlsoReading(head, this.includers(), user);
    if (commands.length === 0) return this.reaches(user) ? [head.units.likeliestFor(user).unit.command] : [];
    return sortedBy(commands, (command) => -Number(command.built === YES) * 2 + Number(mayBeProvided(command.path)));
  }
}
