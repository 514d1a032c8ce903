// Finds pairs of definitions of the same class, function or variable within one translation unit.
import { memoize } from "../base/collections.js";
import { YES } from "../base/truth.js";
import { type CheckContext, suspectFilesOf } from "../delta/index.js";
import { usesGnu89Inline } from "../link/index.js";
import {
  compareParameters,
  compareSpecializations,
  declarationsIn,
  inlineNamespacesOf,
  isCheckedInVariant,
  ownerOf,
  type VisibleDeclaration,
} from "../sema/index.js";
import { branchesAround, type Declaration, type Directive, lastName, UNNAMED } from "../syntax/index.js";
import type { Failure } from "./evidence.js";
import { mayBeWrongTwin } from "./header-twins.js";
import { declarationWitness, failure } from "./witnesses.js";

export interface Redefinition {
  /** The definition that is among the suspects. */
  readonly checked: VisibleDeclaration;
  readonly other: VisibleDeclaration;
  readonly name: string;
  readonly evidence: Failure;
  /** True if both definitions are the same text, in a file that is included twice. */
  readonly isRepeat: boolean;
}

export const redefinitions = memoize((context: CheckContext): Redefinition[] => {
  const found: Redefinition[] = [];
  const seen = new Set<VisibleDeclaration>();
  for (const { suspect, unit, instance } of suspectFilesOf(context, "edited", "recompiled")) {
    for (const declaration of declarationsIn(unit, instance, { ...suspect, outlineOnly: true })) {
      if (!mayBeDefinedOnlyOnce(declaration, unit.command.language === "c")) continue;
      // An unchanged member can be redefined only together with its class, which is checked itself.
      if (suspect.reason === "recompiled" && declaration.member) continue;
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
        // A variant forces macros to chosen values to look into an inactive branch. It may enable two platforms at
        // once, or contradict the typedefs around it. So trust only built-in parameter types, and require every `#if`
        // around the other definition to enclose this one too.
        if (unit.command.assumed && declaration.parameters?.some(({ type }) => !type.builtin)) continue;
        if (unit.command.assumed && conditionsOf(other).some((each) => !conditionsOf(visible).includes(each))) continue;
        if (mayBeWrongTwin(visible) || mayBeWrongTwin(other)) continue;
        seen.add(other);
        const evidence = failure(declarationWitness(visible), declarationWitness(other));
        const name = [visible.scope, declaration.name.split(UNNAMED)[0]].filter(Boolean).join("::");
        found.push({ checked: visible, other, name, evidence, isRepeat: isSameText(visible, other) });
        break;
      }
    }
  }
  return found;
});

/** The conditional directives that enclose a declaration, apart from its file's include guard. */
function conditionsOf({ unit, instance, declaration }: VisibleDeclaration): Directive[] {
  const guard = unit.files.guard(instance.path);
  const branches = branchesAround(instance.scan, declaration.segment).filter(
    (branch) => guard.kind !== "macro" || branch !== guard.open,
  );
  return branches.map((branch) => instance.scan.directives[branch]!);
}

/** Whether this is a definition that the language forbids repeating in one translation unit. */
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
  // C merges tentative definitions, so `int n; int n;` is valid.
  return kind !== "variable" || !isC || initialized === true;
}

const isSameText = (a: VisibleDeclaration, b: VisibleDeclaration): boolean =>
  a.instance !== b.instance && a.instance.path === b.instance.path && a.declaration.at === b.declaration.at;

/** Whether the compiler surely rejects `a` and `b` as two definitions of one thing. */
function clashes(a: VisibleDeclaration, b: VisibleDeclaration): boolean {
  const [left, right] = [a.declaration, b.declaration];
  const isC = a.unit.command.language === "c";
  if (
    left.kind !== right.kind ||
    !mayBeDefinedOnlyOnce(right, isC) ||
    left.template !== right.template ||
    compareSpecializations(a, b) !== "same"
  )
    return false;
  // Unnamed and inline namespaces are not part of a declaration's scope, so they are compared separately.
  const hiddenNamespacesOf = (each: VisibleDeclaration): string =>
    `${each.declaration.inUnnamedNamespace ?? each.unit.enclosingScope(each.instance).inUnnamedNamespace} ${inlineNamespacesOf(each)}`;
  if (hiddenNamespacesOf(a) !== hiddenNamespacesOf(b) || ownerOf(a) !== ownerOf(b)) return false;
  if (left.member && right.member && (a.instance !== b.instance || left.template || left.kind !== "function"))
    return false;
  if (isSameText(a, b) && !left.nameFromMacro) return true;
  if (left.hasUnknownMacro ?? right.hasUnknownMacro) return false;
  // A `constexpr` member may be declared again outside its class, as it had to be before C++17.
  if (left.kind === "variable" && left.member !== right.member && !(left.initialized && right.initialized))
    return false;
  if (left.name.includes(UNNAMED) && !left.name.endsWith(UNNAMED)) return false;
  // In GNU C89, an `extern inline` definition may be followed by an ordinary one.
  if (usesGnu89Inline(a.unit.command) && [left, right].some((each) => each.extern && each.inline)) return false;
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
