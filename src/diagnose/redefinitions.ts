// Pairs of definitions of one thing that one unit sees.
import { once } from "../base/collections.js";
import { YES } from "../base/truth.js";
import { type CheckScope, readingsOf } from "../delta/suspect.js";
import { hasOldInline } from "../link/symbols.js";
import { compareParameters } from "../sema/compare-types.js";
import { speaksFor } from "../sema/inactive-branches.js";
import { ownerOf } from "../sema/lookup.js";
import type { Sighting } from "../sema/translation-unit.js";
import { declarationsIn } from "../sema/uses.js";
import { branchesAround, type Directive } from "../syntax/directives.js";
import { type Declaration, lastName, UNNAMED } from "../syntax/facts.js";
import type { Failure } from "./evidence.js";
import { compilesDeclaration, failure } from "./witnesses.js";

export interface Redefinition {
  /** The one among the suspects. */
  readonly suspect: Sighting;
  readonly other: Sighting;
  readonly name: string;
  readonly evidence: Failure;
  /** The two are one text, read twice. */
  readonly isRepeat: boolean;
}

export const redefinitions = once((checked: CheckScope): Redefinition[] => {
  const found: Redefinition[] = [];
  const seen = new Set<Sighting>();
  for (const { suspect, translation, visit } of readingsOf(checked, "edited", "reached")) {
    for (const declaration of declarationsIn(translation, visit, { ...suspect, outlineOnly: true })) {
      if (!isOnceOnly(declaration, translation.unit.language === "c")) continue;
      // A member that did not change is redefined only with its class.
      if (suspect.reason === "reached" && declaration.member) continue;
      const sighting = translation.sight(visit, declaration);
      if (
        sighting.truth !== YES ||
        seen.has(sighting) ||
        !speaksFor(checked.project.translations, translation, visit, declaration.segment)
      )
        continue;
      const owner = declaration.member || declaration.qualifier ? lastName(sighting.scope) : undefined;
      for (const other of translation.declared(declaration.name, owner)) {
        if (other === sighting || other.truth !== YES || !clashes(sighting, other)) continue;
        // A variant may hold two platforms' macros at once, or a macro that the types around it contradict.
        if (translation.unit.assumed && declaration.parameters?.some(({ type }) => !type.builtin)) continue;
        if (translation.unit.assumed && conditionsOf(other).some((arm) => !conditionsOf(sighting).includes(arm)))
          continue;
        seen.add(other);
        const evidence = failure(compilesDeclaration(sighting), compilesDeclaration(other));
        const name = [sighting.scope, declaration.name.split(UNNAMED)[0]].filter(Boolean).join("::");
        found.push({ suspect: sighting, other, name, evidence, isRepeat: isSameText(sighting, other) });
        break;
      }
    }
  }
  return found;
});

function conditionsOf({ translation, visit, declaration }: Sighting): Directive[] {
  const guard = translation.files.guard(visit.path);
  const arms = branchesAround(visit.scan, declaration.segment).filter(
    (arm) => guard.kind !== "macro" || arm !== guard.open,
  );
  return arms.map((arm) => visit.scan.directives[arm]!);
}

function isOnceOnly(
  { kind, defines, initialized, obscured, weak, aliased, local }: Declaration,
  isC: boolean,
): boolean {
  if (
    !defines ||
    (obscured && kind !== "class") ||
    local ||
    kind === "field" ||
    (kind === "function" && (weak ?? aliased))
  )
    return false;
  // C merges tentative definitions.
  return kind !== "variable" || !isC || initialized === true;
}

const isSameText = (a: Sighting, b: Sighting): boolean =>
  a.visit !== b.visit && a.visit.path === b.visit.path && a.declaration.at === b.declaration.at;

function clashes(a: Sighting, b: Sighting): boolean {
  const [left, right] = [a.declaration, b.declaration];
  const isC = a.translation.unit.language === "c";
  if (
    left.kind !== right.kind ||
    !isOnceOnly(right, isC) ||
    left.specializes !== right.specializes ||
    left.template !== right.template
  )
    return false;
  const place = ({ translation, visit, declaration }: Sighting): string =>
    `${declaration.unnamed ?? translation.surroundings(visit).unnamed} ${declaration.version ?? translation.surroundings(visit).version}`;
  if (place(a) !== place(b) || ownerOf(a) !== ownerOf(b)) return false;
  if (left.member && right.member && (a.visit !== b.visit || left.template || left.kind !== "function")) return false;
  if (isSameText(a, b) && !left.expanded) return true;
  if (left.obscured ?? right.obscured) return false;
  // A `constexpr` member may be declared again outside its class, as it had to be before C++17.
  if (left.kind === "variable" && left.member !== right.member && !(left.initialized && right.initialized))
    return false;
  if (left.name.includes(UNNAMED) && !left.name.endsWith(UNNAMED)) return false;
  if (hasOldInline(a.translation.unit) && [left, right].some((each) => each.extern && each.inline)) return false;
  if (left.kind === "enumerator") return left.enumeration !== right.enumeration && !left.scoped && !right.scoped;
  if (left.template === "generic") return left.kind === "class" && !left.specializes && !left.member;
  if (left.kind !== "function" || isC) return true;
  return (
    !left.name.startsWith("operator ") &&
    !left.friend &&
    !right.friend &&
    compareParameters(a, b) === "same" &&
    !(left.member && right.member)
  );
}
