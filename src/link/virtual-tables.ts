// A constructor refers to its class's table of virtual functions, and the table to each of them.
import { YES } from "../base/truth.js";
import { classOf, type FileInUnit, hierarchyOf, membersNamed, resolveType, usesIn } from "../sema/index.js";
import { lastName } from "../syntax/index.js";
import { nearestDefinitions } from "./definitions.js";
import type { LinkInputs } from "./inputs.js";
import { type LinkSymbol, symbolOf } from "./symbols.js";

export interface SymbolUser extends FileInUnit {
  readonly line: number;
  readonly segment: number;
}

const MAX_CONSTRUCTORS = 3;
const MAX_UNITS = 8;

/** The places that need the table which holds this virtual function. */
export function* tableUsers(inputs: LinkInputs, { visible, owner }: LinkSymbol): Generator<SymbolUser> {
  const { unit, instance, declaration, certainty } = visible;
  if (!declaration.virtual || certainty !== YES) return;
  const className = lastName(owner);
  const members = [className, `~${className}`].flatMap((name) => membersNamed(unit, owner, name));
  for (const member of members.slice(0, MAX_CONSTRUCTORS)) {
    const maker = nearestDefinitions(inputs, symbolOf(member)).definitions.find(
      (each) => each.isStrong && each.owner === owner && !each.visible.instance.via,
    );
    if (maker)
      yield { ...maker.visible, line: maker.visible.declaration.line, segment: maker.visible.declaration.segment };
  }

  // A constructor that is inline, or the compiler's own, is compiled where an object is made.

  for (const command of inputs.commands.reaching(instance.path).slice(0, MAX_UNITS)) {
    const there = inputs.units.get(command);
    for (const site of usesIn(there, there.trace.root, {})) {
      const { needs, type, context, unevaluated, line, segment } = site.use;
      if (needs !== "value" || unevaluated || context.inlineOwner !== undefined || context.scope !== "") continue;
      const made = classOf(resolveType(type, site));
      if (made !== undefined && hierarchyOf(there, made).scopes.includes(owner)) yield { ...site, line, segment };
    }
  }
}
