// Finds the uses of a name for which the compiler surely generates code, provided that it emits the function around them.
import { YES } from "../base/truth.js";
import type { FileInstance } from "../preprocess/index.js";
import { isInKnownCallsOnly, type TranslationUnit, usesIn, type UseSite } from "../sema/index.js";

export const isEvaluated = (site: UseSite): boolean =>
  !site.use.unevaluated &&
  !site.use.fromUncertainMacro &&
  !site.use.context.generic &&
  site.instance.compiled[site.use.segment] === YES &&
  isInKnownCallsOnly(site);

const mainFileFirst = (a: FileInstance, b: FileInstance): number => b.end - a.end;

/** Yields the uses that a file or the body of a macro spells. */
export function* evaluatedUses(unit: TranslationUnit, name: string): Generator<UseSite> {
  const instances = new Set([...unit.namesExpandingTo(name)].flatMap((each) => unit.instancesMentioning(each)));
  for (const instance of [...instances].sort(mainFileFirst))
    for (const site of usesIn(unit, instance, { names: new Set([name]) })) if (isEvaluated(site)) yield site;
}

/** Yields the uses that a macro pastes together with `##`. These cost more to find. */
export function* pastedUses(unit: TranslationUnit, name: string): Generator<UseSite> {
  const throughMacros = unit.macrosThatMayPaste(name);
  if (throughMacros.size === 0) return;
  for (const instance of unit.instancesThatMayExpandTo(name).sort(mainFileFirst)) {
    for (const site of usesIn(unit, instance, { names: new Set([name]), throughMacros }))
      if (isEvaluated(site)) yield site;
  }
}
