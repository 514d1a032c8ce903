// Who defines a symbol and who needs it, found through the files that mention its name.
import { find, take, uniqueBy } from "../base/collections.js";
import { isOtherCode, isSourceName } from "../base/file-kinds.js";
import { nearestFirst } from "../base/paths.js";
import { YES } from "../base/truth.js";
import type { Project } from "../delta/project.js";
import { filesThatMayHide, filesThatMayWrite, linesNaming, mayDeclare } from "../index/macro-generated-names.js";
import type { Visit } from "../preprocess/trace.js";
import { classOf, compareParameters, resolveType, typeOf } from "../sema/expression-types.js";
import { definitionsOf, findDeclared, lookUp, membersNamed } from "../sema/lookup.js";
import { findOperatorUse, isOperator } from "../sema/operators.js";
import type { Sighting, Translation } from "../sema/translation-unit.js";
import { type UseAt, usesIn } from "../sema/uses.js";
import { segmentAt } from "../syntax/directives.js";
import { identifierOf, lastName } from "../syntax/facts.js";
import { type Entity, entityOf, isDisguisedVariable, isSymbol } from "./symbols.js";

export interface Definers {
  /** Each definition with that name, whatever its scope or signature. */
  readonly definitions: readonly Entity[];
  /** The files in which something unread may define it too: assembly, an unparsed region, a branch that is off. */
  readonly doubts: readonly string[];
}

const MAX_CANDIDATES = 80;
/** Past this many files, not even their text is looked through. */
const MAX_MENTIONS = 4000;
const UNITS_PER_HEADER = 3;
const MAX_WRITERS = 12;
const MAX_CALL_DEPTH = 3;

/** Searches the tree for definitions of an entity's name, and stops at the first that `isEnough`. */
export function findDefiners(
  project: Project,
  entity: Entity,
  isEnough: (definition: Entity) => boolean = () => false,
  accept: (path: string) => boolean = () => true,
): Definers {
  const { files } = project;
  const { name } = entity.sighting.declaration;
  const home = entity.sighting.visit.path;
  const className = entity.isMember ? files.mentioning(lastName(entity.owner)) : undefined;
  const mentioning = nearestFirst(
    home,
    [...files.mentioning(name)].filter((path) => (className?.has(path) ?? true) && accept(path)),
  );
  const isMany = mentioning.length > MAX_MENTIONS;
  const candidates = mentioning.filter((path) => isMany || isOtherCode(path) || mayDeclare(project, path, name));
  const definitions: Entity[] = [];
  const doubts = [...candidates.slice(MAX_CANDIDATES), ...filesThatMayHide(project, identifierOf(name))];

  const search = (translation: Translation, visit: Visit): boolean => {
    let unsure =
      translation.isHazyIn(visit, name) ||
      (entity.isGeneric &&
        entity.owner
          .split("::")
          .slice(-2)
          .some((part) => translation.isHazyIn(visit, part)));
    unsure ||= isNamedWhereOff(project, visit, name);
    for (const sighting of translation.declaredIn(visit, name).filter(isSymbol)) {
      const { defines, aliased, weak, obscured } = sighting.declaration;
      unsure ||=
        !defines &&
        (Boolean(aliased ?? weak) || isDisguisedVariable(sighting) || (obscured === true && visit.path !== home));
      if (defines && isEnough(definitions[definitions.push(entityOf(sighting)) - 1]!)) return true;
    }
    if (unsure) doubts.push(visit.path);
    return false;
  };
  for (const path of candidates.slice(0, MAX_CANDIDATES)) {
    if ((isOtherCode(path) && project.graph.includersOf(path).length === 0) || project.playable(path).foreign) {
      doubts.push(path);
      continue;
    }
    // One source may be compiled as C for one program and as C++ for another.
    const units = uniqueBy(project.unitsOf(path), ({ language }) => language);
    const readings =
      units.length > 1
        ? units.map((unit) => project.translate(unit))
        : take(project.translationsOf(path), isSourceName(path) ? 1 : UNITS_PER_HEADER);
    for (const translation of readings) {
      for (const visit of translation.visitsOf(path)) if (search(translation, visit)) return { definitions, doubts };
    }
  }
  const writers = filesThatMayWrite(project, identifierOf(name)).filter(
    (path) => !candidates.includes(path) && accept(path),
  );
  doubts.push(...writers.slice(MAX_WRITERS));
  for (const path of writers.slice(0, MAX_WRITERS)) {
    const { translation, visit } = project.visitOf(path);
    if (search(translation, visit)) break;
  }
  return { definitions, doubts };
}

function isNamedWhereOff({ files }: Project, { path, scan, states }: Visit, name: string): boolean {
  if (states.every((state, segment) => state && scan.directives[segment]?.kind !== "pragma")) return false;
  return linesNaming(files, path, identifierOf(name)).some((line) => {
    const segment = segmentAt(scan, line);
    const directive = scan.directives[segment];
    return !states[segment] || (directive?.kind === "pragma" && directive.line === line);
  });
}

/**
 * A use that surely makes the unit's object refer to a symbol. `isWanted` has to hold for every declaration that the
 * use could mean, since we do not resolve overloads.
 */
export function findReference(
  translation: Translation,
  name: string,
  isWanted: (meaning: Sighting) => boolean,
  depth = 0,
): UseAt | undefined {
  if (isOperator(name)) return findOperatorUse(translation, name, isWanted);
  const word = identifierOf(name);
  if (word === "operator" || depth > MAX_CALL_DEPTH) return undefined;
  const visits = new Set([...translation.leadingTo(word)].flatMap((each) => translation.visitsMentioning(each)));
  const isRootFirst = (a: Visit, b: Visit): number => b.end - a.end;
  for (const visit of [...visits].sort(isRootFirst)) {
    for (const site of usesIn(translation, visit, { names: new Set([word]) })) {
      const { use } = site;
      if (use.unevaluated || use.doubtful || visit.states[use.segment] !== YES || !isPlainlyEvaluated(site)) continue;
      const meanings = callablesOf(site, name);
      if (meanings.length === 0 || !meanings.every(isWanted)) continue;
      const owner = use.context.inlineOwner;
      if (owner === undefined) return site;
      if (use.context.generic || owner === "?" || owner === word) continue;
      if (isInTable(site, owner)) return site;
      const holds = ({ visit: at, declaration }: Sighting): boolean =>
        at === visit && declaration.firstLine <= use.line && use.line <= declaration.lastLine;
      if (findReference(translation, owner, (meaning) => entityOf(meaning).declarations.some(holds), depth + 1))
        return site;
    }
  }
  return undefined;
}

/** The use is in a virtual function that is defined outside its class, and something makes an object of that class. */
function isInTable({ translation, visit, context }: UseAt, owner: string): boolean {
  const className = context.qualifier?.at(-1);
  if (className === undefined) return false;
  const isVirtual = ({ declaration, scope }: Sighting): boolean =>
    declaration.virtual === true && lastName(scope) === className;
  const isMade = ({ use }: UseAt): boolean =>
    use.role !== "scope" &&
    lastName(use.context.scope) !== className &&
    (use.needs === "value" || use.role === "call" || use.fromMacro === true);
  return (
    translation.declaredIn(visit, owner).some(isVirtual) &&
    usesIn(translation, visit, { names: new Set([className]) }).some(isMade)
  );
}

/** No call around it is to something unknown, which may be a macro that drops its arguments. */
export function isPlainlyEvaluated(site: UseAt): boolean {
  return (site.use.within ?? []).every(
    (name) =>
      findDeclared({ name, role: "call" }, site).truth === YES ||
      site.translation.project.isStandardFunction(name, site),
  );
}

function takes({ declaration: { parameters, variadic } }: Sighting, count: number | undefined): boolean {
  if (!parameters || count === undefined) return true;
  return (
    count >= parameters.filter(({ optional }) => !optional).length && (variadic === true || count <= parameters.length)
  );
}

/** The functions or variable that a use could mean. A class that is constructed means its constructors. */
function callablesOf(site: UseAt, name: string): Sighting[] {
  const { use, translation } = site;
  if (use.role === "macro" || use.role === "scope" || use.role === "delete" || use.role === "size") return [];
  const owner = use.object && classOf(typeOf(use.object, site));
  let found = use.object ? (owner ? membersNamed(translation, owner, use.name) : []) : [...lookUp(use, site).found];
  if (found[0]?.declaration.kind === "class") {
    const isCalled = use.role === "call" || use.role === "initializer";
    const made = isCalled || use.needs === "value" ? classOf(resolveType({ ...use, layers: "" }, site)) : undefined;
    const isField = !isCalled && definitionsOf(translation, use.context.scope).length > 0 && !use.context.inlineOwner;
    const members = made && !isField ? membersNamed(translation, made, name) : [];
    const constructors = members.filter(
      (each) => each.scope === made && !each.declaration.bodiless && !isCopying(each),
    );
    // One argument may be an object to copy.
    return isCalled && use.argumentCount !== 1
      ? constructors.filter((each) => takes(each, use.argumentCount))
      : constructors;
  }
  if (name.startsWith("~")) return [];
  if (translation.unit.language === "c++") found = found.filter((each) => takes(each, use.argumentCount));
  // An argument's namespace may have a better one.
  const isRival = ({ declaration, scope }: Sighting): boolean =>
    declaration.kind === "function" &&
    !declaration.member &&
    !declaration.qualifier &&
    found.every((each) => each.scope !== scope);
  const looksAtArguments =
    use.role === "call" && !use.qualifier && use.argumentCount !== 0 && !found[0]?.declaration.member;
  if (looksAtArguments && translation.unit.language === "c++" && find(translation.declared(name), isRival)) return [];
  // A virtual call goes through the table, and a constant's value is folded in.
  const needsNoSymbol = ({ declaration }: Sighting): boolean =>
    declaration.virtual === true ||
    (declaration.kind === "variable" && declaration.member === true && declaration.initialized === true);
  return found.every(isSymbol) && !found.some(needsNoSymbol) ? found : [];
}

const isCopying = ({ declaration: { name, parameters } }: Sighting): boolean =>
  parameters?.length === 1 && parameters[0]!.type.name === name;

/** A test for `findReference`: whether a declaration of another unit is of this entity. */
export function declares(entity: Entity): (meaning: Sighting) => boolean {
  return (meaning) => {
    const other = entityOf(meaning);
    if (other.name !== entity.name || other.isFunction !== entity.isFunction || other.isInternal) return false;
    const isOverloadable = entity.isFunction && entity.linkage !== "c" && other.linkage !== "c";
    const isSameText =
      meaning.visit.path === entity.sighting.visit.path && meaning.declaration.at === entity.sighting.declaration.at;
    return !isOverloadable || isSameText || compareParameters(meaning, entity.sighting) === "same";
  };
}

/** The symbols that a unit's own file, and the sources that it includes, give the linker. */
export function exportsOf(translation: Translation): Sighting[] {
  return translation.replay.visits
    .filter(({ path, via }) => !via || isSourceName(path))
    .flatMap((visit) =>
      translation
        .outline(visit)
        .declarations.filter(
          ({ defines, inline, unnamed, template, member, static: isStatic }) =>
            defines && !inline && !unnamed && !member && !isStatic && template !== "generic",
        )
        .map((declaration) => translation.sight(visit, declaration)),
    )
    .filter(isSymbol);
}
