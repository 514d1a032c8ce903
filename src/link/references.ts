// Finds a use that makes an object file refer to a symbol.
import { find, uniqueBy } from "../base/collections.js";
import { isSourceName } from "../base/file-kinds.js";
import {
  usesIn,
  acceptsArgumentCount,
  bestOverloads,
  classOf,
  compareParameters,
  findOperatorUse,
  isOperator,
  lookUp,
  mayBeVirtual,
  membersNamed,
  ownerOf,
  type TranslationUnit,
  typeOf,
  type UseSite,
  type VisibleDeclaration,
} from "../sema/index.js";
import { lastName, identifierOf, joinScope, LOCAL_CLASS_OWNER } from "../syntax/index.js";
import { evaluatedUses, pastedUses } from "./evaluated-uses.js";
import { creationsEmittingVtable, follows, soleDefinitionOf } from "./named-creations.js";
import { type Call, constructorCalls, destructorCalls } from "./special-members.js";
import { isSymbol, type LinkSymbol, symbolOf } from "./symbols.js";

/** A test of a declaration that the use at `site` could mean. */
type MeaningTest = (meaning: VisibleDeclaration, site?: UseSite) => boolean;

/**
 * Finds a use that certainly makes the translation unit's object refer to a symbol, or returns undefined. Overloads are
 * resolved only in part, so `isWanted` has to hold for every declaration that the use could mean.
 */
export function findReference(unit: TranslationUnit, name: string, isWanted: MeaningTest): UseSite | undefined {
  if (isOperator(name)) return findOperatorUse(unit, name, isWanted);
  // An inline or static function is emitted only if it is used. A use in its body therefore counts only if the function
  // is in a vtable or is itself referred to:
  //   inline void f() { g(); }   // the object needs `g` only if something calls `f`
  const wanted: { calls: Iterable<Call>; isWanted: MeaningTest; origin?: UseSite }[] = [
    { calls: callsOf(unit, name, true), isWanted },
  ];
  const followed = new Set<VisibleDeclaration>();
  for (const each of wanted) {
    for (const call of each.calls) {
      const { site, meanings } = call;
      if (meanings.length === 0 || !meanings.every((meaning) => each.isWanted(meaning, site))) continue;
      const origin = each.origin ?? site;
      const caller = call.caller ?? discardableDefinitionAround(site);
      if (!caller && site.context.discardableOwner === undefined) return origin;
      if (!caller || followed.has(caller) || mayRunAtCompileTime(caller)) continue;
      followed.add(caller);
      if (isAlwaysEmitted(caller) || isRegisteredByMacro(caller)) return origin;
      const { name: callerName, nameFromMacro = false } = caller.declaration;
      const isCaller: MeaningTest = (meaning) => symbolOf(meaning).declarations.includes(caller);
      if (!isOperator(callerName))
        wanted.push({ calls: callsOf(unit, callerName, nameFromMacro), isWanted: isCaller, origin });
      else if (findOperatorUse(unit, callerName, isCaller)) return origin;
      wanted.push({ calls: vtableReferences(caller), isWanted: isCaller, origin });
    }
  }
  return undefined;
}

/** Whether the definition is emitted even if nothing uses it. */
const isAlwaysEmitted = (definition: VisibleDeclaration): boolean =>
  definition.declaration.kind === "function" && symbolOf(definition).isStrong;

/**
 * Whether this is the virtual function of a class that one macro both defines and hands to a factory, as `TEST(a, b)`
 * does. The factory creates an object, so the function is emitted for the vtable.
 */
function isRegisteredByMacro(definition: VisibleDeclaration): boolean {
  const { unit, instance, declaration } = definition;
  const className = declaration.qualifier?.at(-1);
  if (className === undefined || !declaration.nameFromMacro) return false;
  const isVirtual = ({ declaration: each, scope }: VisibleDeclaration): boolean =>
    each.virtual === true && lastName(scope) === className;
  const isHandedOn = ({ use }: UseSite): boolean =>
    use.at === declaration.at && use.role === "type" && lastName(use.context.scope) !== className && !use.unevaluated;
  return (
    unit.declaredIn(instance, declaration.name).some(isVirtual) &&
    usesIn(unit, instance, { names: new Set([className]) }).some(isHandedOn)
  );
}

/** The inline or internal function or variable that the use is in. Undefined if there is none, or we cannot tell it. */
function discardableDefinitionAround({ unit, instance, use }: UseSite): VisibleDeclaration | undefined {
  const name = use.context.discardableOwner;
  if (name === LOCAL_CLASS_OWNER) return undefined;
  if (name === undefined) {
    // An earlier declaration may say `static` or `inline`, and in a header so may a macro that we cannot see.
    const outline = unit.outline(instance);
    const body = outline.bodies.find(({ kind, start, end }) => kind === "function" && start <= use.at && use.at < end);
    if (body?.owner === undefined) return undefined;
    const definition = unit.toVisible(instance, outline.declarations[body.owner]!);
    const { isInternal, isInline } = symbolOf(definition);
    const mayBeInline = definition.declaration.hasUnknownMacro && !isSourceName(instance.path);
    return isInternal || isInline || mayBeInline ? definition : undefined;
  }
  const enclosing = [name, `~${name}`]
    .flatMap((each) => unit.declaredIn(instance, each))
    .filter((each) => {
      const { span, defines, firstLine, lastLine } = each.declaration;
      const encloses = span ? span.start <= use.at && use.at < span.end : firstLine <= use.line && use.line <= lastLine;
      return encloses && defines && isSymbol(each);
    });
  return enclosing.length === 1 ? enclosing[0] : undefined;
}

/** Whether the definition is `constexpr`, so that a use of it may be replaced with its value. */
const mayRunAtCompileTime = ({ unit, instance, declaration: { span, at } }: VisibleDeclaration): boolean =>
  span !== undefined && /const(expr|eval)/i.test(unit.files.text(instance.path).slice(span.start, at));

/**
 * Yields the code that makes the compiler emit a virtual function for its class's vtable. The optimizer may do without
 * the vtable of a small local object, so a function that is defined inside its class counts only with `new`.
 */
function* vtableReferences(definition: VisibleDeclaration): Generator<Call> {
  const { isMember, owner, declarations } = symbolOf(definition);
  const ownerClass = isMember && soleDefinitionOf(definition.unit, owner);
  if (!ownerClass || !declarations.some(({ declaration }) => declaration.virtual)) return;
  for (const site of creationsEmittingVtable(ownerClass))
    if (!definition.declaration.member || follows(site, "new")) yield { site, meanings: [definition] };
}

/** Yields the code that surely refers to a function or variable of this name. The name of a class is its constructor's. */
function* callsOf(unit: TranslationUnit, name: string, mayBePasted: boolean): Generator<Call> {
  const word = identifierOf(name);
  if (word === "operator") return;
  if (unit.command.language === "c++") {
    const classes = [...unit.declared(word)].filter(({ declaration }) => declaration.kind === "class");
    for (const each of uniqueBy(classes, ownerOf)) {
      const definition = soleDefinitionOf(unit, joinScope(ownerOf(each), word));
      if (definition) yield* name === word ? constructorCalls(definition) : destructorCalls(definition);
    }
  }
  if (name !== word) return;
  for (const site of evaluatedUses(unit, name)) yield { site, meanings: referentsOf(site) };
  if (mayBePasted) for (const site of pastedUses(unit, name)) yield { site, meanings: referentsOf(site) };
}

/**
 * Lists the functions, or the variable, that a use could refer to. The list is empty when the use may need no symbol,
 * or when its meaning is uncertain.
 */
function referentsOf(site: UseSite): readonly VisibleDeclaration[] {
  const { use, unit } = site;
  if (/^(macro|scope|delete|size|initializer)$/.test(use.role)) return [];
  const owner = use.object && classOf(typeOf(use.object, site));
  let found = use.object ? (owner ? membersNamed(unit, owner, use.name) : []) : lookUp(use, site).found;
  if (found.length === 0 && !use.object) found = lookUp(use, site, unit.instancesThatMayExpandTo(use.name)).found;
  if (!found.every(isSymbol)) return [];
  if (unit.command.language === "c") return found;
  found = found.filter((each) => acceptsArgumentCount(each, use.argumentCount));
  // Argument-dependent lookup may find a better overload in another namespace.
  const isInOtherNamespace = ({ declaration, scope }: VisibleDeclaration): boolean =>
    declaration.kind === "function" &&
    !declaration.member &&
    !declaration.qualifier &&
    found.every((each) => each.scope !== scope);
  const usesArgumentLookup =
    use.role === "call" && !use.qualifier && use.argumentCount !== 0 && !found[0]?.declaration.member;
  if (usesArgumentLookup && find(unit.declared(use.name), isInOtherNamespace)) return [];
  found = bestOverloads(found, use.arguments, site);
  // A virtual call goes through the vtable unless it is qualified, and the value of `static const int n = 3;` in a
  // class is folded in.
  const needsNoSymbol = (each: VisibleDeclaration): boolean =>
    (mayBeVirtual(each) && !(use.role === "call" && use.qualifier)) ||
    (each.declaration.kind === "variable" && each.declaration.member === true && each.declaration.initialized === true);
  return found.some(needsNoSymbol) ? [] : found;
}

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
