// Finds the definitions of a symbol, in the files that mention its name.
import { remember, take, uniqueBy } from "../base/collections.js";
import { isOtherCode, isSourceName } from "../base/file-kinds.js";
import { nearestFirst } from "../base/paths.js";
import { YES } from "../base/truth.js";
import { type Files, filesThatMayExpandTo } from "../index/index.js";
import type { FileInstance } from "../preprocess/index.js";
import type { TranslationUnit, VisibleDeclaration } from "../sema/index.js";
import { identifierOf, lastName, segmentAt } from "../syntax/index.js";
import { filesThatMayAlias } from "./aliased-definitions.js";
import type { LinkInputs } from "./inputs.js";
import { compareSymbols, isSymbol, isVariableParsedAsFunction, type LinkSymbol, symbolOf } from "./symbols.js";

export interface DefinitionSearch {
  /** Each definition with that name, whatever its scope or signature. */
  readonly definitions: readonly LinkSymbol[];
  /** The files that may define it in a way that was not understood: in assembly, unparsed, or in an inactive branch. */
  readonly unparsed: readonly string[];
  /** The files that mention it and were not searched, because the search reached its limit. */
  readonly unsearched: readonly string[];
}

const MAX_CANDIDATES = 80;

/** Past this many files, not even their text is looked through. */
const MAX_MENTIONS = 4000;

const UNITS_PER_HEADER = 3;

const MAX_WRITERS = 12;

/** Searches the tree for definitions of an entity's name, and stops at the first that `isEnough`. */
export function findDefinitions(
  inputs: LinkInputs,
  symbol: LinkSymbol,
  isEnough: (definition: LinkSymbol) => boolean = () => false,
  accept: (path: string) => boolean = () => true,
): DefinitionSearch {
  const { files } = inputs;
  const { name } = symbol.visible.declaration;
  const home = symbol.visible.instance.path;
  const className = symbol.isMember ? files.mentioning(lastName(symbol.owner)) : undefined;
  const mentioning = nearestFirst(
    home,
    [...files.mentioning(name)].filter((path) => (className?.has(path) ?? true) && accept(path)),
  );
  const isMany = mentioning.length > MAX_MENTIONS;
  const candidates = mentioning.filter((path) => isMany || isOtherCode(path) || files.mayDeclare(path, name));
  const definitions: LinkSymbol[] = [];
  const unsearched = candidates.slice(MAX_CANDIDATES);
  const unparsed = filesThatMayAlias(inputs, identifierOf(name));

  const search = (unit: TranslationUnit, instance: FileInstance): boolean => {
    let unsure =
      unit.isUnparsedIn(instance, name) ||
      (symbol.isTemplate &&
        symbol.owner
          .split("::")
          .slice(-2)
          .some((part) => unit.isUnparsedIn(instance, part)));
    unsure ||= isNamedWhereOff(files, instance, name);
    for (const visible of unit.declaredIn(instance, name).filter(isSymbol)) {
      const { defines, aliased, weak, hasUnknownMacro } = visible.declaration;
      unsure ||=
        !defines &&
        (Boolean(aliased ?? weak) ||
          isVariableParsedAsFunction(visible) ||
          (hasUnknownMacro === true && instance.path !== home));
      if (defines && isEnough(definitions[definitions.push(symbolOf(visible)) - 1]!)) return true;
    }
    if (unsure) unparsed.push(instance.path);
    return false;
  };
  for (const path of candidates.slice(0, MAX_CANDIDATES)) {
    if ((isOtherCode(path) && inputs.graph.includersOf(path).length === 0) || inputs.ownership.isUnreadable(path)) {
      unparsed.push(path);
      continue;
    }
    // One source may be compiled as C for one program and as C++ for another.
    const commands = uniqueBy(inputs.commands.of(path), ({ language }) => language);
    const translationUnits =
      commands.length > 1
        ? commands.map((command) => inputs.units.get(command))
        : take(inputs.units.containing(path), isSourceName(path) ? 1 : UNITS_PER_HEADER);
    for (const unit of translationUnits) {
      for (const instance of unit.instancesOf(path))
        if (search(unit, instance)) return { definitions, unparsed, unsearched };
    }
  }
  const writers = filesThatMayExpandTo(files, identifierOf(name)).filter(
    (path) => !candidates.includes(path) && accept(path),
  );
  unsearched.push(...writers.slice(MAX_WRITERS));
  for (const path of writers.slice(0, MAX_WRITERS)) {
    const { unit, instance } = inputs.units.likeliestFor(path);
    if (search(unit, instance)) break;
  }
  return { definitions, unparsed, unsearched };
}

const nearest = new WeakMap<LinkSymbol, DefinitionSearch>();

/** The definitions of a symbol's name, up to the first that surely defines that very symbol. */
export function nearestDefinitions(inputs: LinkInputs, symbol: LinkSymbol): DefinitionSearch {
  const isSame = (other: LinkSymbol): boolean => other.isStrong && compareSymbols(symbol, other) === "same";
  return remember(nearest, symbol, () => findDefinitions(inputs, symbol, isSame));
}

function isNamedWhereOff(files: Files, { path, scan, compiled }: FileInstance, name: string): boolean {
  if (compiled.every((state, segment) => state && scan.directives[segment]?.kind !== "pragma")) return false;
  return files.linesMentioning(path, [identifierOf(name)]).some((line) => {
    const segment = segmentAt(scan, line);
    const directive = scan.directives[segment];
    return !compiled[segment] || (directive?.kind === "pragma" && directive.line === line);
  });
}

/** The symbols that a unit's own file, and the sources that it includes, give the linker. */
export function exportsOf(unit: TranslationUnit): VisibleDeclaration[] {
  return unit.trace.instances
    .filter(({ path, via }) => !via || isSourceName(path))
    .flatMap((instance) =>
      unit
        .outline(instance)
        .declarations.filter(
          ({ defines, inline, unnamed, template, member, static: isStatic }) =>
            defines && !inline && !unnamed && !member && !isStatic && template !== "generic",
        )
        .map((declaration) => unit.toVisible(instance, declaration)),
    )
    .filter(isSymbol);
}

/** The strong symbols that one file of a translation unit surely defines. */
export function strongSymbolsIn(unit: TranslationUnit, path: string): LinkSymbol[] {
  return unit
    .instancesOf(path)
    .flatMap((instance) =>
      unit
        .outline(instance)
        .declarations.filter(({ defines }) => defines)
        .map((each) => unit.toVisible(instance, each)),
    )
    .filter((visible) => isSymbol(visible) && visible.certainty === YES && !visible.declaration.member)
    .map(symbolOf)
    .filter(({ isStrong }) => isStrong);
}
