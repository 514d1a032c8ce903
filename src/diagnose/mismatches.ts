// Finds declarations of one function or variable that disagree, within a translation unit or between two of them.
import { memoize, uniqueBy } from "../base/collections.js";
import { basename } from "../base/paths.js";
import { YES } from "../base/truth.js";
import type { CheckContext, Project } from "../delta/index.js";
import {
  isSymbol,
  isVariableParsedAsFunction,
  type LinkSymbol,
  mayBeFunction,
  nearestDefinitions,
  symbolOf,
} from "../link/index.js";
import {
  compareParameters,
  compareValueTypes,
  definitionsOf,
  inlineNamespacesOf,
  ownerOf,
  resolveType,
  siteOf,
  type VisibleDeclaration,
} from "../sema/index.js";
import { endsIn, lastName, ofElements } from "../syntax/index.js";
import { type Evidence, HAZARD } from "./evidence.js";
import { mayBeWrongTwin } from "./header-twins.js";
import { isDeclaredInHeader, mayBeLinked, suspectSymbols, unreachedDeclarations } from "./linking/suspect-symbols.js";
import { mostSevereFirst } from "./severity.js";
import { declarationWitness, failure } from "./witnesses.js";

/**
 * What two declarations disagree on.
 * - `kind`: one is a function and the other a variable.
 * - `type`, `result`: the variable's type, or the function's return type.
 * - `parameters`: the parameters, or a member function's qualifiers.
 * - `static`: a declaration with external linkage is followed by a `static` one.
 * - `undeclared`: a member is defined outside its class, and the class does not declare it.
 */
export type Disagreement = "kind" | "type" | "result" | "parameters" | "static" | "undeclared";

export interface Mismatch {
  /** The declaration that is among the suspects. */
  readonly checked: VisibleDeclaration;
  /** The declaration that it disagrees with. For `undeclared`, this is the class. */
  readonly other: VisibleDeclaration;
  readonly name: string;
  readonly disagreement: Disagreement;
  /** A failure if one translation unit sees both. Otherwise a hazard, because the program links and misbehaves. */
  readonly evidence: Evidence;
}

/** The most severe mismatch for each name among the suspects. */
export const mismatches = memoize((context: CheckContext): Mismatch[] => {
  const { project } = context;
  const found: Mismatch[] = [];
  for (const { visible, suspect } of suspectSymbols(context)) {
    if (!isComparable(visible)) continue;
    const symbol = symbolOf(visible);
    const mismatch =
      conflictInSameUnit(visible) ??
      (suspect.reason === "edited" && !symbol.isInternal ? conflictAcrossUnits(project, symbol) : undefined);
    if (mismatch) found.push(mismatch);
  }
  return uniqueBy(found.sort(mostSevereFirst), ({ name }) => name);
});

/** Whether a declaration is surely compiled, and is understood well enough for a difference to prove anything. */
const isComparable = ({
  certainty,
  declaration: { template, hasUnknownMacro, aliased, name },
}: VisibleDeclaration): boolean =>
  certainty === YES && !template && !hasUnknownMacro && !aliased && !name.startsWith("operator ");

/** Finds a conflicting declaration in the same translation unit. Returns undefined if none is certain. */
function conflictInSameUnit(visible: VisibleDeclaration): Mismatch | undefined {
  const { unit, declaration } = visible;
  const symbol = symbolOf(visible);
  const mismatchWith = (other: VisibleDeclaration, disagreement: Disagreement): Mismatch => {
    const evidence = failure(declarationWitness(visible), declarationWitness(other));
    return { checked: visible, other, name: symbol.name, disagreement, evidence };
  };
  const peers = [...unit.declared(declaration.name, symbol.isMember ? lastName(symbol.owner) : undefined)].filter(
    (other) =>
      other !== visible &&
      isSymbol(other) &&
      ownerOf(other) === symbol.owner &&
      other.declaration.inUnnamedNamespace === declaration.inUnnamedNamespace &&
      inlineNamespacesOf(other) === inlineNamespacesOf(visible),
  );
  for (const other of peers.filter((each) => isComparable(each) && !isVariableParsedAsFunction(each))) {
    const disagreement =
      disagreementOf(symbol, symbolOf(other)) ?? (isRedeclaredStatic(symbol, other) ? "static" : undefined);
    if (disagreement && !mayBeWrongTwin(visible) && !mayBeWrongTwin(other)) return mismatchWith(other, disagreement);
  }

  // A member that is defined outside its class has to match a declaration inside it:
  //   struct Meter { long total() const; };
  //   long Meter::total() { … }  // no declaration matches
  if (!declaration.qualifier || !declaration.defines || declaration.friend || symbol.declarations.length > 1)
    return undefined;
  const [owner, ...more] = definitionsOf(unit, symbol.owner);
  if (
    !owner ||
    more.length > 0 ||
    mayBeWrongTwin(owner) ||
    owner.declaration.mayHaveUnknownMembers ||
    owner.declaration.template ||
    unit.isUnparsedIn(owner.instance, declaration.name.replace(/^~|(?<=^operator)\W.*/, ""))
  )
    return undefined;
  if (peers.some((other) => !isComparable(other)) || unit.outline(owner.instance).droppedSegments.length > 0)
    return undefined;
  // In the configuration that builds this source, the class may have members that are in inactive branches here.
  if (unit.command.built !== YES && !owner.instance.compiled.every(Boolean)) return undefined;
  const members = peers.filter((other) => other.declaration.member);
  const closest =
    members.find((other) => other.declaration.parameters?.length === declaration.parameters?.length) ?? members[0];
  return closest ? mismatchWith(closest, "parameters") : mismatchWith(owner, "undeclared");
}

/** Finds a conflicting definition or declaration in another translation unit. Returns undefined if there is none. */
function conflictAcrossUnits(project: Project, symbol: LinkSymbol): Mismatch | undefined {
  const { visible } = symbol;
  const { command } = visible.unit;
  const { defines, pureOrDeleted } = visible.declaration;
  // This header is compiled on its own although some file may include it, so we do not know which program it is in.
  const isInUnknownProgram =
    project.commands.isHeader(command.path) && project.files.includesNaming(basename(command.path)).length > 0;
  if (isInUnknownProgram || pureOrDeleted || (defines && isDeclaredInHeader(symbol))) return undefined;
  const others = defines
    ? unreachedDeclarations(project, symbol)
    : nearestDefinitions(project, symbol).definitions.filter(({ owner }) => owner === symbol.owner);
  // A header that agrees with the definition is its own. The other headers declare a namesake in another program.
  if (defines && others.some((other) => !disagreementOf(symbol, other))) return undefined;
  for (const other of others.filter((each) => isComparable(each.visible))) {
    // The definition's translation unit may include this declaration too, which makes the conflict a compile error.
    const atDefinition = defines ? undefined : conflictInSameUnit(other.visible);
    if (atDefinition?.other.instance.path === visible.instance.path)
      return { ...atDefinition, checked: atDefinition.other, other: atDefinition.checked };
    // Only unmangled symbols link in spite of different types: those with C linkage, and global variables.
    const isUnmangled = (each: LinkSymbol): boolean => each.linkage === "c" || (!each.isFunction && each.owner === "");
    if (
      other.isInternal ||
      !isUnmangled(symbol) ||
      !isUnmangled(other) ||
      !mayBeLinked(project, command.path, other.visible.unit.command.path)
    )
      continue;
    // If each of the two is declared in a header, they are separate things that happen to share a name.
    if (!defines && isDeclaredInHeader(other) && visible.instance.via) continue;
    const disagreement = disagreementOf(symbol, other);
    const [declared, defined] = defines ? [other, symbol] : [symbol, other];
    if (disagreement && !(disagreement === "type" && onlyAddsConst(declared.visible, defined.visible)))
      return {
        checked: visible,
        other: other.visible,
        name: symbol.name,
        disagreement,
        evidence: HAZARD,
      };
  }
  return undefined;
}

/** Whether a variable is declared `const` and defined without it. Those who see the declaration only read it. */
function onlyAddsConst(declared: VisibleDeclaration, defined: VisibleDeclaration): boolean {
  const { type } = declared.declaration;
  if (!type || !endsIn(ofElements(type.operations), "const")) return false;
  const operations = type.operations.toSpliced(type.operations.lastIndexOf("const"), 1);
  const withoutConst = { ...declared, declaration: { ...declared.declaration, type: { ...type, operations } } };
  return compareValueTypes(withoutConst, defined) !== "different";
}

/** What the two declarations surely disagree on. Returns undefined if they may agree, or are overloads. */
function disagreementOf(a: LinkSymbol, b: LinkSymbol): Disagreement | undefined {
  if (a.isFunction !== b.isFunction) return isSurelyVariable((a.isFunction ? b : a).visible) ? "kind" : undefined;
  const differs = (): boolean => compareValueTypes(a.visible, b.visible) === "different";
  if (!a.isFunction) return differs() ? "type" : undefined;
  const parameters = compareParameters(a.visible, b.visible);
  const cannotOverload = [a, b].every(
    ({ linkage, isInternal, visible }) => linkage === "c" && (!isInternal || visible.unit.command.language === "c"),
  );
  if (cannotOverload && parameters === "different") return "parameters";
  return (cannotOverload || parameters === "same") && differs() ? "result" : undefined;
}

/**
 * `callback_t on_idle;` may declare a function, if `callback_t` is a function type or comes from an external header.
 */
function isSurelyVariable(visible: VisibleDeclaration): boolean {
  const { type, initialized } = visible.declaration;
  return (
    !mayBeFunction(visible) &&
    (initialized === true || type?.operations.length !== 0 || resolveType(type, siteOf(visible))?.kind !== "external")
  );
}

/**
 * Whether the symbol's first declaration has external linkage and the later one is `static`:
 *   int f(void);
 *   static int f(void) { … }
 */
function isRedeclaredStatic(symbol: LinkSymbol, other: VisibleDeclaration): boolean {
  const [first] = symbol.declarations;
  const isSame =
    symbol.declarations.includes(other) &&
    (!symbol.isFunction || symbol.linkage === "c" || compareParameters(symbol.visible, other) === "same");
  const [earlier, later] = other === first ? [other, symbol.visible] : [symbol.visible, other];
  return (
    isSame &&
    !symbol.isMember &&
    earlier === first &&
    !earlier.declaration.static &&
    !earlier.declaration.inline &&
    !earlier.declaration.friend &&
    later.declaration.static === true
  );
}
