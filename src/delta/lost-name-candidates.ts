// Collects, for each file, the names that it may have lost and the compile commands under which that would show. A file
// loses a name when a declaration or macro that it uses no longer reaches it.
import { remember } from "../base/collections.js";
import type { CompileCommand } from "../buildsystem/index.js";
import { variantFor } from "../sema/index.js";
import { segmentAt } from "../syntax/index.js";
import type { Project } from "./project.js";
import type { Suspect } from "./suspect.js";

const MAX_FILES = 60;
/** Once this many segments have been preprocessed, the limit on files drops from `MAX_FILES` to `MIN_FILES`. */
const SEGMENT_BUDGET = 400_000;
const MIN_FILES = 6;
const UNITS_PER_FILE = 2;
/**
 * How many function bodies are parsed for each name. A lost name fails at its first use, but the first few mentions may
 * be of something else with the same spelling.
 */
const BODIES_PER_NAME = 6;

interface Candidate {
  readonly names: Set<string>;
  /** Each function gives the compile commands for one of the ways in which the file may have lost names. */
  readonly finders: (() => readonly CompileCommand[])[];
}

export class LostNameCandidates {
  private readonly files = new Map<string, Candidate>();

  constructor(private readonly project: Project) {}

  /**
   * Records that a file may have lost these names. Only a limited number of files is checked, in the order in which
   * they were added, and `findCommands` is called only for those.
   */
  add(path: string, names: readonly string[], findCommands: () => readonly CompileCommand[]): void {
    const entry = remember(this.files, path, (): Candidate => ({ names: new Set(), finders: [] }));
    if (entry.finders.length < UNITS_PER_FILE || names.some((name) => !entry.names.has(name)))
      entry.finders.push(findCommands);
    for (const name of names) entry.names.add(name);
  }

  /** Turns the candidates into suspects. Reaching the limit is recorded among the skipped files. */
  suspects(): Suspect[] {
    const { project } = this;
    const suspects: Suspect[] = [];
    const limit = project.units.segmentsRead + SEGMENT_BUDGET;
    let remaining = this.files.size;
    for (const [path, { names, finders }] of this.files) {
      if (suspects.length >= (project.units.segmentsRead < limit ? MAX_FILES : MIN_FILES)) {
        const more = remaining > 1 ? `, like ${remaining - 1} more files that may have lost a name` : "";
        project.skipped.add(path, `Not looked into${more}: the search stops after ${suspects.length} files.`);
        break;
      }
      remaining--;
      const found = finders.slice(0, UNITS_PER_FILE * 2).flatMap((find) => find().slice(0, UNITS_PER_FILE));
      const commands = [...new Set(found)].slice(0, UNITS_PER_FILE * 2);
      if (commands.length === 0) continue;
      // Preprocess now, so that the cost counts against the budget.
      for (const command of commands) project.units.get(command);
      commands.push(...this.variantsFor(path, names, commands[0]!));
      suspects.push({ path, reason: "lostNames", names, commands, bodiesPerName: BODIES_PER_NAME });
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
    const inactive = [...new Set(segments.filter((segment) => !instance.compiled[segment]))];
    return inactive.slice(0, 2).flatMap((segment) => variantFor(this.project.units, unit, instance, segment) ?? []);
  }
}
