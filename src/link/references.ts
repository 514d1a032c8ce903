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
  isInKnownCallsOnly,
  lookUp,
  membersNamed,
  resolveType,
  type TranslationUnit,
  typeOf,
  usesIn,
  type UseSite,
  type VisibleDeclaration,
} from "../sema/index.js";
import { identifierOf, lastName, LOCAL_CLASS_OWNER, type UseContext } from "../syntax/index.js";
import { isSymbol, type LinkSymbol, symbolOf } from "./symbols.js";

/** A test of a declaration that the use at `site` could mean. */
type MeaningTest = (meaning: VisibleDeclaration, site?: UseSite) => boolean;

/**
 * Finds a use that certainly makes the translation unit's object refer to a symbol, or returns undefined. Overloads are
 * not resolved, so `isWanted` has to hold for every declaration that the use could mean.
 */
export function findReference(unit: TranslationUnit, name: string, isWanted: MeaningTest): UseSite | undefined {
  if (isOperator(name)) return findOperatorUse(unit, name, isWanted);
  // An inline or static function is emitted only if it is used. A use in its body therefore counts only if the function
  // is in a vtable or is itself referred to:
  //   inline void f() { g(); }   // the object needs `g` only if something calls `f`
  const wanted: { name: string; isWanted: MeaningTest; origin?: UseSite }[] = [{ name, isWanted }];
  const followed = new Set<UseContext>();
  for (const each of wanted) {
    for (const site of certainUses(unit, each.name, each.isWanted)) {
      const { use, instance } = site;
      const origin = each.origin ?? site;
      const inlineFunction = use.context.discardableOwner;
      if (inlineFunction === undefined) return origin;
      if (use.context.generic || inlineFunction === LOCAL_CLASS_OWNER || inlineFunction === identifierOf(each.name))
        continue;
      if (isEmittedForVtable(site, inlineFunction)) return origin;
      if (followed.has(use.context)) continue;
      followed.add(use.context);
      const enclosesUse = ({ instance: at, declaration }: VisibleDeclaration): boolean =>
        at === instance && declaration.firstLine <= use.line && use.line <= declaration.lastLine;
      const isEnclosing: MeaningTest = (meaning) => symbolOf(meaning).declarations.some(enclosesUse);
      if (!isOperator(inlineFunction)) wanted.push({ name: inlineFunction, isWanted: isEnclosing, origin });
      else if (findOperatorUse(unit, inlineFunction, isEnclosing)) return origin;
    }
  }
  return undefined;
}

/** Yields the uses of a name that are surely compiled and evaluated, and all of whose meanings are wanted. */
function* certainUses(unit: TranslationUnit, name: string, isWanted: MeaningTest): Generator<UseSite> {
  const word = identifierOf(name);
  if (word === "operator") return;
  const instances = new Set([...unit.namesExpandingTo(word)].flatMap((each) => unit.instancesMentioning(each)));
  const mainFileFirst = (a: FileInstance, b: FileInstance): number => b.end - a.end;
  for (const instance of [...instances].sort(mainFileFirst)) {
    for (const site of usesIn(unit, instance, { names: new Set([word]) })) {
      const { use } = site;
      if (
        use.unevaluated ||
        use.fromUncertainMacro ||
        instance.compiled[use.segment] !== YES ||
        !isInKnownCallsOnly(site)
      )
        continue;
      const meanings = referentsOf(site, name);
      if (meanings.length > 0 && meanings.every((meaning) => isWanted(meaning, site))) yield site;
    }
  }
}

/**
 * Whether the use is in a virtual function defined outside its class, and the same file creates an object of that
 * class. The class's vtable then makes the compiler emit the function.
 */
function isEmittedForVtable({ unit, instance, context }: UseSite, inlineFunction: string): boolean {
  const className = context.qualifier?.at(-1);
  if (className === undefined) return false;
  const isVirtual = ({ declaration, scope }: VisibleDeclaration): boolean =>
    declaration.virtual === true && lastName(scope) === className;
  const createsObject = ({ use }: UseSite): boolean =>
    use.role !== "scope" &&
    lastName(use.context.scope) !== className &&
    (use.needsCompleteType === "value" || use.role === "call" || use.fromMacro === true);
  return (
    unit.declaredIn(instance, inlineFunction).some(isVirtual) &&
    usesIn(unit, instance, { names: new Set([className]) }).some(createsObject)
  );
}

/** Whether a function can be called with `count` arguments. True when the count or the parameters are unknown. */
function acceptsArgumentCount(
  { declaration: { parameters, variadic } }: VisibleDeclaration,
  count: number | undefined,
): boolean {
  if (!parameters || count === undefined) return true;
  return (
    count >= parameters.filter(({ optional }) => !optional).length && (variadic === true || count <= parameters.length)
  );
}

/**
 * Lists the functions, or the variable, that a use could refer to. A use that constructs a class refers to its
 * constructors. The list is empty when the use may need no symbol, or when its meaning is uncertain.
 */
function referentsOf(site: UseSite, name: string): VisibleDeclaration[] {
  const { use, unit } = site;
  if (use.role === "macro" || use.role === "scope" || use.role === "delete" || use.role === "size") return [];
  const owner = use.object && classOf(typeOf(use.object, site));
  let found = use.object ? (owner ? membersNamed(unit, owner, use.name) : []) : [...lookUp(use, site).found];
  if (found[0]?.declaration.kind === "class") {
    const isCalled = use.role === "call" || use.role === "initializer";
    const constructedClass =
      isCalled || use.needsCompleteType === "value"
        ? classOf(resolveType({ ...use, operations: [] }, site))
        : undefined;
    // Declaring a data member, as in `struct A { Widget w; };`, calls no constructor.
    const isField = !isCalled && definitionsOf(unit, use.context.scope).length > 0 && !use.context.discardableOwner;
    const members = constructedClass && !isField ? membersNamed(unit, constructedClass, name) : [];
    const constructors = members.filter(
      (each) => each.scope === constructedClass && !each.declaration.pureOrDeleted && !isCopyOrMove(each),
    );
    // The single argument of `Widget(x)` may be an object to copy, so its count does not select a constructor.
    return isCalled && use.argumentCount !== 1
      ? constructors.filter((each) => acceptsArgumentCount(each, use.argumentCount))
      : constructors;
  }
  if (name.startsWith("~")) return [];
  if (unit.command.language === "c++") found = found.filter((each) => acceptsArgumentCount(each, use.argumentCount));
  // Argument-dependent lookup may find a better overload in another namespace.
  const isInOtherNamespace = ({ declaration, scope }: VisibleDeclaration): boolean =>
    declaration.kind === "function" &&
    !declaration.member &&
    !declaration.qualifier &&
    found.every((each) => each.scope !== scope);
  const usesArgumentLookup =
    use.role === "call" && !use.qualifier && use.argumentCount !== 0 && !found[0]?.declaration.member;
  if (usesArgumentLookup && unit.command.language === "c++" && find(unit.declared(name), isInOtherNamespace)) return [];
  // A virtual call goes through the vtable, and the value of `static const int n = 3;` in a class is folded in.
  const needsNoSymbol = ({ declaration }: VisibleDeclaration): boolean =>
    declaration.virtual === true ||
    (declaration.kind === "variable" && declaration.member === true && declaration.initialized === true);
  return found.every(isSymbol) && !found.some(needsNoSymbol) ? found : [];
}

/** Whether a constructor is a copy or move constructor. */
const isCopyOrMove = ({ declaration: { name, parameters } }: VisibleDeclaration): boolean =>
  parameters?.length === 1 && parameters[0]!.type.name === name;

/** Returns a test for `findReference`: whether a declaration, from any translation unit, declares this symbol. */
export function isDeclarationOf(symbol: LinkSymbol): (meaning: VisibleDeclaration) => boolean {
  return (meaning) => {
    const other = symbolOf(meaning);
    if (other.name !== symbol.name || other.isFunction !== symbol.isFunction || other.isInternal) return false;
    const isOverloadable = symbol.isFunction && symbol.linkage !== "c" && other.linkage !== "c";
    const isSameDeclaration =
      meaning.instance.path === symbol.visible.instance.path &&
      meaning.declaration.at === symbol.visible.declaration.at;
    return !isOverloadable || isSameDeclaration || compareParameters(meaning, symbol.visible) === "same";
  };
}
