// The type of a simple expression such as `a.b->c()`, and the declarations that its last name may mean.
import {
  CV_AND_REFERENCES,
  endsIn,
  hasOnly,
  REFERENCES,
  without,
  withoutOuter,
} from "../syntax/declarator-operations.js";
import type { Expression } from "../syntax/facts.js";
import { lookUp, membersNamed, type Resolved, resolveType, scopesAround } from "./lookup.js";
import { type Sighting, type Site, siteOf } from "./translation-unit.js";

const HOLDERS = /^std::(unique_ptr|shared_ptr|optional|vector|array|deque)$/;

export function typeOf(expression: Expression, site: Site): Resolved | undefined {
  switch (expression.kind) {
    case "typed":
      return resolveType(expression.type, site);
    case "this":
      return { kind: "declared", name: scopesAround(site)[0]!, layers: ["pointer"] };
    case "name":
    case "member":
      return commonType(meaningsOf(expression, site), ["variable", "field"]);
    case "call": {
      const callee = expression.of;
      const meanings = meaningsOf(callee, site);
      if (callee.kind === "name" && meanings[0]?.declaration.kind === "class")
        return resolveType({ ...callee, layers: [] }, site);
      return commonType(meanings, ["function"]);
    }
    case "address": {
      const type = typeOf(expression.of, site);
      return type && { ...type, layers: [...withoutOuter(type.layers, REFERENCES), "pointer"] };
    }
    case "pointee": {
      const type = typeOf(expression.of, site);
      const layers = withoutOuter(type?.layers ?? [], CV_AND_REFERENCES);
      if (type && (endsIn(layers, "pointer") || endsIn(layers, "array")))
        return { ...type, layers: layers.slice(0, -1) };
      return type?.kind === "standard" && layers.length === 0 && HOLDERS.test(type.name)
        ? type.arguments?.[0]
        : undefined;
    }
  }
}

/** The class that an object of this type is. */
export const classOf = (type: Resolved | undefined): string | undefined =>
  type?.kind === "declared" && !type.isEnum && hasOnly(type.layers, CV_AND_REFERENCES) ? type.name : undefined;

export function meaningsOf(expression: Expression, site: Site): readonly Sighting[] {
  if (expression.kind === "name") return lookUp(expression, site).found;
  if (expression.kind !== "member") return [];
  const owner = classOf(typeOf(expression.of, site));
  return owner === undefined ? [] : membersNamed(site.translation, owner, expression.name);
}

/** What a template gives depends on its arguments, so we do not follow it. */
function commonType(meanings: readonly Sighting[], kinds: readonly string[]): Resolved | undefined {
  const types = meanings.map((each) =>
    kinds.includes(each.declaration.kind) && !each.declaration.template
      ? resolveType(each.declaration.type, siteOf(each))
      : undefined,
  );
  const bare = (type: Resolved | undefined): string =>
    `${type?.name} ${type && without(type.layers, ["const"]).join()}`;
  return types.every((type) => bare(type) === bare(types[0])) ? types[0] : undefined;
}
