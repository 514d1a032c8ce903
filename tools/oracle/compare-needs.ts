// Compares the symbols that an object needs with those to which the model finds a reference. The model never claims
// that a symbol is not needed, so a reference that it does not find is uncertain, and no disagreement.
import { groupBy, uniqueBy } from "../../src/base/collections.js";
import { YES } from "../../src/base/truth.js";
import { isSystemName, needsDefinition } from "../../src/diagnose/linking/needed-symbols.js";
import { findReference, isDeclarationOf, isSymbol, type LinkSymbol } from "../../src/link/index.js";
import type { FileInstance } from "../../src/preprocess/index.js";
import {
  classOf,
  isInKnownCallsOnly,
  isOperator,
  ownerOf,
  type TranslationUnit,
  typeOf,
  usesIn,
  type UseSite,
} from "../../src/sema/index.js";
import { lastName } from "../../src/syntax/index.js";
import { doubtAboutMissing, UNDECIDED, UNKNOWN_SCOPE } from "./doubts.js";
import { AGREES, disagrees, type Fact, leftOut, type Outcome, uncertain } from "./fact.js";
import { type ModelSymbol, placeOf, type RealSymbol } from "./object-symbols.js";

export function compareNeeds(
  unit: TranslationUnit,
  real: readonly RealSymbol[],
  model: readonly ModelSymbol[],
): Fact[] {
  const declared = groupBy(
    model.filter(({ symbol }) => isSymbol(symbol.visible) && !symbol.isInternal),
    ({ key }) => key,
  );
  const needed = groupBy(
    real.filter(({ binding }) => binding === "needed"),
    ({ key }) => key,
  );
  return [...new Set([...needed.keys(), ...declared.keys()])].flatMap((key) => {
    const symbols = uniqueBy(
      (declared.get(key) ?? []).map(({ symbol }) => symbol),
      ({ declarations }) => declarations[0],
    );
    return compareOverloads(unit, needed.get(key) ?? [], symbols);
  });
}

/** Pairs off the symbols that share one key. */
function compareOverloads(unit: TranslationUnit, real: readonly RealSymbol[], declared: readonly LinkSymbol[]): Fact[] {
  const references = declared.flatMap((symbol) => {
    const site = doubtAboutDeclared(symbol)
      ? undefined
      : findReference(unit, symbol.visible.declaration.name, isDeclarationOf(symbol));
    return site ? [{ symbol, path: site.instance.path, line: site.use.line }] : [];
  });
  const unreferenced = declared.filter((each) => references.every(({ symbol }) => symbol !== each));
  const subject = "needed symbol";
  const facts = real.map(({ demangled: name, declarations: [inAst], exclusion }): Fact => {
    const reference = references.shift();
    const fact = { subject, name, isReal: true } as const;
    if (reference) return { ...fact, path: reference.path, line: reference.line, ...AGREES };
    if (exclusion || !inAst)
      return {
        ...fact,
        path: unit.command.path,
        line: 1,
        ...leftOut(exclusion ?? "declared outside the repository's files"),
      };
    const symbol = unreferenced.find((each) => !doubtAboutDeclared(each)) ?? unreferenced[0];
    if (symbol) return { ...fact, ...explainUnreferenced(unit, symbol) };
    const reason = inAst.isLocal
      ? "declared inside a function"
      : `no declaration: ${doubtAboutMissing(unit, inAst) ?? "the model lacks it"}`;
    return { ...fact, path: inAst.path, line: inAst.line, ...uncertain(reason) };
  });
  for (const { symbol, path, line } of references)
    facts.push({ subject, name: symbol.name, path, line, isReal: false, ...disagrees("the object does not need it") });
  return facts;
}

/** Why the rules would not look for a reference to the symbol. */
function doubtAboutDeclared(symbol: LinkSymbol): string | undefined {
  // As in `examineTemplate`, any definition with a template's name and owner may be the template's.
  const namesakes = symbol.isTemplate
    ? [...symbol.visible.unit.declared(symbol.visible.declaration.name)].filter(
        (each) => isSymbol(each) && ownerOf(each) === symbol.owner,
      )
    : [];
  if ([...symbol.declarations, ...namesakes].some(({ declaration }) => declaration.defines))
    return "the model has a definition in the unit";
  if (!needsDefinition(symbol)) return "not known to need a definition";
  if (isSystemName(symbol, true)) return "the system may define it";
  const {
    unit,
    declaration: { name },
  } = symbol.visible;
  const mayDefine = (each: FileInstance): boolean =>
    unit.isUnparsedIn(each, name) && unit.files.mayDeclare(each.path, name);
  if (unit.instancesMentioning(name).some(mayDefine)) return "unparsed code in the unit may define it";
  return symbol.linkage ? undefined : UNKNOWN_SCOPE;
}

/** What may keep a use from proving a reference, in the order in which `findReference` asks. It only labels the list. */
const OBSTACLES: readonly (readonly [string, (site: UseSite) => unknown])[] = [
  ["used where it may not be evaluated", ({ use }) => use.unevaluated],
  ["used through an uncertain macro", ({ use }) => use.fromUncertainMacro],
  ["used in a template", ({ use }) => use.context.generic],
  [`used ${UNDECIDED}`, ({ use, instance }) => instance.compiled[use.segment] !== YES],
  ["used in the arguments of an unknown call", (site) => !isInKnownCallsOnly(site)],
  ["used on an object of unknown type", (site) => site.use.object && !classOf(typeOf(site.use.object, site))],
  ["used in an inline or static function", ({ use }) => use.context.discardableOwner],
  ["overloaded, or not found by lookup", () => true],
];

function explainUnreferenced(unit: TranslationUnit, symbol: LinkSymbol): Outcome & { path: string; line: number } {
  const { name, virtual } = symbol.visible.declaration;
  const reason =
    doubtAboutDeclared(symbol) ??
    (name.startsWith("~")
      ? "a destructor"
      : virtual
        ? "a virtual function"
        : isOperator(name)
          ? "an operator"
          : name === lastName(symbol.owner)
            ? "a constructor"
            : undefined);
  if (reason) return { ...placeOf(symbol), ...uncertain(reason) };
  const obstacleOf = (site: UseSite): number => OBSTACLES.findIndex(([, applies]) => applies(site));
  const [nearest] = unit
    .instancesThatMayExpandTo(name)
    .flatMap((instance) =>
      usesIn(unit, instance, { names: new Set([name]), throughMacros: unit.macrosThatMayPaste(name) }),
    )
    .sort(
      (a, b) =>
        Number(b.instance === unit.trace.root) - Number(a.instance === unit.trace.root) ||
        obstacleOf(b) - obstacleOf(a),
    );
  if (!nearest) return { ...placeOf(symbol), ...uncertain("no use was seen") };
  return { path: nearest.instance.path, line: nearest.use.line, ...uncertain(OBSTACLES[obstacleOf(nearest)]![0]) };
}
