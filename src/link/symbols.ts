// Describes a function or variable as the linker sees it, by combining all its declarations in one translation unit.
import { find, memoize } from "../base/collections.js";
import type { Language } from "../base/file-kinds.js";
import { NO } from "../base/truth.js";
import type { CompileCommand } from "../buildsystem/index.js";
import { chainTo } from "../preprocess/index.js";
import {
  compareParameters,
  compareSpecializations,
  definitionsOf,
  type Equivalence,
  inlineNamespacesOf,
  isSplitByUndecidedIf,
  ownerOf,
  resolveType,
  siteOf,
  type VisibleDeclaration,
} from "../sema/index.js";
import { endsIn, joinScope, lastName, ofElements, type Scan, UNMODELLED_TYPE } from "../syntax/index.js";

export interface LinkSymbol {
  /** The declaration that this symbol was made from. */
  readonly visible: VisibleDeclaration;
  /** The name with its namespaces and classes, as the linker prints it. */
  readonly name: string;
  /** The namespace or class that the symbol belongs to, such as `a::B`. Empty for the global namespace. */
  readonly owner: string;
  readonly isFunction: boolean;
  readonly isMember: boolean;
  /** The declarations in this translation unit that declare it or may declare it, in order. Includes `visible`. */
  readonly declarations: readonly VisibleDeclaration[];
  /** The language linkage. Undefined when an unknown macro may have opened an `extern "C"` block. */
  readonly linkage: Language | undefined;
  /** Whether it has internal linkage: it is `static`, in an unnamed namespace, or a C++ constant that is neither `extern` nor `inline`. */
  readonly isInternal: boolean;
  readonly isTemplate: boolean;
  readonly isInline: boolean;
  /**
   * Whether `isFunction`, `linkage`, `isInternal` or `isInline` may be wrong, because of an unknown macro, an alias, or
   * an unknown type or class.
   */
  readonly hasUnknownSpecifiers: boolean;
  /**
   * Whether `visible` is a strong definition, which the linker rejects if two objects contain it. False when in doubt.
   * This does not say that the definition is compiled: the caller has to check `visible.certainty`.
   */
  readonly isStrong: boolean;
}

/** Whether a declaration is of a function or a variable, other than a local `static` one. */
export const isSymbol = ({ declaration: { kind, local, static: isStatic } }: VisibleDeclaration): boolean =>
  (kind === "function" || kind === "variable") && !(local && isStatic);

export const symbolOf = memoize((visible: VisibleDeclaration): LinkSymbol => {
  const { unit, instance, declaration } = visible;
  const owner = ownerOf(visible);
  const isFunction = declaration.kind === "function";
  const isC = unit.command.language === "c";
  const ownerClass = declaration.member || declaration.qualifier ? definitionsOf(unit, owner)[0] : undefined;
  const isMember = declaration.member === true || ownerClass !== undefined;
  // The declaration's own file need not mention a name that a macro pasted together. Its declarations are listed in
  // order, which the offsets do not give for those that one macro writes.
  const namesakes = new Set([
    ...unit.declaredIn(instance, declaration.name),
    ...unit.declared(declaration.name, isMember ? lastName(owner) : undefined),
    visible,
  ]);
  const isRedeclaration = (other: VisibleDeclaration): boolean =>
    other.declaration.kind === declaration.kind &&
    (isMember || other.declaration.inUnnamedNamespace === declaration.inUnnamedNamespace) &&
    // A template, or a member of one, never redeclares something that is not a template.
    (other.declaration.template === "generic") === (declaration.template === "generic") &&
    ownerOf(other) === owner &&
    compareSpecializations(other, visible) !== "different" &&
    (!isFunction || isC || mayRedeclare(other, visible));
  const declarations = [...namesakes]
    .filter((other) => other === visible || isRedeclaration(other))
    .sort((a, b) => a.offsetInUnit - b.offsetInUnit);
  const anyDeclaration = (test: (each: VisibleDeclaration["declaration"]) => unknown): boolean =>
    declarations.some((each) => test(each.declaration));

  const enclosingScope = unit.enclosingScope(instance);
  const isConstant =
    !isC && !isFunction && !isMember && !anyDeclaration((each) => each.extern || each.inline) && hasConstType(visible);
  const isInternal =
    isConstant ||
    Boolean(enclosingScope.inUnnamedNamespace ?? ownerClass?.declaration.inUnnamedNamespace) ||
    anyDeclaration((each) => each.inUnnamedNamespace ?? (each.static && !isMember));
  const isInline = anyDeclaration((each) => each.inline);
  const isTemplate = declaration.template === "generic";
  const hasUnknownSpecifiers =
    anyDeclaration((each) => each.hasUnknownMacro ?? each.aliased ?? each.mayBeVariable) ||
    declarations.some(isSplitByUndecidedIf) ||
    mayFollowUnparsedPrototype(visible) ||
    mayBeFunction(visible) ||
    mayBeClosureMember(visible) ||
    (declaration.qualifier !== undefined &&
      declarations.length === 1 &&
      !ownerClass &&
      declaration.specializes === undefined);
  // In C99, an `inline` function gets an external definition if one of its declarations has `extern` or lacks `inline`.
  // GNU C89 has it the other way round: only `extern inline` gives no external definition.
  const isEmitted =
    !isInline ||
    (isC &&
      (usesGnu89Inline(unit.command)
        ? !(declaration.extern && declaration.inline)
        : anyDeclaration((each) => !each.local && (each.extern === true || !each.inline))));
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
      !anyDeclaration((each) => each.weak) &&
      !isWeakByPragma(visible),
  };
});

/** Whether a header defines a function after a prototype that could not be parsed, which may say `static` or `inline`. */
const mayFollowUnparsedPrototype = ({
  unit,
  instance,
  declaration: { kind, defines, name },
}: VisibleDeclaration): boolean =>
  kind === "function" &&
  defines === true &&
  instance.via !== undefined &&
  unit.instancesMentioning(name).some((each) => each.end <= instance.end && unit.isUnparsedIn(each, name));

/**
 * Whether a static data member may hold a lambda, as in `static constexpr auto f = [] {};`. Its symbol is then local or
 * weak, depending on the compiler and its version.
 */
const mayBeClosureMember = ({ declaration: { kind, member, type } }: VisibleDeclaration): boolean =>
  kind === "variable" && member === true && type?.name === "auto";

/** Whether `inline` has its GNU C89 meaning, which is so when C is compiled to a standard before C99. */
export const usesGnu89Inline = ({ language, flags }: CompileCommand): boolean =>
  language === "c" && (flags.standard ?? 1999) < 1999;

/** Lists the names in a file's `#pragma weak` directives. */
const weakNames = memoize(({ directives }: Scan) =>
  directives.flatMap(({ kind, text }) => (kind === "pragma" && /^weak\s+([\w$]+)/.exec(text)?.[1]) || []),
);

const isWeakByPragma = ({ unit, declaration: { name } }: VisibleDeclaration): boolean =>
  unit.instancesMentioning(name).some(({ scan }) => weakNames(scan).includes(name));

/**
 * Whether two declarations may be of the same function. If both have a body, they are taken to be overloads unless
 * their parameters are certainly the same.
 */
function mayRedeclare(a: VisibleDeclaration, b: VisibleDeclaration): boolean {
  const equivalence = compareParameters(a, b);
  return a.declaration.defines && b.declaration.defines
    ? equivalence === "same" && compareSpecializations(a, b) === "same"
    : equivalence !== "different";
}

/**
 * Whether what was parsed as a variable may declare a function:
 *   typedef void handler(int);
 *   handler on_idle;   // a function
 */
export function mayBeFunction(visible: VisibleDeclaration): boolean {
  const { kind, type, initialized } = visible.declaration;
  if (kind !== "variable" || initialized || type?.operations.length !== 0 || type.builtin) return false;
  const resolved = resolveType(type, siteOf(visible));
  if (type.name === UNMODELLED_TYPE || resolved?.operations.at(-1) === "function") return true;
  if (resolved?.kind !== "external" || type.arguments || visible.declaration.member) return false;
  // We cannot see an external typedef. It is a function type if some file defines or calls the name as a function.
  const { files } = visible.unit;
  const { name } = visible.declaration;
  const isFunctionIn = (path: string): boolean => files.mentionsIn(path).hasSequence(name, "(");
  return visible.unit.command.language === "c" && find(files.mentioning(name), isFunctionIn) !== undefined;
}

/** Whether a variable, or each element of an array, is `const` and not `volatile`. */
function hasConstType(visible: VisibleDeclaration): boolean {
  const operations =
    resolveType(visible.declaration.type, siteOf(visible))?.operations ?? visible.declaration.type?.operations ?? [];
  return endsIn(ofElements(operations), "const") && !endsIn(ofElements(operations), "volatile", "const");
}

/**
 * Returns the language linkage. It is undefined if an unknown macro in a declaring file, or in a file on the include
 * chain to it, may have opened an `extern "C"` block.
 */
function linkageOf(declarations: readonly VisibleDeclaration[]): Language | undefined {
  let linkage: Language | undefined = "c++";
  for (const { unit, instance, declaration } of declarations) {
    if ((declaration.linkage ?? unit.enclosingScope(instance).linkage) === "c") return "c";
    const files = [instance, ...chainTo(instance).map(({ from }) => from)];
    if (files.some((each) => unit.outline(each).mayHaveUnknownScope)) linkage = undefined;
  }
  return linkage;
}

/** Whether the linker treats the two as the same symbol. */
export function compareSymbols(a: LinkSymbol, b: LinkSymbol): Equivalence {
  const [left, right] = [a.visible.declaration, b.visible.declaration];
  if (left.name !== right.name) return "different";
  // Names with C linkage, and variables in the global namespace, are not mangled.
  const isUnmangled = (symbol: LinkSymbol): boolean =>
    !symbol.visible.declaration.template &&
    (symbol.linkage === "c" || (!symbol.isFunction && symbol.owner === "" && !inlineNamespacesOf(symbol.visible)));
  if (isUnmangled(a) && isUnmangled(b)) return "same";
  if (a.owner !== b.owner) return "different";
  if (a.isFunction !== b.isFunction) return (left.mayBeVariable ?? right.mayBeVariable) ? "unknown" : "different";
  const specializations = compareSpecializations(a.visible, b.visible);
  if (specializations === "different") return "different";
  if (!a.linkage || !b.linkage || inlineNamespacesOf(a.visible) !== inlineNamespacesOf(b.visible)) return "unknown";
  if (isUnmangled(a) || isUnmangled(b)) return "different";
  const parameters = a.isFunction ? compareParameters(a.visible, b.visible) : "same";
  return parameters === "same" ? specializations : parameters;
}

/** Whether a function declaration such as `T name(a);` may define a variable, because lookup cannot tell what `a` is. */
export const isVariableParsedAsFunction = ({ declaration }: VisibleDeclaration): boolean =>
  declaration.mayBeVariable === true;

/** Whether this is a tentative definition in C, such as `int n;`, that `-fcommon` may merge with others. */
export const mayBeCommon = ({ declaration, unit: { command } }: VisibleDeclaration): boolean =>
  command.language === "c" &&
  declaration.kind === "variable" &&
  !declaration.initialized &&
  command.flags.common !== NO;
