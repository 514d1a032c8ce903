// Finds a use that makes an object file refer to a symbol.
import { find } from "../base/collections.js";
import { YES } from "../base/truth.js";
import type { FileInstance } from "../preprocess/index.js";
import {
  classOf,
  compareParameters,
  definitionsOf,
  findOperatorUse,
  isOperator,
  isPlainlyEvaluated,
  lookUp,
  membersNamed,
  resolveType,
  type TranslationUnit,
  typeOf,
  usesIn,
  type UseSite,
  type VisibleDeclaration,
} from "../sema/index.js";
import { identifierOf, lastName } from "../syntax/index.js";
import { isSymbol, type LinkSymbol, symbolOf } from "./symbols.js";

const MAX_CALL_DEPTH = 3;

/**
 * A use that surely makes the unit's object refer to a symbol. `isWanted` has to hold for every declaration that the
 * use could mean, since we do not resolve overloads.
 */
export function findReference(
  unit: TranslationUnit,
  name: string,
  isWanted: (meaning: VisibleDeclaration) => boolean,
  depth = 0,
): UseSite | undefined {
  if (isOperator(name)) return findOperatorUse(unit, name, isWanted);
  const word = identifierOf(name);
  if (word === "operator" || depth > MAX_CALL_DEPTH) return undefined;
  const instances = new Set([...unit.namesExpandingTo(word)].flatMap((each) => unit.instancesMentioning(each)));
  const isRootFirst = (a: FileInstance, b: FileInstance): number => b.end - a.end;
  for (const instance of [...instances].sort(isRootFirst)) {
    for (const site of usesIn(unit, instance, { names: new Set([word]) })) {
      const { use } = site;
      if (use.unevaluated || use.doubtful || instance.compiled[use.segment] !== YES || !isPlainlyEvaluated(site))
        continue;
      const meanings = callablesOf(site, name);
      if (meanings.length === 0 || !meanings.every(isWanted)) continue;
      const owner = use.context.inlineOwner;
      if (owner === undefined) return site;
      if (use.context.generic || owner === "?" || owner === word) continue;
      if (isInTable(site, owner)) return site;
      const holds = ({ instance: at, declaration }: VisibleDeclaration): boolean =>
        at === instance && declaration.firstLine <= use.line && use.line <= declaration.lastLine;
      if (findReference(unit, owner, (meaning) => symbolOf(meaning).declarations.some(holds), depth + 1)) return site;
    }
  }
  return undefined;
}

/** The use is in a virtual function that is defined outside its class, and something makes an object of that class. */
function isInTable({ unit, instance, context }: UseSite, owner: string): boolean {
  const className = context.qualifier?.at(-1);
  if (className === undefined) return false;
  const isVirtual = ({ declaration, scope }: VisibleDeclaration): boolean =>
    declaration.virtual === true && lastName(scope) === className;
  const isMade = ({ use }: UseSite): boolean =>
    use.role !== "scope" &&
    lastName(use.context.scope) !== className &&
    (use.needs === "value" || use.role === "call" || use.fromMacro === true);
  return (
    unit.declaredIn(instance, owner).some(isVirtual) &&
    usesIn(unit, instance, { names: new Set([className]) }).some(isMade)
  );
}

function takes({ declaration: { parameters, variadic } }: VisibleDeclaration, count: number | undefined): boolean {
  if (!parameters || count === undefined) return true;
  return (
    count >= parameters.filter(({ optional }) => !optional).length && (variadic === true || count <= parameters.length)
  );
}

/** The functions or variable that a use could mean. A class that is constructed means its constructors. */
function callablesOf(site: UseSite, name: string): VisibleDeclaration[] {
  const { use, unit } = site;
  if (use.role === "macro" || use.role === "scope" || use.role === "delete" || use.role === "size") return [];
  const owner = use.object && classOf(typeOf(use.object, site));
  let found = use.object ? (owner ? membersNamed(unit, owner, use.name) : []) : [...lookUp(use, site).found];
  if (found[0]?.declaration.kind === "class") {
    const isCalled = use.role === "call" || use.role === "initializer";
    const made = isCalled || use.needs === "value" ? classOf(resolveType({ ...use, operations: [] }, site)) : undefined;
    const isField = !isCalled && definitionsOf(unit, use.context.scope).length > 0 && !use.context.inlineOwner;
    const members = made && !isField ? membersNamed(unit, made, name) : [];
    const constructors = members.filter(
      (each) => each.scope === made && !each.declaration.pureOrDeleted && !isCopying(each),
    );
    // One argument may be an object to copy.
    return isCalled && use.argumentCount !== 1
      ? constructors.filter((each) => takes(each, use.argumentCount))
      : constructors;
  }
  if (name.startsWith("~")) return [];
  if (unit.command.language === "c++") found = found.filter((each) => takes(each, use.argumentCount));
  // An argument's namespace may have a better one.
  const isInOtherNamespace = ({ declaration, scope }: VisibleDeclaration): boolean =>
    declaration.kind === "function" &&
    !declaration.member &&
    !declaration.qualifier &&
    found.every((each) => each.scope !== scope);
  const looksAtArguments =
    use.role === "call" && !use.qualifier && use.argumentCount !== 0 && !found[0]?.declaration.member;
  if (looksAtArguments && unit.command.language === "c++" && find(unit.declared(name), isInOtherNamespace)) return [];
  // A virtual call goes through the table, and a constant's value is folded in.
  const needsNoSymbol = ({ declaration }: VisibleDeclaration): boolean =>
    declaration.virtual === true ||
    (declaration.kind === "variable" && declaration.member === true && declaration.initialized === true);
  return found.every(isSymbol) && !found.some(needsNoSymbol) ? found : [];
}

const isCopying = ({ declaration: { name, parameters } }: VisibleDeclaration): boolean =>
  parameters?.length === 1 && parameters[0]!.type.name === name;

/** A test for `findReference`: whether a declaration of another unit is of this entity. */
export function declares(symbol: LinkSymbol): (meaning: VisibleDeclaration) => boolean {
  return (meaning) => {
    const other = symbolOf(meaning);
    if (other.name !== symbol.name || other.isFunction !== symbol.isFunction || other.isInternal) return false;
    const isOverloadable = symbol.isFunction && symbol.linkage !== "c" && other.linkage !== "c";
    const isSameText =
      meaning.instance.path === symbol.visible.instance.path &&
      meaning.declaration.at === symbol.visible.declaration.at;
    return !isOverloadable || isSameText || compareParameters(meaning, symbol.visible) === "same";
  };
}
