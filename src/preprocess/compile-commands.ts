// Which compile commands read a file. The build model gives a source's own, and the include graph leads from a header
// to the sources that include it.
import { find, remember, sortedBy } from "../base/collections.js";
import { isSourceName, type Language, sourceLanguage } from "../base/file-kinds.js";
import { nearestFirst } from "../base/paths.js";
import { NO, YES } from "../base/truth.js";
import type { Builds } from "../buildsystem/builds.js";
import type { Unit } from "../buildsystem/compile-command.js";
import type { Files } from "../index/files.js";
import { identifiersIn } from "../syntax/lexer.js";
import type { Graph } from "./include-graph.js";

/** How many of the nearest sources that reach a header are ranked as its witnesses. */
const MAX_RANKED_SOURCES = 300;
/** Where the default build has too few of those, the search goes on for sources that it has. */
const MIN_BUILT_SOURCES = 8;
const MAX_SEARCHED_SOURCES = 3000;

export class CompileCommands {
  private readonly byPath = new Map<string, Unit[]>();
  private readonly ranked = new Map<string, readonly Unit[]>();

  constructor(
    private readonly files: Files,
    private readonly builds: Builds,
    private readonly graph: Graph,
  ) {}

  /** The ways in which a source is compiled, the surest first. A file that is only ever included has none. */
  of(path: string): Unit[] {
    return this.builds.unitsOf(path, () => this.graph.includersOf(path).length > 0).map((unit) => this.canonical(unit));
  }

  isHeader(path: string): boolean {
    return this.files.isIndexed(path) && (!isSourceName(path) || this.of(path).length === 0);
  }

  /** One object for all units that are compiled alike, so that they share one replay. */
  canonical(unit: Unit): Unit {
    const known = remember(this.byPath, unit.path, () => []);
    const assumptions = (each: Unit): string => JSON.stringify([...(each.assumed ?? [])]);
    const same = known.find(
      (other) =>
        other === unit ||
        (other.flags === unit.flags &&
          other.built === unit.built &&
          other.language === unit.language &&
          other.platform === unit.platform &&
          assumptions(other) === assumptions(unit)),
    );
    return same ?? known[known.push(unit) - 1]!;
  }

  /** The units that may read a file, going by the graph. */
  reaching(path: string): readonly Unit[] {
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
      const switchers = sources.length > 1 ? this.switchersOf(path) : new Set<string>();
      const units = nearestFirst(path, sources).flatMap((source) => this.of(source));
      // A source that sets one of the header's switches, or is the first of its language, shows something new.
      const firstOf = ["c", "c++"].map((wanted) =>
        find(units, ({ language, built }) => language === wanted && built !== NO),
      );
      const score = (unit: Unit): number =>
        Number(unit.path === path) * 16 +
        unit.built * 4 +
        Number(firstOf.includes(unit)) * 2 +
        Number(switchers.has(unit.path));
      return sortedBy(units, (unit) => -score(unit));
    });
  }

  /** A command that compiles a header on its own. No build runs it, so it proves nothing. */
  standalone(path: string, language = this.likelyLanguage(path)): Unit {
    return this.canonical(this.builds.standaloneCommand(path, language));
  }

  private likelyLanguage(path: string): Language {
    const isCpp = ["class", "namespace", "template", "std"].some((word) => this.files.mentions(path, word));
    return sourceLanguage(path) ?? (isCpp || /\.(hh|hpp|hxx|ipp|tpp|cuh|H)$/.test(path) ? "c++" : "c");
  }

  /** The files that define a macro which the header's conditions test. */
  private switchersOf(path: string): Set<string> {
    const tests = this.files.scan(path).directives.filter((each) => each.kind === "if" || each.kind === "elif");
    const macros = new Set(tests.flatMap(({ text }) => identifiersIn(text)));
    return new Set([...macros].flatMap((macro) => [...this.files.defining(macro)]));
  }
}
