// Which objects are linked together, and whether the linker surely takes a given one.
import { append, find, remember } from "../base/collections.js";
import { and, YES } from "../base/truth.js";
import { exportsOf, findDefinitions } from "./definitions.js";
import type { LinkInputs } from "./inputs.js";
import { listPrograms } from "./list-programs.js";
import type { Program } from "./program.js";
import { declares, findReference } from "./references.js";
import { compareSymbols, symbolOf } from "./symbols.js";

const MAX_PULL_DEPTH = 4;
/** Objects that one proof may look into. */
const MAX_PULL_STEPS = 60;

export class Programs {
  private byMember: Map<string, Program[]> | undefined;
  private readonly pulled = new Map<Program, Map<string, boolean>>();
  private steps = 0;

  constructor(private readonly inputs: LinkInputs) {}

  /** The programs of the default build first, and of those the ones that surely take it. */
  containing(path: string): readonly Program[] {
    this.byMember ??= this.index();
    const score = (program: Program): number => {
      const { active, linked } = program.members.get(path)!;
      return and(active, program.active) * 4 + (linked === "direct" ? 2 : 0) + Number(program.needsEverySymbol);
    };
    return (this.byMember.get(path) ?? []).toSorted((a, b) => score(b) - score(a));
  }

  /** Whether the default build surely links this object into the program. */
  isLinked(program: Program, path: string): boolean {
    this.steps = MAX_PULL_STEPS;
    return program.active === YES && this.isPulled(program, path, 0);
  }

  /** Whether a symbol that this object uses, and that nothing defines, surely fails the link. */
  failsFor(program: Program, path: string): boolean {
    return program.needsEverySymbol && !program.dropsUnused && this.isLinked(program, path);
  }

  private isPulled(program: Program, path: string, depth: number): boolean {
    const member = program.members.get(path);
    if (member?.active !== YES) return false;
    if (member.linked !== "archived") return true;
    // An object that includes this source offers its symbols too.
    if (this.inputs.graph.includersOf(path).some((edge) => program.members.has(edge.path))) return false;
    const known = remember(this.pulled, program, () => new Map<string, boolean>());
    if (known.has(path) || depth > MAX_PULL_DEPTH) return known.get(path) ?? false;

    known.set(path, false);
    const { inputs } = this;
    const exported = exportsOf(inputs.units.get(member.command));
    const isNeededBy = (isDirect: boolean): boolean =>
      exported.some((visible) => {
        const { name, qualifier } = visible.declaration;
        const users = [...inputs.files.mentioning(name)].filter((user) => {
          const other = program.members.get(user);
          return (
            user !== path &&
            other?.active === YES &&
            (other.linked === "direct") === isDirect &&
            other.linked !== "shared"
          );
        });
        const near = qualifier ? users.filter((user) => inputs.files.mentionTest(qualifier.at(-1)!)(user)) : [];
        const user = find(new Set([...near, ...users].slice(0, 3)), (each) => {
          if (this.steps-- <= 0 || !symbolOf(visible).isStrong) return false;
          const reference = findReference(
            inputs.units.get(program.members.get(each)!.command),
            name,
            declares(symbolOf(visible)),
          );
          return reference && this.isPulled(program, each, depth + 1);
        });
        if (user === undefined) return false;
        // Where two objects offer the symbol, the linker may take the other.
        const symbol = symbolOf(visible);
        return !findDefinitions(inputs, symbol).definitions.some((other) => {
          const source = other.visible.unit.command.path;
          return source !== path && program.members.has(source) && compareSymbols(other, symbol) !== "different";
        });
      });
    const result = isNeededBy(true) || isNeededBy(false);
    if (result || depth === 0) known.set(path, result);
    else known.delete(path);
    return result;
  }

  private index(): Map<string, Program[]> {
    const programs = listPrograms(this.inputs);
    const byMember = new Map<string, Program[]>();
    for (const program of programs) for (const path of program.members.keys()) append(byMember, path, program);
    return byMember;
  }

  /** A program of the default build into which both objects are surely linked. */
  linkingBoth(a: string, b: string): Program | undefined {
    return this.containing(a)
      .filter(
        (program) =>
          !program.allowsDuplicates &&
          [a, b].every((path) => (program.members.get(path)?.linked ?? "shared") !== "shared"),
      )
      .slice(0, 4)
      .find((program) => this.isLinked(program, a) && this.isLinked(program, b));
  }
}
