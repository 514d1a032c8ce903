// Finds the type of a simple expression such as `a.b->c()`, and the declarations that its last name may refer to.
import {
  CV_AND_REFERENCES,
  endsIn,
  type Expression,
  hasOnly,
  REFERENCES,
  without,
  withoutOuter,
} from "../syntax/index.js";
import { lookUp, type ResolvedType, resolveType, scopesAround } from "./lookup.js";
import { membersNamed } from "./members.js";
import { type Site, siteOf, type VisibleDeclaration } from "./translation-unit.js";

/** The standard templates for which `*x`, `x->` or `x[i]` yields the first template argument. */
const ELEMENT_HOLDERS = /^std::(unique_ptr|shared_ptr|optional|vector|array|deque)$/;

/** Returns undefined if the type cannot be determined. */
export function typeOf(expression: Expression, site: Site): ResolvedType | undefined {
  switch (expression.kind) {
    case "typed":
      return resolveType(expression.type, site);
    case "this":
      return { kind: "declared", name: scopesAround(site)[0]!, operations: ["pointer"] };
    case "name":
    case "member":
      return commonType(referentsOf(expression, site), ["variable", "field"]);
    case "call": {
      const callee = expression.of;
      const meanings = referentsOf(callee, site);
      if (callee.kind === "name" && meanings[0]?.declaration.kind === "class")
        return resolveType({ ...callee, operations: [] }, site);
      return commonType(meanings, ["function"]);
    }
    case "address": {
      const type = typeOf(expression.of, site);
      return type && { ...type, operations: [...withoutOuter(type.operations, REFERENCES), "pointer"] };
    }
    case "pointee": {
      const type = typeOf(expression.of, site);
      const operations = withoutOuter(type?.operations ?? [], CV_AND_REFERENCES);
      if (type && (endsIn(operations, "pointer") || endsIn(operations, "array")))
        return { ...type, operations: operations.slice(0, -1) };
      return type?.kind === "standard" && operations.length === 0 && ELEMENT_HOLDERS.test(type.name)
        ? type.arguments?.[0]
        : undefined;
    }
  }
}

/** The full name of the class, if the type is one of the project's classes or a reference to one. Else undefined. */
export const classOf = (type: ResolvedType | undefined): string | undefined =>
  type?.kind === "declared" && !type.isEnum && hasOnly(type.operations, CV_AND_REFERENCES) ? type.name : undefined;

/** The declarations that a name or a member access may refer to. Empty for any other expression. */
export function referentsOf(expression: Expression, site: Site): readonly VisibleDeclaration[] {
  if (expression.kind === "name") return lookUp(expression, site).found;
  if (expression.kind !== "member") return [];
  const owner = classOf(typeOf(expression.of, site));
  return owner === undefined ? [] : membersNamed(site.unit, owner, expression.name);
}

/**
 * The type that all the declarations share, apart from `const`. Returns undefined if they differ, or if one is a
 * template, whose type depends on its arguments.
 */
function commonType(meanings: readonly VisibleDeclaration[], kinds: readonly string[]): ResolvedType | undefined {
  const types = meanings.map((each) =>
    kinds.includes(each.declaration.kind) && !each.declaration.template
      ? resolveType(each.declaration.type, siteOf(each))
      : undefined,
  );
  const typeKey = (type: ResolvedType | undefined): string =>
    `${type?.name} ${type && without(type.operations, ["const"]).join()}`;
  return types.every((type) => typeKey(type) === typeKey(types[0])) ? types[0] : undefined;
}
