// A constructor refers to its class's table of virtual functions, and the table to each of them.
import { YES } from "../base/truth.js";
import { classOf } from "../sema/expression-types.js";
import { ancestryOf, membersNamed, resolveType } from "../sema/lookup.js";
import type { FileInUnit } from "../sema/translation-unit.js";
import { usesIn } from "../sema/uses.js";
import { lastName } from "../syntax/facts.js";
import { nearestDefiners } from "./definitions.js";
import type { LinkInputs } from "./inputs.js";
import { type Entity, entityOf } from "./symbols.js";

export interface SymbolUser extends FileInUnit {
  readonly line: number;
  readonly segment: number;
}

const MAX_CONSTRUCTORS = 3;
const MAX_UNITS = 8;

/** The places that need the table which holds this virtual function. */
export function* tableUsers(inputs: LinkInputs, { sighting, owner }: Entity): Generator<SymbolUser> {
  const { translation, visit, declaration, truth } = sighting;
  if (!declaration.virtual || truth !== YES) return;
  const className = lastName(owner);
  const members = [className, `~${className}`].flatMap((name) => membersNamed(translation, owner, name));
  for (const member of members.slice(0, MAX_CONSTRUCTORS)) {
    const maker = nearestDefiners(inputs, entityOf(member)).definitions.find(
      (each) => each.isStrong && each.owner === owner && !each.sighting.visit.via,
    );
    if (maker)
      yield { ...maker.sighting, line: maker.sighting.declaration.line, segment: maker.sighting.declaration.segment };
  }

  // A constructor that is inline, or the compiler's own, is compiled where an object is made.

  for (const unit of inputs.commands.reaching(visit.path).slice(0, MAX_UNITS)) {
    const there = inputs.translations.get(unit);
    for (const site of usesIn(there, there.replay.root, {})) {
      const { needs, type, context, unevaluated, line, segment } = site.use;
      if (needs !== "value" || unevaluated || context.inlineOwner !== undefined || context.scope !== "") continue;
      const made = classOf(resolveType(type, site));
      if (made !== undefined && ancestryOf(there, made).scopes.includes(owner)) yield { ...site, line, segment };
    }
  }
}
