// Uses of an overloaded operator, which have no name to look for. They are found through the operator's class.
import { YES } from "../base/truth.js";
import { lastName } from "../syntax/index.js";
import { classOf, typeOf } from "./expression-types.js";
import { resolveType } from "./lookup.js";
import { siteOf, type TranslationUnit, type VisibleDeclaration } from "./translation-unit.js";
import { usesIn, type UseSite } from "./uses.js";

/** For each operand of a binary operator, the class that it takes. */
export function operandClasses(visible: VisibleDeclaration, owner: string | undefined): (string | undefined)[] {
  const taken = (visible.declaration.parameters ?? []).map(({ type }) => classOf(resolveType(type, siteOf(visible))));
  return owner === undefined ? taken : [owner, ...taken];
}

export const isOperator = (name: string): boolean => /^operator[^\w\s"(]/.test(name);

/** A use in the unit's own file for which `isWanted` holds of every overload that takes one of its operands. */
export function findOperatorUse(
  unit: TranslationUnit,
  name: string,
  isWanted: (meaning: VisibleDeclaration) => boolean,
): UseSite | undefined {
  const { root } = unit.trace;
  return usesIn(unit, root, {}).find((site) => {
    const { operands, context, unevaluated, doubtful, within, segment } = site.use;
    if (site.use.name !== name || !operands || root.compiled[segment] !== YES) return false;
    if (unevaluated || doubtful || within || context.inlineOwner !== undefined) return false;
    const classes = operands.map((operand) => (operand ? classOf(typeOf(operand, site)) : undefined));
    const [named] = classes.filter((each) => each !== undefined);
    const meanings = [...(named ? unit.declared(name, lastName(named)) : [])].filter((each) => {
      const { member, qualifier, template } = each.declaration;
      const taken = operandClasses(each, member || qualifier ? each.scope : undefined);
      return (
        template !== undefined ||
        (taken.length === 2 && taken.some((one, i) => one !== undefined && one === classes[i]))
      );
    });
    return meanings.length > 0 && meanings.every((each) => !each.declaration.virtual && isWanted(each));
  });
}
