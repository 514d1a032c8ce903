// Pairs of definitions of one thing that one unit sees.
import { once } from "../base/collections.js";
import { YES } from "../base/truth.js";
import { type CheckContext, suspectFilesOf } from "../delta/index.js";
import { hasOldInline } from "../link/index.js";
import {
  compareParameters,
  declarationsIn,
  isCheckedInVariant,
  ownerOf,
  type VisibleDeclaration,
} from "../sema/index.js";
import { branchesAround, type Declaration, type Directive, lastName, UNNAMED } from "../syntax/index.js";
import type { Failure } from "./evidence.js";
import { compilesDeclaration, failure } from "./witnesses.js";

export interface Redefinition {
  /** The one among the suspects. */
  readonly suspect: VisibleDeclaration;
  readonly other: VisibleDeclaration;
  readonly name: string;
  readonly evidence: Failure;
  /** The two are one text, read twice. */
  readonly isRepeat: boolean;
}

export const redefinitions = once((context: CheckContext): Redefinition[] => {
  const found: Redefinition[] = [];
  const seen = new Set<VisibleDeclaration>();
  for (const { suspect, unit, instance } of suspectFilesOf(context, "edited", "reached")) {
    for (const declaration of declarationsIn(unit, instance, { ...suspect, outlineOnly: true })) {
      if (!mayBeDefinedOnlyOnce(declaration, unit.command.language === "c")) continue;
      // A member that did not change is redefined only with its class.
      if (suspect.reason === "reached" && declaration.member) continue;
      const visible = unit.toVisible(instance, declaration);
      if (
        visible.certainty !== YES ||
        seen.has(visible) ||
        !isCheckedInVariant(context.project.units, unit, instance, declaration.segment)
      )
        continue;
      const owner = declaration.member || declaration.qualifier ? lastName(visible.scope) : undefined;
      for (const other of unit.declared(declaration.name, owner)) {
        if (other === visible || other.certainty !== YES || !clashes(visible, other)) continue;
        // A variant may hold two platforms' macros at once, or a macro that the types around it contradict.
        if (unit.command.assumed && declaration.parameters?.some(({ type }) => !type.builtin)) continue;
        if (unit.command.assumed && conditionsOf(other).some((arm) => !conditionsOf(visible).includes(arm))) continue;
        seen.add(other);
        const evidence = failure(compilesDeclaration(visible), compilesDeclaration(other));
        const name = [visible.scope, declaration.name.split(UNNAMED)[0]].filter(Boolean).join("::");
        found.push({ suspect: visible, other, name, evidence, isRepeat: isSameText(visible, other) });
        break;
      }
    }
  }
  return found;
});

function conditionsOf({ unit, instance, declaration }: VisibleDeclaration): Directive[] {
  const guard = unit.files.guard(instance.path);
  const arms = branchesAround(instance.scan, declaration.segment).filter(
    (arm) => guard.kind !== "macro" || arm !== guard.open,
  );
  return arms.map((arm) => instance.scan.directives[arm]!);
}

function mayBeDefinedOnlyOnce(
  { kind, defines, initialized, hasUnknownMacro, weak, aliased, local }: Declaration,
  isC: boolean,
): boolean {
  if (
    !defines ||
    (hasUnknownMacro && kind !== "class") ||
    local ||
    kind === "field" ||
    (kind === "function" && (weak ?? aliased))
  )
    return false;
  // C merges tentative definitions.
  return kind !== "variable" || !isC || initialized === true;
}

const isSameText = (a: VisibleDeclaration, b: VisibleDeclaration): boolean =>
  a.instance !== b.instance && a.instance.path === b.instance.path && a.declaration.at === b.declaration.at;

function clashes(a: VisibleDeclaration, b: VisibleDeclaration): boolean {
  const [left, right] = [a.declaration, b.declaration];
  const isC = a.unit.command.language === "c";
  if (
    left.kind !== right.kind ||
    !mayBeDefinedOnlyOnce(right, isC) ||
    left.specializes !== right.specializes ||
    left.template !== right.template
  )
    return false;
  const place = ({ unit, instance, declaration }: VisibleDeclaration): string =>
    `${declaration.unnamed ?? unit.enclosingScope(instance).unnamed} ${declaration.version ?? unit.enclosingScope(instance).version}`;
  if (place(a) !== place(b) || ownerOf(a) !== ownerOf(b)) return false;
  if (left.member && right.member && (a.instance !== b.instance || left.template || left.kind !== "function"))
    return false;
  if (isSameText(a, b) && !left.expanded) return true;
  if (left.hasUnknownMacro ?? right.hasUnknownMacro) return false;
  // A `constexpr` member may be declared again outside its class, as it had to be before C++17.
  if (left.kind === "variable" && left.member !== right.member && !(left.initialized && right.initialized))
    return false;
  if (left.name.includes(UNNAMED) && !left.name.endsWith(UNNAMED)) return false;
  if (hasOldInline(a.unit.command) && [left, right].some((each) => each.extern && each.inline)) return false;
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
