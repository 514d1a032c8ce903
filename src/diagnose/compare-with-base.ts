// Runs the rules, and keeps only what the change introduces. The base is presumed to build, so a fault that it already
// has, at the same severity or a higher one, is not reported.
import { groupBy, uniqueBy } from "../base/collections.js";
import { type Change, type CheckContext, type Suspect, wholeFile } from "../delta/index.js";
import type { Check, Diagnosis, Diagnostic } from "./diagnostic.js";
import { reaches } from "./finding.js";
import { mostSevereFirst, severityOf } from "./severity.js";

/** Of the diagnostics that share a rule, a file and a key, only the most severe is kept. */
export function runRules<Scope extends CheckContext, Rule extends Check<Scope>>(
  rules: readonly Rule[],
  scope: Scope,
): Diagnosis<Rule>[] {
  return rules.flatMap((rule) => {
    const diagnostics = [...rule.check(scope)].sort(mostSevereFirst);
    return uniqueBy(diagnostics, ({ path, key }) => `${key}\0${path}`).map((diagnostic) => ({
      rule,
      diagnostic,
      severity: severityOf(diagnostic.evidence),
    }));
  });
}

/** Runs the rules that reported something again on the base, and drops what they report there too. */
export function introducedBy<Scope extends CheckContext, Rule extends Check<Scope>>(
  change: Change,
  onHead: readonly Diagnosis<Rule>[],
  head: Scope,
): Diagnosis<Rule>[] {
  const found = onHead.filter((each) => concernsChange(change, each));
  const asked = found.filter(
    ({ diagnostic }) => !diagnostic.compared && change.basePathOf(diagnostic.path) !== undefined,
  );
  const onBase = [...groupBy(asked, ({ diagnostic }) => Boolean(diagnostic.names)).values()].flatMap((group) => {
    const base: Scope = { ...head, project: change.base, suspects: baseSuspects(change, group), change: undefined };
    return runRules([...new Set(group.map(({ rule }) => rule))], base);
  });
  const byIdentity = groupBy(onBase, ({ rule, diagnostic }) => `${rule.id}\0${diagnostic.key}`);
  return found.filter(({ rule, diagnostic, severity }) => {
    const paths = placesOf(diagnostic).map((path) => change.basePathOf(path));
    const isSame = (before: Diagnostic): boolean =>
      before.path === paths[0] || (paths.includes(before.path) && placesOf(before).includes(paths[0] ?? ""));
    return (
      diagnostic.compared ??
      !byIdentity
        .get(`${rule.id}\0${diagnostic.key}`)
        ?.some((before) => isSame(before.diagnostic) && reaches(before.severity, severity))
    );
  });
}

/** Drops warnings and notices in files that the change did not touch. Errors stay. */
function concernsChange(change: Change, { diagnostic, severity }: Diagnosis<unknown>): boolean {
  const isTouched = (path: string): boolean => change.ofHead(path) !== undefined;
  return (
    severity === "error" ||
    diagnostic.compared === true ||
    isTouched(diagnostic.path) ||
    (diagnostic.related ?? []).some(
      ({ path, side }) => side === "base" || (isTouched(path) && change.basePathOf(path) !== undefined),
    )
  );
}

const placesOf = ({ path, related = [] }: Diagnostic): string[] => [
  path,
  ...related.filter(({ side }) => side !== "base").map((place) => place.path),
];

/** The files of the drafts and of their witnesses, as the base has them. */
function baseSuspects(change: Change, found: readonly Diagnosis<unknown>[]): Suspect[] {
  const entries = found.flatMap(({ diagnostic, severity }) => {
    const shown = severity === "error" ? (diagnostic.seenIn ?? []).map(({ instance }) => instance.path) : [];
    return [...new Set([diagnostic.path, ...shown])].map((path) => ({ path: change.basePathOf(path), diagnostic }));
  });
  return [...groupBy(entries, ({ path }) => path)].flatMap(([path, group]): Suspect[] => {
    if (path === undefined || !change.base.files.isIndexed(path)) return [];
    const whole = wholeFile(change.base, path);
    const witnesses = group
      .flatMap(({ diagnostic }) => diagnostic.seenIn ?? [])
      .flatMap(({ unit }) => change.baseCommandOf(unit.command) ?? []);
    const names = group.every(({ diagnostic }) => diagnostic.names)
      ? new Set(group.flatMap(({ diagnostic }) => diagnostic.names!))
      : undefined;
    return [{ ...whole, names, commands: [...new Set([...witnesses, ...whole.commands])] }];
  });
}
