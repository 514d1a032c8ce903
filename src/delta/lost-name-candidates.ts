// Collects, for each file, the names that it may have lost and the compile commands under which that would show. A file
// loses a name when a declaration or macro that it uses no longer reaches it.
import { BoundedSearch } from "../base/bounded-search.js";
import { remember, sortedBy, take } from "../base/collections.js";
import type { CompileCommand } from "../buildsystem/index.js";
import { segmentAt } from "../syntax/index.js";
import { variantsCompiling } from "./choose-commands.js";
import type { Project } from "./project.js";
import type { Suspect } from "./suspect.js";

const MAX_FILES = 150;
/** Once this many segments have been preprocessed, the limit on files drops from `MAX_FILES` to `MIN_FILES`. */
const SEGMENT_BUDGET = 400_000;
const MIN_FILES = 6;
/** In how many translation units a file is checked for one way of losing names. They come likeliest to fail first. */
const SAMPLED_UNITS_PER_LOSS = 2;

interface Candidate {
  readonly names: Set<string>;
  /** Each function gives the compile commands for one of the ways in which the file may have lost names. */
  readonly finders: (() => readonly CompileCommand[])[];
  rank: number;
}

export class LostNameCandidates {
  private readonly files = new Map<string, Candidate>();

  constructor(private readonly project: Project) {}

  /**
   * Records that a file may have lost these names. `rank` is how many files are likelier to have lost one of them. Only
   * a limited number of files is checked, lowest rank first, and `findCommands` is called only for those.
   */
  add(path: string, names: readonly string[], findCommands: () => readonly CompileCommand[], rank = 0): void {
    // Nothing is reported in vendored, generated or ignored code.
    if (!this.project.ownership.isReviewed(path)) return;
    const entry = remember(this.files, path, (): Candidate => ({ names: new Set(), finders: [], rank }));
    entry.rank = Math.min(entry.rank, rank);
    if (entry.finders.length < SAMPLED_UNITS_PER_LOSS || names.some((name) => !entry.names.has(name)))
      entry.finders.push(findCommands);
    for (const name of names) entry.names.add(name);
  }

  /** Turns the candidates into suspects. If there are too many, one of those left out is listed. */
  suspects(): Suspect[] {
    const { units, skipped } = this.project;
    const suspects: Suspect[] = [];
    const budget = units.segmentsRead + SEGMENT_BUDGET;
    const ranked = sortedBy(this.files, ([, { rank }]) => rank);
    const search = new BoundedSearch(ranked, {
      limit: MAX_FILES,
      isOverBudget: () => units.segmentsRead >= budget && suspects.length >= MIN_FILES,
      candidates: `${ranked.length} files that may use a name which the change takes away`,
      path: ranked.at(-1)?.[0] ?? "",
      skipped,
    });
    for (const [user, { names, finders }] of search) {
      const commands = [...new Set(finders.flatMap((find) => take(find(), SAMPLED_UNITS_PER_LOSS)))];
      if (commands.length === 0) continue;
      // Preprocess now, so that the cost counts against the budget.
      for (const command of commands) units.get(command);
      commands.push(...this.variantsFor(user, names, commands[0]!));
      suspects.push({ path: user, reason: "lostNames", names, commands });
    }
    return suspects;
  }

  /**
   * Returns compile commands that switch on the inactive branches which mention the names. A use in such a branch
   * breaks the build for another platform.
   */
  private variantsFor(path: string, names: ReadonlySet<string>, command: CompileCommand): CompileCommand[] {
    const unit = this.project.units.get(command);
    const [instance] = unit.instancesOf(path);
    if (!instance || instance.compiled.every(Boolean)) return [];
    const segments = this.project.files.linesMentioning(path, names).map((line) => segmentAt(instance.scan, line));
    return variantsCompiling(this.project, unit, path, new Set(segments.filter((each) => !instance.compiled[each])));
  }
}
