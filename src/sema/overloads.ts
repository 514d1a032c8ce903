// Narrows down the overloads that a call may select. It drops only those that the compiler surely does not select.
import { YES } from "../base/truth.js";
import {
  CV_AND_REFERENCES,
  CV_QUALIFIERS,
  endsIn,
  type Expression,
  hasOnly,
  joinScope,
  lastName,
  type Operations,
  sameOperations,
  without,
  withoutOuter,
} from "../syntax/index.js";
import { classOf, referentsOf, typeOf } from "./expression-types.js";
import { isFrameworkClass } from "./framework-names.js";
import { definitionsOf, hierarchyOf, type ResolvedType, resolveType } from "./lookup.js";
import { membersOf } from "./members.js";
import { type Site, siteOf, type VisibleDeclaration } from "./translation-unit.js";

export type Arguments = readonly (Expression | null)[];

/** Whether a function can be called with `count` arguments. True when the count or the parameters are unknown. */
export function acceptsArgumentCount(
  { unit, instance, declaration }: VisibleDeclaration,
  count: number | undefined,
): boolean {
  const { parameters, variadic, template, span, at } = declaration;
  if (!parameters || count === undefined) return true;
  // The last parameter of a template may be a pack.
  const mayHavePack =
    template === "generic" && (!span || unit.files.text(instance.path).slice(at, span.declaratorEnd).includes("..."));
  const required = parameters.filter(({ optional }) => !optional).length - Number(mayHavePack);
  return count >= required && (variadic === true || mayHavePack || count <= parameters.length);
}

/**
 * The overloads that may be the best for the arguments. If one of them takes every argument without a conversion, those
 * that need a conversion are dropped.
 */
export function bestOverloads(
  overloads: readonly VisibleDeclaration[],
  given: Arguments | undefined,
  site: Site,
): readonly VisibleDeclaration[] {
  if (!given || overloads.length < 2) return overloads;
  const types = given.map((each) => (each ? typeOf(each, site) : undefined));
  const matches = overloads.map((overload) => given.map((each, i) => matchOf(overload, i, each, types[i])));
  const [{ declaration: first }] = overloads as [VisibleDeclaration];
  const hasExactMatch =
    overloads.every(({ declaration }) => sameOperations(declaration.qualifiers ?? [], first.qualifiers ?? [])) &&
    overloads.some(
      ({ certainty, declaration }, i) =>
        certainty === YES && !declaration.template && matches[i]!.every((each) => each === "exact"),
    );
  return overloads.filter(
    (_, i) => !matches[i]!.some((each) => each === "impossible" || (hasExactMatch && each === "conversion")),
  );
}

/** How a parameter takes an argument. `conversion` says only that the match is not exact. */
type Match = "exact" | "conversion" | "impossible" | "unknown";

function matchOf(
  overload: VisibleDeclaration,
  index: number,
  argument: Expression | null,
  given: ResolvedType | undefined,
): Match {
  const { parameters, template, hasUncertainParameters } = overload.declaration;
  if (!parameters || template || hasUncertainParameters) return "unknown";
  if (index >= parameters.length) return "conversion";
  const taken = resolveType(parameters[index]!.type, siteOf(overload));
  if (!argument || !given || !taken || given.arguments || taken.arguments) return "unknown";
  if ([given, taken].some(({ name }) => /^scalar$|basic_/.test(name))) return "unknown";
  const [from, to] = [decayed(given.operations), decayed(taken.operations)];
  const isVaList = ({ name, operations }: ResolvedType): boolean => /^(std::)?va_list$/.test(name) && !operations[0];
  if (isVaList(given) && isVaList(taken)) return "exact";
  // An external type may be a typedef of the other.
  if (given.kind === "external" || taken.kind === "external") return "unknown";
  const isSameName = lastName(given.name) === lastName(taken.name);
  if (!isSameName || !sameOperations(without(from, CV_QUALIFIERS), without(to, CV_QUALIFIERS))) return "conversion";
  if (given.name !== taken.name || !hasOnly([...from, ...to], ["const", "pointer"])) return "unknown";
  if (endsIn(taken.operations, "rvalue reference")) return isLvalue(argument) && !from[0] ? "impossible" : "unknown";
  // `typeOf` does not follow `const` everywhere, so only a parameter that takes a constant surely takes the argument.
  const takesConstant = !endsIn(taken.operations, "reference") || endsIn(taken.operations, "const", "reference");
  return takesConstant && (to.length === 0 || sameOperations(to, ["const", "pointer"])) ? "exact" : "unknown";
}

/** The operations of a value's type: without a reference or an outer `const`, and with an array as a pointer. */
function decayed(operations: Operations): Operations {
  const value = withoutOuter(operations, CV_AND_REFERENCES);
  if (endsIn(value, "function")) return [...value, "pointer"];
  return endsIn(value, "array") ? [...value.slice(0, -1), "pointer"] : value;
}

/** Whether the expression surely names an object that exists already, and so is not a temporary. */
export const isLvalue = (expression: Expression): boolean =>
  expression.kind === "typed"
    ? endsIn(expression.type.operations, "reference")
    : expression.kind === "member"
      ? isLvalue(expression.of)
      : expression.kind === "name" || expression.kind === "pointee";

/** The members of standard strings and containers that return a number or a pointer. */
const SCALAR_MEMBERS = /^(c_str|data|size|length|empty)$/;

/** Whether the argument may be an object of the class, or may have a conversion function that gives one. */
export function mayBeObjectOf(className: string, argument: Expression | null, site: Site): boolean {
  if (!argument) return true;
  const { unit } = site;
  const type = typeOf(argument, site);
  if (!type) {
    if (argument.kind === "name") return referentsOf(argument, site)[0]?.declaration.kind !== "enumerator";
    const callee = argument.kind === "call" ? argument.of : undefined;
    if (callee?.kind === "member")
      return !SCALAR_MEMBERS.test(callee.name) || typeOf(callee.of, site)?.kind !== "standard";
    if (callee?.kind !== "name") return true;
    const name = joinScope(...(callee.qualifier ?? []), callee.name);
    return !/^std::(to_)?string$/.test(name) && !isFrameworkClass(unit, [name]);
  }
  if (type.kind === "builtin" || type.isEnum || !hasOnly(type.operations, CV_AND_REFERENCES)) return false;
  if (type.kind === "standard") return /^std::(reference_wrapper|atomic)$/.test(type.name);
  if (type.kind === "external") return type.arguments !== undefined || !isFrameworkClass(unit, [type.name]);
  const { scopes, mayHaveUnknownMembers } = hierarchyOf(unit, classOf(type)!);
  const hasConversion = (scope: string): boolean =>
    definitionsOf(unit, scope).some((definition) =>
      membersOf(definition).some(({ declaration }) => /^operator (?!bool$)/.test(declaration.name)),
    );
  return mayHaveUnknownMembers || scopes.includes(className) || scopes.some(hasConversion);
}
