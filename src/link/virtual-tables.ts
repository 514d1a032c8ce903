// Finds the code that needs a virtual function without calling it. A constructor or destructor refers to its class's
// vtable, and the vtable refers to each virtual function.
import { BoundedSearch } from "../base/bounded-search.js";
import { sortedBy } from "../base/collections.js";
import { YES } from "../base/truth.js";
import { classOf, type FileInUnit, hierarchyOf, membersNamed, resolveType, usesIn } from "../sema/index.js";
import { lastName } from "../syntax/index.js";
import { nearestDefinitions } from "./definitions.js";
import type { LinkInputs } from "./inputs.js";
import { type LinkSymbol, symbolOf } from "./symbols.js";

/** A place whose code makes its object file refer to a symbol. */
export interface SymbolUser extends FileInUnit {
  readonly line: number;
  readonly segment: number;
}

const MAX_UNITS = 12;

/** Yields the places that need the vtable that holds this virtual function. Yields nothing for any other symbol. */
export function* vtableUsers(inputs: LinkInputs, { visible, owner }: LinkSymbol): Generator<SymbolUser> {
  const { unit, instance, declaration, certainty } = visible;
  if (!declaration.virtual || certainty !== YES) return;
  const className = lastName(owner);
  const constructorsAndDestructor = [className, `~${className}`].flatMap((name) => membersNamed(unit, owner, name));
  for (const member of constructorsAndDestructor) {
    const definition = nearestDefinitions(inputs, symbolOf(member)).definitions.find(
      (each) => each.isStrong && each.owner === owner && !each.visible.instance.via,
    );
    if (definition)
      yield {
        ...definition.visible,
        line: definition.visible.declaration.line,
        segment: definition.visible.declaration.segment,
      };
  }

  // An inline or implicit constructor is emitted wherever an object of the class, or of a derived class, is created.
  const mentionsClass = inputs.files.mentionTest(className);
  const commands = sortedBy(
    inputs.commands.reaching(instance.path).filter(({ built }) => built === YES),
    ({ path }) => Number(!mentionsClass(path)),
  );
  for (const command of new BoundedSearch(commands, {
    limit: MAX_UNITS,
    candidates: `sources that may create an object of \`${owner}\``,
    path: instance.path,
    skipped: inputs.skipped,
  })) {
    const userUnit = inputs.units.get(command);
    for (const site of usesIn(userUnit, userUnit.trace.root, {})) {
      const { needsCompleteType, type, context, unevaluated, line, segment } = site.use;
      if (
        needsCompleteType !== "value" ||
        unevaluated ||
        context.discardableOwner !== undefined ||
        context.scope !== ""
      )
        continue;
      const constructedClass = classOf(resolveType(type, site));
      if (constructedClass !== undefined && hierarchyOf(userUnit, constructedClass).scopes.includes(owner))
        yield { ...site, line, segment };
    }
  }
}
