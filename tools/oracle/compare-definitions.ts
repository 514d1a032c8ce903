// Compares the strong and the internal symbols that an object defines with the model's.
import { groupBy, uniqueBy } from "../../src/base/collections.js";
import type { Project } from "../../src/delta/index.js";
import { definitionByOutsideMacro } from "../../src/diagnose/linking/outside-macros.js";
import { findDefinitions, isVariableParsedAsFunction, type LinkSymbol } from "../../src/link/index.js";
import type { TranslationUnit } from "../../src/sema/index.js";
import type { AstDeclaration } from "./ast-dump.js";
import { doubtAboutDefinition, doubtAboutMissing } from "./doubts.js";
import { AGREES, disagrees, type Fact, leftOut, missed, type Outcome } from "./fact.js";
import { type Binding, type ModelSymbol, placeOf, type RealSymbol } from "./object-symbols.js";

export function compareDefinitions(
  project: Project,
  unit: TranslationUnit,
  real: readonly RealSymbol[],
  model: readonly ModelSymbol[],
): Fact[] {
  const declared = groupBy(model, ({ key }) => key);
  const shown = groupBy(
    real.filter(({ binding }) => binding !== "needed"),
    ({ key }) => key,
  );
  return [...new Set([...shown.keys(), ...declared.keys()])].flatMap((key) =>
    compareOverloads(
      project,
      unit,
      shown.get(key) ?? [],
      (declared.get(key) ?? []).map(({ symbol }) => symbol),
    ),
  );
}

function bindingOf({ isStrong, isInternal, visible }: LinkSymbol): Binding {
  return isInternal || visible.declaration.local ? "internal" : isStrong ? "strong" : "weak";
}

/** Pairs off the symbols that share one key. */
function compareOverloads(
  project: Project,
  unit: TranslationUnit,
  real: readonly RealSymbol[],
  declared: readonly LinkSymbol[],
): Fact[] {
  // C may repeat a tentative definition, and the model may read a file twice. Either is still one symbol.
  const definitions = uniqueBy(
    declared
      .filter(({ visible }) => visible.declaration.defines)
      .sort((a, b) => b.visible.certainty - a.visible.certainty),
    ({ visible: { instance, declaration }, isFunction }) =>
      isFunction || declaration.local ? `${instance.path} ${declaration.at}` : "",
  );
  const unpaired = new Set(definitions);
  const pair = (test: (each: LinkSymbol) => unknown): LinkSymbol | undefined => {
    const found = [...unpaired].find(test);
    if (found) unpaired.delete(found);
    return found;
  };
  const partners = real.map(({ binding }) =>
    pair((each) => !doubtAboutDefinition(each) && bindingOf(each) === binding),
  );
  const facts = real.flatMap((symbol, at): Fact[] => {
    const { binding, demangled, exclusion } = symbol;
    const inAst = symbol.declarations.filter(({ defines }) => defines);
    const subject = binding === "internal" ? "internal symbol" : "strong symbol";
    const fact = (
      outcome: Outcome,
      place: { path: string; line: number } = inAst[0] ?? { path: unit.command.path, line: 1 },
    ): Fact[] => [{ subject, name: demangled, path: place.path, line: place.line, isReal: true, ...outcome }];
    if (exclusion) return fact(leftOut(exclusion));
    if (binding === "weak") return fact(leftOut("weak"));
    if (binding === "internal" && definitions.some(({ isTemplate }) => isTemplate))
      return fact(leftOut("an instantiation"));
    const partner = partners[at];
    if (partner) return fact(checkSearch(project, partner), placeOf(partner));
    const other = pair(doubtAboutDefinition) ?? pair(() => true);
    if (other)
      return fact(missed(doubtAboutDefinition(other), `the model has it as ${bindingOf(other)}`), placeOf(other));
    // An implicit copy constructor shares its key with a written constructor that has one parameter.
    if (inAst.length <= definitions.length) return fact(leftOut("implicit, or defined outside the repository's files"));
    return fact(missed(doubtAboutAbsence(project, unit, binding, inAst[0]!, declared[0])));
  });
  // The compiler may drop an internal definition that nothing uses, so only a weak symbol in its place denies one.
  const isWeak =
    real.some(({ binding }, at) => binding === "weak" && !partners[at]) &&
    definitions.every((each) => bindingOf(each) !== "weak");
  for (const symbol of unpaired) {
    const binding = bindingOf(symbol);
    const isDenied = binding === "strong" || (binding === "internal" && isWeak && !symbol.visible.declaration.local);
    if (!isDenied || doubtAboutDefinition(symbol)) continue;
    const outcome = disagrees(isWeak ? "nm has it as weak" : "nm lacks it");
    facts.push({
      subject: binding === "strong" ? "strong symbol" : "internal symbol",
      name: symbol.name,
      ...placeOf(symbol),
      isReal: false,
      ...outcome,
    });
  }
  return facts;
}

/** The rules find a definition by searching the tree for its name, and that may miss one which a macro writes. */
function checkSearch(project: Project, symbol: LinkSymbol): Outcome {
  if (!symbol.isStrong || !symbol.visible.declaration.nameFromMacro) return AGREES;
  const { isFound, doubt } = search(project, symbol);
  return isFound ? AGREES : missed(doubt, "the search for definitions misses it");
}

function doubtAboutAbsence(
  project: Project,
  unit: TranslationUnit,
  binding: Binding,
  definition: AstDeclaration,
  declared: LinkSymbol | undefined,
): string | undefined {
  if (binding === "strong" && declared) {
    const byMacro = definitionByOutsideMacro(project, definition.path, declared, () => true);
    return byMacro ? "an outside macro may define it" : search(project, declared).doubt;
  }
  const mayBeVariable = unit
    .instancesOf(definition.path)
    .some((instance) => unit.declaredIn(instance, definition.name).some(isVariableParsedAsFunction));
  return mayBeVariable ? "a function or a variable" : doubtAboutMissing(unit, definition);
}

/** Searches the files of the symbol's own translation unit, as the rules search the tree. */
function search(project: Project, symbol: LinkSymbol): { isFound: boolean; doubt?: string } {
  const { unit } = symbol.visible;
  const { definitions, possiblyHiddenIn, unsearched } = findDefinitions(
    project,
    symbol,
    undefined,
    (path) => unit.instancesOf(path).length > 0,
  );
  const doubt =
    possiblyHiddenIn.length > 0
      ? "possibly hidden in unparsed code"
      : unsearched.length > 0
        ? "the search was cut"
        : undefined;
  return { isFound: definitions.some(({ name }) => name === symbol.name), doubt };
}
