// Compares the model of one project with the real tools, one translation unit at a time.
import { dirname } from "node:path";
import { setImmediate } from "node:timers/promises";
import { sortedBy, uniqueBy } from "../../src/base/collections.js";
import { MAYBE, NO, YES } from "../../src/base/truth.js";
import type { CompileCommand } from "../../src/buildsystem/index.js";
import { formatProblem, loadSettings } from "../../src/config/load.js";
import { toSettings } from "../../src/config/to-settings.js";
import type { Project } from "../../src/delta/index.js";
import { analyse } from "../../src/review/analysis.js";
import { openProject } from "../../src/review/open-project.js";
import type { Settings } from "../../src/rules/settings.js";
import { memoryCache } from "../../src/store/cache.js";
import { seededRandom } from "../support/random.js";
import { compareDeclarations } from "./compare-declarations.js";
import { compareDefinitions } from "./compare-definitions.js";
import { compareIncludes } from "./compare-includes.js";
import { compareNeeds } from "./compare-needs.js";
import { type Compilation, readCompileDatabase } from "./compile-database.js";
import { doubtAboutUnit } from "./doubts.js";
import { AGREES, disagrees, type Fact, uncertain } from "./fact.js";
import { modelSymbols, realSymbols } from "./object-symbols.js";
import { type Answers, askRealTools } from "./real-tools.js";
import { readRepository, type Repository } from "./repository.js";

export interface ComparisonOptions {
  /** The options that the build was configured with, as `build_options` in `.headerbot.yml`. */
  readonly option?: Readonly<Record<string, string>>;
  readonly cache?: string;
  readonly sample?: number;
  readonly seed?: number;
}

export interface Comparison {
  /** How many of the repository's sources the compile database lists. */
  readonly sources: number;
  readonly compared: number;
  /** The sources that a real tool rejected, each with the tool's message. */
  readonly failures: readonly string[];
  readonly facts: readonly (Fact & { readonly source: string })[];
}

export async function compareProject(
  folder: string,
  database: string,
  options: ComparisonOptions = {},
): Promise<Comparison> {
  const repository = readRepository(folder, dirname(database));
  const compilations = uniqueBy(
    readCompileDatabase(database).filter(
      ({ file }) => /\.(c|cc|cpp|cxx|c\+\+|C)$/.test(file) && repository.pathOf(file),
    ),
    ({ file }) => file,
  ).sort((a, b) => (a.file < b.file ? -1 : 1));
  if (compilations.length === 0) throw new Error(`${database} compiles no C or C++ source of ${folder}.`);
  const settings = await settingsOf(repository, options.option ?? {});

  const answered = new Map<Compilation, Answers>();
  const failures: string[] = [];
  for (const compilation of sampleOf(compilations, options)) {
    try {
      answered.set(compilation, await askRealTools(compilation, repository, options.cache));
    } catch (error) {
      failures.push(`${repository.pathOf(compilation.file)}: ${(error as Error).message}`);
    }
  }

  const input = { head: repository.tree, blobs: repository.blobs, cache: memoryCache(), settings };
  const facts = await analyse(input, [], async (shared) => {
    const project = openProject(repository.tree, shared, settings);
    const found: (Fact & { source: string })[] = [];
    for (const [{ file, output }, answers] of answered) {
      const source = repository.pathOf(file)!;
      for (const fact of compareUnit(project, commandFor(project, source, output), answers))
        found.push({ ...fact, source });
      // The parser's trees are freed only between turns of the event loop.
      await setImmediate();
    }
    return found;
  });
  // What a header declares or defines counts once for each outcome, however many sources include the header.
  const distinct = uniqueBy(facts, (fact) =>
    /^(declaration|strong|internal)/.test(fact.subject) && fact.path !== fact.source
      ? [fact.subject, fact.path, fact.name, fact.outcome].join()
      : fact,
  );
  return { sources: compilations.length, compared: answered.size, failures, facts: distinct };
}

async function settingsOf(
  { tree, blobs }: Repository,
  buildOptions: Readonly<Record<string, string>>,
): Promise<Settings> {
  const { settings, problems } = await loadSettings(tree, blobs);
  if (problems.length > 0) throw new Error(problems.map(formatProblem).join("\n"));
  const given = toSettings({ build_options: buildOptions }).configuration.options;
  const { configuration } = settings;
  return { ...settings, configuration: { ...configuration, options: new Map([...configuration.options, ...given]) } };
}

/** A larger sample with the same seed contains a smaller one, so it finds that one's answers in the cache. */
function sampleOf<T>(items: readonly T[], { sample, seed = 1 }: ComparisonOptions): T[] {
  const random = seededRandom(seed);
  const ranks = new Map(items.map((item) => [item, random()]));
  const chosen = new Set(sortedBy(items, (item) => ranks.get(item)!).slice(0, sample));
  return items.filter((item) => chosen.has(item));
}

/** Of a source's commands in the model, the one whose target the object's path names, or else the likeliest to run. */
function commandFor({ commands }: Project, source: string, output: string): CompileCommand {
  const all = commands.of(source);
  const isNamed = ({ target }: CompileCommand): boolean =>
    target !== undefined &&
    [`/${target.name}.dir/`, `/${target.name}.p/`, `/${target.name.replace(/\W/g, "_")}-`].some((part) =>
      `/${output}`.includes(part),
    );
  return all.find((each) => each.built === all[0]!.built && isNamed(each)) ?? all[0] ?? commands.standalone(source);
}

const BUILT = {
  [YES]: AGREES,
  [MAYBE]: uncertain("it may not be built"),
  [NO]: disagrees("the model does not build it"),
};

function compareUnit(project: Project, command: CompileCommand, answers: Answers): Fact[] {
  const unit = project.units.get(command);
  const real = realSymbols(answers);
  const model = modelSymbols(unit, real);
  const facts = [
    ...compareIncludes(unit, answers.object.included),
    ...compareDefinitions(project, unit, real, model),
    ...compareNeeds(unit, real, model),
    ...compareDeclarations(unit, answers),
  ];
  const doubt = doubtAboutUnit(unit);
  const withDoubt = (fact: Fact): Fact[] => {
    if (doubt === undefined || fact.outcome === "left out" || fact.outcome === "uncertain") return [fact];
    return [
      { ...fact, ...uncertain(fact.outcome === "agrees" ? doubt : `${doubt}, or it would disagree: ${fact.reason}`) },
    ];
  };
  const { path, built } = command;
  return [{ subject: "source", name: path, path, line: 1, isReal: true, ...BUILT[built] }, ...facts.flatMap(withDoubt)];
}
