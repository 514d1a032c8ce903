// Proves "multiple definition" errors, where one program links two objects that define the same strong symbol.
import { BoundedSearch } from "../../base/bounded-search.js";
import { filter, groupBy, sortedBy } from "../../base/collections.js";
import { and, YES } from "../../base/truth.js";
import type { CompileCommand } from "../../buildsystem/index.js";
import type { Project } from "../../delta/index.js";
import {
  compareSymbols,
  findDefinitions,
  type LinkSymbol,
  mayBeCommon,
  type Program,
  strongSymbolsIn,
  symbolOf,
} from "../../link/index.js";
import type { VisibleDeclaration } from "../../sema/index.js";
import type { Failure } from "../evidence.js";
import { isCertain } from "../severity.js";
import { declarationWitness, failure, linkWitness } from "../witnesses.js";

export interface Duplicate {
  readonly definitions: readonly [VisibleDeclaration, VisibleDeclaration];
  readonly program: Program;
  readonly evidence: Failure;
}

/** How many objects are checked for a header's definition, counting an object once for each of its programs. */
const MAX_OBJECTS = 40;
const MAX_INCLUDERS = 12;

/**
 * Finds two sources of one program that both get this definition from its header. Returns undefined if no such pair is
 * proven.
 */
export function findDuplicateFromHeader(project: Project, visible: VisibleDeclaration): Duplicate | undefined {
  const { path } = visible.instance;
  const { name, at } = visible.declaration;
  const sources = [
    ...new Set(
      project.commands
        .reaching(path)
        .filter(({ built }) => built === YES)
        .map((command) => command.path),
    ),
  ];
  if (sources.length < 2 || visible.unit.command.assumed) return undefined;
  const links = sources.flatMap((source) =>
    project.programs.containing(source).map((program) => ({ program, source, member: program.members.get(source)! })),
  );
  const byProgram = groupBy(
    links.filter(
      ({ program, member }) =>
        and(program.active, member.active) === YES && !program.allowsDuplicates && member.linked !== "shared",
    ),
    ({ program }): Program => program,
  );
  // Objects on the link line are always linked, unlike members of a static library, so they are tried first.
  const directCount = (group: typeof links): number =>
    Math.min(group.filter(({ member }) => member.linked === "direct").length, 2);
  const groups = [...byProgram.values()]
    .filter((group) => group.length > 1)
    .sort((a, b) => directCount(b) - directCount(a));

  // A source that turns out to lack the definition lacks it in its other programs too.
  const lacking = new Set<CompileCommand>();
  const objects = filter(
    groups.flatMap((group) => sortedBy(group, ({ member }) => Number(member.linked !== "direct"))),
    ({ member }) => !lacking.has(member.command),
  );
  const firstIn = new Map<Program, VisibleDeclaration>();
  for (const { program, source, member } of new BoundedSearch(objects, {
    limit: MAX_OBJECTS,
    candidates: "objects that may each get a definition from it",
    path,
    skipped: project.skipped,
  })) {
    const unit = project.units.get(member.command);
    const definition = unit
      .instancesOf(path)
      .flatMap((instance) => unit.declaredIn(instance, name))
      .find(({ declaration }) => declaration.at === at && declaration.defines);
    if (
      !definition ||
      !isCertain(declarationWitness(definition)) ||
      !symbolOf(definition).isStrong ||
      mayBeCommon(definition)
    ) {
      lacking.add(member.command);
      continue;
    }
    const first = firstIn.get(program);
    const isSameSymbol =
      !first ||
      (symbolOf(first).name === symbolOf(definition).name &&
        (symbolOf(first).linkage === symbolOf(definition).linkage || !symbolOf(definition).isFunction));
    if (!isSameSymbol || !project.programs.isLinked(program, source)) continue;
    if (first) return duplicate(project, program, first, definition);
    firstIn.set(program, definition);
  }
  return undefined;
}

/** Finds a second source in the same program that defines this symbol. Returns undefined if none is proven. */
export function findDuplicateInSource(project: Project, symbol: LinkSymbol): Duplicate | undefined {
  const { visible } = symbol;
  const { command } = visible.unit;
  if (
    !symbol.isStrong ||
    !isCertain(declarationWitness(visible)) ||
    project.files.mentioning(visible.declaration.name).size < 2
  )
    return undefined;
  const programs = project.programs.containing(command.path);
  const mayClash = (other: string): boolean =>
    other !== command.path && (project.commands.isHeader(other) || programs.some(({ members }) => members.has(other)));
  if (programs.length === 0 || project.graph.includersOf(command.path).length > 0) return undefined;

  for (const other of findDefinitions(project, symbol, undefined, mayClash).definitions) {
    const otherDefinition = other.visible;
    const source = otherDefinition.unit.command.path;
    if (source === command.path || !other.isStrong || compareSymbols(symbol, other) !== "same") continue;
    if (mayBeCommon(otherDefinition) || mayBeCommon(visible) || !isCertain(declarationWitness(otherDefinition)))
      continue;
    const program = project.programs.findLinkingBoth(command.path, source);
    // The program has to compile each source with the same compile command that we analysed it with.
    if (
      program?.members.get(command.path)!.command === command &&
      program.members.get(source)!.command === otherDefinition.unit.command
    )
      return duplicate(project, program, visible, otherDefinition);
  }
  return undefined;
}

/**
 * Finds a symbol that is defined twice because `source` is compiled on its own and is also included by `includer`. The
 * included copy is the first of the two definitions. Returns undefined if there is no such symbol.
 */
export function findDuplicateByInclusion(project: Project, includer: string, source: string): Duplicate | undefined {
  const { commands, programs, units } = project;
  if (commands.of(source).length === 0) return undefined;
  const linking = programs.containing(source).filter(({ members }) => members.get(source)!.linked === "direct");
  const others = commands
    .reaching(includer)
    .filter(({ path }) => path !== source && linking.some(({ members }) => members.has(path)));
  for (const { path } of new BoundedSearch(others, {
    limit: MAX_INCLUDERS,
    candidates: `sources that get \`${source}\` through it`,
    path: includer,
    skipped: project.skipped,
  })) {
    const program = programs.findLinkingBoth(path, source);
    // The linker does not take a member of a static library whose symbols the includer already defines.
    if (program?.members.get(source)?.linked !== "direct") continue;
    const including = units.get(program.members.get(path)!.command);
    const compiled = strongSymbolsIn(units.get(program.members.get(source)!.command), source);
    for (const { name, visible } of strongSymbolsIn(including, source)) {
      const other = compiled.find((each) => each.name === name)?.visible;
      if (!other || !isCertain(declarationWitness(visible))) continue;
      const links = [path, source].map((each) => linkWitness(programs, program, each));
      return { definitions: [visible, other], program, evidence: failure(declarationWitness(visible), ...links) };
    }
  }
  return undefined;
}

function duplicate(
  { programs }: Project,
  program: Program,
  ...definitions: [VisibleDeclaration, VisibleDeclaration]
): Duplicate {
  const links = definitions.map(({ unit }) => linkWitness(programs, program, unit.command.path));
  return { definitions, program, evidence: failure(...definitions.map(declarationWitness), ...links) };
}
