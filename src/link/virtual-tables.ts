// A constructor refers to its class's table of virtual functions, and the table to each of them.
import { lastName } from "../syntax/facts.js";
import { type Entity, entityOf } from "./symbols.js";
import { ancestryOf, membersNamed } from "../sema/lookup.js";
import { YES } from "../base/truth.js";
import { classOf, resolveType } from "../sema/expression-types.js";
import { usesIn } from "../sema/uses.js";
import type { Reading } from "../rules/rule.js";
import { nearestDefiners } from "../diagnose/linking/suspect-symbols.js";

export interface SymbolUser extends Reading {
  readonly line: number;
  readonly segment: number;
}

const MAX_CONSTRUCTORS = 3;
const MAX_UNITS = 8;

/** The places that need the table which holds this virtual function. */
export function* tableUsers({ sighting, owner }: Entity): Generator<SymbolUser> {
  const { translation, visit, declaration, truth } = sighting;
  if (!declaration.virtual || truth !== YES) return;
  const className = lastName(owner);
  const members = [className, `~${className}`].flatMap((name) => membersNamed(translation, owner, name));
  for (const member of members.slice(0, MAX_CONSTRUCTORS)) {
    const maker = nearestDefiners(entityOf(member)).definitions.find(
      (each) => each.isStrong && each.owner === owner && !each.sighting.visit.via,
    );
    if (maker)
      yield { ...maker.sighting, line: maker.sighting.declaration.line, segment: maker.sighting.declaration.segment };
  }

  // A constructor that is inline, or the compiler's own, is compiled where an object is made.
  const { project } = translation;
  for (const unit of project.unitsReaching(visit.path).slice(0, MAX_UNITS)) {
    const there = project.translate(unit);
    for (const site of usesIn(there, there.replay.root, {})) {
      const { needs, type, context, unevaluated, line, segment } = site.use;
      if (needs !== "value" || unevaluated || context.inlineOwner !== undefined || context.scope !== "") continue;
      const made = classOf(resolveType(type, site));
      if (made !== undefined && ancestryOf(there, made).scopes.includes(owner)) yield { ...site, line, segment };
    }
  }
}
