// Chooses between the two readings of `T x(y);`. It declares a function if `y` is a type, and defines a variable if `y`
// is a value. The parser sees one file and records the function, so the choice is made here, by name lookup.
import { MAYBE, NO, type Truth, YES } from "../base/truth.js";
import type { FileInstance } from "../preprocess/index.js";
import { type Declaration, declarationsNamed, type Parameter } from "../syntax/index.js";
import { lookUp, resolveType } from "./lookup.js";
import { siteOf, type VisibleDeclaration } from "./translation-unit.js";

/** The declaration as the compiler reads it. If lookup cannot decide, it stays a function with `mayBeVariable` set. */
export function chooseReading(visible: VisibleDeclaration): Declaration {
  const { declaration } = visible;
  const { parameters = [], qualifier, template } = declaration;
  // A function that is not a specialization cannot be declared again by a qualified name.
  const areTypes = qualifier && !template ? [NO] : parameters.map((each) => isType(each, visible));
  if (areTypes.includes(NO) || (!areTypes.includes(YES) && isInternalWithoutBody(visible))) {
    const withoutSignature = { parameters: undefined, hasUncertainParameters: undefined, mayBeVariable: undefined };
    return { ...declaration, ...withoutSignature, kind: "variable", defines: true, initialized: true };
  }
  return areTypes.includes(YES) ? { ...declaration, mayBeVariable: undefined } : declaration;
}

/** Whether a function here would have internal linkage and no definition, so that nothing could call it. */
function isInternalWithoutBody({ unit, instance, declaration }: VisibleDeclaration): boolean {
  const { name, static: isStatic, inUnnamedNamespace } = declaration;
  const mayDefine = (each: FileInstance): boolean =>
    unit.isUnparsedIn(each, name) || declarationsNamed(unit.outline(each), name).some(({ defines }) => defines);
  return Boolean(isStatic ?? inUnnamedNamespace) && ![instance, ...unit.instancesMentioning(name)].some(mayDefine);
}

/** YES if the parameter cannot be an expression, and NO if it has to be one. */
function isType({ name, type }: Parameter, visible: VisibleDeclaration): Truth {
  const site = siteOf(visible);
  const { found } = lookUp(type, site);
  const kinds = found.map(({ declaration }) => declaration.kind);
  if (found.length > 0 && kinds.every((kind) => /^(variable|function|enumerator)$/.test(kind))) return NO;
  // `T x(U(a + b))` does not parse as a function, but `T x(U(a, b))` does, whatever `a` and `b` are.
  if (!name && type.operations.includes("function")) return MAYBE;
  if (kinds.some((kind) => /^(class|enum|typedef)$/.test(kind))) return YES;
  // `Widget* parent` is far more often a parameter than a product.
  if (name && type.operations.length > 0) return YES;
  const kind = resolveType(type, site)?.kind;
  // The table of standard names does not tell `std::string` from `std::cin`, but a header seldom defines a variable
  // that has external linkage.
  const { static: isStatic, inUnnamedNamespace } = visible.declaration;
  const isPrototype = visible.instance.via !== undefined && !(isStatic ?? inUnnamedNamespace);
  return kind === "builtin" || kind === "declared" || (kind === "standard" && isPrototype) ? YES : MAYBE;
}
