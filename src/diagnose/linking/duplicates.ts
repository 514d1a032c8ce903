// Proves "multiple definition" errors: two objects that define one strong symbol, and that one program links.
import { groupBy } from "../../base/collections.js";
import { YES } from "../../base/truth.js";
import type { Project } from "../../delta/project.js";
import { findDefiners, strongSymbolsIn } from "../../link/definitions.js";
import type { Program } from "../../link/program.js";
import { compareSymbols, type Entity, entityOf, mayBeCommon } from "../../link/symbols.js";
import type { Sighting } from "../../sema/translation-unit.js";
import type { Failure } from "../evidence.js";
import { isCertain } from "../severity.js";
import { compilesDeclaration, failure, linksObject } from "../witnesses.js";

export interface Duplicate {
  readonly definitions: readonly [Sighting, Sighting];
  readonly program: Program;
  readonly evidence: Failure;
}

const MAX_PROGRAMS = 4;
const MAX_MEMBERS = 10;
const MAX_INCLUDERS = 6;

/** Two sources of one program that both get this definition from its header. */
export function findDuplicateFromHeader(project: Project, sighting: Sighting): Duplicate | undefined {
  const { path } = sighting.visit;
  const { name, at } = sighting.declaration;
  const sources = [
    ...new Set(
      project.commands
        .reaching(path)
        .filter(({ built }) => built === YES)
        .map((unit) => unit.path),
    ),
  ];
  if (sources.length < 2 || sighting.translation.unit.assumed) return undefined;
  const links = sources.flatMap((source) =>
    project.programs.containing(source).map((program) => ({ program, source, member: program.members.get(source)! })),
  );
  const byProgram = groupBy(
    links.filter(
      ({ program, member }) => program.active === YES && !program.forgivesDuplicates && member.linked !== "shared",
    ),
    ({ program }): Program => program,
  );
  const directCount = (group: typeof links): number =>
    Math.min(group.filter(({ member }) => member.linked === "direct").length, 2);
  const groups = [...byProgram.values()]
    .filter((group) => group.length > 1)
    .sort((a, b) => directCount(b) - directCount(a));

  for (const group of groups.slice(0, MAX_PROGRAMS)) {
    const definitions: Sighting[] = [];
    const members = group.toSorted(
      (a, b) => Number(b.member.linked === "direct") - Number(a.member.linked === "direct"),
    );
    for (const { program, source, member } of members.slice(0, MAX_MEMBERS)) {
      const translation = project.translations.get(member.unit);
      const same = translation
        .visitsOf(path)
        .flatMap((visit) => translation.declaredIn(visit, name))
        .find(({ declaration }) => declaration.at === at && declaration.defines);
      if (!same || !isCertain(compilesDeclaration(same)) || !entityOf(same).isStrong) continue;

      const isSameSymbol = definitions.every(
        (other) =>
          entityOf(other).name === entityOf(same).name &&
          (entityOf(other).linkage === entityOf(same).linkage || !entityOf(same).isFunction),
      );
      if (mayBeCommon(same) || !isSameSymbol || !project.programs.isLinked(program, source)) continue;
      if (definitions.push(same) === 2) return duplicate(project, program, definitions[0]!, same);
    }
  }
  return undefined;
}

/** Another source of the same program that defines the symbol which this source defines. */
export function findDuplicateInSource(project: Project, entity: Entity): Duplicate | undefined {
  const { sighting } = entity;
  const { unit } = sighting.translation;
  if (
    !entity.isStrong ||
    !isCertain(compilesDeclaration(sighting)) ||
    project.files.mentioning(sighting.declaration.name).size < 2
  )
    return undefined;
  const programs = project.programs.containing(unit.path);
  const mayClash = (other: string): boolean =>
    other !== unit.path && (project.commands.isHeader(other) || programs.some(({ members }) => members.has(other)));
  if (programs.length === 0 || project.graph.includersOf(unit.path).length > 0) return undefined;

  for (const other of findDefiners(project, entity, undefined, mayClash).definitions) {
    const there = other.sighting;
    const source = there.translation.unit.path;
    if (source === unit.path || !other.isStrong || compareSymbols(entity, other) !== "same") continue;
    if (mayBeCommon(there) || mayBeCommon(sighting) || !isCertain(compilesDeclaration(there))) continue;
    const program = project.programs.linkingBoth(unit.path, source);
    // The program has to compile each source with the very command that we read it with.
    if (program?.members.get(unit.path)!.unit === unit && program.members.get(source)!.unit === there.translation.unit)
      return duplicate(project, program, sighting, there);
  }
  return undefined;
}

/** A symbol of `source`, which is compiled on its own and also included by `includer`. The included copy comes first. */
export function findDuplicateByInclusion(project: Project, includer: string, source: string): Duplicate | undefined {
  const { commands, programs, translations } = project;
  const others = commands.reaching(includer).filter(({ path }) => path !== source);
  for (const { path } of others.slice(0, MAX_INCLUDERS)) {
    const program = commands.of(source).length > 0 ? programs.linkingBoth(path, source) : undefined;
    // The linker does not take a member of a static library whose symbols the includer already defines.
    if (program?.members.get(source)?.linked !== "direct") continue;
    const including = translations.get(program.members.get(path)!.unit);
    const compiled = strongSymbolsIn(translations.get(program.members.get(source)!.unit), source);
    for (const { name, sighting } of strongSymbolsIn(including, source)) {
      const other = compiled.find((each) => each.name === name)?.sighting;
      if (!other || !isCertain(compilesDeclaration(sighting))) continue;
      const links = [path, source].map((each) => linksObject(programs, program, each));
      return { definitions: [sighting, other], program, evidence: failure(compilesDeclaration(sighting), ...links) };
    }
  }
  return undefined;
}

function duplicate({ programs }: Project, program: Program, ...definitions: [Sighting, Sighting]): Duplicate {
  const links = definitions.map(({ translation }) => linksObject(programs, program, translation.unit.path));
  return { definitions, program, evidence: failure(...definitions.map(compilesDeclaration), ...links) };
}
