// Name lookup in one unit. It follows scopes, bases and using-directives, and says MAYBE wherever it cannot be sure,
// as with argument-dependent lookup.
import { once, remember } from "../base/collections.js";
import { MAYBE, NO, or, type Truth, YES } from "../base/truth.js";
import { anyCompiled, type FileInstance } from "../preprocess/index.js";
import {
  applyOperations,
  joinScope,
  lastName,
  type Operations,
  parentScope,
  type Type,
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
  readonly certainty: Truth;
  /** The declarations in the innermost scope that has any. */
  readonly found: readonly VisibleDeclaration[];
}

export interface ClassHierarchy {
  /** The class itself, then its bases. */
  readonly scopes: readonly string[];
  /** It may have members that we cannot see. */
  readonly open: boolean;
}

const NOTHING: Lookup = { certainty: NO, found: [] };
const UNSURE: Lookup = { certainty: MAYBE, found: [] };
/** Ranks of visibility: 0 is the innermost scope. */
const PERHAPS = 1000;
const HIDDEN = Infinity;
const MAX_DEPTH = 24;

let depth = 0;

/** Whether any declaration answers to the name. It stops at the first sure one, and so parses the least. */
export function findDeclared(reference: Reference, site: Site, instances = instancesFor(reference, site)): Lookup {
  return search(reference, site, instances, true);
}

/** What the name means. */
export function lookUp(reference: Reference, site: Site): Lookup {
  return search(reference, site, instancesFor(reference, site), false);
}

/** The site's own file comes first, since it is parsed already, and a macro may have pasted the name together in it. */
function instancesFor({ name }: Reference, { unit, instance }: Site): readonly FileInstance[] {
  const instances = unit.instancesMentioning(name);
  return unit.declaredIn(instance, name).length > 0
    ? [instance, ...instances.filter((each) => each !== instance)]
    : instances;
}

function search(reference: Reference, site: Site, instances: readonly FileInstance[], stopEarly: boolean): Lookup {
  // Bases and typedefs may refer to each other without end.
  if (depth > MAX_DEPTH) return UNSURE;
  const { unit } = site;
  let result = NOTHING;
  let best = HIDDEN;
  depth++;
  try {
    for (const instance of instances) {
      if (toOffsetInUnit(instance, { line: 0, segment: 0, at: 0 }) > site.offsetInUnit) continue;
      if (unit.isUnparsedIn(instance, reference.name)) result = { ...result, certainty: or(result.certainty, MAYBE) };
      for (const visible of unit.declaredIn(instance, reference.name)) {
        if (visible.offsetInUnit > site.offsetInUnit && !visible.declaration.member) continue;
        const rank = rankOf(visible, reference, site);
        if (rank === HIDDEN) continue;
        const certainty = rank === PERHAPS ? MAYBE : visible.certainty;
        const found =
          rank === PERHAPS || rank > best ? result.found : rank < best ? [visible] : [...result.found, visible];
        result = { certainty: or(result.certainty, certainty), found };
        best = Math.min(best, rank);
        if (certainty === YES && stopEarly) return { certainty, found: [visible] };
      }
    }
    return result.certainty === MAYBE && anyVisible(result.found) === YES ? { ...result, certainty: YES } : result;
  } finally {
    depth--;
  }
}

export const anyVisible = (visibleDeclarations: readonly VisibleDeclaration[]): Truth =>
  anyCompiled(visibleDeclarations.map(({ instance, declaration }) => ({ instance, segment: declaration.segment })));

/** Whether a declaration, of this unit or another, is one that the reference could mean. */
export function couldMean(visible: VisibleDeclaration, reference: Reference, site: Site): boolean {
  return rankOf(visible, reference, site) < PERHAPS;
}

function rankOf(visible: VisibleDeclaration, reference: Reference, site: Site): number {
  const { declaration } = visible;
  const { kind, qualifier: own, scoped, enumeration } = declaration;
  const isTagKind = kind === "class" || kind === "enum";
  if (declaration.local || (own && !isTagKind && kind !== "enumerator")) return HIDDEN;
  if (site.unit.command.language === "c")
    return isTagKind === (reference.role === "tag") && kind !== "field" ? 0 : HIDDEN;
  if (
    reference.role === "tag"
      ? !isTagKind && kind !== "using"
      : reference.role === "scope" && !isTagKind && !/^(namespace|typedef|using)$/.test(kind)
  )
    return HIDDEN;
  // A constructor has no name of its own.
  if (kind === "function" && declaration.name === lastName(visible.scope)) return HIDDEN;

  const homes = [
    ...(scoped && kind === "enumerator" ? [] : [visible.scope]),
    ...(enumeration ? [joinScope(visible.scope, enumeration)] : []),
  ];
  const chain = scopesAround(site);
  const { qualifier } = reference;
  if (!qualifier) {
    const exact = chain.findIndex((scope) => homes.includes(scope));
    if (exact >= 0) return exact;
    const through = chain.findIndex((scope) => homes.some((home) => isKnownThrough(scope, home, visible, site)));
    if (through >= 0) return through;
    const byArguments =
      reference.role === "call" && reference.argumentCount !== 0 && kind === "function" && !declaration.member;
    return byArguments || (declaration.member && isOpen(site)) || site.context.opened?.includes(enumeration ?? "")
      ? PERHAPS
      : HIDDEN;
  }

  const starts = qualifier[0] === "" ? [""] : chain;
  const spelt = starts.findIndex((scope) => homes.includes(joinScope(scope, ...qualifier)));
  if (spelt >= 0) return spelt;
  const scope = resolveScope(qualifier, site);
  if (scope === undefined) {
    // The qualifier is undeclared too, or is one that we cannot follow.
    const tail = qualifier.filter(Boolean).join("::");
    const outer = homes
      .find((home) => `::${home}`.endsWith(`::${tail}`))
      ?.slice(0, -tail.length)
      .replace(/::$/, "");
    return outer !== undefined && isOpened(outer, site)
      ? chain.length
      : (qualifier[0] === "std" && !homes[0]?.startsWith("std")) || isUndeclared(qualifier, site)
        ? HIDDEN
        : PERHAPS;
  }
  if (
    homes.some((home) => home === scope || (declaration.member && hierarchyOf(site.unit, scope).scopes.includes(home)))
  )
    return 0;
  if (declaration.member) return hierarchyOf(site.unit, scope).open ? PERHAPS : HIDDEN;
  return homes.some((home) => isOpened(home, site)) ? PERHAPS : HIDDEN;
}

/** Nothing in the unit, seen or unseen, could be the scope that the qualifier starts with. */
function isUndeclared([root]: readonly string[], site: Site): boolean {
  const { macros } = site.unit.trace;
  if (!root || macros.external !== "none" || macros.events.has(root) || site.context.open) return false;
  return findDeclared({ name: root, role: "scope" }, site).certainty === NO;
}

function isKnownThrough(scope: string, home: string, { declaration }: VisibleDeclaration, site: Site): boolean {
  if (declaration.member) return scope !== "" && hierarchyOf(site.unit, scope).scopes.includes(home);
  return scope === "" && isOpened(home, site);
}

/** Whether a using-directive, anywhere in the unit, names this namespace. */
export function isOpened(namespace: string, { unit, context }: Site): boolean {
  const name = lastName(namespace);
  return name !== "" && (context.opened?.includes(name) === true || openedIn(unit).has(name));
}

const openedIn = once((unit: TranslationUnit) => {
  const instances = [...unit.namesExpandingTo(USING_NAMESPACE)].flatMap((name) => unit.instancesMentioning(name));
  const names = instances.flatMap((instance) => unit.outline(instance).usingDirectives.map(({ path }) => path.at(-1)!));
  const aliased = instances.flatMap((instance) => names.flatMap((name) => unit.declaredIn(instance, name)));
  return new Set([...names, ...aliased.flatMap(({ declaration }) => declaration.type?.name ?? [])]);
});

/** Whether the place is in a class whose members we cannot all see. */
export function isOpen(site: Site): boolean {
  return site.context.open === true || hasUnknownMembers(site);
}

export function hasUnknownMembers(site: Site): boolean {
  const { qualifier } = site.context;
  if (qualifier && resolveScope(qualifier, { ...site, context: { scope: site.context.scope } }) === undefined)
    return true;
  return scopesAround(site).some((scope) => scope !== "" && hierarchyOf(site.unit, scope).open);
}

const chains = once<TranslationUnit, Map<string, string[]>>(() => new Map());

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

/** The namespace, class or enum that a qualifier names. */
function resolveScope(qualifier: readonly string[], site: Site): string | undefined {
  const name = qualifier.at(-1)!;
  if (name === "") return "";
  const outer = qualifier.length > 1 ? qualifier.slice(0, -1) : undefined;
  const reference = { name, qualifier: outer, role: "scope" } as const;
  // Nearly every file mentions the project's namespace, so the first that opens it answers for all.
  const [first] = findDeclared(reference, site).found;
  if (first?.declaration.kind === "namespace")
    return first.declaration.inline ? first.scope : joinScope(first.scope, name);
  const type = first && resolveType({ name, qualifier: outer, operations: [] }, site);
  return type?.kind === "declared" ? type.name : undefined;
}

const hierarchies = once<TranslationUnit, Map<string, ClassHierarchy>>(() => new Map());

export function hierarchyOf(unit: TranslationUnit, scope: string): ClassHierarchy {
  const known = hierarchies(unit);
  return remember(known, scope, () => {
    known.set(scope, { scopes: [scope], open: true });
    const scopes = [scope];
    let open = false;
    for (const definition of definitionsOf(unit, scope)) {
      open ||= definition.declaration.open === true;
      for (const base of definition.declaration.bases ?? []) {
        const type = resolveType(base, siteOf(definition));
        const inherited =
          type?.kind === "declared" ? hierarchyOf(unit, type.name) : { scopes: [], open: type?.kind !== "standard" };
        scopes.push(...inherited.scopes);
        open ||= inherited.open;
      }
    }
    return { scopes, open };
  });
}

/** The definitions of the class or enum with this full name: one, or a template's and its specializations'. */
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

/** The members of a class, or of its bases, that have this name. */
export function membersNamed(unit: TranslationUnit, className: string, name: string): VisibleDeclaration[] {
  for (const scope of hierarchyOf(unit, className).scopes) {
    const members = definitionsOf(unit, scope)
      .flatMap(({ instance }) => unit.declaredIn(instance, name))
      .filter(
        (visible) =>
          visible.declaration.member && (visible.scope === scope || `::${scope}`.endsWith(`::${visible.scope}`)),
      );
    if (members.length > 0) return members;
  }
  return [];
}

/** An `unseen` type is known by its spelling alone, and may be a typedef of anything. */
export interface ResolvedType {
  readonly kind: "builtin" | "declared" | "standard" | "external";
  readonly name: string;
  readonly operations: Operations;
  readonly arguments?: readonly (ResolvedType | undefined)[];
  readonly isEnum?: boolean;
  /** The unit that has it to itself, in an unnamed namespace. */
  readonly home?: string;
}

const MAX_TYPEDEF_DEPTH = 16;

export function resolveType(type: Type | undefined, site: Site, depth = 0): ResolvedType | undefined {
  if (!type || type.name === "?" || type.name === "auto" || depth > MAX_TYPEDEF_DEPTH) return undefined;
  const { name, qualifier, operations, tag } = type;
  if (type.builtin) return { kind: "builtin", name, operations };
  const resolved = { operations, arguments: type.arguments?.map((argument) => resolveType(argument, site, depth + 1)) };
  const reference = {
    name,
    qualifier,
    role: tag ? "tag" : site.unit.command.language === "c" ? "type" : "scope",
  } as const;
  // A name at the global scope of C has one meaning, so the first declaration will do.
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
      home: named.declaration.unnamed ? site.unit.command.path : undefined,
    };
  }
  if (found.length > 0) {
    const [alias] = found as [VisibleDeclaration];
    const isAmbiguous = found.some(
      ({ declaration }) => JSON.stringify(declaration.type) !== JSON.stringify(alias.declaration.type),
    );
    if (
      isAmbiguous ||
      (certainty !== YES && found.length === 1) ||
      alias.declaration.template ||
      alias.declaration.hasUnknownMacro
    )
      return { ...resolved, kind: "external", name };
    // Just before the alias, so that it does not find itself; a tag in it may be its own first mention.
    const before = { ...siteOf(alias), offsetInUnit: alias.offsetInUnit - (alias.declaration.type?.tag ? 0 : 0.5) };
    const target = resolveType(alias.declaration.type, before, depth + 1);
    return target
      ? {
          ...target,
          operations: applyOperations(target.operations, operations),
          arguments: target.arguments ?? resolved.arguments,
        }
      : { ...resolved, kind: "external", name };
  }
  if (tag && certainty === NO && !qualifier) return { ...resolved, kind: "declared", name };

  const isStandard = qualifier
    ? qualifier.filter(Boolean)[0] === "std"
    : isOpened("std", site) && standardName(`std::${name}`, "c++");
  const builtin = (!qualifier || isStandard) && standardTypedef(name, site.unit.command.platform);
  if (builtin) return { kind: "builtin", name: builtin, operations };
  if (isStandard && !/_t$|type$|^stream(size|off|pos)$|iterator$/.test(name)) {
    return {
      ...resolved,
      kind: "standard",
      name: joinScope("std", ...(qualifier?.filter((part) => part && part !== "std") ?? []), name),
    };
  }
  return { ...resolved, kind: "external", name };
}
