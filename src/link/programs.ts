// Answers which objects are linked together, and whether the linker certainly includes a given object.
import { append, find, remember } from "../base/collections.js";
import { and, YES } from "../base/truth.js";
import { externalDefinitionsOf, findDefinitions } from "./definitions.js";
import type { LinkInputs } from "./inputs.js";
import { listPrograms } from "./list-programs.js";
import type { Program } from "./program.js";
import { isDeclarationOf, findReference } from "./references.js";
import { compareSymbols, symbolOf } from "./symbols.js";

/** The longest chain that is followed of archive members that pull in one another. */
const MAX_PULL_DEPTH = 4;
/** How many objects one call of `isLinked` may search for a reference. */
const MAX_PULL_STEPS = 60;
/** How many of the objects that mention a symbol are searched for a reference to it. */
const MAX_USERS_PER_SYMBOL = 3;
/** How many programs `findLinkingBoth` tries. */
const MAX_PROGRAMS_TRIED = 4;

export class Programs {
  private bySource: Map<string, Program[]> | undefined;
  private readonly takenByLinker = new Map<Program, Map<string, boolean>>();
  private stepsLeft = 0;

  constructor(private readonly inputs: LinkInputs) {}

  /**
   * Lists the programs that have this source's object. Those of the default build come first, among them those that
   * link the object directly, and among those the ones that reject undefined symbols.
   */
  containing(path: string): readonly Program[] {
    this.bySource ??= this.indexBySource();
    const score = (program: Program): number => {
      const { active, linked } = program.members.get(path)!;
      // Each weight is larger than the sum of those after it, so a later term only breaks a tie.
      return and(active, program.active) * 4 + (linked === "direct" ? 2 : 0) + Number(program.rejectsUndefined);
    };
    return (this.bySource.get(path) ?? []).toSorted((a, b) => score(b) - score(a));
  }

  /** Whether the default build certainly links this source's object into the program. */
  isLinked(program: Program, path: string): boolean {
    this.stepsLeft = MAX_PULL_STEPS;
    return program.active === YES && this.isTakenByLinker(program, path, 0);
  }

  /** Whether an undefined reference in this source's object certainly fails the program's link. */
  failsOnUndefinedIn(program: Program, path: string): boolean {
    return program.rejectsUndefined && !program.hasGcSections && this.isLinked(program, path);
  }

  /**
   * Whether the linker certainly includes the object. An archive member is included only if an object that is itself
   * included refers to one of its symbols. False means that no proof was found.
   */
  private isTakenByLinker(program: Program, path: string, depth: number): boolean {
    const member = program.members.get(path);
    if (member?.active !== YES) return false;
    if (member.linked !== "archived") return true;
    // Another source of the program with `#include "this.cpp"` has the same symbols, so this object may not be needed.
    if (this.inputs.graph.includersOf(path).some((edge) => program.members.has(edge.path))) return false;
    const known = remember(this.takenByLinker, program, () => new Map<string, boolean>());
    if (known.has(path) || depth > MAX_PULL_DEPTH) return known.get(path) ?? false;

    // Assume false for now, so that archive members that refer to each other do not recurse forever.
    known.set(path, false);
    const { inputs } = this;
    const exported = externalDefinitionsOf(inputs.units.get(member.command));
    /** Whether a directly linked object, or else another archive member, needs a symbol that only this object has. */
    const isNeededBy = (userKind: "direct" | "archived"): boolean =>
      exported.some((visible) => {
        const { name, qualifier } = visible.declaration;
        const users = [...inputs.files.mentioning(name)].filter((user) => {
          const other = program.members.get(user);
          return user !== path && other?.active === YES && other.linked === userKind;
        });
        // For `Widget::draw`, try the files that also mention `Widget` first.
        const usersOfClass = qualifier ? users.filter((user) => inputs.files.mentionTest(qualifier.at(-1)!)(user)) : [];
        const user = find(new Set([...usersOfClass, ...users].slice(0, MAX_USERS_PER_SYMBOL)), (each) => {
          if (this.stepsLeft-- <= 0 || !symbolOf(visible).isStrong) return false;
          const reference = findReference(
            inputs.units.get(program.members.get(each)!.command),
            name,
            isDeclarationOf(symbolOf(visible)),
          );
          return reference && this.isTakenByLinker(program, each, depth + 1);
        });
        if (user === undefined) return false;
        // If another object of the program defines the symbol too, the linker may take that one instead.
        const symbol = symbolOf(visible);
        return !findDefinitions(inputs, symbol).definitions.some((other) => {
          const source = other.visible.unit.command.path;
          return source !== path && program.members.has(source) && compareSymbols(other, symbol) !== "different";
        });
      });
    const isNeeded = isNeededBy("direct") || isNeededBy("archived");
    // A negative answer inside the recursion may be due to a cycle or a limit, so it is not cached.
    if (isNeeded || depth === 0) known.set(path, isNeeded);
    else known.delete(path);
    return isNeeded;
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
    return this.containing(a)
      .filter(
        (program) =>
          !program.allowsDuplicates &&
          [a, b].every((path) => (program.members.get(path)?.linked ?? "shared") !== "shared"),
      )
      .slice(0, MAX_PROGRAMS_TRIED)
      .find((program) => this.isLinked(program, a) && this.isLinked(program, b));
  }
}
