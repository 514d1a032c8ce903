// Compare, don't audit: a draft stands only if the base does not have the same one, as bad or worse.
import { groupBy, uniqueBy } from "../base/collections.js";
import type { Change } from "../delta/change.js";
import { reaches } from "./finding.js";
import type { Draft, Rule, Subject, Suspect } from "../rules/rule.js";
import { wholeFile } from "../delta/find-suspects.js";

export interface RuleDraft {
  readonly rule: Rule;
  readonly draft: Draft;
}

/** Of drafts with one rule, file and key, the worst stands for all. */
export function runRules(rules: readonly Rule[], subject: Subject): RuleDraft[] {
  return rules.flatMap((rule) => {
    const drafts = [...rule.check(subject)].sort(
      (a, b) => Number(reaches(b.severity, a.severity)) - Number(reaches(a.severity, b.severity)),
    );
    return uniqueBy(drafts, ({ path, key }) => `${key}\0${path}`).map((draft) => ({ rule, draft }));
  });
}

export function newDrafts(found: readonly RuleDraft[], { settings }: Subject, change: Change): RuleDraft[] {
  const asked = found.filter(({ draft }) => !draft.compared && change.basePathOf(draft.path) !== undefined);
  const old = [...groupBy(asked, ({ draft }) => Boolean(draft.names)).values()].flatMap((group) => {
    const suspects = baseSuspects(
      change,
      group.map(({ draft }) => draft),
    );
    return runRules([...new Set(group.map(({ rule }) => rule))], { project: change.base, settings, suspects });
  });
  const byIdentity = groupBy(old, ({ rule, draft }) => `${rule.id}\0${draft.key}`);
  return found.filter(({ rule, draft }) => {
    const paths = placesOf(draft).map((path) => change.basePathOf(path));
    const isSame = (before: Draft): boolean =>
      before.path === paths[0] || (paths.includes(before.path) && placesOf(before).includes(paths[0] ?? ""));
    return (
      draft.compared ??
      !byIdentity
        .get(`${rule.id}\0${draft.key}`)
        ?.some((before) => isSame(before.draft) && reaches(before.draft.severity, draft.severity))
    );
  });
}

const placesOf = ({ path, related = [] }: Draft): string[] => [
  path,
  ...related.filter(({ side }) => side !== "base").map((place) => place.path),
];

/** The files of the drafts and of their witnesses, as the base has them. */
function baseSuspects(change: Change, drafts: readonly Draft[]): Suspect[] {
  const entries = drafts.flatMap((draft) => {
    const shown = draft.severity === "error" ? (draft.witnesses ?? []).map(({ visit }) => visit.path) : [];
    return [...new Set([draft.path, ...shown])].map((path) => ({ path: change.basePathOf(path), draft }));
  });
  return [...groupBy(entries, ({ path }) => path)].flatMap(([path, group]): Suspect[] => {
    if (path === undefined || !change.base.files.isIndexed(path)) return [];
    const whole = wholeFile(change.base, path);
    const witnesses = group
      .flatMap(({ draft }) => draft.witnesses ?? [])
      .flatMap(({ translation }) => change.baseUnitOf(translation.unit) ?? []);
    const names = group.every(({ draft }) => draft.names)
      ? new Set(group.flatMap(({ draft }) => draft.names!))
      : undefined;
    return [{ ...whole, names, units: [...new Set([...witnesses, ...whole.units])] }];
  });
}
