// Decides whether two declarations have the same type, by the rules of the language.
import {
  CV_QUALIFIERS,
  endsIn,
  type Operations,
  type Parameter,
  sameOperations,
  type TemplateArgument,
  type Type,
  without,
  withoutOuter,
} from "../syntax/index.js";
import { lookUp, type ResolvedType, resolveType } from "./lookup.js";
import { isSplitByUndecidedIf, siteOf, type VisibleDeclaration } from "./translation-unit.js";

export type Equivalence = "same" | "different" | "unknown";

/** Compares two functions' parameter lists. Arrays decay to pointers, and a top-level `const` is ignored. */
export function compareParameters(a: VisibleDeclaration, b: VisibleDeclaration): Equivalence {
  const [left, right] = [a, b].map(({ declaration }) => declaration.parameters ?? []) as [Parameter[], Parameter[]];
  const isUncertain = (each: VisibleDeclaration): boolean =>
    each.declaration.hasUncertainParameters === true || isSplitByUndecidedIf(each);
  if (a.declaration !== b.declaration && (isUncertain(a) || isUncertain(b))) return "unknown";
  // In C, the declaration `int f();` says nothing about the parameters.
  const isUnspecified = ({ declaration, unit }: VisibleDeclaration): boolean =>
    unit.command.language === "c" && declaration.emptyList === true && !declaration.defines;
  if (isUnspecified(a) || isUnspecified(b)) return left.length + right.length === 0 ? "same" : "unknown";
  // After `typedef void VOID;`, the list in `f(VOID)` is empty.
  const mayBeVoid = (list: Parameter[]): boolean =>
    list.length === 1 && !list[0]!.name && !list[0]!.type.builtin && list[0]!.type.operations.length === 0;
  const isVoid = (each: VisibleDeclaration, list: Parameter[]): boolean =>
    mayBeVoid(list) && resolveType(list[0]!.type, siteOf(each))?.name === "void";
  if (left.length + right.length === 1 && (isVoid(a, left) || isVoid(b, right))) return "unknown";
  if (left.length !== right.length || a.declaration.variadic !== b.declaration.variadic) return "different";
  if (!sameOperations(a.declaration.qualifiers ?? [], b.declaration.qualifiers ?? [])) return "different";
  if (a.declaration === b.declaration) return "same";
  if (a.declaration.template === "generic" || b.declaration.template === "generic")
    return left.length === 0 ? "same" : "unknown";
  const adjusted = (owner: VisibleDeclaration, { type }: Parameter): ResolvedType | undefined => {
    const resolved = resolveType(type, siteOf(owner));
    return (
      resolved && {
        ...resolved,
        operations: decay(resolved.operations),
      }
    );
  };
  const results: Equivalence[] = [];
  for (const [i, parameter] of left.entries()) {
    results.push(compareWritten(parameter.type, right[i]!.type, adjusted(a, parameter), adjusted(b, right[i]!)));
    if (results.at(-1) === "different") break;
  }
  return combine(results);
}

/** Compares two variables' types, or two functions' return types. */
export function compareValueTypes(a: VisibleDeclaration, b: VisibleDeclaration): Equivalence {
  if (a.declaration.template || b.declaration.template) return "unknown";
  const [left, right] = [a, b].map((each) => {
    const type = resolveType(each.declaration.type, siteOf(each));
    return type && each.declaration.kind === "function"
      ? { ...type, operations: withoutOuter(type.operations, CV_QUALIFIERS) }
      : type;
  });
  return compareWritten(a.declaration.type, b.declaration.type, left, right);
}

/** Compares the template arguments that two declarations specialize. Two that specialize nothing are the same. */
export function compareSpecializations(a: VisibleDeclaration, b: VisibleDeclaration): Equivalence {
  const [left, right] = [a, b].map(({ declaration }) => declaration.templateArguments);
  const areFull = [a, b].every(({ declaration }) => declaration.template === "specialization");
  if (!left && !right) {
    // The arguments may be deduced from the return type alone: `template <> int parse();`.
    const resultOf = (each: VisibleDeclaration): ResolvedType | undefined =>
      resolveType(each.declaration.type, siteOf(each));
    return areFull && a.declaration.kind === "function" && a.declaration !== b.declaration
      ? compareWritten(a.declaration.type, b.declaration.type, resultOf(a), resultOf(b))
      : "same";
  }
  // Arguments that are left out are deduced, or take their defaults.
  if (!left || !right) return areFull ? "unknown" : "different";
  const results = left.slice(0, right.length).map((each, i): Equivalence => {
    const other = right[i]!;
    if (each.text !== undefined && each.text === other.text) return "same";
    const [x, y] = [constantOf(each, a), constantOf(other, b)];
    if (x && y && x.kind === y.kind) return x.value === y.value ? "same" : "different";
    return compareWritten(each.type, other.type, resolveType(each.type, siteOf(a)), resolveType(other.type, siteOf(b)));
  });
  return combine(left.length === right.length ? results : [...results, "unknown"]);
}

/** The value of an argument that is a decimal number, `true`, `false` or an enumerator. Undefined for any other. */
function constantOf(
  { text = "", type }: TemplateArgument,
  owner: VisibleDeclaration,
): { kind: string; value: string } | undefined {
  if (/^(0|-?[1-9]\d*)$/.test(text)) return { kind: "number", value: text };
  if (text === "true" || text === "false") return { kind: "bool", value: text };
  const [meaning] = type.builtin ? [] : lookUp(type, siteOf(owner)).found;
  if (meaning?.declaration.kind !== "enumerator") return undefined;
  return { kind: "enumerator", value: `${meaning.scope} ${meaning.declaration.enumeration} ${type.name}` };
}

/**
 * Compares two types, each as it is written and as it resolves. Resolving drops the template arguments of a qualifier,
 * and the class of a typedef that cannot be followed, so only the spelling tells `A<int>::B` from `A<long>::B`.
 */
function compareWritten(
  a: Type | undefined,
  b: Type | undefined,
  resolvedA: ResolvedType | undefined,
  resolvedB: ResolvedType | undefined,
): Equivalence {
  if (!a || !b) return "unknown";
  const isSpeltAlike = spellingOf(a) === spellingOf(b);
  const result = compareTypes(resolvedA, resolvedB, isSpeltAlike);
  return result === "same" && !isSpeltAlike && [a, b].some(hasQualifierArguments) ? "unknown" : result;
}

const spellingOf = ({ qualifier = [], qualifierArguments = "", name, arguments: list = [] }: Type): string =>
  `${qualifier.join("::")}${qualifierArguments} ${name}<${list.map(spellingOf).join()}>`;

const hasQualifierArguments = (type: Type): boolean =>
  type.qualifierArguments !== undefined || (type.arguments?.some(hasQualifierArguments) ?? false);

function compareTypes(a: ResolvedType | undefined, b: ResolvedType | undefined, isSpeltAlike: boolean): Equivalence {
  if (!a || !b) return "unknown";
  const isSameName = a.name === b.name && a.kind === b.kind;
  if (!isSameName) {
    // An external type may be a typedef of the other type, as `std::string` is of a `std::basic_string`.
    if (a.kind === "external" || b.kind === "external" || /basic_/.test(a.name + b.name)) return "unknown";
    // In C, an enum is compatible with an integer type.
    if ((a.isEnum && b.kind === "builtin") || (b.isEnum && a.kind === "builtin")) return "unknown";
    // A class that is only named, as in `struct node *p`, may be in any namespace.
    return a.kind === "declared" && b.kind === "declared" && a.name.split("::").at(-1) === b.name.split("::").at(-1)
      ? "unknown"
      : "different";
  }
  if (a.privateTo !== b.privateTo) return "different";
  if (!sameOperations(a.operations, b.operations))
    return a.kind === "external" &&
      sameOperations(without(a.operations, CV_QUALIFIERS), without(b.operations, CV_QUALIFIERS))
      ? "unknown"
      : "different";
  // The bounds of arrays and the parameters of function types are not recorded.
  if (
    a.operations.includes("array") ||
    a.operations.includes("function") ||
    a.operations.includes("member pointer") ||
    a.arguments?.length !== b.arguments?.length
  )
    return "unknown";
  const results = (a.arguments ?? []).map((argument, i) => compareTypes(argument, b.arguments![i], isSpeltAlike));
  return combine(a.kind === "external" && !isSpeltAlike ? [...results, "unknown"] : results);
}

const combine = (results: readonly Equivalence[]): Equivalence =>
  results.includes("different") ? "different" : results.includes("unknown") ? "unknown" : "same";

/** A parameter's array or function type becomes a pointer, and its top-level `const` is dropped. */
function decay(operations: Operations): Operations {
  if (endsIn(operations, "array")) return [...operations.slice(0, -1), "pointer"];
  return endsIn(operations, "function") ? [...operations, "pointer"] : withoutOuter(operations, CV_QUALIFIERS);
}
