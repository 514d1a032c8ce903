// Finds a use that makes an object file refer to a symbol.
import { find } from "../base/collections.js";
import { YES } from "../base/truth.js";
import type { Visit } from "../preprocess/file-instance.js";
import { compareParameters } from "../sema/compare-types.js";
import { classOf, typeOf } from "../sema/expression-types.js";
import { definitionsOf, lookUp, membersNamed, resolveType } from "../sema/lookup.js";
import { findOperatorUse, isOperator } from "../sema/operators.js";
import { isPlainlyEvaluated } from "../sema/resolve-reference.js";
import type { Sighting, Translation } from "../sema/translation-unit.js";
import { type UseAt, usesIn } from "../sema/uses.js";
import { identifierOf, lastName } from "../syntax/facts.js";
import { type Entity, entityOf, isSymbol } from "./symbols.js";

const MAX_CALL_DEPTH = 3;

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
    const made = isCalled || use.needs === "value" ? classOf(resolveType({ ...use, layers: [] }, site)) : undefined;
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
