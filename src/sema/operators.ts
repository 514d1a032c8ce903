// Finds uses of an overloaded operator. `a + b` has no name to search for, so the operands' classes are used instead.
import { YES } from "../base/truth.js";
import { lastName } from "../syntax/index.js";
import { classOf, typeOf } from "./expression-types.js";
import { resolveType } from "./lookup.js";
import { siteOf, type TranslationUnit, type VisibleDeclaration } from "./translation-unit.js";
import { usesIn, type UseSite } from "./uses.js";

/**
 * The class of each of an operator's operands, or undefined for an operand that is not a class. `owner` is the class of
 * a member operator, which is its first operand.
 */
export function operandClasses(overload: VisibleDeclaration, owner: string | undefined): (string | undefined)[] {
  const taken = (overload.declaration.parameters ?? []).map(({ type }) => classOf(resolveType(type, siteOf(overload))));
  return owner === undefined ? taken : [owner, ...taken];
}

/** Whether the name is a symbolic operator such as `operator+`, and not `operator new`, a conversion or a call. */
export const isOperator = (name: string): boolean => /^operator[^\w\s"(]/.test(name);

/**
 * Finds a use of the operator that the main file surely compiles into its object. Overloads are not resolved, so
 * `isWanted` has to hold for every overload that takes the class of one of the operands.
 */
export function findOperatorUse(
  unit: TranslationUnit,
  name: string,
  isWanted: (meaning: VisibleDeclaration) => boolean,
): UseSite | undefined {
  const { root } = unit.trace;
  return usesIn(unit, root, {}).find((site) => {
    const { operands, context, unevaluated, fromUncertainMacro, enclosingCalls, segment } = site.use;
    if (site.use.name !== name || !operands || root.compiled[segment] !== YES) return false;
    if (unevaluated || fromUncertainMacro || enclosingCalls || context.discardableOwner !== undefined) return false;
    const classes = operands.map((operand) => (operand ? classOf(typeOf(operand, site)) : undefined));
    const [firstClass] = classes.filter((each) => each !== undefined);
    const overloads = [...(firstClass ? unit.declared(name, lastName(firstClass)) : [])].filter((each) => {
      const { member, qualifier, template } = each.declaration;
      const taken = operandClasses(each, member || qualifier ? each.scope : undefined);
      return (
        template !== undefined ||
        (taken.length === 2 && taken.some((one, i) => one !== undefined && one === classes[i]))
      );
    });
    return overloads.length > 0 && overloads.every((each) => !each.declaration.virtual && isWanted(each));
  });
}
