// Decides whether two declarations have the same type, by the rules of the language.
import {
  CV_QUALIFIERS,
  endsIn,
  type Operations,
  type Parameter,
  sameOperations,
  without,
  withoutOuter,
} from "../syntax/index.js";
import { type ResolvedType, resolveType } from "./lookup.js";
import { siteOf, type VisibleDeclaration } from "./translation-unit.js";

export type Equivalence = "same" | "different" | "unknown";

/** Compares two functions' parameter lists. Arrays decay to pointers, and a top-level `const` is ignored. */
export function compareParameters(a: VisibleDeclaration, b: VisibleDeclaration): Equivalence {
  const [left, right] = [a, b].map(({ declaration }) => declaration.parameters ?? []) as [Parameter[], Parameter[]];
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
    results.push(compareTypes(adjusted(a, parameter), adjusted(b, right[i]!)));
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
  return compareTypes(left, right);
}

function compareTypes(a: ResolvedType | undefined, b: ResolvedType | undefined): Equivalence {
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
  if (
    a.operations.includes("function") ||
    a.operations.includes("member pointer") ||
    a.arguments?.length !== b.arguments?.length
  )
    return "unknown";
  return combine((a.arguments ?? []).map((argument, i) => compareTypes(argument, b.arguments![i])));
}

const combine = (results: readonly Equivalence[]): Equivalence =>
  results.includes("different") ? "different" : results.includes("unknown") ? "unknown" : "same";

/** A parameter's array or function type becomes a pointer, and its top-level `const` is dropped. */
function decay(operations: Operations): Operations {
  if (endsIn(operations, "array")) return [...operations.slice(0, -1), "pointer"];
  return endsIn(operations, "function") ? [...operations, "pointer"] : withoutOuter(operations, CV_QUALIFIERS);
}
