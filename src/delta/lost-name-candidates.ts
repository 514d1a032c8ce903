// Collects, for each file, the names that it may have lost and the units in which that would show.
import { remember } from "../base/collections.js";
import type { Unit } from "../buildsystem/compile-command.js";
import { variantFor } from "../sema/inactive-branches.js";
import { segmentAt } from "../syntax/directives.js";
import type { Project } from "./project.js";
import type { Suspect } from "./suspect.js";

const MAX_FILES = 60;
/** Where units are large, fewer files are looked into, down to `MIN_FILES`. */
const DIRECTIVES_PLAYED = 400_000;
const MIN_FILES = 6;
const UNITS_PER_FILE = 2;
/** A name that is lost is lost at its first use. A few more are read, since some may be lookalikes. */
const BODIES_PER_NAME = 6;

interface Deprived {
  readonly names: Set<string>;
  /** One for each loss. */
  readonly finders: (() => readonly Unit[])[];
}

export class Deprivations {
  private readonly files = new Map<string, Deprived>();

  constructor(private readonly project: Project) {}

  /** `findUnits` is asked only if the file is looked into. Files that are added first are. */
  add(path: string, names: readonly string[], findUnits: () => readonly Unit[]): void {
    const entry = remember(this.files, path, (): Deprived => ({ names: new Set(), finders: [] }));
    if (entry.finders.length < UNITS_PER_FILE || names.some((name) => !entry.names.has(name)))
      entry.finders.push(findUnits);
    for (const name of names) entry.names.add(name);
  }

  suspects(): Suspect[] {
    const { project } = this;
    const suspects: Suspect[] = [];
    const limit = project.translations.segmentsRead + DIRECTIVES_PLAYED;
    let left = this.files.size;
    for (const [path, { names, finders }] of this.files) {
      if (suspects.length >= (project.translations.segmentsRead < limit ? MAX_FILES : MIN_FILES)) {
        const more = left > 1 ? `, like ${left - 1} more files that may have lost a name` : "";
        project.skipped.add(path, `Not looked into${more}: the search stops after ${suspects.length} files.`);
        break;
      }
      left--;
      const found = finders.slice(0, UNITS_PER_FILE * 2).flatMap((find) => find().slice(0, UNITS_PER_FILE));
      const units = [...new Set(found)].slice(0, UNITS_PER_FILE * 2);
      if (units.length === 0) continue;
      for (const unit of units) project.translations.get(unit);
      units.push(...this.variantsFor(path, names, units[0]!));
      suspects.push({ path, reason: "deprived", names, units, bodiesPerName: BODIES_PER_NAME });
    }
    return suspects;
  }

  /** A use in a branch that is off breaks another platform's build. */
  private variantsFor(path: string, names: ReadonlySet<string>, unit: Unit): Unit[] {
    const translation = this.project.translations.get(unit);
    const [visit] = translation.visitsOf(path);
    if (!visit || visit.states.every(Boolean)) return [];
    const segments = this.project.files.linesMentioning(path, names).map((line) => segmentAt(visit.scan, line));
    const off = [...new Set(segments.filter((segment) => !visit.states[segment]))];
    return off
      .slice(0, 2)
      .flatMap((segment) => variantFor(this.project.translations, translation, visit, segment) ?? []);
  }
}
