// Uses of an overloaded operator, which have no name to look for. They are found through the operator's class.
import { YES } from "../base/truth.js";
import { lastName } from "../syntax/facts.js";
import { classOf, typeOf } from "./expression-types.js";
import { resolveType } from "./lookup.js";
import { type Sighting, siteOf, type Translation } from "./translation-unit.js";
import { type UseAt, usesIn } from "./uses.js";

/** For each operand of a binary operator, the class that it takes. */
export function operandClasses(sighting: Sighting, owner: string | undefined): (string | undefined)[] {
  const taken = (sighting.declaration.parameters ?? []).map(({ type }) => classOf(resolveType(type, siteOf(sighting))));
  return owner === undefined ? taken : [owner, ...taken];
}

export const isOperator = (name: string): boolean => /^operator[^\w\s"(]/.test(name);

/** A use in the unit's own file for which `isWanted` holds of every overload that takes one of its operands. */
export function findOperatorUse(
  translation: Translation,
  name: string,
  isWanted: (meaning: Sighting) => boolean,
): UseAt | undefined {
  const { root } = translation.replay;
  return usesIn(translation, root, {}).find((site) => {
    const { operands, context, unevaluated, doubtful, within, segment } = site.use;
    if (site.use.name !== name || !operands || root.states[segment] !== YES) return false;
    if (unevaluated || doubtful || within || context.inlineOwner !== undefined) return false;
    const classes = operands.map((operand) => (operand ? classOf(typeOf(operand, site)) : undefined));
    const [named] = classes.filter((each) => each !== undefined);
    const meanings = [...(named ? translation.declared(name, lastName(named)) : [])].filter((each) => {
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
