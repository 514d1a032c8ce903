// Which objects are linked together, and whether the linker surely takes a given one.
import { append, find, groupBy, remember, uniqueBy } from "../base/collections.js";
import { isSourceName, isTest } from "../base/file-kinds.js";
import { basename } from "../base/paths.js";
import { and, type Truth, YES } from "../base/truth.js";
import { type Unit, unitIn } from "../buildsystem/compile-command.js";
import type { BuildSystem, Target } from "../buildsystem/model.js";
import type { Project } from "../delta/project.js";
import { declares, exportsOf, findDefiners, findReference } from "./references.js";
import { compareSymbols, entityOf } from "./symbols.js";

export interface Program {
  readonly name: string;
  readonly system?: BuildSystem;
  readonly target?: Target;
  readonly active: Truth;
  readonly members: ReadonlyMap<string, Member>;
  /** A symbol that no member defines fails its link. */
  readonly needsAll: boolean;
  /** The linker drops code that nothing calls, so only a use that is reached needs its symbol. */
  readonly dropsUnused?: boolean;
  readonly forgivesDuplicates: boolean;
}

export interface Member {
  readonly unit: Unit;
  readonly active: Truth;
  /** An `archived` object is taken only when it is needed. A `shared` one is in a library that the program loads. */
  readonly linked: "direct" | "archived" | "shared";
}

const MAX_MAINS = 150;
const MAX_PULL_DEPTH = 4;
/** Objects that one proof may look into. */
const MAX_PULL_STEPS = 60;

export class Programs {
  private byMember: Map<string, Program[]> | undefined;
  private readonly pulled = new Map<Program, Map<string, boolean>>();
  private steps = 0;

  constructor(private readonly project: Project) {}

  /** The programs of the default build first, and of those the ones that surely take it. */
  containing(path: string): readonly Program[] {
    this.byMember ??= this.index();
    const score = (program: Program): number => {
      const { active, linked } = program.members.get(path)!;
      return and(active, program.active) * 4 + (linked === "direct" ? 2 : 0) + Number(program.needsAll);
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
    return program.needsAll && !program.dropsUnused && this.isLinked(program, path);
  }

  private isPulled(program: Program, path: string, depth: number): boolean {
    const member = program.members.get(path);
    if (member?.active !== YES) return false;
    if (member.linked !== "archived") return true;
    // An object that includes this source offers its symbols too.
    if (this.project.graph.includersOf(path).some((edge) => program.members.has(edge.path))) return false;
    const known = remember(this.pulled, program, () => new Map<string, boolean>());
    if (known.has(path) || depth > MAX_PULL_DEPTH) return known.get(path) ?? false;

    known.set(path, false);
    const { project } = this;
    const exported = exportsOf(project.translate(member.unit));
    const isNeededBy = (isDirect: boolean): boolean =>
      exported.some((sighting) => {
        const { name, qualifier } = sighting.declaration;
        const users = [...project.files.mentioning(name)].filter((user) => {
          const other = program.members.get(user);
          return (
            user !== path &&
            other?.active === YES &&
            (other.linked === "direct") === isDirect &&
            other.linked !== "shared"
          );
        });
        const near = qualifier ? users.filter((user) => project.files.mentionTest(qualifier.at(-1)!)(user)) : [];
        const user = find(new Set([...near, ...users].slice(0, 3)), (each) => {
          if (this.steps-- <= 0 || !entityOf(sighting).isStrong) return false;
          const reference = findReference(
            project.translate(program.members.get(each)!.unit),
            name,
            declares(entityOf(sighting)),
          );
          return reference && this.isPulled(program, each, depth + 1);
        });
        if (user === undefined) return false;
        // Where two objects offer the symbol, the linker may take the other.
        const entity = entityOf(sighting);
        return !findDefiners(project, entity).definitions.some((other) => {
          const source = other.sighting.translation.unit.path;
          return source !== path && program.members.has(source) && compareSymbols(other, entity) !== "different";
        });
      });
    const result = isNeededBy(true) || isNeededBy(false);
    if (result || depth === 0) known.set(path, result);
    else known.delete(path);
    return result;
  }

  private index(): Map<string, Program[]> {
    const { builds } = this.project;
    const programs = builds.isAbsent
      ? this.aroundMains(undefined)
      : builds.systems.flatMap((system) => this.programsOf(system));
    const byMember = new Map<string, Program[]>();
    for (const program of programs) for (const path of program.members.keys()) append(byMember, path, program);
    return byMember;
  }

  private programsOf(system: BuildSystem): Program[] {
    if (system.kind === "arduino" || system.kind === "platformio") return this.firmware(system);
    if (system.targets.length === 0) return system.kind === "kbuild" ? [] : this.aroundMains(system);
    const byName = new Map(system.targets.map((target) => [target.name, target]));
    return system.targets
      .filter(({ kind }) => kind !== "static" && kind !== "objects")
      .map((target) => {
        const members = new Map<string, Member>();
        let isComplete = target.sourcesComplete;
        const add = (from: Target, linked: Member["linked"], active: Truth): void => {
          isComplete &&= from.sourcesComplete;
          for (const source of from.sources) {
            const path = this.project.files.locate(source.path);
            if (!path || !isSourceName(path)) continue;
            const unit = this.project.canonical(unitIn(system, from, source, path));
            const member = { unit, linked, active: and(active, source.active) };
            if (member.active > (members.get(path)?.active ?? -1)) members.set(path, member);
          }
          // A library holds the objects that it is built from.
          for (const link of from.kind === "static" || from.kind === "shared" ? from.links : []) {
            const part = link.kind === "target" ? byName.get(link.name) : undefined;
            if (part?.kind === "objects" && from !== target) add(part, linked, and(active, link.active));
          }
        };
        add(target, "direct", YES);
        for (const link of target.links) {
          const library = link.kind === "target" ? byName.get(link.name) : undefined;
          if (!library || library.kind === "executable") continue;
          add(
            library,
            library.kind === "objects" || link.whole ? "direct" : library.kind === "static" ? "archived" : "shared",
            link.active,
          );
        }
        const { forgives } = target;
        const needsAll = target.kind === "executable" && isComplete && !forgives.undefined;
        return {
          name: target.name,
          system,
          target,
          active: target.active,
          members,
          needsAll,
          dropsUnused: forgives.unusedCode,
          forgivesDuplicates: forgives.duplicates,
        };
      });
  }

  /** All that a sketch or a PlatformIO project picks up is linked whole, with a framework that we cannot see. */
  private firmware(system: BuildSystem): Program[] {
    return [...groupBy(system.listings, ({ at }) => at.path)].map(([entry, group]) => {
      // A sketch's files are joined into one source.
      const paths = uniqueBy(
        group.map(({ source }) => source),
        (path) => path.endsWith(".ino") || path,
      );
      const units = paths.flatMap((path) =>
        this.project
          .unitsOf(path)
          .filter((unit) => unit.system === system)
          .slice(0, 1),
      );
      const members = new Map<string, Member>(
        units.map((unit) => [unit.path, { unit, active: unit.built, linked: "direct" }]),
      );
      return {
        name: basename(entry),
        system,
        active: YES,
        members,
        needsAll: system.kind === "platformio",
        dropsUnused: true,
        forgivesDuplicates: false,
      };
    });
  }

  /** Each `main` forms a program with the sources that have none. */
  private aroundMains(system: BuildSystem | undefined): Program[] {
    const { project } = this;
    const paths = system
      ? new Set(system.listings.map(({ source }) => source))
      : [...project.files.indexed()].filter(isSourceName);
    const units = [...paths].flatMap((path) =>
      project
        .unitsOf(path)
        .filter((unit) => unit.system === system)
        .slice(0, 1),
    );
    const candidates = units.filter(({ path }) => project.files.mentionTest("main")(path));
    if (candidates.length > MAX_MAINS) return [];
    const mains = candidates.filter((unit) => {
      const translation = project.translate(unit);
      return translation
        .declaredIn(translation.replay.root, "main")
        .some(({ scope, declaration }) => !scope && declaration.defines);
    });
    const others = units.filter((unit) => !mains.includes(unit));
    return mains.map((main) => {
      // With no word from a build file, tests and bundled libraries may well be built apart.
      const isSurelyLinked = ({ path }: Unit): boolean =>
        !system && mains.length === 1 && !isTest(path) && !project.ownership.isVendored(path);
      const members = new Map<string, Member>(
        [main, ...others].map((unit) => [
          unit.path,
          { unit, active: unit.built, linked: unit === main || isSurelyLinked(unit) ? "direct" : "archived" },
        ]),
      );
      return {
        name: basename(main.path),
        system,
        active: main.built,
        members,
        needsAll: !system?.unreadDirs.length,
        forgivesDuplicates: false,
      };
    });
  }

  /** A program of the default build into which both objects are surely linked. */
  linkingBoth(a: string, b: string): Program | undefined {
    return this.containing(a)
      .filter(
        (program) =>
          !program.forgivesDuplicates &&
          [a, b].every((path) => (program.members.get(path)?.linked ?? "shared") !== "shared"),
      )
      .slice(0, 4)
      .find((program) => this.isLinked(program, a) && this.isLinked(program, b));
  }
}
