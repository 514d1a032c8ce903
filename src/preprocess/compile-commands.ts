// Finds the compile commands that read a file. The build model gives the commands of a source, and the include graph
// leads from a header to the sources that include it.
import { find, memoize, remember, sortedBy } from "../base/collections.js";
import { isSourceName, type Language, sourceLanguage } from "../base/file-kinds.js";
import { nearestFirst } from "../base/paths.js";
import { NO, YES } from "../base/truth.js";
import type { Builds, CompileCommand } from "../buildsystem/index.js";
import type { Files } from "../index/index.js";
import { identifiersIn } from "../syntax/index.js";
import { guessPlatform, guessSystemMacros } from "../toolchain/index.js";
import type { IncludeGraph } from "./include-graph.js";

/** How many of the sources that include a header are ranked. The nearest in the include graph are taken. */
const MAX_RANKED_SOURCES = 300;
/** If the default build compiles fewer of those sources than this, the search continues for ones that it compiles. */
const MIN_BUILT_SOURCES = 8;
const MAX_SEARCHED_SOURCES = 3000;

/** Adds the macros of the system that a source is left out for, so that it reaches that system's headers. */
const withSystemMacros = memoize((command: CompileCommand): CompileCommand => {
  const { built, path, condition, flags } = command;
  const macros = built === NO && !guessPlatform(path, condition) ? guessSystemMacros(path, condition) : undefined;
  return macros ? { ...command, flags: { ...flags, defines: new Map([...macros, ...flags.defines]) } } : command;
});

export class CompileCommands {
  private readonly byPath = new Map<string, CompileCommand[]>();
  private readonly ranked = new Map<string, readonly CompileCommand[]>();

  constructor(
    private readonly files: Files,
    private readonly builds: Builds,
    private readonly graph: IncludeGraph,
  ) {}

  /** The compile commands of a source, with those that surely run first. A file that is only ever included has none. */
  of(path: string): CompileCommand[] {
    return this.builds
      .commandsOf(path, () => this.graph.includersOf(path).length > 0)
      .map((command) => this.canonical(withSystemMacros(command)));
  }

  /** Whether the file is only ever included. That is also true of a `.c` file that is included and not compiled. */
  isHeader(path: string): boolean {
    return this.files.isIndexed(path) && (!isSourceName(path) || this.of(path).length === 0);
  }

  /** Returns one object for all equivalent commands, so that they share one translation unit. */
  canonical(command: CompileCommand): CompileCommand {
    const known = remember(this.byPath, command.path, () => []);
    const assumptions = (each: CompileCommand): string => JSON.stringify([...(each.assumed ?? [])]);
    const same = known.find(
      (other) =>
        other === command ||
        (other.flags === command.flags &&
          other.built === command.built &&
          other.language === command.language &&
          other.platform === command.platform &&
          assumptions(other) === assumptions(command)),
    );
    return same ?? known[known.push(command) - 1]!;
  }

  /** The commands that may read a file according to the include graph, with the likeliest to prove a fault first. */
  reaching(path: string): readonly CompileCommand[] {
    return remember(this.ranked, path, () => {
      const reached = new Set([path]);
      const sources: string[] = [];
      let [seen, built] = [0, 0];
      for (const current of reached) {
        if (isSourceName(current)) {
          const isBuilt = this.of(current)[0]?.built === YES;
          if (sources.length < MAX_RANKED_SOURCES || isBuilt) sources.push(current);
          if (isBuilt) built++;
          if (++seen >= MAX_RANKED_SOURCES && (built >= MIN_BUILT_SOURCES || seen >= MAX_SEARCHED_SOURCES)) break;
        }
        for (const edge of this.graph.includersOf(current)) reached.add(edge.path);
      }
      const macroDefiners = sources.length > 1 ? this.filesDefiningTestedMacros(path) : new Set<string>();
      const commands = nearestFirst(path, sources).flatMap((source) => this.of(source));
      // Prefer a source that is likely to compile different branches of the header: the first in each language, and any
      // that defines a macro which the header tests.
      const firstOfLanguage = ["c", "c++"].map((wanted) =>
        find(commands, ({ language, built }) => language === wanted && built !== NO),
      );
      const score = (command: CompileCommand): number =>
        Number(command.path === path) * 16 +
        command.built * 4 +
        Number(firstOfLanguage.includes(command)) * 2 +
        Number(macroDefiners.has(command.path));
      return sortedBy(commands, (command) => -score(command));
    });
  }

  /** A command that compiles a header on its own. No build runs it, so it proves nothing. */
  standalone(path: string, language = this.likelyLanguage(path)): CompileCommand {
    return this.canonical(this.builds.standaloneCommand(path, language));
  }

  private likelyLanguage(path: string): Language {
    const isCpp = ["class", "namespace", "template", "std"].some((word) => this.files.mentions(path, word));
    return sourceLanguage(path) ?? (isCpp || /\.(hh|hpp|hxx|ipp|tpp|cuh|H)$/.test(path) ? "c++" : "c");
  }

  /** The files that define a macro which the header's conditions test. */
  private filesDefiningTestedMacros(path: string): Set<string> {
    const tests = this.files.scan(path).directives.filter((each) => each.kind === "if" || each.kind === "elif");
    const macros = new Set(tests.flatMap(({ text }) => identifiersIn(text)));
    return new Set([...macros].flatMap((macro) => [...this.files.defining(macro)]));
  }
}
