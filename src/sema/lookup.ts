// Name lookup in one translation unit. It follows scopes, base classes and using-directives, and answers MAYBE wherever
// it cannot be sure, as with argument-dependent lookup.
import { memoize, remember } from "../base/collections.js";
import { MAYBE, NO, or, type Truth, YES } from "../base/truth.js";
import { anyCompiled, type FileInstance } from "../preprocess/index.js";
import {
  applyOperations,
  joinScope,
  lastName,
  type Operations,
  parentScope,
  type Type,
  UNMODELLED_TYPE,
  type Use,
  USING_NAMESPACE,
} from "../syntax/index.js";
import { standardName, standardTypedef } from "../toolchain/index.js";
import {
  type Site,
  siteOf,
  toOffsetInUnit,
  type TranslationUnit,
  type VisibleDeclaration,
} from "./translation-unit.js";

export interface Reference {
  readonly name: string;
  readonly qualifier?: readonly string[];
  readonly role?: Use["role"];
  readonly argumentCount?: number;
}

export interface Lookup {
  /** Whether the name is declared. */
  readonly certainty: Truth;
  /** The declarations in the innermost scope that has any. This may be empty when `certainty` is MAYBE. */
  readonly found: readonly VisibleDeclaration[];
}

export interface ClassHierarchy {
  /** The class itself, then its bases. */
  readonly scopes: readonly string[];
  /** Whether the class may have members that we cannot see, through an unknown base or macro. */
  readonly mayHaveUnknownMembers: boolean;
}

const NOT_FOUND: Lookup = { certainty: NO, found: [] };
const UNSURE: Lookup = { certainty: MAYBE, found: [] };
/**
 * A declaration's rank is the distance to the scope in which lookup finds it, with 0 for the innermost. These two ranks
 * are for a declaration that lookup may find, and for one that it does not find.
 */
const MAYBE_VISIBLE = 1000;
const HIDDEN = Infinity;
const MAX_NESTED_SEARCHES = 24;

/** How many calls of `search` are running. One search starts others to resolve qualifiers, bases and typedefs. */
let nestedSearches = 0;

/**
 * Finds out whether the name is declared. It stops at the first certain declaration, so that few files are parsed, and
 * that declaration need not be the innermost.
 */
export function findDeclared(reference: Reference, site: Site, instances = instancesFor(reference, site)): Lookup {
  return search(reference, site, instances, true);
}

/** Finds the declarations that the name refers to. */
export function lookUp(reference: Reference, site: Site, instances = instancesFor(reference, site)): Lookup {
  return search(reference, site, instances, false);
}

/**
 * The file instances to search. The site's own file comes first if it declares the name: it is parsed already, and it
 * need not mention a name that a macro pasted together.
 */
function instancesFor({ name }: Reference, { unit, instance }: Site): readonly FileInstance[] {
  const instances = unit.instancesMentioning(name);
  return unit.declaredIn(instance, name).length > 0
    ? [instance, ...instances.filter((each) => each !== instance)]
    : instances;
}

function search(reference: Reference, site: Site, instances: readonly FileInstance[], stopEarly: boolean): Lookup {
  // Base classes and typedefs may refer to each other in a cycle.
  if (nestedSearches > MAX_NESTED_SEARCHES) return UNSURE;
  const { unit } = site;
  let result = NOT_FOUND;
  let best = HIDDEN;
  nestedSearches++;
  try {
    for (const instance of instances) {
      if (toOffsetInUnit(instance, { line: 0, segment: 0, at: 0 }) > site.offsetInUnit) continue;
      if (unit.isUnparsedIn(instance, reference.name)) result = { ...result, certainty: or(result.certainty, MAYBE) };
      for (const visible of unit.declaredIn(instance, reference.name)) {
        // Only a class member can be used before its declaration.
        if (visible.offsetInUnit > site.offsetInUnit && !visible.declaration.member) continue;
        const rank = rankOf(visible, reference, site);
        if (rank === HIDDEN) continue;
        const certainty = rank === MAYBE_VISIBLE ? MAYBE : visible.certainty;
        const found =
          rank === MAYBE_VISIBLE || rank > best ? result.found : rank < best ? [visible] : [...result.found, visible];
        result = { certainty: or(result.certainty, certainty), found };
        best = Math.min(best, rank);
        if (certainty === YES && stopEarly) return { certainty, found: [visible] };
      }
    }
    return result.certainty === MAYBE && anyVisible(result.found) === YES ? { ...result, certainty: YES } : result;
  } finally {
    if (--nestedSearches === 0 && resolvedScopes.size > 0) resolvedScopes.clear();
  }
}

/** Whether at least one of the declarations is compiled, as when every branch of an `#if` has one. */
export const anyVisible = (declarations: readonly VisibleDeclaration[]): Truth =>
  anyCompiled(declarations.map(({ instance, declaration }) => ({ instance, segment: declaration.segment })));

/** Whether lookup of the reference would reach this declaration, which may be from another translation unit. */
export function isReachableByLookup(visible: VisibleDeclaration, reference: Reference, site: Site): boolean {
  return rankOf(visible, reference, site) < MAYBE_VISIBLE;
}

function rankOf(visible: VisibleDeclaration, reference: Reference, site: Site): number {
  const { declaration } = visible;
  const { kind, qualifier: ownQualifier, scoped, enumeration } = declaration;
  const isTagKind = kind === "class" || kind === "enum";
  // An out-of-line definition such as `void A::f() {}` introduces no name.
  if (declaration.local || (ownQualifier && !isTagKind && kind !== "enumerator")) return HIDDEN;
  // In C, the tags of structs and enums are separate from all other names, and nothing is nested.
  if (site.unit.command.language === "c")
    return isTagKind === (reference.role === "tag") && kind !== "field" ? 0 : HIDDEN;
  if (
    reference.role === "tag"
      ? !isTagKind && kind !== "using"
      : reference.role === "scope" && !isTagKind && !/^(namespace|typedef|using)$/.test(kind)
  )
    return HIDDEN;
  // Lookup never finds a constructor.
  if (kind === "function" && declaration.name === lastName(visible.scope)) return HIDDEN;

  // An unscoped enumerator is found both in its enum and in the scope around that.
  const declaringScopes = [
    ...(scoped && kind === "enumerator" ? [] : [visible.scope]),
    ...(enumeration ? [joinScope(visible.scope, enumeration)] : []),
  ];
  const chain = scopesAround(site);
  const { qualifier } = reference;
  if (!qualifier) {
    const exact = chain.findIndex((scope) => declaringScopes.includes(scope));
    if (exact >= 0) return exact;
    const through = chain.findIndex((scope) =>
      declaringScopes.some((declaringScope) => isVisibleThrough(scope, declaringScope, visible, site)),
    );
    if (through >= 0) return through;
    const mayUseAdl =
      reference.role === "call" && reference.argumentCount !== 0 && kind === "function" && !declaration.member;
    if (mayUseAdl || (declaration.member && mayBeInUnknownClass(site))) return MAYBE_VISIBLE;
    // `using enum Color;` in the enclosing function brings in the enumerators. Only the enum's last name is compared.
    return site.context.usingNamespaces?.includes(enumeration ?? "") ? MAYBE_VISIBLE : HIDDEN;
  }

  const starts = qualifier[0] === "" ? [""] : chain;
  const spelt = starts.findIndex((scope) => declaringScopes.includes(joinScope(scope, ...qualifier)));
  if (spelt >= 0) return spelt;
  const scope = resolveScope(qualifier, site);
  if (scope === undefined) {
    // The qualifier is undeclared too, or cannot be resolved, so compare it with the declaration's scope by spelling.
    const tail = qualifier.filter(Boolean).join("::");
    const outer = declaringScopes
      .find((declaringScope) => `::${declaringScope}`.endsWith(`::${tail}`))
      ?.slice(0, -tail.length)
      .replace(/::$/, "");
    // `b::f` finds `a::b::f` after `using namespace a;`, which ranks behind every enclosing scope.
    if (outer !== undefined && hasUsingDirective(outer, site)) return chain.length;
    // `std::f` cannot mean a declaration outside `std`. Any other qualifier may be an alias of the declaration's scope,
    // unless nothing could declare it.
    if (qualifier[0] === "std" && !declaringScopes[0]?.startsWith("std")) return HIDDEN;
    return isUndeclared(qualifier, site) ? HIDDEN : MAYBE_VISIBLE;
  }
  if (
    declaringScopes.some(
      (declaringScope) =>
        declaringScope === scope ||
        (declaration.member && hierarchyOf(site.unit, scope).scopes.includes(declaringScope)),
    )
  )
    return 0;
  if (declaration.member) return hierarchyOf(site.unit, scope).mayHaveUnknownMembers ? MAYBE_VISIBLE : HIDDEN;
  return declaringScopes.some((declaringScope) => hasUsingDirective(declaringScope, site)) ? MAYBE_VISIBLE : HIDDEN;
}

/**
 * Whether none of the project's code in the translation unit could declare the qualifier's first name. An external
 * header may, but then the qualifier names one of that header's scopes, and none of the project's.
 */
function isUndeclared([root]: readonly string[], site: Site): boolean {
  const { macros } = site.unit.trace;
  if (!root || macros.events.has(root) || site.context.mayBeInUnknownClass) return false;
  return findDeclared({ name: root, role: "scope" }, site).certainty === NO;
}

/** Whether lookup in `scope` reaches a declaration in `declaringScope` through a base class or a using-directive. */
function isVisibleThrough(
  scope: string,
  declaringScope: string,
  { declaration }: VisibleDeclaration,
  site: Site,
): boolean {
  if (declaration.member) return scope !== "" && hierarchyOf(site.unit, scope).scopes.includes(declaringScope);
  return scope === "" && hasUsingDirective(declaringScope, site);
}

/** Whether a using-directive names this namespace, in the enclosing function or anywhere in the translation unit. */
export function hasUsingDirective(namespace: string, { unit, context }: Site): boolean {
  const name = lastName(namespace);
  return name !== "" && (context.usingNamespaces?.includes(name) === true || usingDirectivesIn(unit).has(name));
}

/** The last name of each namespace that a using-directive names, directly or through a namespace alias. */
const usingDirectivesIn = memoize((unit: TranslationUnit) => {
  const instances = [...unit.namesExpandingTo(USING_NAMESPACE)].flatMap((name) => unit.instancesMentioning(name));
  const names = instances.flatMap((instance) => unit.outline(instance).usingDirectives.map(({ path }) => path.at(-1)!));
  const aliased = instances.flatMap((instance) => names.flatMap((name) => unit.declaredIn(instance, name)));
  return new Set([...names, ...aliased.flatMap(({ declaration }) => declaration.type?.name ?? [])]);
});

/** Whether the site may be inside a class that has members which we cannot see. */
export function mayBeInUnknownClass(site: Site): boolean {
  return site.context.mayBeInUnknownClass === true || hasUnknownMembers(site);
}

/** Whether a class around the site cannot be resolved, or has an unknown base or macro that may add members. */
export function hasUnknownMembers(site: Site): boolean {
  const { qualifier } = site.context;
  if (qualifier && resolveScope(qualifier, { ...site, context: { scope: site.context.scope } }) === undefined)
    return true;
  return scopesAround(site).some((scope) => scope !== "" && hierarchyOf(site.unit, scope).mayHaveUnknownMembers);
}

const chains = memoize<TranslationUnit, Map<string, string[]>>(() => new Map());

/** The scopes that an unqualified name is looked up in, innermost first. */
export function scopesAround(site: Site): string[] {
  const { unit, instance, context } = site;
  const written = joinScope(unit.enclosingScope(instance).scope, context.scope);
  return remember(chains(unit), `${written} ${context.qualifier?.join("::")}`, () => {
    const { qualifier } = context;
    const inner = qualifier
      ? (resolveScope(qualifier, { ...site, context: { scope: context.scope } }) ?? joinScope(written, ...qualifier))
      : written;
    const chain: string[] = [];
    for (let scope = inner; scope; scope = parentScope(scope)) chain.push(scope);
    return [...chain, ""];
  });
}

/** The qualifiers that the outermost running search has resolved so far, or is resolving. */
const resolvedScopes = new Map<string, string | undefined>();

/** The full name of the namespace, class or enum that a qualifier names, or undefined if it cannot be resolved. */
function resolveScope(qualifier: readonly string[], site: Site): string | undefined {
  if (nestedSearches === 0) return lookUpScope(qualifier, site);
  // Every candidate of a search asks about the same qualifier, and resolving it may start further searches.
  const { unit, offsetInUnit, context } = site;
  const key = [unit.command.path, offsetInUnit, context.scope, context.qualifier, qualifier].join(" ");
  return remember(resolvedScopes, key, () => {
    resolvedScopes.set(key, undefined);
    return lookUpScope(qualifier, site);
  });
}

function lookUpScope(qualifier: readonly string[], site: Site): string | undefined {
  const name = qualifier.at(-1)!;
  if (name === "") return "";
  const outer = qualifier.length > 1 ? qualifier.slice(0, -1) : undefined;
  const reference = { name, qualifier: outer, role: "scope" } as const;
  // Nearly every file opens the project's namespace, so stop at the first declaration instead of parsing them all.
  const [first] = findDeclared(reference, site).found;
  if (first?.declaration.kind === "namespace")
    return first.declaration.inline ? first.scope : joinScope(first.scope, name);
  const type = first && resolveType({ name, qualifier: outer, operations: [] }, site);
  return type?.kind === "declared" ? type.name : undefined;
}

const hierarchies = memoize<TranslationUnit, Map<string, ClassHierarchy>>(() => new Map());

export function hierarchyOf(unit: TranslationUnit, scope: string): ClassHierarchy {
  const known = hierarchies(unit);
  return remember(known, scope, () => {
    // This placeholder ends the recursion if a class is among its own bases.
    known.set(scope, { scopes: [scope], mayHaveUnknownMembers: true });
    const scopes = [scope];
    let mayHaveUnknownMembers = false;
    for (const definition of definitionsOf(unit, scope)) {
      mayHaveUnknownMembers ||= definition.declaration.mayHaveUnknownMembers === true;
      for (const base of definition.declaration.bases ?? []) {
        const type = resolveType(base, siteOf(definition));
        const inherited =
          type?.kind === "declared"
            ? hierarchyOf(unit, type.name)
            : { scopes: [], mayHaveUnknownMembers: type?.kind !== "standard" };
        scopes.push(...inherited.scopes);
        mayHaveUnknownMembers ||= inherited.mayHaveUnknownMembers;
      }
    }
    return { scopes, mayHaveUnknownMembers };
  });
}

/** The definitions of the class or enum with this full name. A template may have several, for its specializations. */
export function definitionsOf(unit: TranslationUnit, fullName: string): VisibleDeclaration[] {
  const found: VisibleDeclaration[] = [];
  for (const visible of unit.declared(lastName(fullName))) {
    const { kind, defines, template, qualifier } = visible.declaration;
    if (kind !== "class" && kind !== "enum" && kind !== "namespace") continue;
    if ((qualifier ? ownerOf(visible) : visible.scope) !== parentScope(fullName)) continue;
    if (kind === "namespace") break;
    if (defines) found.push(visible);
    if (defines && !template && visible.certainty === YES) break;
  }
  return found;
}

/** The namespace or class that a declaration belongs to, with its qualifier resolved. */
export function ownerOf(visible: VisibleDeclaration): string {
  return visible.declaration.qualifier ? scopesAround(siteOf(visible))[0]! : visible.scope;
}

/** A type with its typedefs resolved. */
export interface ResolvedType {
  /** A `declared` type is the project's own. An `external` one is known only by name, and may be any typedef. */
  readonly kind: "builtin" | "declared" | "standard" | "external";
  readonly name: string;
  readonly operations: Operations;
  readonly arguments?: readonly (ResolvedType | undefined)[];
  readonly isEnum?: boolean;
  /** For a type in an unnamed namespace, the main file of the translation unit that it is private to. */
  readonly privateTo?: string;
}

const MAX_TYPEDEF_DEPTH = 16;
/** Offsets are whole numbers, so subtracting this gives a place before a declaration and after all earlier ones. */
const JUST_BEFORE = 0.5;

/** Looks a type up and follows its typedefs. Returns undefined for `auto`, or for a type that cannot be followed. */
export function resolveType(type: Type | undefined, site: Site, depth = 0): ResolvedType | undefined {
  if (!type || type.name === UNMODELLED_TYPE || type.name === "auto" || depth > MAX_TYPEDEF_DEPTH) return undefined;
  const { name, qualifier, operations, tag } = type;
  if (type.builtin) return { kind: "builtin", name, operations };
  const resolved = { operations, arguments: type.arguments?.map((argument) => resolveType(argument, site, depth + 1)) };
  const reference = {
    name,
    qualifier,
    role: tag ? "tag" : site.unit.command.language === "c" ? "type" : "scope",
  } as const;
  // A name at file scope in C has only one meaning, so the first declaration is enough.
  const { certainty, found } =
    qualifier?.find(Boolean) === "std"
      ? { certainty: NO, found: [] }
      : (site.unit.command.language === "c" ? findDeclared : lookUp)(reference, site);

  const named = found.find(({ declaration }) => declaration.kind !== "typedef" && declaration.kind !== "using");
  if (named) {
    const { kind, inline } = named.declaration;
    if (kind !== "class" && kind !== "enum" && kind !== "namespace") return undefined;
    return {
      ...resolved,
      kind: "declared",
      name: joinScope(ownerOf(named), inline ? "" : name),
      isEnum: kind === "enum",
      privateTo: named.declaration.inUnnamedNamespace ? site.unit.command.path : undefined,
    };
  }
  if (found.length > 0) {
    const [alias] = found as [VisibleDeclaration];
    const isAmbiguous = found.some(
      ({ declaration }) => JSON.stringify(declaration.type) !== JSON.stringify(alias.declaration.type),
    );
    // The only alias found may not be compiled, and then the name comes from somewhere that we cannot see.
    const mayBeInactive = certainty !== YES && found.length === 1;
    if (isAmbiguous || mayBeInactive || alias.declaration.template || alias.declaration.hasUnknownMacro)
      return { ...resolved, kind: "external", name };
    // Look the target up from just before the alias, so that the alias does not find itself. The exception is
    // `typedef struct node node;`, which may itself be the first declaration of the tag.
    const before = {
      ...siteOf(alias),
      offsetInUnit: alias.offsetInUnit - (alias.declaration.type?.tag ? 0 : JUST_BEFORE),
    };
    const target = resolveType(alias.declaration.type, before, depth + 1);
    return target
      ? {
          ...target,
          operations: applyOperations(target.operations, operations),
          arguments: target.arguments ?? resolved.arguments,
        }
      : { ...resolved, kind: "external", name };
  }
  // `struct node *p` declares `node` if nothing else has.
  if (tag && certainty === NO && !qualifier) return { ...resolved, kind: "declared", name };

  const isStandard = qualifier
    ? qualifier.filter(Boolean)[0] === "std"
    : hasUsingDirective("std", site) && standardName(`std::${name}`, "c++");
  const builtin = (!qualifier || isStandard) && standardTypedef(name, site.unit.command.platform);
  if (builtin) return { kind: "builtin", name: builtin, operations };
  // Names such as `size_type` and `iterator` are typedefs whose target we do not know, so they count as external.
  if (isStandard && !/_t$|type$|^stream(size|off|pos)$|iterator$/.test(name)) {
    return {
      ...resolved,
      kind: "standard",
      name: joinScope("std", ...(qualifier?.filter((part) => part && part !== "std") ?? []), name),
    };
  }
  // The qualifier is kept, since `tcp::endpoint` and `udp::endpoint` need not be one type.
  return { ...resolved, kind: "external", name: isStandard ? name : joinScope(...(qualifier ?? []), name) };
}
