// Runs the rules, and keeps only what the change introduces. The base is presumed to build, so a fault that it already
// has, at the same severity or a higher one, is not reported.
import { groupBy, uniqueBy } from "../base/collections.js";
import type { Change } from "../delta/change.js";
import { wholeFile } from "../delta/find-suspects.js";
import type { CheckScope, Suspect } from "../delta/suspect.js";
import type { Check, Diagnosis, Draft } from "./diagnostic.js";
import { reaches } from "./finding.js";
import { mostSevereFirst, severityOf } from "./severity.js";

/** Of the diagnostics that share a rule, a file and a key, only the most severe is kept. */
export function runRules<Scope extends CheckScope, Rule extends Check<Scope>>(
  rules: readonly Rule[],
  scope: Scope,
): Diagnosis<Rule>[] {
  return rules.flatMap((rule) => {
    const drafts = [...rule.check(scope)].sort(mostSevereFirst);
    return uniqueBy(drafts, ({ path, key }) => `${key}\0${path}`).map((draft) => ({
      rule,
      draft,
      severity: severityOf(draft.evidence),
    }));
  });
}

/** Runs the rules that reported something again on the base, and drops what they report there too. */
export function introducedBy<Scope extends CheckScope, Rule extends Check<Scope>>(
  change: Change,
  onHead: readonly Diagnosis<Rule>[],
  head: Scope,
): Diagnosis<Rule>[] {
  const found = onHead.filter((each) => concernsChange(change, each));
  const asked = found.filter(({ draft }) => !draft.compared && change.basePathOf(draft.path) !== undefined);
  const onBase = [...groupBy(asked, ({ draft }) => Boolean(draft.names)).values()].flatMap((group) => {
    const base: Scope = { ...head, project: change.base, suspects: baseSuspects(change, group), change: undefined };
    return runRules([...new Set(group.map(({ rule }) => rule))], base);
  });
  const byIdentity = groupBy(onBase, ({ rule, draft }) => `${rule.id}\0${draft.key}`);
  return found.filter(({ rule, draft, severity }) => {
    const paths = placesOf(draft).map((path) => change.basePathOf(path));
    const isSame = (before: Draft): boolean =>
      before.path === paths[0] || (paths.includes(before.path) && placesOf(before).includes(paths[0] ?? ""));
    return (
      draft.compared ??
      !byIdentity
        .get(`${rule.id}\0${draft.key}`)
        ?.some((before) => isSame(before.draft) && reaches(before.severity, severity))
    );
  });
}

/** Drops warnings and notices in files that the change did not touch. Errors stay. */
function concernsChange(change: Change, { draft, severity }: Diagnosis<unknown>): boolean {
  const isTouched = (path: string): boolean => change.ofHead(path) !== undefined;
  return (
    severity === "error" ||
    draft.compared === true ||
    isTouched(draft.path) ||
    (draft.related ?? []).some(
      ({ path, side }) => side === "base" || (isTouched(path) && change.basePathOf(path) !== undefined),
    )
  );
}

const placesOf = ({ path, related = [] }: Draft): string[] => [
  path,
  ...related.filter(({ side }) => side !== "base").map((place) => place.path),
];

/** The files of the drafts and of their witnesses, as the base has them. */
function baseSuspects(change: Change, found: readonly Diagnosis<unknown>[]): Suspect[] {
  const entries = found.flatMap(({ draft, severity }) => {
    const shown = severity === "error" ? (draft.seenIn ?? []).map(({ visit }) => visit.path) : [];
    return [...new Set([draft.path, ...shown])].map((path) => ({ path: change.basePathOf(path), draft }));
  });
  return [...groupBy(entries, ({ path }) => path)].flatMap(([path, group]): Suspect[] => {
    if (path === undefined || !change.base.files.isIndexed(path)) return [];
    const whole = wholeFile(change.base, path);
    const witnesses = group
      .flatMap(({ draft }) => draft.seenIn ?? [])
      .flatMap(({ translation }) => change.baseUnitOf(translation.unit) ?? []);
    const names = group.every(({ draft }) => draft.names)
      ? new Set(group.flatMap(({ draft }) => draft.names!))
      : undefined;
    return [{ ...whole, names, units: [...new Set([...witnesses, ...whole.units])] }];
  });
}
