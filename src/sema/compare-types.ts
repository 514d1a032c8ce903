// Whether two declarations have the same type, by the rules of the language.
import {
  CV_QUALIFIERS,
  endsIn,
  type Operations,
  sameOperations,
  without,
  withoutOuter,
} from "../syntax/declarator-operations.js";
import type { Parameter } from "../syntax/facts.js";
import { type Resolved, resolveType } from "./lookup.js";
import { type Sighting, siteOf } from "./translation-unit.js";

export type Likeness = "same" | "different" | "unknown";

/** Compares two functions' parameters as the language does: arrays are pointers, and a top-level `const` is nothing. */
export function compareParameters(a: Sighting, b: Sighting): Likeness {
  const [left, right] = [a, b].map(({ declaration }) => declaration.parameters ?? []) as [Parameter[], Parameter[]];
  const isUnspecified = ({ declaration, translation }: Sighting): boolean =>
    translation.unit.language === "c" && declaration.emptyList === true && !declaration.defines;
  if (isUnspecified(a) || isUnspecified(b)) return left.length + right.length === 0 ? "same" : "unknown";
  const mayBeVoid = (list: Parameter[]): boolean =>
    list.length === 1 && !list[0]!.name && !list[0]!.type.builtin && list[0]!.type.layers.length === 0;
  const isVoid = (each: Sighting, list: Parameter[]): boolean =>
    mayBeVoid(list) && resolveType(list[0]!.type, siteOf(each))?.name === "void";
  if (left.length + right.length === 1 && (isVoid(a, left) || isVoid(b, right))) return "unknown";
  if (left.length !== right.length || a.declaration.variadic !== b.declaration.variadic) return "different";
  if (!sameOperations(a.declaration.qualifiers ?? [], b.declaration.qualifiers ?? [])) return "different";
  if (a.declaration === b.declaration) return "same";
  if (a.declaration.template === "generic" || b.declaration.template === "generic")
    return left.length === 0 ? "same" : "unknown";
  const adjusted = (sighting: Sighting, { type }: Parameter): Resolved | undefined => {
    const resolved = resolveType(type, siteOf(sighting));
    return (
      resolved && {
        ...resolved,
        layers: decay(resolved.layers),
      }
    );
  };
  const results: Likeness[] = [];
  for (const [i, parameter] of left.entries()) {
    results.push(compareTypes(adjusted(a, parameter), adjusted(b, right[i]!)));
    if (results.at(-1) === "different") break;
  }
  return combine(results);
}

/** Compares two variables' types, or what two functions return. */
export function compareValueTypes(a: Sighting, b: Sighting): Likeness {
  if (a.declaration.template || b.declaration.template) return "unknown";
  const [left, right] = [a, b].map((each) => {
    const type = resolveType(each.declaration.type, siteOf(each));
    return type && each.declaration.kind === "function"
      ? { ...type, layers: withoutOuter(type.layers, CV_QUALIFIERS) }
      : type;
  });
  return compareTypes(left, right);
}

function compareTypes(a: Resolved | undefined, b: Resolved | undefined): Likeness {
  if (!a || !b) return "unknown";
  const isSameName = a.name === b.name && a.kind === b.kind;
  if (!isSameName) {
    if (a.kind === "unseen" || b.kind === "unseen" || /basic_/.test(a.name + b.name)) return "unknown";
    // In C an enum is compatible with an integer type, and a class that was only named may be in any namespace.
    if ((a.isEnum && b.kind === "builtin") || (b.isEnum && a.kind === "builtin")) return "unknown";
    return a.kind === "declared" && b.kind === "declared" && a.name.split("::").at(-1) === b.name.split("::").at(-1)
      ? "unknown"
      : "different";
  }
  if (a.home !== b.home) return "different";
  if (!sameOperations(a.layers, b.layers))
    return a.kind === "unseen" && sameOperations(without(a.layers, CV_QUALIFIERS), without(b.layers, CV_QUALIFIERS))
      ? "unknown"
      : "different";
  if (
    a.layers.includes("function") ||
    a.layers.includes("member pointer") ||
    a.arguments?.length !== b.arguments?.length
  )
    return "unknown";
  return combine((a.arguments ?? []).map((argument, i) => compareTypes(argument, b.arguments![i])));
}

const combine = (results: readonly Likeness[]): Likeness =>
  results.includes("different") ? "different" : results.includes("unknown") ? "unknown" : "same";

/** A parameter's array or function type becomes a pointer, and its top-level `const` is dropped. */
function decay(layers: Operations): Operations {
  if (endsIn(layers, "array")) return [...layers.slice(0, -1), "pointer"];
  return endsIn(layers, "function") ? [...layers, "pointer"] : withoutOuter(layers, CV_QUALIFIERS);
}
