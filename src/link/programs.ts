// Answers which objects are linked together, and whether the linker certainly includes a given object.
import { BoundedSearch } from "../base/bounded-search.js";
import { append, find, remember } from "../base/collections.js";
import { and, YES } from "../base/truth.js";
import { isPulledFromArchive } from "./archive-members.js";
import type { LinkInputs } from "./inputs.js";
import { listPrograms } from "./list-programs.js";
import type { Program } from "./program.js";

/** How many programs `findLinkingBoth` tries. */
const MAX_PROGRAMS_TRIED = 8;

export class Programs {
  private bySource: Map<string, Program[]> | undefined;
  private readonly takenByLinker = new Map<Program, Map<string, boolean>>();
  private readonly ranked = new Map<string, readonly Program[]>();

  constructor(private readonly inputs: LinkInputs) {}

  /**
   * Lists the programs that have this source's object. Those of the default build come first, among them those that
   * link the object directly, and among those the ones that reject undefined symbols and have no unknown sources.
   */
  containing(path: string): readonly Program[] {
    this.bySource ??= this.indexBySource();
    const score = (program: Program): number => {
      const { active, linked } = program.members.get(path)!;
      // Each weight is larger than the sum of those after it, so a later term only breaks a tie.
      return (
        and(active, program.active) * 4 +
        (linked === "direct" ? 2 : 0) +
        Number(program.rejectsUndefined && !program.hasUnknownSources)
      );
    };
    const programs = this.bySource.get(path) ?? [];
    return remember(this.ranked, path, () => programs.toSorted((a, b) => score(b) - score(a)));
  }

  /** Whether the default build certainly links this source's object into the program. */
  isLinked(program: Program, path: string): boolean {
    const member = program.members.get(path);
    if (program.active !== YES || member?.active !== YES) return false;
    if (member.linked !== "archived") return true;
    const known = remember(this.takenByLinker, program, () => new Map<string, boolean>());
    return remember(known, path, () =>
      isPulledFromArchive(this.inputs, program, path, (other) => known.get(other) === true),
    );
  }

  /** Whether an undefined reference in this source's object certainly fails the program's link. */
  failsOnUndefinedIn(program: Program, path: string): boolean {
    return program.rejectsUndefined && !program.hasGcSections && this.isLinked(program, path);
  }

  private indexBySource(): Map<string, Program[]> {
    const programs = listPrograms(this.inputs);
    const bySource = new Map<string, Program[]>();
    for (const program of programs) for (const path of program.members.keys()) append(bySource, path, program);
    return bySource;
  }

  /**
   * Finds a program of the default build that certainly links both objects and rejects duplicate symbols. Returns
   * undefined if none is found. An object in a shared library does not count.
   */
  findLinkingBoth(a: string, b: string): Program | undefined {
    const candidates = this.containing(a).filter(
      ({ active, allowsDuplicates, members }) =>
        active === YES &&
        !allowsDuplicates &&
        [a, b].every((path) => members.get(path)?.active === YES && members.get(path)!.linked !== "shared"),
    );
    const search = new BoundedSearch(candidates, {
      limit: MAX_PROGRAMS_TRIED,
      candidates: `programs that may link both it and \`${b}\``,
      path: a,
      skipped: this.inputs.skipped,
    });
    return find(search, (program) => this.isLinked(program, a) && this.isLinked(program, b));
  }
}
