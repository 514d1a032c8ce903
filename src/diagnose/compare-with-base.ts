// Keeps only what the change introduces. The base is presumed to build, so a fault that it already has, at the same
// severity or a higher one, is not reported.
import { groupBy } from "../base/collections.js";
import { type Change, type CheckContext, type Suspect, wholeFileSuspect } from "../delta/index.js";
import type { Check, RatedDiagnostic, Diagnostic } from "./diagnostic.js";
import { reaches } from "./finding.js";
import { withoutDisprovenErrors } from "./learn-from-base.js";
import { runRules } from "./run-rules.js";

/**
 * Returns the diagnostics that the change introduces. The rules that reported something on the head are run again on
 * the base, and whatever they report there too is dropped.
 */
export function introducedBy<Scope extends CheckContext, Rule extends Check<Scope>>(
  change: Change,
  rules: readonly Rule[],
  onHead: readonly RatedDiagnostic<Rule>[],
  head: Scope,
): RatedDiagnostic<Rule>[] {
  const found = onHead.filter((each) => concernsChange(change, each));
  const toRecheck = found.filter(
    ({ diagnostic }) => !diagnostic.isComparedWithBase && change.basePathOf(diagnostic.path) !== undefined,
  );
  // Diagnostics with `names` are checked in a run of their own, so that the others do not widen it to whole files.
  const onBase = [...groupBy(toRecheck, ({ diagnostic }) => Boolean(diagnostic.names)).values()].flatMap((group) => {
    const base: Scope = { ...head, project: change.base, suspects: baseSuspects(change, group), change: undefined };
    return runRules([...new Set(group.map(({ rule }) => rule))], base);
  });
  const byIdentity = groupBy(onBase, ({ rule, diagnostic }) => `${rule.id}\0${diagnostic.key}`);
  const introduced = found.filter(({ rule, diagnostic, severity }) => {
    const paths = pathsOf(diagnostic).map((path) => change.basePathOf(path));
    // A fault between two files may be reported in one of them on the base, and in the other on the head.
    const isSame = (before: Diagnostic): boolean =>
      before.path === paths[0] || (paths.includes(before.path) && pathsOf(before).includes(paths[0] ?? ""));
    return (
      diagnostic.isComparedWithBase ??
      !byIdentity
        .get(`${rule.id}\0${diagnostic.key}`)
        ?.some((before) => isSame(before.diagnostic) && reaches(before.severity, severity))
    );
  });
  return withoutDisprovenErrors(change, rules, introduced, head);
}

/**
 * Drops warnings and notices in files that the change did not touch. Errors stay. So does a diagnostic that its rule
 * has compared with the base, or that has a related place on a removed line or in an edited file.
 */
function concernsChange(change: Change, { diagnostic, severity }: RatedDiagnostic<unknown>): boolean {
  const isTouched = (path: string): boolean => change.fileInHead(path) !== undefined;
  return (
    severity === "error" ||
    diagnostic.isComparedWithBase === true ||
    isTouched(diagnostic.path) ||
    (diagnostic.related ?? []).some(
      ({ path, side }) => side === "base" || (isTouched(path) && change.basePathOf(path) !== undefined),
    )
  );
}

/** The diagnostic's own file, followed by the files of its related places on the head. */
const pathsOf = ({ path, related = [] }: Diagnostic): string[] => [
  path,
  ...related.filter(({ side }) => side !== "base").map((place) => place.path),
];

/** The suspects to check on the base: each diagnostic's file and, for an error, the files in which it was seen. */
function baseSuspects(change: Change, found: readonly RatedDiagnostic<unknown>[]): Suspect[] {
  const entries = found.flatMap(({ diagnostic, severity }) => {
    const seenInPaths = severity === "error" ? (diagnostic.seenIn ?? []).map(({ instance }) => instance.path) : [];
    return [...new Set([diagnostic.path, ...seenInPaths])].map((path) => ({
      path: change.basePathOf(path),
      diagnostic,
    }));
  });
  return [...groupBy(entries, ({ path }) => path)].flatMap(([path, group]): Suspect[] => {
    if (path === undefined || !change.base.files.isIndexed(path)) return [];
    const whole = wholeFileSuspect(change.base, path);
    const witnessCommands = group
      .flatMap(({ diagnostic }) => diagnostic.seenIn ?? [])
      .flatMap(({ unit }) => change.baseCommandOf(unit.command) ?? []);
    const names = group.every(({ diagnostic }) => diagnostic.names)
      ? new Set(group.flatMap(({ diagnostic }) => diagnostic.names!))
      : undefined;
    return [{ ...whole, names, commands: [...new Set([...witnessCommands, ...whole.commands])] }];
  });
}
