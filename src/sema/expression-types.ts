// Types with their typedefs expanded, the types of simple expressions, and whether two types are one.
import { type Expression, joinScope, type Parameter, type Type } from "../syntax/facts.js";
import { findDeclared, isOpened, lookUp, membersNamed, ownerOf, scopesAround } from "./lookup.js";
import { standardName } from "../toolchain/standard-library.js";
import { type Sighting, type Site, siteOf } from "./translation-unit.js";
import { NO, YES } from "../base/truth.js";

/** An `unseen` type is known by its spelling alone, and may be a typedef of anything. */
export interface Resolved {
  readonly kind: "builtin" | "declared" | "standard" | "unseen";
  readonly name: string;
  readonly layers: string;
  readonly arguments?: readonly (Resolved | undefined)[];
  readonly isEnum?: boolean;
  /** The unit that has it to itself, in an unnamed namespace. */
  readonly home?: string;
}

export type Likeness = "same" | "different" | "unknown";

const MAX_DEPTH = 16;
const HOLDERS = /^std::(unique_ptr|shared_ptr|optional|vector|array|deque)$/;

/** The standard typedefs on x86-64 Linux. */
const TYPEDEFS = new Map(
  Object.entries({
    "unsigned long": "size_t uintptr_t uint64_t uintmax_t",
    long: "ssize_t ptrdiff_t intptr_t int64_t intmax_t off_t time_t",
    "unsigned int": "uint32_t",
    int: "int32_t pid_t",
    "unsigned short": "uint16_t",
    short: "int16_t",
    "unsigned char": "uint8_t",
    "signed char": "int8_t",
  }).flatMap(([builtin, names]) => names.split(" ").map((name) => [name, builtin] as const)),
);

export function resolveType(type: Type | undefined, site: Site, depth = 0): Resolved | undefined {
  if (!type || type.name === "?" || type.name === "auto" || depth > MAX_DEPTH) return undefined;
  const { name, qualifier, layers, tag } = type;
  if (type.builtin) return { kind: "builtin", name, layers };
  const resolved = { layers, arguments: type.arguments?.map((argument) => resolveType(argument, site, depth + 1)) };
  const reference = {
    name,
    qualifier,
    role: tag ? "tag" : site.translation.unit.language === "c" ? "type" : "scope",
  } as const;
  // A name at the global scope of C has one meaning, so the first declaration will do.
  const { truth, found } =
    qualifier?.find(Boolean) === "std"
      ? { truth: NO, found: [] }
      : (site.translation.unit.language === "c" ? findDeclared : lookUp)(reference, site);

  const named = found.find(({ declaration }) => declaration.kind !== "typedef" && declaration.kind !== "using");
  if (named) {
    const { kind, inline } = named.declaration;
    if (kind !== "class" && kind !== "enum" && kind !== "namespace") return undefined;
    return {
      ...resolved,
      kind: "declared",
      name: joinScope(ownerOf(named), inline ? "" : name),
      isEnum: kind === "enum",
      home: named.declaration.unnamed ? site.translation.unit.path : undefined,
    };
  }
  if (found.length > 0) {
    const [alias] = found as [Sighting];
    const isAmbiguous = found.some(
      ({ declaration }) => JSON.stringify(declaration.type) !== JSON.stringify(alias.declaration.type),
    );
    if (
      isAmbiguous ||
      (truth !== YES && found.length === 1) ||
      alias.declaration.template ||
      alias.declaration.obscured
    )
      return { ...resolved, kind: "unseen", name };
    // Just before the alias, so that it does not find itself; a tag in it may be its own first mention.
    const before = { ...siteOf(alias), moment: alias.moment - (alias.declaration.type?.tag ? 0 : 0.5) };
    const target = resolveType(alias.declaration.type, before, depth + 1);
    return target
      ? { ...target, layers: addLayers(target.layers, layers), arguments: target.arguments ?? resolved.arguments }
      : { ...resolved, kind: "unseen", name };
  }
  if (tag && truth === NO && !qualifier) return { ...resolved, kind: "declared", name };

  const isStandard = qualifier
    ? qualifier.filter(Boolean)[0] === "std"
    : isOpened("std", site) && standardName(`std::${name}`, "c++");
  const builtin = (!qualifier || isStandard) && site.translation.unit.platform === "linux" && TYPEDEFS.get(name);
  if (builtin) return { kind: "builtin", name: builtin, layers };
  if (isStandard && !/_t$|type$|^stream(size|off|pos)$|iterator$/.test(name)) {
    return {
      ...resolved,
      kind: "standard",
      name: joinScope("std", ...(qualifier?.filter((part) => part && part !== "std") ?? []), name),
    };
  }
  return { ...resolved, kind: "unseen", name };
}

/** `const` on an array is on its elements. */
const addLayers = (inner: string, outer: string): string =>
  (inner + outer).replace(/(\[+)c/, "c$1").replace(/cc/g, "c");

export function typeOf(expression: Expression, site: Site): Resolved | undefined {
  switch (expression.kind) {
    case "typed":
      return resolveType(expression.type, site);
    case "this":
      return { kind: "declared", name: scopesAround(site)[0]!, layers: "*" };
    case "name":
    case "member":
      return commonType(meaningsOf(expression, site), ["variable", "field"]);
    case "call": {
      const callee = expression.of;
      const meanings = meaningsOf(callee, site);
      if (callee.kind === "name" && meanings[0]?.declaration.kind === "class")
        return resolveType({ ...callee, layers: "" }, site);
      return commonType(meanings, ["function"]);
    }
    case "address": {
      const type = typeOf(expression.of, site);
      return type && { ...type, layers: `${type.layers.replace(/[&R]$/, "")}*` };
    }
    case "pointee": {
      const type = typeOf(expression.of, site);
      const layers = type?.layers.replace(/[cv&R]*$/, "") ?? "";
      if (type && /[*[]$/.test(layers)) return { ...type, layers: layers.slice(0, -1) };
      return type?.kind === "standard" && layers === "" && HOLDERS.test(type.name) ? type.arguments?.[0] : undefined;
    }
  }
}

/** The class that an object of this type is. */
export const classOf = (type: Resolved | undefined): string | undefined =>
  type?.kind === "declared" && !type.isEnum && /^[cv&R]*$/.test(type.layers) ? type.name : undefined;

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
  const bare = (type: Resolved | undefined): string => `${type?.name} ${type?.layers.replace(/c/g, "")}`;
  return types.every((type) => bare(type) === bare(types[0])) ? types[0] : undefined;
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
  if (a.layers !== b.layers)
    return a.kind === "unseen" && bareLayers(a.layers) === bareLayers(b.layers) ? "unknown" : "different";
  if (/[(m]/.test(a.layers) || a.arguments?.length !== b.arguments?.length) return "unknown";
  return combine((a.arguments ?? []).map((argument, i) => compareTypes(argument, b.arguments![i])));
}

const bareLayers = (layers: string): string => layers.replace(/[cv]/g, "");

const combine = (results: readonly Likeness[]): Likeness =>
  results.includes("different") ? "different" : results.includes("unknown") ? "unknown" : "same";

/** Compares two functions' parameters as the language does: arrays are pointers, and a top-level `const` is nothing. */
export function compareParameters(a: Sighting, b: Sighting): Likeness {
  const [left, right] = [a, b].map(({ declaration }) => declaration.parameters ?? []) as [Parameter[], Parameter[]];
  const isUnspecified = ({ declaration, translation }: Sighting): boolean =>
    translation.unit.language === "c" && declaration.emptyList === true && !declaration.defines;
  if (isUnspecified(a) || isUnspecified(b)) return left.length + right.length === 0 ? "same" : "unknown";
  const mayBeVoid = (list: Parameter[]): boolean =>
    list.length === 1 && !list[0]!.name && !list[0]!.type.builtin && list[0]!.type.layers === "";
  const isVoid = (each: Sighting, list: Parameter[]): boolean =>
    mayBeVoid(list) && resolveType(list[0]!.type, siteOf(each))?.name === "void";
  if (left.length + right.length === 1 && (isVoid(a, left) || isVoid(b, right))) return "unknown";
  if (left.length !== right.length || a.declaration.variadic !== b.declaration.variadic) return "different";
  if ((a.declaration.qualifiers ?? "") !== (b.declaration.qualifiers ?? "")) return "different";
  if (a.declaration === b.declaration) return "same";
  if (a.declaration.template === "generic" || b.declaration.template === "generic")
    return left.length === 0 ? "same" : "unknown";
  const adjusted = (sighting: Sighting, { type }: Parameter): Resolved | undefined => {
    const resolved = resolveType(type, siteOf(sighting));
    return (
      resolved && {
        ...resolved,
        layers: resolved.layers
          .replace(/\[$/, "*")
          .replace(/\($/, "(*")
          .replace(/[cv]+$/, ""),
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
    return type && each.declaration.kind === "function" ? { ...type, layers: type.layers.replace(/[cv]+$/, "") } : type;
  });
  return compareTypes(left, right);
}
