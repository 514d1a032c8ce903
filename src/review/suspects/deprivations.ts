// Collects, for each file, the names that it may have lost and the units in which that would show.
import type { Unit } from "../../project/builds.js";
import { remember } from "../../project/collections.js";
import type { Project } from "../../project/project.js";
import { variantFor } from "../../project/variants.js";
import type { Suspect } from "../../rules/rule.js";
import { segmentAt } from "../../cpp/directives.js";
import { linesWith } from "./witnesses.js";

const MAX_FILES = 60;
const UNITS_PER_FILE = 2;
/** A name that is lost is lost at its first use. A few more are read, since some may be lookalikes. */
const BODIES_PER_NAME = 6;

export class Deprivations {
  private readonly files = new Map<string, { names: Set<string>; units: Set<Unit> }>();
  private readonly unseen = new Set<string>();

  constructor(private readonly project: Project) {}

  /** `findUnits` is asked only while there is room. */
  add(path: string, names: Iterable<string>, findUnits: () => readonly Unit[]): void {
    if (!this.files.has(path) && this.files.size >= MAX_FILES) return void this.unseen.add(path);
    const known = this.files.get(path);
    const isNew = !known || [...names].some((name) => !known.names.has(name));
    const units = isNew || known.units.size < UNITS_PER_FILE ? findUnits().slice(0, UNITS_PER_FILE) : [];
    if (units.length === 0 && !known) return;
    const entry = remember(this.files, path, () => ({ names: new Set<string>(), units: new Set<Unit>() }));
    for (const name of names) entry.names.add(name);
    for (const unit of units) if (entry.units.size < UNITS_PER_FILE * 2) entry.units.add(unit);
  }

  suspects(): Suspect[] {
    const [first] = this.unseen;
    if (first)
      this.project.skip(
        first,
        `Not looked into, like ${this.unseen.size - 1} more that may have lost a name: the search stops at ${MAX_FILES} files.`,
      );
    this.project.files.prefetch([...this.files.keys()]);
    return [...this.files].map(([path, { names, units }]) => ({
      path,
      reason: "deprived",
      names,
      units: [...units, ...this.variantsFor(path, names, [...units][0]!)],
      bodiesPerName: BODIES_PER_NAME,
    }));
  }

  /** A use in a branch that is off breaks another platform's build. */
  private variantsFor(path: string, names: ReadonlySet<string>, unit: Unit): Unit[] {
    const translation = this.project.translate(unit);
    const [visit] = translation.visitsOf(path);
    if (!visit || visit.states.every(Boolean)) return [];
    const segments = linesWith(this.project, path, names).map((line) => segmentAt(visit.scan, line));
    const off = [...new Set(segments.filter((segment) => !visit.states[segment]))];
    return off.slice(0, 2).flatMap((segment) => variantFor(translation, visit, segment) ?? []);
  }
}
