// Finds the members of a class.
import { joinScope, lastName } from "../syntax/index.js";
import { definitionsOf, hierarchyOf } from "./lookup.js";
import type { TranslationUnit, VisibleDeclaration } from "./translation-unit.js";

/** The members with this name in the class, or else in the first of its bases that has any. */
export function membersNamed(unit: TranslationUnit, className: string, name: string): VisibleDeclaration[] {
  for (const scope of hierarchyOf(unit, className).scopes) {
    const members = definitionsOf(unit, scope)
      .flatMap(({ instance }) => unit.declaredIn(instance, name))
      .filter(
        (visible) =>
          visible.declaration.member && (visible.scope === scope || `::${scope}`.endsWith(`::${visible.scope}`)),
      );
    if (members.length > 0) return members;
  }
  return [];
}

/** The members that are declared in the definition of a class. */
export function membersOf({ unit, instance, declaration }: VisibleDeclaration): VisibleDeclaration[] {
  const scope = joinScope(declaration.scope, ...(declaration.qualifier ?? []), declaration.name);
  return unit
    .outline(instance)
    .declarations.filter((each) => each.member && each.scope === scope)
    .map((each) => unit.toVisible(instance, each));
}

/** Whether a member function is declared `virtual`, or may override one of a base class that is. */
export function mayBeVirtual({ unit, scope, declaration }: VisibleDeclaration): boolean {
  if (declaration.virtual) return true;
  if (!declaration.member || declaration.static || declaration.kind !== "function") return false;
  const [, ...bases] = hierarchyOf(unit, scope).scopes;
  return bases.some((base) =>
    membersNamed(unit, base, declaration.name.startsWith("~") ? `~${lastName(base)}` : declaration.name).some(
      (each) => each.declaration.virtual,
    ),
  );
}
