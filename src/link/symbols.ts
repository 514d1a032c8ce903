// A function or variable as the linker sees it, with all that its declarations in one unit say about it.
import { once } from "../base/collections.js";
import type { Language } from "../base/file-kinds.js";
import { NO } from "../base/truth.js";
import type { Unit } from "../buildsystem/compile-command.js";
import { chainTo } from "../preprocess/file-instance.js";
import { compareParameters, type Likeness } from "../sema/compare-types.js";
import { definitionsOf, findDeclared, ownerOf, resolveType } from "../sema/lookup.js";
import { type Sighting, siteOf } from "../sema/translation-unit.js";
import { endsIn, ofElements } from "../syntax/declarator-operations.js";
import type { Scan } from "../syntax/directives.js";
import { joinScope, lastName } from "../syntax/facts.js";

export interface Entity {
  readonly sighting: Sighting;
  /** With its namespaces and classes, as the linker prints it. */
  readonly name: string;
  readonly owner: string;
  readonly isFunction: boolean;
  readonly isMember: boolean;
  /** Its declarations in this unit, itself included, and those that may be of it. */
  readonly declarations: readonly Sighting[];
  /** Nothing when an unknown macro may have opened an `extern "C"` block. */
  readonly linkage: Language | undefined;
  readonly isInternal: boolean;
  readonly isGeneric: boolean;
  readonly isInline: boolean;
  /** Something that we could not see may change any of the above. */
  readonly isObscured: boolean;
  /** Every object that defines it gives the linker a symbol that may not be given twice. */
  readonly isStrong: boolean;
}

export const isSymbol = ({ declaration: { kind, local, static: isStatic } }: Sighting): boolean =>
  (kind === "function" || kind === "variable") && !(local && isStatic);

export const entityOf = once((sighting: Sighting): Entity => {
  const { translation, visit, declaration } = sighting;
  const owner = ownerOf(sighting);
  const isFunction = declaration.kind === "function";
  const isC = translation.unit.language === "c";
  const ownerClass = declaration.member || declaration.qualifier ? definitionsOf(translation, owner)[0] : undefined;
  const isMember = declaration.member === true || ownerClass !== undefined;
  const others = [...translation.declared(declaration.name, isMember ? lastName(owner) : undefined)].filter(
    (other) =>
      other !== sighting &&
      other.declaration.kind === declaration.kind &&
      other.declaration.specializes === declaration.specializes &&
      (isMember || other.declaration.unnamed === declaration.unnamed) &&
      (other.declaration.template === "generic") === (declaration.template === "generic") &&
      ownerOf(other) === owner &&
      (!isFunction || isC || mayRedeclare(other, sighting)),
  );
  const declarations = [sighting, ...others].sort((a, b) => a.moment - b.moment);
  const any = (test: (each: Sighting["declaration"]) => unknown): boolean =>
    declarations.some((each) => test(each.declaration));

  const surroundings = translation.surroundings(visit);
  const isConstant = !isC && !isFunction && !isMember && !any((each) => each.extern) && mayBeConstant(sighting);
  const isInternal =
    isConstant ||
    Boolean(surroundings.unnamed ?? ownerClass?.declaration.unnamed) ||
    any((each) => each.unnamed ?? (each.static && !isMember));
  const isInline = any((each) => each.inline);
  const isGeneric = declaration.template === "generic";
  const isObscured =
    any((each) => each.obscured ?? each.aliased) ||
    mayBeFunction(sighting) ||
    (declaration.qualifier !== undefined &&
      others.length === 0 &&
      !ownerClass &&
      declaration.specializes === undefined);
  // C99 gives an `inline` function a symbol where one of its declarations says `extern`, or does not say `inline`.
  // Before that, GCC had it the other way round.
  const isEmitted =
    !isInline ||
    (isC &&
      (hasOldInline(translation.unit)
        ? !(declaration.extern && declaration.inline)
        : any((each) => !each.local && (each.extern === true || !each.inline))));
  return {
    sighting,
    name: joinScope(owner, declaration.name),
    owner,
    isFunction,
    isMember,
    declarations,
    linkage: isC || (declaration.name === "main" && !owner) ? "c" : isMember ? "c++" : linkageOf(declarations),
    isInternal,
    isGeneric,
    isInline,
    isObscured,
    isStrong:
      declaration.defines === true &&
      !isInternal &&
      isEmitted &&
      !isGeneric &&
      !isObscured &&
      !any((each) => each.weak) &&
      !isWeakByPragma(sighting),
  };
});

export const hasOldInline = ({ language, flags }: Unit): boolean => language === "c" && (flags.standard ?? 1999) < 1999;

const weakNames = once(({ directives }: Scan) =>
  directives.flatMap(({ kind, text }) => (kind === "pragma" && /^weak\s+([\w$]+)/.exec(text)?.[1]) || []),
);

const isWeakByPragma = ({ translation, declaration: { name } }: Sighting): boolean =>
  translation.visitsMentioning(name).some(({ scan }) => weakNames(scan).includes(name));

/** Two functions with a body each are overloads, unless their parameters are surely the same. */
function mayRedeclare(a: Sighting, b: Sighting): boolean {
  const likeness = compareParameters(a, b);
  return a.declaration.defines && b.declaration.defines ? likeness === "same" : likeness !== "different";
}

/** `handler on_idle;` declares a function where `handler` is a function's type. */
export function mayBeFunction(sighting: Sighting): boolean {
  const { kind, type, initialized } = sighting.declaration;
  if (kind !== "variable" || initialized || type?.layers.length !== 0 || type.builtin) return false;
  return type.name === "?" || resolveType(type, siteOf(sighting))?.layers.at(-1) === "function";
}

function mayBeConstant(sighting: Sighting): boolean {
  const layers =
    resolveType(sighting.declaration.type, siteOf(sighting))?.layers ?? sighting.declaration.type?.layers ?? [];
  return endsIn(ofElements(layers), "const") && !endsIn(ofElements(layers), "volatile", "const");
}

function linkageOf(declarations: readonly Sighting[]): Language | undefined {
  let linkage: Language | undefined = "c++";
  for (const { translation, visit, declaration } of declarations) {
    if ((declaration.linkage ?? translation.surroundings(visit).linkage) === "c") return "c";
    const files = [visit, ...chainTo(visit).map(({ from }) => from)];
    if (files.some((each) => translation.outline(each).unknownOpener)) linkage = undefined;
  }
  return linkage;
}

/** Whether the linker takes the two for one symbol. */
export function compareSymbols(a: Entity, b: Entity): Likeness {
  const [left, right] = [a.sighting.declaration, b.sighting.declaration];
  if (left.name !== right.name) return "different";
  const isPlain = (entity: Entity): boolean => entity.linkage === "c" || (!entity.isFunction && entity.owner === "");
  if (isPlain(a) && isPlain(b)) return "same";
  if (a.owner !== b.owner || a.isFunction !== b.isFunction || left.specializes !== right.specializes)
    return "different";
  if (!a.linkage || !b.linkage || left.version !== right.version) return "unknown";
  if (isPlain(a) || isPlain(b)) return "different";
  return a.isFunction ? compareParameters(a.sighting, b.sighting) : "same";
}

/** `T name(a);` is a variable when `a` is a value, which the grammar cannot know. */
export function isDisguisedVariable(sighting: Sighting): boolean {
  const { kind, parameters, defines, member } = sighting.declaration;
  if (kind !== "function" || defines || member || !parameters?.length || sighting.translation.unit.language === "c")
    return false;
  return (
    parameters.every(({ name, type }) => {
      if (name || type.builtin || type.tag) return false;
      const [meaning] = findDeclared(type, siteOf(sighting)).found;
      return !meaning || !/^(class|enum|typedef|using)$/.test(meaning.declaration.kind);
    }) &&
    resolveType(parameters[0]!.type, siteOf(sighting))?.kind !== "standard" &&
    resolveType(parameters[0]!.type, siteOf(sighting))?.kind !== "builtin"
  );
}

/** Whether it is a tentative definition in C that `-fcommon` may merge with others. */
export const mayBeCommon = ({ declaration, translation: { unit } }: Sighting): boolean =>
  unit.language === "c" && declaration.kind === "variable" && !declaration.initialized && unit.flags.common !== NO;
