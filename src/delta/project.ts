// One tree, with all that can be asked of it. Every answer is computed on demand and kept.
import { find, remember, sortedBy } from "../base/collections.js";
import { isForeignName, isSourceName, type Language, sourceLanguage } from "../base/file-kinds.js";
import { nearestFirst } from "../base/paths.js";
import { NO, YES } from "../base/truth.js";
import { Builds } from "../buildsystem/builds.js";
import { type Unit, UNKNOWN_FLAGS } from "../buildsystem/compile-command.js";
import type { BlobFacts } from "../index/blob-reader.js";
import type { Catalog } from "../index/catalog.js";
import { Files } from "../index/files.js";
import { Ownership } from "../index/ownership.js";
import { Programs } from "../link/programs.js";
import { Graph } from "../preprocess/include-graph.js";
import { Resolver } from "../preprocess/resolution.js";
import type { Visit } from "../preprocess/trace.js";
import { type Site, Translation } from "../sema/translation-unit.js";
import type { Tree } from "../sources/tree.js";
import type { Scan } from "../syntax/directives.js";
import type { Guard } from "../syntax/include-guard.js";
import { namesIn } from "../syntax/macro.js";
import type { Configuration } from "../toolchain/configuration.js";
import { standardName } from "../toolchain/standard-library.js";

/** How many of the nearest sources that reach a header are ranked as its witnesses. */
const MAX_RANKED_SOURCES = 300;
/** Where the default build has too few of those, the search goes on for sources that it has. */
const MIN_BUILT_SOURCES = 8;
const MAX_SEARCHED_SOURCES = 3000;
/** How many of them may turn out not to reach it before we stop looking. */
const MAX_MISSES = 24;
/** Replays are dropped past this many visits, so that memory follows the question and not the repository. */
const MAX_KEPT_VISITS = 60_000;

interface Playable {
  readonly scan: Scan;
  readonly guard: Guard;
  /** Objective-C or a module, or a file that we could not read. */
  readonly foreign: boolean;
  /** Git LFS holds its content. */
  readonly pointer: boolean;
}

export class Project {
  readonly files: Files;
  readonly builds: Builds;
  readonly ownership: Ownership;
  readonly resolver: Resolver;
  readonly graph: Graph;
  readonly programs = new Programs(this);
  /** What could not be analysed, and why. */
  readonly skipped = new Map<string, string>();
  replays = 0;
  /** The segments of all replays so far, which is what searches are budgeted in. */
  played = 0;

  private readonly translations = new Map<Unit, Translation>();
  private readonly playables = new Map<string, Playable>();
  private keptVisits = 0;
  private readonly units = new Map<string, Unit[]>();
  private readonly ranked = new Map<string, readonly Unit[]>();

  /** `twin` is a project with the same paths, whose reading of the build files may serve again. */
  constructor(
    tree: Tree,
    catalog: Catalog,
    facts: BlobFacts,
    readonly settings: { configuration: Configuration; ignore: readonly string[] },
    twin?: Project,
  ) {
    this.files = new Files(tree, catalog, facts);
    this.builds = new Builds(this.files, settings.configuration, twin?.builds);
    this.ownership = new Ownership(this.files, settings.ignore);
    this.resolver = new Resolver(this.files, this.builds, settings.configuration.includeDirs);
    this.graph = new Graph(this.files, this.builds, this.resolver, settings.configuration.includeDirs);
  }

  skip(path: string, reason: string): void {
    if (!this.skipped.has(path)) this.skipped.set(path, reason);
  }

  /** The ways in which a source is compiled, the surest first. A file that is only ever included has none. */
  unitsOf(path: string): Unit[] {
    return this.builds.unitsOf(path, () => this.graph.includersOf(path).length > 0).map((unit) => this.canonical(unit));
  }

  isHeader(path: string): boolean {
    return this.files.isIndexed(path) && (!isSourceName(path) || this.unitsOf(path).length === 0);
  }

  /** One object for all units that are compiled alike, so that they share one replay. */
  canonical(unit: Unit): Unit {
    const known = remember(this.units, unit.path, () => []);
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

  /** What a replay asks of a file each time that it meets it. */
  playable(path: string): Playable {
    let known = this.playables.get(path);
    if (!known) {
      const scan = this.files.scan(path);
      const pointer = this.ownership.isPointer(path);
      const foreign = scan.foreign || scan.unreadable !== undefined || isForeignName(path) || pointer;
      this.playables.set(path, (known = { scan, guard: this.files.guard(path), foreign, pointer }));
    }
    return known;
  }

  translate(unit: Unit): Translation {
    const known = this.translations.get(unit);
    if (known) return known;
    const translation = new Translation(this, unit);
    const { exceeded, visits } = translation.replay;
    if (exceeded) this.skip(unit.path, `Read only in part: ${exceeded}.`);
    this.replays++;
    this.played += translation.replay.length;
    this.keptVisits += visits.length;
    this.translations.set(unit, translation);
    for (const [oldest, { replay }] of this.translations) {
      if (this.keptVisits <= MAX_KEPT_VISITS) break;
      this.translations.delete(oldest);
      this.keptVisits -= replay.visits.length;
    }
    return translation;
  }

  /** The units that read a file, the likeliest witnesses first. A header that none reads is compiled on its own. */
  *translationsOf(path: string): Generator<Translation> {
    let misses = 0;
    let found = false;
    for (const unit of this.unitsReaching(path)) {
      const translation = this.translate(unit);
      if (translation.visitsOf(path).length > 0) {
        found = true;
        yield translation;
      } else if (++misses > MAX_MISSES) break;
    }
    if (!found) yield this.translateAlone(path);
  }

  /** A header as a unit of its own, which proves nothing. */
  translateAlone(path: string, language = this.likelyLanguage(path)): Translation {
    return this.translate(this.canonical({ path, language, flags: UNKNOWN_FLAGS, platform: "linux", built: NO }));
  }

  /** The likeliest reading of a file. */
  visitOf(path: string): { readonly translation: Translation; readonly visit: Visit } {
    const guard = this.files.guard(path);
    const isHidden = guard.kind === "macro" && guard.fault === "inverted";
    const [translation] = isHidden ? [this.translateAlone(path)] : this.translationsOf(path);
    return { translation: translation!, visit: translation!.visitsOf(path)[0]! };
  }

  /** The units that may read a file, going by the graph. */
  unitsReaching(path: string): readonly Unit[] {
    return remember(this.ranked, path, () => {
      const reached = new Set([path]);
      const sources: string[] = [];
      let [seen, built] = [0, 0];
      for (const current of reached) {
        if (isSourceName(current)) {
          const isBuilt = this.unitsOf(current)[0]?.built === YES;
          if (sources.length < MAX_RANKED_SOURCES || isBuilt) sources.push(current);
          if (isBuilt) built++;
          if (++seen >= MAX_RANKED_SOURCES && (built >= MIN_BUILT_SOURCES || seen >= MAX_SEARCHED_SOURCES)) break;
        }
        for (const edge of this.graph.includersOf(current)) reached.add(edge.path);
      }
      const switchers = sources.length > 1 ? this.switchersOf(path) : new Set<string>();
      const units = nearestFirst(path, sources).flatMap((source) => this.unitsOf(source));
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

  isStandardFunction(name: string, { translation }: Site): boolean {
    const { language } = translation.unit;
    return (standardName(name, language) ?? standardName(`std::${name}`, language))?.kind === "function";
  }

  private likelyLanguage(path: string): Language {
    const isCpp = ["class", "namespace", "template", "std"].some((word) => this.files.mentions(path, word));
    return sourceLanguage(path) ?? (isCpp || /\.(hh|hpp|hxx|ipp|tpp|cuh|H)$/.test(path) ? "c++" : "c");
  }

  /** The files that define a macro which the header's conditions test. */
  private switchersOf(path: string): Set<string> {
    const tests = this.files.scan(path).directives.filter((each) => each.kind === "if" || each.kind === "elif");
    const macros = new Set(tests.flatMap(({ text }) => namesIn(` ${text}`)));
    return new Set([...macros].flatMap((macro) => [...this.files.defining(macro)]));
  }
}
