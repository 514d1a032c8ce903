// Collects, for each file, the names that it may have lost and the units in which that would show.
import { remember } from "../base/collections.js";
import type { CompileCommand } from "../buildsystem/index.js";
import { variantFor } from "../sema/index.js";
import { segmentAt } from "../syntax/index.js";
import type { Project } from "./project.js";
import type { Suspect } from "./suspect.js";

const MAX_FILES = 60;
/** Where units are large, fewer files are looked into, down to `MIN_FILES`. */
const SEGMENT_BUDGET = 400_000;
const MIN_FILES = 6;
const UNITS_PER_FILE = 2;
/** A name that is lost is lost at its first use. A few more are read, since some may be lookalikes. */
const BODIES_PER_NAME = 6;

interface Candidate {
  readonly names: Set<string>;
  /** One for each loss. */
  readonly finders: (() => readonly CompileCommand[])[];
}

export class LostNameCandidates {
  private readonly files = new Map<string, Candidate>();

  constructor(private readonly project: Project) {}

  /** `findUnits` is asked only if the file is looked into. Files that are added first are. */
  add(path: string, names: readonly string[], findCommands: () => readonly CompileCommand[]): void {
    const entry = remember(this.files, path, (): Candidate => ({ names: new Set(), finders: [] }));
    if (entry.finders.length < UNITS_PER_FILE || names.some((name) => !entry.names.has(name)))
      entry.finders.push(findCommands);
    for (const name of names) entry.names.add(name);
  }

  suspects(): Suspect[] {
    const { project } = this;
    const suspects: Suspect[] = [];
    const limit = project.units.segmentsRead + SEGMENT_BUDGET;
    let left = this.files.size;
    for (const [path, { names, finders }] of this.files) {
      if (suspects.length >= (project.units.segmentsRead < limit ? MAX_FILES : MIN_FILES)) {
        const more = left > 1 ? `, like ${left - 1} more files that may have lost a name` : "";
        project.skipped.add(path, `Not looked into${more}: the search stops after ${suspects.length} files.`);
        break;
      }
      left--;
      const found = finders.slice(0, UNITS_PER_FILE * 2).flatMap((find) => find().slice(0, UNITS_PER_FILE));
      const commands = [...new Set(found)].slice(0, UNITS_PER_FILE * 2);
      if (commands.length === 0) continue;
      for (const command of commands) project.units.get(command);
      commands.push(...this.variantsFor(path, names, commands[0]!));
      suspects.push({ path, reason: "lostNames", names, commands, bodiesPerName: BODIES_PER_NAME });
    }
    return suspects;
  }

  /** A use in a branch that is off breaks another platform's build. */
  private variantsFor(path: string, names: ReadonlySet<string>, command: CompileCommand): CompileCommand[] {
    const unit = this.project.units.get(command);
    const [instance] = unit.instancesOf(path);
    if (!instance || instance.compiled.every(Boolean)) return [];
    const segments = this.project.files.linesMentioning(path, names).map((line) => segmentAt(instance.scan, line));
    const off = [...new Set(segments.filter((segment) => !instance.compiled[segment]))];
    return off.slice(0, 2).flatMap((segment) => variantFor(this.project.units, unit, instance, segment) ?? []);
  }
}
