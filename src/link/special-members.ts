// Finds the code that runs a class's constructor or destructor. Most of it does not spell the call:
//   Wheel::Wheel() {}   // runs the default constructors of the bases and members
//   { Wheel w; }        // runs ~Wheel(), and through it the destructors of the bases and members
// A constructor also destroys its members if it throws, but that code need not be emitted, so it does not count.
import { YES } from "../base/truth.js";
import {
  acceptsArgumentCount,
  type Arguments,
  bestOverloads,
  classOf,
  definitionsOf,
  hierarchyOf,
  isLvalue,
  mayBeObjectOf,
  membersOf,
  ownerOf,
  resolveType,
  siteOf,
  typeOf,
  usesIn,
  type UseSite,
  type VisibleDeclaration,
} from "../sema/index.js";
import { CV_QUALIFIERS, hasOnly, isByValue, type Use } from "../syntax/index.js";
import { isEvaluated } from "./evaluated-uses.js";
import {
  classNameOf,
  constructorsOf,
  creationsEmittingVtable,
  follows,
  isClass,
  namedCreationsOf,
  soleDefinitionOf,
} from "./named-creations.js";

/** Code that calls a function, with the declarations that it may mean. */
export interface Call {
  readonly site: UseSite;
  readonly meanings: readonly VisibleDeclaration[];
  /** The function that makes the call, if the call is implicit in its definition. */
  readonly caller?: VisibleDeclaration;
}

/** A base or a data member. */
interface Subobject {
  /** The definition of the class that has it. */
  readonly holder: VisibleDeclaration;
  readonly field?: VisibleDeclaration;
}

/** Code that creates an object. */
interface Creation extends Omit<Call, "meanings"> {
  readonly arguments: Arguments;
}

/** Yields the calls of the constructors of a class, which is given by its definition. */
export function* constructorCalls(definition: VisibleDeclaration): Generator<Call> {
  for (const creation of creationsOf(definition, new Set())) {
    const meanings = constructorsFor(definition, creation);
    if (meanings.length > 0) yield { ...creation, meanings };
  }
}

export function* destructorCalls(definition: VisibleDeclaration): Generator<Call> {
  const meanings = destructorsOf(definition);
  if (meanings.length === 0) return;
  for (const destruction of destructionsOf(definition, new Set())) yield { ...destruction, meanings };
}

const destructorsOf = (definition: VisibleDeclaration): VisibleDeclaration[] =>
  membersOf(definition).filter(({ declaration }) => declaration.name.startsWith("~"));

/** The constructors that the arguments may select. Empty if an implicit or inherited one, or none at all, may run. */
function constructorsFor(definition: VisibleDeclaration, creation: Creation): readonly VisibleDeclaration[] {
  const { site, arguments: given } = creation;
  const [first] = given;
  const takesList = ({ declaration }: VisibleDeclaration): boolean =>
    declaration.parameters?.[0]?.type.name === "initializer_list";
  const all = constructorsOf(definition);
  // With braces, a constructor that takes a list goes before all others, whatever the count.
  if (first !== undefined && (all.some(takesList) || inheritsConstructors(definition))) return [];
  const viable = all.filter((each) => acceptsArgumentCount(each, given.length));
  const className = classNameOf(definition);
  if (first === undefined || given.length > 1) return bestOverloads(viable, given, site);
  const copying = viable.filter(
    (each) => classOf(resolveType(each.declaration.parameters?.[0]?.type, siteOf(each))) === className,
  );
  if (!mayBeObjectOf(className, first, site)) {
    const converting = viable.filter((each) => !copying.includes(each));
    // `T a = 1;` passes over an `explicit` constructor, however well it matches.
    const mayBeCopyInitialization = site.use.role !== "initializer" && /^[^;({]*=/.test(textFrom(site));
    return mayBeCopyInitialization ? converting : bestOverloads(converting, given, site);
  }
  // `T a = make();` runs no constructor here, and `T a = b;` may run the implicit copy constructor.
  const isCopy = first !== null && isLvalue(first) && classOf(typeOf(first, site)) === className;
  const declaresCopy = copying.some(({ declaration }) =>
    declaration.parameters![0]!.type.operations.includes("reference"),
  );
  return isCopy && declaresCopy ? bestOverloads(viable, given, site) : [];
}

const textFrom = ({ unit, instance, use }: UseSite): string => unit.files.text(instance.path).slice(use.at);

/** Whether the class has `using Base::Base;`, perhaps through an alias of the base. */
const inheritsConstructors = (definition: VisibleDeclaration): boolean =>
  membersOf(definition).some(
    ({ declaration: { kind, name, type } }) =>
      kind === "using" &&
      (type?.qualifier?.at(-1) === name || definition.declaration.bases?.some((base) => base.name === name)),
  );

function* creationsOf(definition: VisibleDeclaration, seen: Set<VisibleDeclaration>): Generator<Creation> {
  if (seen.has(definition)) return;
  seen.add(definition);
  for (const site of namedCreationsOf(definition)) yield { site, arguments: site.use.arguments! };
  for (const subobject of subobjectsOfClass(definition)) {
    const { holder, field } = subobject;
    for (const caller of definedMembers(holder, holder.declaration.name)) {
      const creation = initializationBy(caller, subobject, definition);
      if (creation) yield creation;
    }
    if (field?.declaration.initialized || constructorsOf(holder).length > 0 || mayHideSpecialMembers(holder)) continue;
    // The implicit default constructor is emitted where it is used.
    for (const creation of creationsOf(holder, seen)) if (creation.arguments.length === 0) yield creation;
  }
}

/** How the definition of a constructor initializes a base or member. Undefined if we cannot tell. */
function initializationBy(
  caller: VisibleDeclaration,
  { holder, field }: Subobject,
  definition: VisibleDeclaration,
): Creation | undefined {
  const { unit, instance, declaration } = caller;
  const head = headOf(caller);
  // A defaulted copy constructor copies, and a directive may hide an initializer.
  if (head === undefined || head.includes("#") || (/^\s*=/.test(head) && declaration.parameters?.length))
    return undefined;
  const { declaratorEnd } = declaration.span!;
  const initializers = usesIn(unit, instance, { outlineOnly: true, lines: (line) => line >= declaration.line }).filter(
    ({ use }) => use.role === "initializer" && use.at >= declaratorEnd && use.at < declaratorEnd + head.length,
  );
  const fields = new Set(
    membersOf(holder).flatMap(({ declaration: { kind, name } }) => (kind === "field" ? [name] : [])),
  );
  // Any other name may be the class itself, to which the constructor delegates, or an alias of a base.
  const isUnderstood = ({ use: { name, fromUncertainMacro } }: UseSite): boolean =>
    !fromUncertainMacro &&
    (fields.has(name) ||
      (name !== holder.declaration.name && holder.declaration.bases?.some((base) => base.name === name) === true));
  if (!initializers.every(isUnderstood)) return undefined;
  const [own, ...namesakes] = initializers.filter(({ use }) => use.name === (field ?? definition).declaration.name);
  if (!own)
    return field?.declaration.initialized
      ? undefined
      : { site: implicitUseIn(caller, definition), caller, arguments: [] };
  const isOwn = field
    ? hasOnly(field.declaration.type!.operations, CV_QUALIFIERS)
    : holder.declaration.bases!.filter(({ name }) => name === own.use.name).length === 1;
  return isOwn && own.use.arguments && namesakes.length === 0
    ? { site: own, caller, arguments: own.use.arguments }
    : undefined;
}

/** The text between a function's declarator and its body, or its end if it is defaulted. */
function headOf({ unit, instance, declaration }: VisibleDeclaration): string | undefined {
  const { span } = declaration;
  if (!span) return undefined;
  const body = unit.outline(instance).bodies.find(({ end }) => end === span.end);
  return unit.files.text(instance.path).slice(span.declaratorEnd, body?.start ?? span.end);
}

function* destructionsOf(
  definition: VisibleDeclaration,
  seen: Set<VisibleDeclaration>,
): Generator<Omit<Call, "meanings">> {
  if (seen.has(definition)) return;
  seen.add(definition);
  for (const site of namedCreationsOf(definition)) if (site.use.destroys || follows(site, "throw")) yield { site };
  for (const site of deletionsOf(definition)) yield { site };
  for (const { holder } of subobjectsOfClass(definition)) {
    for (const caller of definedMembers(holder, `~${holder.declaration.name}`))
      yield { site: implicitUseIn(caller, definition), caller };
    if (destructorsOf(holder).length > 0 || mayHideSpecialMembers(holder)) continue;
    // The implicit destructor is emitted where it is used, or with the vtable if it is virtual.
    yield* destructionsOf(holder, seen);
    if (!hasVirtualDestructor(holder)) continue;
    for (const site of creationsEmittingVtable(holder)) if (follows(site, "new")) yield { site };
  }
}

/** The definitions of the class and of its bases. */
const withBases = (definition: VisibleDeclaration): VisibleDeclaration[] =>
  hierarchyOf(definition.unit, classNameOf(definition)).scopes.flatMap((each) => definitionsOf(definition.unit, each));

const hasVirtualDestructor = (definition: VisibleDeclaration): boolean =>
  withBases(definition)
    .flatMap(destructorsOf)
    .some(({ declaration }) => declaration.virtual);

/** Yields the `delete` expressions of the main file that call the destructor directly, and not through the vtable. */
function* deletionsOf(definition: VisibleDeclaration): Generator<UseSite> {
  const { unit } = definition;
  const className = classNameOf(definition);
  // A base from outside, such as `std::exception`, may have a virtual destructor.
  const mayHideDestructor = (each: VisibleDeclaration): boolean =>
    each.declaration.template !== undefined ||
    (each.declaration.mayHaveUnknownMembers === true && destructorsOf(each).length === 0) ||
    (each.declaration.bases ?? []).some((base) => resolveType(base, siteOf(each))?.kind !== "declared");
  if (hasVirtualDestructor(definition) || withBases(definition).some(mayHideDestructor)) return;
  for (const site of usesIn(unit, unit.trace.root, { names: new Set(["delete"]) })) {
    const { object } = site.use;
    if (!object || site.offsetInUnit < definition.offsetInUnit || !isEvaluated(site)) continue;
    if (classOf(typeOf({ kind: "pointee", of: object }, site)) === className) yield site;
  }
}

/** Yields the bases and data members in the translation unit that are objects of the class. */
function* subobjectsOfClass(definition: VisibleDeclaration): Generator<Subobject> {
  const { unit, declaration } = definition;
  // A template has a symbol for each list of arguments, which only a use that names it shows.
  if (declaration.template) return;
  for (const instance of unit.instancesMentioning(declaration.name)) {
    for (const each of unit.outline(instance).declarations) {
      const types = each.kind === "field" ? [each.type] : (each.bases ?? []);
      const type = types.find((one) => one?.name === declaration.name && isByValue(one.operations));
      if (!type || each.template || each.hasUnknownMacro) continue;
      const visible = unit.toVisible(instance, each);
      if (visible.certainty !== YES || !isClass(definition, { ...type, operations: [] }, siteOf(visible))) continue;
      if (each.kind !== "field") {
        if (!hasVirtualBase(visible)) yield { holder: visible };
        continue;
      }
      const holder = soleDefinitionOf(unit, visible.scope);
      if (holder && !mayBeInUnion(holder)) yield { holder, field: visible };
    }
  }
}

/** The text of a class's definition from its name on. */
const textOf = ({ unit, instance, declaration }: VisibleDeclaration): string =>
  unit.files
    .lines(instance.path)
    .slice(declaration.line - 1, declaration.lastLine)
    .join("\n");

/** A virtual base is constructed by the most derived class alone. */
const hasVirtualBase = (definition: VisibleDeclaration): boolean => /^[^{]*\bvirtual\b/.test(textOf(definition));

/** A member of a union, even of an unnamed one inside a class, is neither constructed nor destroyed implicitly. */
const mayBeInUnion = (holder: VisibleDeclaration): boolean =>
  holder.declaration.keyword === "union" || /\bunion\s*\{/.test(textOf(holder));

const mayHideSpecialMembers = (holder: VisibleDeclaration): boolean =>
  holder.declaration.mayHaveUnknownMembers === true || inheritsConstructors(holder);

/** The definitions in the translation unit of a class's constructors, or of its destructor. */
function definedMembers(holder: VisibleDeclaration, name: string): VisibleDeclaration[] {
  return [...holder.unit.declared(name)].filter((each) => {
    const { kind, defines, template, hasUnknownMacro } = each.declaration;
    const isPlain = kind === "function" && defines && !template && !hasUnknownMacro;
    return isPlain && each.certainty === YES && ownerOf(each) === classNameOf(holder);
  });
}

/** A use of the class that stands for an implicit call, at the name of the function that makes it. */
function implicitUseIn(caller: VisibleDeclaration, definition: VisibleDeclaration): UseSite {
  const site = siteOf(caller);
  const { line, segment, at } = caller.declaration;
  const use: Use = { name: definition.declaration.name, role: "initializer", line, segment, at, context: site.context };
  return { ...site, use };
}
