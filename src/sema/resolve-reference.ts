// Decides whether one use of a name, in one translation unit, has the declaration that it needs, and which file
// provides it.
import { MAYBE, YES } from "../base/truth.js";
import { anyCompiled, closureOf, isForcedInclude } from "../preprocess/index.js";
import { CV_AND_REFERENCES, hasOnly, isByValue, joinScope, lastName, type Use } from "../syntax/index.js";
import {
  ARRIVING_SUPPLIES,
  isStandardFunction,
  leavesStreamIncomplete,
  standardName,
  supplyOf,
} from "../toolchain/index.js";
import { classOf, typeOf } from "./expression-types.js";
import {
  isEvaluatingFrameworkMacro,
  isFrameworkClass,
  isFrameworkFunction,
  resolveFrameworkName,
} from "./framework-names.js";
import {
  anyVisible,
  definitionsOf,
  findDeclared,
  hierarchyOf,
  hasUsingDirective,
  resolveType,
  scopesAround,
} from "./lookup.js";
import { membersNamed } from "./members.js";
import { type LookupResult, type Origin, type Requirement, UNKNOWN } from "./lookup-result.js";
import { sequenceOf, siteOf, type VisibleDeclaration } from "./translation-unit.js";
import type { UseSite } from "./uses.js";

const COMPILER_BUILTIN = /^__(builtin|atomic|sync)_/;
const C23_KEYWORDS = /^(bool|true|false|static_assert|alignof|alignas|thread_local|nullptr)$/;

export function resolveReference(site: UseSite): LookupResult {
  const { use, unit } = site;
  if (use.role === "operator" || use.role === "initializer" || COMPILER_BUILTIN.test(use.name)) return UNKNOWN;
  if (use.object) return resolveMemberAccess(site);
  const macros = unit.trace.macros.inForce(use.name, sequenceOf(site.offsetInUnit));
  const [macro] = macros;
  if (macro && use.role === "macro") {
    const origin = {
      kind: "project",
      instance: macro.instance,
      line: macro.instance.scan.directives[macro.directive]!.line,
    } as const;
    const certainty = anyCompiled(macros.map(({ instance, directive }) => ({ instance, segment: directive })));
    return certainty === YES ? { status: "found", requirement: { kind: "name", name: use.name }, origin } : UNKNOWN;
  }
  if (unit.trace.macros.mayBePredefined(use.name) || (macro && macro.certainty === MAYBE)) return UNKNOWN;
  // `struct node *p` declares `node` itself, so only the definition can be missing.
  if (use.role === "tag" && !use.qualifier)
    return use.needsCompleteType ? (requireCompleteType(site) ?? UNKNOWN) : UNKNOWN;

  const requirement: Requirement = { kind: "name", name: joinScope(...(use.qualifier ?? []), use.name) };
  const standard = standardNamesOf(site);
  const { certainty, found } =
    use.qualifier?.find(Boolean) === "std" && standard.length > 0
      ? { certainty: undefined, found: [] }
      : findDeclared(use, site);
  if (certainty === YES)
    return requireCompleteType(site, found[0]) ?? { status: "found", requirement, origin: originOf(found[0]!) };
  if (certainty === MAYBE) return UNKNOWN;
  if (standard.length === 0 && use.qualifier && hasUnlistedMembers(site, use.qualifier)) return UNKNOWN;
  // A framework may have a name of the system's too, as Qt has `uint`.
  const inFramework = requirement.name.startsWith("std::")
    ? undefined
    : resolveFrameworkName(site, requirement, requirement.name, mayNeedCompleteType(use));
  if (inFramework && (standard.length === 0 || inFramework.status !== "missing")) return inFramework;
  const results = standard.map((name) => resolveStandardName(site, { ...requirement, standard: name }));
  // Of several standard names, an unknown result wins, then the most reliably provided name, and last a missing one.
  const rank = (result: LookupResult): number =>
    result.status === "found" && result.origin.kind === "library"
      ? ARRIVING_SUPPLIES.indexOf(result.origin.supply)
      : result.status === "unknown"
        ? -1
        : 9;
  const [best] = results.sort((a, b) => rank(a) - rank(b));
  // Argument-dependent lookup may find `std::move` for an unqualified `move(x)`. It may also find another function than
  // the C library's, as `getline(stream, text)` does.
  const mayUseAdl = use.role === "call" && !use.qualifier && unit.command.language === "c++";
  const inStd = `std::${use.name}`;
  const isOtherFunction = mayUseAdl && !standard.includes(inStd) && !isFromCLibrary(inStd);
  if (best && best.status !== "missing" && !isOtherFunction) return best;
  if (mayUseAdl && resolveStandardName(site, { ...requirement, standard: inStd }).status !== "missing") return UNKNOWN;
  return best ?? { status: "missing", requirement };
}

const isFromCLibrary = (name: string): boolean =>
  standardName(name, "c++")?.headers.some((header) => /^c(?!h|om|on|or)[a-z]+$/.test(header)) ?? true;

/** Whether the qualifier is a framework's class, or an alias of a type that we cannot follow, such as `T::kind`. */
function hasUnlistedMembers(site: UseSite, qualifier: readonly string[]): boolean {
  if (isFrameworkClass(site.unit, qualifier)) return true;
  const scope = { name: qualifier.at(-1)!, qualifier: qualifier.length > 1 ? qualifier.slice(0, -1) : undefined };
  const [alias] = scope.name === "" ? [] : findDeclared({ ...scope, role: "scope" }, site).found;
  return alias?.declaration.kind === "typedef" && resolveType({ ...scope, operations: [] }, site)?.kind !== "declared";
}

const originOf = (visible: VisibleDeclaration): Origin => ({
  kind: "project",
  instance: visible.instance,
  line: visible.declaration.line,
  visible,
});

/** The names in the standard library that the use may refer to, taking using-directives into account. */
export function standardNamesOf(site: UseSite): string[] {
  const { use, unit } = site;
  const { language } = unit.command;
  const written = joinScope(...(use.qualifier ?? []), use.name);
  const isKnown = (name: string): boolean => (standardName(name, language)?.kind ?? "namespace") !== "namespace";
  const names = isKnown(written)
    ? [written]
    : language === "c++" && isKnown(`struct ${written}`)
      ? [`struct ${written}`]
      : [];
  if (language === "c" || written.startsWith("std::")) return names;
  for (const namespace of ["std", "std::chrono", "std::filesystem"]) {
    const name = `${namespace}::${written}`;
    if (isKnown(name) && (scopesAround(site).includes(namespace) || hasUsingDirective(namespace, site)))
      names.push(name);
  }
  return names;
}

/** Finds the standard header before the use that best provides the name. The file's own includes are preferred. */
function resolveStandardName(site: UseSite, requirement: Requirement): LookupResult {
  const { unit, instance, offsetInUnit } = site;
  const { language, flags } = unit.command;
  if (language === "c" && C23_KEYWORDS.test(requirement.name) && (flags.standard ?? 0) > 2017) return UNKNOWN;
  const own = closureOf(unit.trace, instance.path).files;
  let best: { origin: Origin; rank: number } | undefined;
  let isForwardDeclared = false;
  for (const inclusion of unit.trace.inclusions) {
    const { resolution } = inclusion;
    if (resolution.kind !== "standard") continue;
    const isOwn = own.has(inclusion.from.path) || isForcedInclude(inclusion);
    if (inclusion.sequence >= sequenceOf(offsetInUnit)) break;
    const supply = supplyOf(resolution.header, requirement.standard!, language);
    if (!ARRIVING_SUPPLIES.includes(supply)) continue;
    // A header may only forward-declare a class, as `<iosfwd>` does.
    if (mayNeedCompleteType(site.use) && leavesStreamIncomplete(resolution.header, requirement.standard!, language)) {
      isForwardDeclared = true;
      continue;
    }
    const rank = ARRIVING_SUPPLIES.indexOf(supply) + (isOwn ? 0 : ARRIVING_SUPPLIES.length);
    if (rank < (best?.rank ?? Infinity))
      best = { rank, origin: { kind: "library", inclusion, header: resolution.header, supply } };
    if (rank === 0) break;
  }
  if (best) return { status: "found", requirement, origin: best.origin };
  return {
    status: "missing",
    requirement: isForwardDeclared
      ? { ...requirement, kind: "completeType", name: requirement.standard! }
      : requirement,
  };
}

/** Whether this use of a class needs a complete type. False in a template, where the check waits for instantiation. */
const mayNeedCompleteType = ({ needsCompleteType, role, context }: Use): boolean =>
  !context.generic && (needsCompleteType !== undefined || role === "call" || role === "scope" || role === "member");

/**
 * Checks that a class is complete where the use needs that. Returns undefined if there is nothing to add to the lookup
 * of the name itself.
 */
function requireCompleteType(site: UseSite, found?: VisibleDeclaration): LookupResult | undefined {
  const { use } = site;
  const isConstructed = use.role === "call" && found?.declaration.kind === "class";
  const isUsedAsScope = use.role === "scope" && found?.declaration.kind === "class";
  if (!use.needsCompleteType && !isConstructed && !isUsedAsScope) return undefined;
  if (found && !/^(class|typedef|using)$/.test(found.declaration.kind)) return undefined;
  if (found?.declaration.kind === "class" && found.declaration.defines) return requireOwnedTypes(site, found);
  const type = resolveType(use.type ?? { name: use.name, qualifier: use.qualifier, operations: [] }, site);
  if (type?.kind !== "declared" || type.isEnum || !isByValue(type.operations)) return undefined;
  // A template needs the type only when it is instantiated, with arguments that we do not follow.
  if (use.context.generic || use.type?.arguments) return undefined;
  const result = findClassDefinition(site, type.name, site.offsetInUnit);
  return result.status === "found" && found && found.declaration.kind !== "class" && isOwnOrigin(site, result.origin)
    ? undefined
    : result;
}

/**
 * Checks the types that a class holds in `unique_ptr`s, where the use destroys an object of the class. They must be
 * complete by the end of the translation unit. Returns undefined unless one of them is not.
 *   struct Widget { std::unique_ptr<Impl> impl; };
 *   Widget w;  // needs the definition of Impl
 */
function requireOwnedTypes(site: UseSite, definition: VisibleDeclaration): LookupResult | undefined {
  const { use, unit } = site;
  const className = joinScope(definition.scope, definition.declaration.name);
  const destroys = use.context.discardableOwner === undefined && !use.context.generic && !use.unevaluated;
  const isDestructor =
    use.role === "scope" &&
    unit
      .declaredIn(site.instance, `~${use.name}`)
      .some(({ declaration }) => declaration.line === use.line && declaration.defines);
  if (
    !destroys ||
    definition.declaration.template ||
    !(isDestructor || use.needsCompleteType === "value" || use.role === "call")
  )
    return undefined;
  if (!unit.files.mentionTest("unique_ptr")(definition.instance.path)) return undefined;
  const [destructor] = membersNamed(unit, className, `~${use.name}`);
  if (
    !isDestructor &&
    (definitionsOf(unit, use.context.scope).length > 0 || (destructor && !destructor.declaration.defines))
  )
    return undefined;

  for (const field of unit.outline(definition.instance).declarations) {
    if (
      field.kind !== "field" ||
      field.type?.name !== "unique_ptr" ||
      field.type.operations.length > 0 ||
      field.type.arguments?.length !== 1
    )
      continue;
    const visible = unit.toVisible(definition.instance, field);
    const held =
      visible.scope === className ? classOf(resolveType(field.type.arguments[0], siteOf(visible))) : undefined;
    const result = held === undefined ? undefined : findClassDefinition(site, held, Infinity);
    const holder = { path: definition.instance.path, line: (destructor ?? visible).declaration.line, name: className };
    if (result?.status === "missing") return { ...result, requirement: { ...result.requirement, holder } };
  }
  return undefined;
}

/** Looks for a definition of the class that comes before `offsetInUnit`. */
function findClassDefinition(site: UseSite, className: string, offsetInUnit: number): LookupResult {
  const { unit, instance } = site;
  const requirement: Requirement = { kind: "completeType", name: className };
  const definitions = definitionsOf(unit, className);
  // A nested class may be defined after the member functions that use it. In C, a variable at file scope may have a
  // type that is completed later in the file.
  const mayComeLater = ({ instance: at, declaration }: VisibleDeclaration): boolean =>
    at === instance &&
    (declaration.member === true ||
      (unit.command.language === "c" && !declaration.member && site.use.context.scope === ""));
  const earlier = definitions.filter((each) => each.offsetInUnit <= offsetInUnit || mayComeLater(each));
  if (earlier[0])
    return anyVisible(earlier) === YES ? { status: "found", requirement, origin: originOf(earlier[0]) } : UNKNOWN;
  const name = lastName(className);
  if (unit.instancesMentioning(name).some((each) => unit.isUnparsedIn(each, name))) return UNKNOWN;
  const standard = [`struct ${className}`, className].find(
    (each) => standardName(each, unit.command.language)?.kind === "type",
  );
  if (standard) return resolveStandardName(site, { ...requirement, standard });
  return (
    resolveFrameworkName({ ...site, offsetInUnit }, requirement, className, true) ?? { status: "missing", requirement }
  );
}

/** Resolves `a.b`, `p->b`, `delete p` or `sizeof *p`, each of which needs the object's class to be complete. */
function resolveMemberAccess(site: UseSite): LookupResult {
  const { use, unit } = site;
  if (use.context.generic || use.object?.kind === "this") return UNKNOWN;
  const type = typeOf(use.role === "delete" ? { kind: "pointee", of: use.object! } : use.object!, site);
  if (type?.kind === "standard" && use.role === "member" && hasOnly(type.operations, CV_AND_REFERENCES))
    return resolveStandardMemberAccess(site, type.name);
  if (type?.kind === "external" && use.role === "member" && hasOnly(type.operations, CV_AND_REFERENCES)) {
    const result = resolveFrameworkName(site, { kind: "completeType", name: type.name }, type.name, true);
    return result ?? UNKNOWN;
  }
  const className = classOf(type);
  if (!className) return UNKNOWN;
  const result = findClassDefinition(site, className, site.offsetInUnit);
  if (use.role === "delete")
    return result.status === "missing"
      ? { ...result, requirement: { ...result.requirement, onlyForDelete: true } }
      : result;
  if (use.role === "size" || result.status !== "found" || result.origin.kind !== "project") return result;

  const [member] = membersNamed(unit, className, use.name);
  if (member) return { ...result, origin: { ...result.origin, line: member.declaration.line } };
  const isUnparsed = unit.instancesMentioning(use.name).some((each) => unit.isUnparsedIn(each, use.name));
  const isMacro = unit.trace.macros.events.has(use.name);
  return isUnparsed || isMacro || hierarchyOf(unit, className).mayHaveUnknownMembers
    ? UNKNOWN
    : { status: "missing", requirement: { kind: "member", name: joinScope(className, use.name) } };
}

/** Checks only that the standard class is complete. A missing name is reported on the line that spells the name. */
function resolveStandardMemberAccess(site: UseSite, name: string): LookupResult {
  const result = resolveStandardName(site, { kind: "name", name, standard: name });
  return result.status === "missing" && result.requirement.kind === "completeType" ? result : UNKNOWN;
}

/** Whether the file gets the name through its own includes, and not from what its includers happen to include first. */
export function isOwnOrigin({ unit, instance }: UseSite, origin: Origin): boolean {
  const { files } = closureOf(unit.trace, instance.path);
  return origin.kind === "project"
    ? files.has(origin.instance.path)
    : isForcedInclude(origin.inclusion) || files.has(origin.inclusion.from.path);
}

/** The same use in another translation unit, or at the matching place on the other side of the change. */
export function relocateUse(
  site: UseSite,
  to: Pick<UseSite, "unit" | "instance" | "offsetInUnit">,
  place: Partial<Use> = {},
): UseSite {
  return { ...to, context: site.context, use: { ...site.use, ...place } };
}

/** Whether every call around the use is to a known function. An unknown one may be a macro that drops its arguments. */
export function isInKnownCallsOnly(site: UseSite): boolean {
  return (site.use.enclosingCalls ?? []).every(
    (name) =>
      findDeclared({ name, role: "call" }, site).certainty === YES ||
      isStandardFunction(name, site.unit.command.language) ||
      isFrameworkFunction(site.unit, name) ||
      isEvaluatingFrameworkMacro(site.unit, name),
  );
}
