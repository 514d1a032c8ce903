// Finds a use of a template whose body the user cannot see, and that no other source instantiates for it.
import { filter } from "../../base/collections.js";
import type { Project } from "../../delta/index.js";
import { findReference, isDeclarationOf, type LinkSymbol, nearestDefinitions, symbolOf } from "../../link/index.js";
import { usesIn, type UseSite } from "../../sema/index.js";
import { lastName } from "../../syntax/index.js";
import type { LinkFault } from "./fault.js";
import { macroCallsIn } from "./outside-macros.js";
import { type NeededSymbol, usersOf } from "./needed-symbols.js";
import {
  argumentsOfUse,
  explicitInstantiationsIn,
  mayBeSameArguments,
  type TemplateArguments,
} from "./template-arguments.js";
import { boundedUsers, mayUse, undefinedReference, userAt } from "./users.js";

/** Finds a use of a template whose body was removed, or is in a source that does not instantiate it for that use. */
export function examineTemplate(project: Project, need: NeededSymbol): LinkFault | undefined {
  const { declared } = need;
  const { name } = declared.visible.declaration;
  const search = nearestDefinitions(project, declared);
  const own = search.definitions.filter(({ owner }) => owner === declared.owner);
  if (
    search.unsearched.length > 0 ||
    own.some(({ isTemplate, visible }) => !isTemplate || visible.instance.via) ||
    (own.length === 0 && !need.baseDefinition)
  )
    return undefined;
  const [definition] = own;
  const source = definition?.visible.instance.path;
  // A header's `extern template` is unparsed too, but instantiates nothing.
  const isHiding = (path: string): boolean =>
    path !== source &&
    !(path === declared.visible.instance.path && project.files.mentionsIn(path).hasSequence("extern", "template"));
  if (search.possiblyHiddenIn.some(isHiding)) return undefined;
  const instantiated = definition ? instantiationsBeside(definition, search.possiblyHiddenIn.includes(source!)) : [];
  if (!instantiated) return undefined;

  const isMissing = (site: UseSite | undefined): boolean =>
    instantiated.every((each) => site && !mayBeSameArguments(argumentsOfUse(site, declared), each));
  const canUse = mayUse(project, declared);
  const users = filter(
    usersOf(project, declared),
    (path) => path !== source && project.programs.containing(path).length > 0 && canUse(path),
  );
  for (const user of boundedUsers(project, declared, users)) {
    const program = project.programs.containing(user)[0]!;
    const site = findReference(
      project.units.get(program.members.get(user)!.command),
      name,
      (meaning, at) =>
        isDeclarationOf(declared)(meaning) &&
        !symbolOf(meaning).declarations.some((each) => each.declaration.defines) &&
        isMissing(at),
    );
    if (!site) continue;
    return {
      ...need,
      kind: !definition ? "undefined" : instantiated.length > 0 ? "instantiation" : "template",
      definition,
      user: userAt(site),
      program,
      evidence: undefinedReference(project, userAt(site), program, user),
    };
  }
  return undefined;
}

/**
 * The arguments with which the defining source instantiates the template explicitly. Returns undefined if it may
 * instantiate it with others as well. `isUnparsed` says that the template's name is in code that was not parsed.
 */
function instantiationsBeside(definition: LinkSymbol, isUnparsed: boolean): TemplateArguments[] | undefined {
  const { visible, isMember, owner } = definition;
  const { unit, instance, declaration } = visible;
  const names = isMember ? [declaration.name, lastName(owner)] : [declaration.name];
  const statements = explicitInstantiationsIn(visible, names);
  const isInStatement = (at: number): boolean => statements.some(({ start, end }) => start <= at && at <= end);
  const uses = usesIn(unit, instance, { names: new Set(names) }).filter(({ use }) => !isInStatement(use.at));
  // The defining source may happen to instantiate the template with the arguments that other sources need.
  if (uses.some(({ use }) => !use.context.generic)) return undefined;
  const own = statements.filter((each) => names.some((name) => each.names.includes(name)));
  // Another template that is instantiated here may use this one, with any arguments.
  const isUsedByOtherTemplate =
    uses.some(({ use }) => use.name === declaration.name && use.context.qualifier?.at(-1) !== names[1]) ||
    (!isMember && uses.length > 0);
  if (isUsedByOtherTemplate && statements.length > own.length) return undefined;
  if (!isUnparsed && own.length === 0) return [];
  // A macro may write further instantiations, and an included file may list them.
  const lastInclude = instance.scan.directives.findLast(({ kind }) => kind === "include")?.line ?? 0;
  const mayHaveMore =
    lastInclude > declaration.line ||
    macroCallsIn(unit.files, instance.path).length > 0 ||
    unit
      .instancesMentioning("template")
      .flatMap(({ path }) => unit.files.macrosNaming(path, "template"))
      .some((macro) => unit.files.mentions(instance.path, macro));
  return own.length === 0 || mayHaveMore ? undefined : own.map((each) => each.arguments);
}
