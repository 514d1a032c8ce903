// Finds the code that creates an object of a class by naming the class. A class is given by its definition.
import { YES } from "../base/truth.js";
import {
  classOf,
  definitionsOf,
  lookUp,
  mayBeVirtual,
  membersOf,
  ownerOf,
  resolveType,
  type Site,
  type TranslationUnit,
  typeOf,
  type UseSite,
  type VisibleDeclaration,
} from "../sema/index.js";
import { joinScope, type Type } from "../syntax/index.js";
import { evaluatedUses } from "./evaluated-uses.js";
import { symbolOf } from "./symbols.js";

/** Yields the uses of the class's name that create an object: variables, temporaries and `new`. */
export function* namedCreationsOf(definition: VisibleDeclaration): Generator<UseSite> {
  const { unit, declaration } = definition;
  for (const site of evaluatedUses(unit, declaration.name)) {
    const { use } = site;
    if (!use.arguments || use.object || use.role === "initializer") continue;
    // `T a(b);` declares a function unless `b` is a value.
    const mayDeclareFunction = use.role !== "call" && !use.needsCompleteType;
    if (mayDeclareFunction && !use.arguments.some((each) => each && typeOf(each, site))) continue;
    // A function of the same name hides the class.
    if (use.role === "call" && lookUp(use, site).found.some((each) => each.declaration.kind !== "class")) continue;
    if (isClass(definition, { name: use.name, qualifier: use.qualifier, operations: [] }, site)) yield site;
  }
}

/** Whether the keyword stands before the use, as in `new a::Wheel`. */
export function follows({ unit, instance, use }: UseSite, keyword: "new" | "throw"): boolean {
  const text = unit.files.text(instance.path);
  return /(\w+)\s+[\w:]*$/.exec(text.slice(text.lastIndexOf("\n", use.at) + 1, use.at))?.[1] === keyword;
}

/**
 * Yields the creations of an object that make this translation unit emit the class's vtable. There are none if another
 * source defines a constructor or a virtual function, since the vtable may then be emitted there alone.
 */
export function* creationsEmittingVtable(definition: VisibleDeclaration): Generator<UseSite> {
  const { name, mayHaveUnknownMembers, template } = definition.declaration;
  const isDefinedElsewhere = (member: VisibleDeclaration): boolean =>
    (member.declaration.name === name || mayBeVirtual(member)) &&
    !member.declaration.pureOrDeleted &&
    !symbolOf(member).declarations.some(({ declaration }) => declaration.defines);
  if (!mayHaveUnknownMembers && !template && !membersOf(definition).some(isDefinedElsewhere))
    yield* namedCreationsOf(definition);
}

/** The definition of a class, if it has only one, which is surely compiled. */
export function soleDefinitionOf(unit: TranslationUnit, className: string): VisibleDeclaration | undefined {
  const [definition, ...others] = definitionsOf(unit, className);
  return definition?.certainty === YES && others.length === 0 ? definition : undefined;
}

export const isClass = (definition: VisibleDeclaration, type: Type, site: Site): boolean =>
  classOf(resolveType(type, site)) === classNameOf(definition);

export const classNameOf = (definition: VisibleDeclaration): string =>
  joinScope(ownerOf(definition), definition.declaration.name);

export const constructorsOf = (definition: VisibleDeclaration): VisibleDeclaration[] =>
  membersOf(definition).filter(
    ({ declaration }) => declaration.kind === "function" && declaration.name === definition.declaration.name,
  );
