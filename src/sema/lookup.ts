// Name lookup in one unit. It follows scopes, bases and using-directives, and says MAYBE wherever it cannot be sure,
// as with argument-dependent lookup.
import { once, remember } from "../base/collections.js";
import { MAYBE, NO, or, type Truth, YES } from "../base/truth.js";
import { anyCompiled } from "../preprocess/branch-coverage.js";
import type { Visit } from "../preprocess/file-instance.js";
import { applyOperations, type Operations } from "../syntax/declarator-operations.js";
import { joinScope, lastName, parentScope, type Type, type Use } from "../syntax/facts.js";
import { USING_NAMESPACE } from "../syntax/name-hash.js";
import { standardName, standardTypedef } from "../toolchain/standard-library.js";
import { momentOf, type Sighting, type Site, siteOf, type Translation } from "./translation-unit.js";

export interface Reference {
  readonly name: string;
  readonly qualifier?: readonly string[];
  readonly role?: Use["role"];
  readonly argumentCount?: number;
}

export interface Lookup {
  readonly truth: Truth;
  /** The declarations in the innermost scope that has any. */
  readonly found: readonly Sighting[];
}

export interface Ancestry {
  /** The class itself, then its bases. */
  readonly scopes: readonly string[];
  /** It may have members that we cannot see. */
  readonly open: boolean;
}

const NOTHING: Lookup = { truth: NO, found: [] };
const UNSURE: Lookup = { truth: MAYBE, found: [] };
/** Ranks of visibility: 0 is the innermost scope. */
const PERHAPS = 1000;
const HIDDEN = Infinity;
const MAX_DEPTH = 24;

let depth = 0;

/** Whether any declaration answers to the name. It stops at the first sure one, and so parses the least. */
export function findDeclared(reference: Reference, site: Site, visits = visitsFor(reference, site)): Lookup {
  return search(reference, site, visits, true);
}

/** What the name means. */
export function lookUp(reference: Reference, site: Site): Lookup {
  return search(reference, site, visitsFor(reference, site), false);
}

/** The site's own file comes first, since it is parsed already, and a macro may have pasted the name together in it. */
function visitsFor({ name }: Reference, { translation, visit }: Site): readonly Visit[] {
  const visits = translation.visitsMentioning(name);
  return translation.declaredIn(visit, name).length > 0 ? [visit, ...visits.filter((each) => each !== visit)] : visits;
}

function search(reference: Reference, site: Site, visits: readonly Visit[], stopEarly: boolean): Lookup {
  // Bases and typedefs may refer to each other without end.
  if (depth > MAX_DEPTH) return UNSURE;
  const { translation } = site;
  let result = NOTHING;
  let best = HIDDEN;
  depth++;
  try {
    for (const visit of visits) {
      if (momentOf(visit, { line: 0, segment: 0, at: 0 }) > site.moment) continue;
      if (translation.isHazyIn(visit, reference.name)) result = { ...result, truth: or(result.truth, MAYBE) };
      for (const sighting of translation.declaredIn(visit, reference.name)) {
        if (sighting.moment > site.moment && !sighting.declaration.member) continue;
        const rank = rankOf(sighting, reference, site);
        if (rank === HIDDEN) continue;
        const truth = rank === PERHAPS ? MAYBE : sighting.truth;
        const found =
          rank === PERHAPS || rank > best ? result.found : rank < best ? [sighting] : [...result.found, sighting];
        result = { truth: or(result.truth, truth), found };
        best = Math.min(best, rank);
        if (truth === YES && stopEarly) return { truth, found: [sighting] };
      }
    }
    return result.truth === MAYBE && anySeen(result.found) === YES ? { ...result, truth: YES } : result;
  } finally {
    depth--;
  }
}

export const anySeen = (sightings: readonly Sighting[]): Truth =>
  anyCompiled(sightings.map(({ visit, declaration }) => ({ visit, segment: declaration.segment })));

/** Whether a declaration, of this unit or another, is one that the reference could mean. */
export function couldMean(sighting: Sighting, reference: Reference, site: Site): boolean {
  return rankOf(sighting, reference, site) < PERHAPS;
}

function rankOf(sighting: Sighting, reference: Reference, site: Site): number {
  const { declaration } = sighting;
  const { kind, qualifier: own, scoped, enumeration } = declaration;
  const isTagKind = kind === "class" || kind === "enum";
  if (declaration.local || (own && !isTagKind && kind !== "enumerator")) return HIDDEN;
  if (site.translation.unit.language === "c")
    return isTagKind === (reference.role === "tag") && kind !== "field" ? 0 : HIDDEN;
  if (
    reference.role === "tag"
      ? !isTagKind && kind !== "using"
      : reference.role === "scope" && !isTagKind && !/^(namespace|typedef|using)$/.test(kind)
  )
    return HIDDEN;
  // A constructor has no name of its own.
  if (kind === "function" && declaration.name === lastName(sighting.scope)) return HIDDEN;

  const homes = [
    ...(scoped && kind === "enumerator" ? [] : [sighting.scope]),
    ...(enumeration ? [joinScope(sighting.scope, enumeration)] : []),
  ];
  const chain = scopesAround(site);
  const { qualifier } = reference;
  if (!qualifier) {
    const exact = chain.findIndex((scope) => homes.includes(scope));
    if (exact >= 0) return exact;
    const through = chain.findIndex((scope) => homes.some((home) => isKnownThrough(scope, home, sighting, site)));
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
    homes.some(
      (home) => home === scope || (declaration.member && ancestryOf(site.translation, scope).scopes.includes(home)),
    )
  )
    return 0;
  if (declaration.member) return ancestryOf(site.translation, scope).open ? PERHAPS : HIDDEN;
  return homes.some((home) => isOpened(home, site)) ? PERHAPS : HIDDEN;
}

/** Nothing in the unit, seen or unseen, could be the scope that the qualifier starts with. */
function isUndeclared([root]: readonly string[], site: Site): boolean {
  const { macros } = site.translation.replay;
  if (!root || macros.unseen !== "none" || macros.events.has(root) || site.context.open) return false;
  return findDeclared({ name: root, role: "scope" }, site).truth === NO;
}

function isKnownThrough(scope: string, home: string, { declaration }: Sighting, site: Site): boolean {
  if (declaration.member) return scope !== "" && ancestryOf(site.translation, scope).scopes.includes(home);
  return scope === "" && isOpened(home, site);
}

/** Whether a using-directive, anywhere in the unit, names this namespace. */
export function isOpened(namespace: string, { translation, context }: Site): boolean {
  const name = lastName(namespace);
  return name !== "" && (context.opened?.includes(name) === true || openedIn(translation).has(name));
}

const openedIn = once((translation: Translation) => {
  const visits = [...translation.leadingTo(USING_NAMESPACE)].flatMap((name) => translation.visitsMentioning(name));
  const names = visits.flatMap((visit) => translation.outline(visit).usingDirectives.map(({ path }) => path.at(-1)!));
  const aliased = visits.flatMap((visit) => names.flatMap((name) => translation.declaredIn(visit, name)));
  return new Set([...names, ...aliased.flatMap(({ declaration }) => declaration.type?.name ?? [])]);
});

/** Whether the place is in a class whose members we cannot all see. */
export function isOpen(site: Site): boolean {
  return site.context.open === true || hasUnseenMembers(site);
}

export function hasUnseenMembers(site: Site): boolean {
  const { qualifier } = site.context;
  if (qualifier && resolveScope(qualifier, { ...site, context: { scope: site.context.scope } }) === undefined)
    return true;
  return scopesAround(site).some((scope) => scope !== "" && ancestryOf(site.translation, scope).open);
}

const chains = once<Translation, Map<string, string[]>>(() => new Map());

/** The scopes that an unqualified name is looked up in, innermost first. */
export function scopesAround(site: Site): string[] {
  const { translation, visit, context } = site;
  const written = joinScope(translation.surroundings(visit).scope, context.scope);
  return remember(chains(translation), `${written} ${context.qualifier?.join("::")}`, () => {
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
  const type = first && resolveType({ name, qualifier: outer, layers: [] }, site);
  return type?.kind === "declared" ? type.name : undefined;
}

const ancestries = once<Translation, Map<string, Ancestry>>(() => new Map());

export function ancestryOf(translation: Translation, scope: string): Ancestry {
  const known = ancestries(translation);
  return remember(known, scope, () => {
    known.set(scope, { scopes: [scope], open: true });
    const scopes = [scope];
    let open = false;
    for (const definition of definitionsOf(translation, scope)) {
      open ||= definition.declaration.open === true;
      for (const base of definition.declaration.bases ?? []) {
        const type = resolveType(base, siteOf(definition));
        const inherited =
          type?.kind === "declared"
            ? ancestryOf(translation, type.name)
            : { scopes: [], open: type?.kind !== "standard" };
        scopes.push(...inherited.scopes);
        open ||= inherited.open;
      }
    }
    return { scopes, open };
  });
}

/** The definitions of the class or enum with this full name: one, or a template's and its specializations'. */
export function definitionsOf(translation: Translation, fullName: string): Sighting[] {
  const found: Sighting[] = [];
  for (const sighting of translation.declared(lastName(fullName))) {
    const { kind, defines, template, qualifier } = sighting.declaration;
    if (kind !== "class" && kind !== "enum" && kind !== "namespace") continue;
    if ((qualifier ? ownerOf(sighting) : sighting.scope) !== parentScope(fullName)) continue;
    if (kind === "namespace") break;
    if (defines) found.push(sighting);
    if (defines && !template && sighting.truth === YES) break;
  }
  return found;
}

/** The namespace or class that a declaration belongs to, with its qualifier resolved. */
export function ownerOf(sighting: Sighting): string {
  return sighting.declaration.qualifier ? scopesAround(siteOf(sighting))[0]! : sighting.scope;
}

/** The members of a class, or of its bases, that have this name. */
export function membersNamed(translation: Translation, className: string, name: string): Sighting[] {
  for (const scope of ancestryOf(translation, className).scopes) {
    const members = definitionsOf(translation, scope)
      .flatMap(({ visit }) => translation.declaredIn(visit, name))
      .filter(
        (sighting) =>
          sighting.declaration.member && (sighting.scope === scope || `::${scope}`.endsWith(`::${sighting.scope}`)),
      );
    if (members.length > 0) return members;
  }
  return [];
}

/** An `unseen` type is known by its spelling alone, and may be a typedef of anything. */
export interface Resolved {
  readonly kind: "builtin" | "declared" | "standard" | "unseen";
  readonly name: string;
  readonly layers: Operations;
  readonly arguments?: readonly (Resolved | undefined)[];
  readonly isEnum?: boolean;
  /** The unit that has it to itself, in an unnamed namespace. */
  readonly home?: string;
}

const MAX_TYPEDEF_DEPTH = 16;

export function resolveType(type: Type | undefined, site: Site, depth = 0): Resolved | undefined {
  if (!type || type.name === "?" || type.name === "auto" || depth > MAX_TYPEDEF_DEPTH) return undefined;
  const { name, qualifier, layers, tag } = type;
  if (type.builtin) return { kind: "builtin", name, layers };
  const resolved = { layers, arguments: type.arguments?.map((argument) => resolveType(argument, site, depth + 1)) };
  const reference = {
    name,
    qualifier,
    role: tag ? "tag" : site.translation.unit.language === "c" ? "type" : "scope",
  } as const;
  // A name at the global scope of C has one meaning, so the first declaration will do.
  const { truth, found } =
    qualifier?.find(Boolean) === "std"
      ? { truth: NO, found: [] }
      : (site.translation.unit.language === "c" ? findDeclared : lookUp)(reference, site);

  const named = found.find(({ declaration }) => declaration.kind !== "typedef" && declaration.kind !== "using");
  if (named) {
    const { kind, inline } = named.declaration;
    if (kind !== "class" && kind !== "enum" && kind !== "namespace") return undefined;
    return {
      ...resolved,
      kind: "declared",
      name: joinScope(ownerOf(named), inline ? "" : name),
      isEnum: kind === "enum",
      home: named.declaration.unnamed ? site.translation.unit.path : undefined,
    };
  }
  if (found.length > 0) {
    const [alias] = found as [Sighting];
    const isAmbiguous = found.some(
      ({ declaration }) => JSON.stringify(declaration.type) !== JSON.stringify(alias.declaration.type),
    );
    if (
      isAmbiguous ||
      (truth !== YES && found.length === 1) ||
      alias.declaration.template ||
      alias.declaration.obscured
    )
      return { ...resolved, kind: "unseen", name };
    // Just before the alias, so that it does not find itself; a tag in it may be its own first mention.
    const before = { ...siteOf(alias), moment: alias.moment - (alias.declaration.type?.tag ? 0 : 0.5) };
    const target = resolveType(alias.declaration.type, before, depth + 1);
    return target
      ? { ...target, layers: applyOperations(target.layers, layers), arguments: target.arguments ?? resolved.arguments }
      : { ...resolved, kind: "unseen", name };
  }
  if (tag && truth === NO && !qualifier) return { ...resolved, kind: "declared", name };

  const isStandard = qualifier
    ? qualifier.filter(Boolean)[0] === "std"
    : isOpened("std", site) && standardName(`std::${name}`, "c++");
  const builtin = (!qualifier || isStandard) && standardTypedef(name, site.translation.unit.platform);
  if (builtin) return { kind: "builtin", name: builtin, layers };
  if (isStandard && !/_t$|type$|^stream(size|off|pos)$|iterator$/.test(name)) {
    return {
      ...resolved,
      kind: "standard",
      name: joinScope("std", ...(qualifier?.filter((part) => part && part !== "std") ?? []), name),
    };
  }
  return { ...resolved, kind: "unseen", name };
}
