// A function or variable as the linker sees it, with all that its declarations in one unit say about it.
import { once } from "../base/collections.js";
import type { Language } from "../base/file-kinds.js";
import { NO } from "../base/truth.js";
import type { CompileCommand } from "../buildsystem/index.js";
import { chainTo } from "../preprocess/index.js";
import {
  compareParameters,
  definitionsOf,
  type Equivalence,
  findDeclared,
  ownerOf,
  resolveType,
  siteOf,
  type VisibleDeclaration,
} from "../sema/index.js";
import { endsIn, joinScope, lastName, ofElements, type Scan } from "../syntax/index.js";

export interface LinkSymbol {
  readonly visible: VisibleDeclaration;
  /** With its namespaces and classes, as the linker prints it. */
  readonly name: string;
  readonly owner: string;
  readonly isFunction: boolean;
  readonly isMember: boolean;
  /** Its declarations in this unit, itself included, and those that may be of it. */
  readonly declarations: readonly VisibleDeclaration[];
  /** Nothing when an unknown macro may have opened an `extern "C"` block. */
  readonly linkage: Language | undefined;
  readonly isInternal: boolean;
  readonly isTemplate: boolean;
  readonly isInline: boolean;
  /** Something that we could not see may change any of the above. */
  readonly hasUnknownSpecifiers: boolean;
  /** Every object that defines it gives the linker a symbol that may not be given twice. */
  readonly isStrong: boolean;
}

export const isSymbol = ({ declaration: { kind, local, static: isStatic } }: VisibleDeclaration): boolean =>
  (kind === "function" || kind === "variable") && !(local && isStatic);

export const symbolOf = once((visible: VisibleDeclaration): LinkSymbol => {
  const { unit, instance, declaration } = visible;
  const owner = ownerOf(visible);
  const isFunction = declaration.kind === "function";
  const isC = unit.command.language === "c";
  const ownerClass = declaration.member || declaration.qualifier ? definitionsOf(unit, owner)[0] : undefined;
  const isMember = declaration.member === true || ownerClass !== undefined;
  const others = [...unit.declared(declaration.name, isMember ? lastName(owner) : undefined)].filter(
    (other) =>
      other !== visible &&
      other.declaration.kind === declaration.kind &&
      other.declaration.specializes === declaration.specializes &&
      (isMember || other.declaration.unnamed === declaration.unnamed) &&
      (other.declaration.template === "generic") === (declaration.template === "generic") &&
      ownerOf(other) === owner &&
      (!isFunction || isC || mayRedeclare(other, visible)),
  );
  const declarations = [visible, ...others].sort((a, b) => a.offsetInUnit - b.offsetInUnit);
  const any = (test: (each: VisibleDeclaration["declaration"]) => unknown): boolean =>
    declarations.some((each) => test(each.declaration));

  const enclosingScope = unit.enclosingScope(instance);
  const isConstant = !isC && !isFunction && !isMember && !any((each) => each.extern) && mayBeConstant(visible);
  const isInternal =
    isConstant ||
    Boolean(enclosingScope.unnamed ?? ownerClass?.declaration.unnamed) ||
    any((each) => each.unnamed ?? (each.static && !isMember));
  const isInline = any((each) => each.inline);
  const isTemplate = declaration.template === "generic";
  const hasUnknownSpecifiers =
    any((each) => each.hasUnknownMacro ?? each.aliased) ||
    mayBeFunction(visible) ||
    (declaration.qualifier !== undefined &&
      others.length === 0 &&
      !ownerClass &&
      declaration.specializes === undefined);
  // C99 gives an `inline` function a symbol where one of its declarations says `extern`, or does not say `inline`.
  // Before that, GCC had it the other way round.
  const isEmitted =
    !isInline ||
    (isC &&
      (hasOldInline(unit.command)
        ? !(declaration.extern && declaration.inline)
        : any((each) => !each.local && (each.extern === true || !each.inline))));
  return {
    visible,
    name: joinScope(owner, declaration.name),
    owner,
    isFunction,
    isMember,
    declarations,
    linkage: isC || (declaration.name === "main" && !owner) ? "c" : isMember ? "c++" : linkageOf(declarations),
    isInternal,
    isTemplate,
    isInline,
    hasUnknownSpecifiers,
    isStrong:
      declaration.defines === true &&
      !isInternal &&
      isEmitted &&
      !isTemplate &&
      !hasUnknownSpecifiers &&
      !any((each) => each.weak) &&
      !isWeakByPragma(visible),
  };
});

export const hasOldInline = ({ language, flags }: CompileCommand): boolean =>
  language === "c" && (flags.standard ?? 1999) < 1999;

const weakNames = once(({ directives }: Scan) =>
  directives.flatMap(({ kind, text }) => (kind === "pragma" && /^weak\s+([\w$]+)/.exec(text)?.[1]) || []),
);

const isWeakByPragma = ({ unit, declaration: { name } }: VisibleDeclaration): boolean =>
  unit.instancesMentioning(name).some(({ scan }) => weakNames(scan).includes(name));

/** Two functions with a body each are overloads, unless their parameters are surely the same. */
function mayRedeclare(a: VisibleDeclaration, b: VisibleDeclaration): boolean {
  const equivalence = compareParameters(a, b);
  return a.declaration.defines && b.declaration.defines ? equivalence === "same" : equivalence !== "different";
}

/** `handler on_idle;` declares a function where `handler` is a function's type. */
export function mayBeFunction(visible: VisibleDeclaration): boolean {
  const { kind, type, initialized } = visible.declaration;
  if (kind !== "variable" || initialized || type?.operations.length !== 0 || type.builtin) return false;
  return type.name === "?" || resolveType(type, siteOf(visible))?.operations.at(-1) === "function";
}

function mayBeConstant(visible: VisibleDeclaration): boolean {
  const operations =
    resolveType(visible.declaration.type, siteOf(visible))?.operations ?? visible.declaration.type?.operations ?? [];
  return endsIn(ofElements(operations), "const") && !endsIn(ofElements(operations), "volatile", "const");
}

function linkageOf(declarations: readonly VisibleDeclaration[]): Language | undefined {
  let linkage: Language | undefined = "c++";
  for (const { unit, instance, declaration } of declarations) {
    if ((declaration.linkage ?? unit.enclosingScope(instance).linkage) === "c") return "c";
    const files = [instance, ...chainTo(instance).map(({ from }) => from)];
    if (files.some((each) => unit.outline(each).unknownOpener)) linkage = undefined;
  }
  return linkage;
}

/** Whether the linker takes the two for one symbol. */
export function compareSymbols(a: LinkSymbol, b: LinkSymbol): Equivalence {
  const [left, right] = [a.visible.declaration, b.visible.declaration];
  if (left.name !== right.name) return "different";
  const isPlain = (symbol: LinkSymbol): boolean =>
    symbol.linkage === "c" || (!symbol.isFunction && symbol.owner === "");
  if (isPlain(a) && isPlain(b)) return "same";
  if (a.owner !== b.owner || a.isFunction !== b.isFunction || left.specializes !== right.specializes)
    return "different";
  if (!a.linkage || !b.linkage || left.version !== right.version) return "unknown";
  if (isPlain(a) || isPlain(b)) return "different";
  return a.isFunction ? compareParameters(a.visible, b.visible) : "same";
}

/** `T name(a);` is a variable when `a` is a value, which the grammar cannot know. */
export function isVariableParsedAsFunction(visible: VisibleDeclaration): boolean {
  const { kind, parameters, defines, member } = visible.declaration;
  if (kind !== "function" || defines || member || !parameters?.length || visible.unit.command.language === "c")
    return false;
  return (
    parameters.every(({ name, type }) => {
      if (name || type.builtin || type.tag) return false;
      const [meaning] = findDeclared(type, siteOf(visible)).found;
      return !meaning || !/^(class|enum|typedef|using)$/.test(meaning.declaration.kind);
    }) &&
    resolveType(parameters[0]!.type, siteOf(visible))?.kind !== "standard" &&
    resolveType(parameters[0]!.type, siteOf(visible))?.kind !== "builtin"
  );
}

/** Whether it is a tentative definition in C that `-fcommon` may merge with others. */
export const mayBeCommon = ({ declaration, unit: { command } }: VisibleDeclaration): boolean =>
  command.language === "c" &&
  declaration.kind === "variable" &&
  !declaration.initialized &&
  command.flags.common !== NO;
