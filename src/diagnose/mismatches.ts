// Declarations of one function or variable that disagree.
import { once, uniqueBy } from "../base/collections.js";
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
  ownerOf,
  resolveType,
  siteOf,
  type VisibleDeclaration,
} from "../sema/index.js";
import { lastName } from "../syntax/index.js";
import { type Evidence, HAZARD } from "./evidence.js";
import { isDeclaredInHeader, mayBeLinked, suspectSymbols, unreachedDeclarations } from "./linking/suspect-symbols.js";
import { mostSevereFirst } from "./severity.js";
import { compilesDeclaration, failure } from "./witnesses.js";

export type Disagreement = "kind" | "type" | "result" | "parameters" | "static" | "undeclared";

export interface Mismatch {
  /** The one among the suspects. */
  readonly suspect: VisibleDeclaration;
  /** For `undeclared`, the class. */
  readonly other: VisibleDeclaration;
  readonly name: string;
  readonly in: Disagreement;
  /** A failure where one translation unit sees both. Otherwise a hazard: the two link, and misbehave. */
  readonly evidence: Evidence;
}

export const mismatches = once((context: CheckContext): Mismatch[] => {
  const { project } = context;
  const found: Mismatch[] = [];
  for (const { visible, suspect } of suspectSymbols(context)) {
    if (!isComparable(visible)) continue;
    const symbol = symbolOf(visible);
    const mismatch =
      conflictIn(visible) ??
      (suspect.reason === "edited" && !symbol.isInternal ? conflictAcross(project, symbol) : undefined);
    if (mismatch) found.push(mismatch);
  }
  return uniqueBy(found.sort(mostSevereFirst), ({ name }) => name);
});

const isComparable = ({
  certainty,
  declaration: { template, hasUnknownMacro, aliased, name },
}: VisibleDeclaration): boolean =>
  certainty === YES && !template && !hasUnknownMacro && !aliased && !name.startsWith("operator ");

function conflictIn(visible: VisibleDeclaration): Mismatch | undefined {
  const { unit, declaration } = visible;
  const symbol = symbolOf(visible);
  const seen = (other: VisibleDeclaration, disagreement: Disagreement): Mismatch => {
    const evidence = failure(compilesDeclaration(visible), compilesDeclaration(other));
    return { suspect: visible, other, name: symbol.name, in: disagreement, evidence };
  };
  const peers = [...unit.declared(declaration.name, symbol.isMember ? lastName(symbol.owner) : undefined)].filter(
    (other) =>
      other !== visible &&
      isSymbol(other) &&
      ownerOf(other) === symbol.owner &&
      other.declaration.unnamed === declaration.unnamed &&
      other.declaration.version === declaration.version,
  );
  for (const other of peers.filter((each) => isComparable(each) && !isVariableParsedAsFunction(each))) {
    const disagreement = disagreementOf(symbol, symbolOf(other)) ?? (turnsStatic(symbol, other) ? "static" : undefined);
    if (disagreement) return seen(other, disagreement);
  }

  // A definition outside its class has to match a declaration inside.
  if (!declaration.qualifier || !declaration.defines || declaration.friend || symbol.declarations.length > 1)
    return undefined;
  const [owner, ...more] = definitionsOf(unit, symbol.owner);
  if (
    !owner ||
    more.length > 0 ||
    owner.declaration.open ||
    owner.declaration.template ||
    unit.isUnparsedIn(owner.instance, declaration.name.replace(/^~|(?<=^operator)\W.*/, ""))
  )
    return undefined;
  if (peers.some((other) => !isComparable(other)) || unit.outline(owner.instance).dropped.length > 0) return undefined;
  // Where it is built, the class may have members that are off here.
  if (unit.command.built !== YES && !owner.instance.compiled.every(Boolean)) return undefined;
  const members = peers.filter((other) => other.declaration.member);
  const closest =
    members.find((other) => other.declaration.parameters?.length === declaration.parameters?.length) ?? members[0];
  return closest ? seen(closest, "parameters") : seen(owner, "undeclared");
}

function conflictAcross(project: Project, symbol: LinkSymbol): Mismatch | undefined {
  const { visible } = symbol;
  const { command } = visible.unit;
  const { defines, pureOrDeleted } = visible.declaration;
  // A header that no source is known to read belongs to no program that we know.
  const isAlone =
    project.commands.isHeader(command.path) && project.files.includesNaming(basename(command.path)).length > 0;
  if (isAlone || pureOrDeleted || (defines && isDeclaredInHeader(symbol))) return undefined;
  const others = defines
    ? unreachedDeclarations(project, symbol)
    : nearestDefinitions(project, symbol).definitions.filter(({ owner }) => owner === symbol.owner);
  for (const other of others.filter((each) => isComparable(each.visible))) {
    const there = defines ? undefined : conflictIn(other.visible);
    if (there?.other.instance.path === visible.instance.path)
      return { ...there, suspect: there.other, other: there.suspect };
    const isPlain = (each: LinkSymbol): boolean => each.linkage === "c" || (!each.isFunction && each.owner === "");
    if (
      other.isInternal ||
      !isPlain(symbol) ||
      !isPlain(other) ||
      !mayBeLinked(project, command.path, other.visible.unit.command.path)
    )
      continue;
    // A definition with a header of its own is another thing of the same name.
    if (!defines && isDeclaredInHeader(other) && visible.instance.via) continue;
    const disagreement = disagreementOf(symbol, other);
    if (disagreement)
      return {
        suspect: visible,
        other: other.visible,
        name: symbol.name,
        in: disagreement,
        evidence: HAZARD,
      };
  }
  return undefined;
}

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

/** A library's typedef may be a function's type too. */
function isSurelyVariable(visible: VisibleDeclaration): boolean {
  const { type, initialized } = visible.declaration;
  return (
    !mayBeFunction(visible) &&
    (initialized === true || type?.operations.length !== 0 || resolveType(type, siteOf(visible))?.kind !== "external")
  );
}

function turnsStatic(symbol: LinkSymbol, other: VisibleDeclaration): boolean {
  const [first] = symbol.declarations;
  const isSame =
    symbol.declarations.includes(other) &&
    (!symbol.isFunction || symbol.linkage === "c" || compareParameters(symbol.visible, other) === "same");
  const [earlier, later] =
    other.offsetInUnit < symbol.visible.offsetInUnit ? [other, symbol.visible] : [symbol.visible, other];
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
