// Finds the definitions of a symbol by searching the files that mention its name, and lists what an object defines.
import { BoundedSearch } from "../base/bounded-search.js";
import { filter, find, remember, take, uniqueBy } from "../base/collections.js";
import { isOtherCode, isSourceName } from "../base/file-kinds.js";
import { nearestFirst } from "../base/paths.js";
import { YES } from "../base/truth.js";
import { type Files, filesThatMayExpandTo } from "../index/index.js";
import type { FileInstance } from "../preprocess/index.js";
import type { TranslationUnit, VisibleDeclaration } from "../sema/index.js";
import { identifierOf, lastName, segmentAt } from "../syntax/index.js";
import { filesThatMayAlias } from "./aliased-definitions.js";
import { isNamedOutsideBodies, mayDeclareSymbol } from "./declaring-files.js";
import type { LinkInputs } from "./inputs.js";
import { compareSymbols, isSymbol, isVariableParsedAsFunction, type LinkSymbol, symbolOf } from "./symbols.js";

export interface DefinitionSearch {
  /** The definitions found with the symbol's name, whatever their scope or signature. */
  readonly definitions: readonly LinkSymbol[];
  /** The files that may define the symbol in assembly, in unparsed code or in an inactive branch. */
  readonly possiblyHiddenIn: readonly string[];
  /** The files that may define the symbol but were not searched, because the search reached its limit. */
  readonly unsearched: readonly string[];
}

/** How many files one search may parse. */
const MAX_CANDIDATES = 80;

/**
 * A header is read in the translation units that are likeliest to compile it. What the others make of it is covered by
 * `possiblyHiddenIn`.
 */
const LIKELIEST_UNITS_PER_HEADER = 3;

/** How many files are searched in which a macro may generate the name. */
const MAX_MACRO_USERS = 24;

/**
 * Searches the tree for definitions with the symbol's name, starting nearest to the file that declares it. The search
 * covers the paths that pass `accept`, and stops at the first definition that passes `isEnough`.
 */
export function findDefinitions(
  inputs: LinkInputs,
  symbol: LinkSymbol,
  isEnough: (definition: LinkSymbol) => boolean = () => false,
  accept: (path: string) => boolean = () => true,
): DefinitionSearch {
  const { files, skipped } = inputs;
  const { name } = symbol.visible.declaration;
  const declaringPath = symbol.visible.instance.path;
  // A file can define a member only if it also mentions the class.
  const filesNamingClass = symbol.isMember ? files.mentioning(lastName(symbol.owner)) : undefined;
  const mentioning = nearestFirst(
    declaringPath,
    [...files.mentioning(name)].filter((path) => (filesNamingClass?.has(path) ?? true) && accept(path)),
  );
  const definitions: LinkSymbol[] = [];
  const unparsedIn: string[] = [];
  const searched = new Set<string>();
  const unsearched: string[] = [];
  let aliasedIn: string[] | undefined;
  const result: DefinitionSearch = {
    definitions,
    unsearched,
    // Most searches find a definition, and their callers never ask.
    get possiblyHiddenIn() {
      return [...(aliasedIn ??= filesThatMayAlias(inputs, identifierOf(name))), ...unparsedIn];
    },
  };
  /** Yields the paths up to the limit, and records the rest as unsearched. */
  function* upTo(limit: number, paths: readonly string[], test: (path: string) => boolean): Generator<string> {
    const candidates = `files that may define \`${symbol.name}\``;
    const search = new BoundedSearch(filter(paths, test), { limit, candidates, path: declaringPath, skipped });
    let last = "";
    for (last of search) {
      searched.add(last);
      yield last;
    }
    if (!search.isComplete) for (const path of paths.slice(paths.indexOf(last) + 1)) unsearched.push(path);
  }

  /** Records what one file instance defines or may define. Returns true when the whole search can stop. */
  const searchInstance = (unit: TranslationUnit, instance: FileInstance): boolean => {
    // An explicit instantiation such as `template class a::Box<int>;` defines the members without naming them. It is
    // recorded as unparsed names, so for a template the last two names of its owner are looked for too.
    let mayHideDefinition =
      unit.isUnparsedIn(instance, name) ||
      (symbol.isTemplate &&
        symbol.owner
          .split("::")
          .slice(-2)
          .some((part) => unit.isUnparsedIn(instance, part)));
    mayHideDefinition ||= isNamedInInactiveBranchOrPragma(files, instance, name);
    // A macro that stands in for the function in another configuration has replaced the name of its definition here.
    mayHideDefinition ||=
      !instance.via && unit.trace.macros.events.get(name)?.some(({ certainty }) => certainty !== YES) === true;
    for (const visible of unit.declaredIn(instance, name).filter(isSymbol)) {
      const { defines, aliased, weak, hasUnknownMacro } = visible.declaration;
      // What was parsed as a mere declaration may still define the symbol: `void f() __attribute__((alias("g")));`,
      // `Widget w(size);`, or a declaration with an unknown macro.
      mayHideDefinition ||=
        !defines &&
        (Boolean(aliased ?? weak) ||
          isVariableParsedAsFunction(visible) ||
          mayDefineInOtherUnit(inputs, visible) ||
          (hasUnknownMacro === true && instance.path !== declaringPath));
      if (!defines) continue;
      const definition = symbolOf(visible);
      definitions.push(definition);
      if (isEnough(definition)) return true;
    }
    if (mayHideDefinition) unparsedIn.push(instance.path);
    return false;
  };
  /** Searches every instance of a file in its likeliest translation units, and in those that may read it differently. */
  const searchFile = (path: string, likeliest: number): boolean => {
    const { commands, graph, units } = inputs;
    const searchUnit = (unit: TranslationUnit): boolean =>
      unit.instancesOf(path).some((each) => searchInstance(unit, each));
    // One source may be compiled as C for one program and as C++ for another.
    const byLanguage = uniqueBy(commands.of(path), ({ language }) => language);
    const first =
      byLanguage.length > 1 ? byLanguage.map((command) => units.get(command)) : take(units.containing(path), likeliest);
    if (first.some(searchUnit)) return true;
    if (isSourceName(path) || files.guard(path).kind !== "none") return false;
    // Each file that includes a table of X-macros may give the macros another meaning.
    const includers = graph.includersOf(path).map((edge) => edge.path);
    const definesMacro = (includer: string): boolean =>
      files.scan(includer).directives.some(({ kind }) => kind === "define");
    const isFound = (includer: string): boolean => {
      const { unit } = units.likeliestFor(includer);
      return !first.includes(unit) && searchUnit(unit);
    };
    return find(upTo(MAX_MACRO_USERS, includers, definesMacro), isFound) !== undefined;
  };
  // A name such as `error` is that of a local in many files. Lexing them pays only if the limit is in sight.
  const isOnlyLocalIn = (path: string): boolean =>
    mentioning.length > MAX_CANDIDATES && !isNamedOutsideBodies(files, path, identifierOf(name));
  // Every file that names a class mentions its constructor, but only one with `A::`, `A<` or a macro's `A)` defines it.
  const isOnlyTypeIn = (path: string): boolean =>
    mentioning.length > MAX_CANDIDATES &&
    symbol.isMember &&
    identifierOf(name) === lastName(symbol.owner) &&
    path !== declaringPath &&
    !["::", "<", ")", ","].some((next) => files.mentionsIn(path).hasSequence(identifierOf(name), next));
  // `mayDeclareSymbol` knows only C and C++, so assembly and other code that mentions the name is always a candidate.
  const isCandidate = (path: string): boolean =>
    isOtherCode(path) || (mayDeclareSymbol(files, path, symbol) && !isOnlyTypeIn(path) && !isOnlyLocalIn(path));
  for (const path of upTo(MAX_CANDIDATES, mentioning, isCandidate)) {
    // Other code is parsed only if something includes it, as with an `.inc` file.
    if ((isOtherCode(path) && inputs.graph.includersOf(path).length === 0) || inputs.ownership.isUnreadable(path)) {
      unparsedIn.push(path);
      continue;
    }
    if (searchFile(path, isSourceName(path) ? 1 : LIKELIEST_UNITS_PER_HEADER)) return result;
  }
  // A macro may generate the definition in a file that never spells the name.
  const macroUsers = filesThatMayExpandTo(files, identifierOf(name)).filter(
    (path) => !searched.has(path) && accept(path),
  );
  for (const path of upTo(MAX_MACRO_USERS, macroUsers, () => true)) if (searchFile(path, 1)) break;
  return result;
}

/**
 * Whether a variable of a header has its `extern` from a macro, which a translation unit that is not read may leave out:
 *   EXTERN int level;
 */
function mayDefineInOtherUnit({ files, commands }: LinkInputs, { instance, declaration }: VisibleDeclaration): boolean {
  if (declaration.kind !== "variable" || !declaration.extern || !instance.via) return false;
  const written = files.lines(instance.path).slice(declaration.firstLine - 1, declaration.line);
  return (
    !written.some((line) => /\bextern\b/.test(line)) &&
    commands.reaching(instance.path).length > LIKELIEST_UNITS_PER_HEADER
  );
}

const nearestSearches = new WeakMap<LinkSymbol, DefinitionSearch>();

/** Finds definitions with the symbol's name, up to the first strong definition of that very symbol. It is cached. */
export function nearestDefinitions(inputs: LinkInputs, symbol: LinkSymbol): DefinitionSearch {
  const isSame = (other: LinkSymbol): boolean => other.isStrong && compareSymbols(symbol, other) === "same";
  return remember(nearestSearches, symbol, () => findDefinitions(inputs, symbol, isSame));
}

/** Whether the file mentions the name in an inactive branch, or in a pragma such as `#pragma weak name = other`. */
function isNamedInInactiveBranchOrPragma(files: Files, { path, scan, compiled }: FileInstance, name: string): boolean {
  if (compiled.every((state, segment) => state && scan.directives[segment]?.kind !== "pragma")) return false;
  return files.linesMentioning(path, [identifierOf(name)]).some((line) => {
    const segment = segmentAt(scan, line);
    const directive = scan.directives[segment];
    return !compiled[segment] || (directive?.kind === "pragma" && directive.line === line);
  });
}

/**
 * Lists the functions and variables that an object file defines for other objects. Only the main file and the source
 * files that it includes count, not headers. Inline definitions and templates are left out.
 */
export function externalDefinitionsOf(unit: TranslationUnit): VisibleDeclaration[] {
  return unit.trace.instances
    .filter(({ path, via }) => !via || isSourceName(path))
    .flatMap((instance) =>
      unit
        .outline(instance)
        .declarations.filter(
          ({ defines, inline, inUnnamedNamespace, template, member, static: isStatic }) =>
            defines && !inline && !inUnnamedNamespace && !member && !isStatic && template !== "generic",
        )
        .map((declaration) => unit.toVisible(instance, declaration)),
    )
    .filter(isSymbol);
}

/** Lists the strong symbols that one file of a translation unit certainly defines outside class bodies. */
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
