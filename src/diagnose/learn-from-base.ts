// The base is presumed to build, so wherever the model finds a fault in it, the model is wrong. That teaches two things
// about the head: which names come from outside the repository, and where the model proves nothing.
import { BoundedSearch } from "../base/bounded-search.js";
import { filter, find, groupBy } from "../base/collections.js";
import { nearestFirst } from "../base/paths.js";
import { NO } from "../base/truth.js";
import { type Change, type CheckContext, type Suspect } from "../delta/index.js";
import {
  exportedNames,
  type FileInUnit,
  mayBeHiddenMember,
  resolveReference,
  type TranslationUnit,
  usesIn,
  type UseSite,
} from "../sema/index.js";
import type { Check, RatedDiagnostic } from "./diagnostic.js";
import { findProvider } from "./names/providers.js";
import { runRules } from "./run-rules.js";
import { severityOf } from "./severity.js";
import { withUnknown } from "./evidence.js";

const MAX_OTHER_USERS = 24;

/** Whether the same file used the name in the base too, with no declaration that we can see. */
export function wasUnresolvedInFile({ use }: UseSite, baseSite: UseSite): boolean {
  if (use.object || use.needsCompleteType) return false;
  return unresolvedUses(baseSite, [use.name]).some(
    (old) => old.use.role === use.role && old.use.qualifier?.join() === use.qualifier?.join(),
  );
}

/**
 * Whether the base shows that this use gets its name from an external header, although `provider` declares it. Either
 * the same translation unit used names of `provider` without reaching it, or another one with an external header in
 * common used this very name so. `provider` is a path in the base.
 */
export function arrivesFromOutsideInBase(change: Change, site: UseSite, provider: string): boolean {
  const { base } = change;
  const lacksProvider = (file: FileInUnit, names: readonly string[]): boolean =>
    file.unit.instancesOf(provider).length === 0 &&
    unresolvedUses(file, names).some((old) => {
      const found = !mayBeHiddenMember(old) && findProvider(base, old, { kind: "name", name: old.use.name });
      return found && found.kind !== "library" && found.path === provider;
    });

  const command = change.baseCommandOf(site.unit.command);
  const unit = command && base.units.get(command);
  if (unit?.instancesOf(provider).length === 0) {
    const declaring = base.units.likeliestFor(provider);
    const mentions = [...exportedNames(declaring.unit, declaring.instance)].flatMap((name) =>
      unit.instancesMentioning(name).map((instance) => ({ name, instance })),
    );
    for (const [instance, group] of groupBy(mentions, (mention) => mention.instance)) {
      const names = group.map(({ name }) => name);
      if (lacksProvider({ unit, instance }, names)) return true;
    }
  }

  const { name } = site.use;
  const ownHeaders = externalHeadersOf(site.unit);
  const reachesProvider = base.graph.leadsTo([provider]);
  const others = filter(
    nearestFirst(site.instance.path, base.files.mentioning(name)),
    (path) => !reachesProvider(path),
  );
  const search = new BoundedSearch(others, {
    limit: MAX_OTHER_USERS,
    candidates: "files that may get one of its names from an external header",
    path: site.instance.path,
    skipped: change.head.skipped,
  });
  const isExample = (path: string): boolean => {
    const file = base.units.likeliestFor(path);
    // Only a source that some build compiles is presumed to build.
    const isCompiled = file.unit.command.built !== NO || file.unit.command.system !== undefined;
    const hasHeaderInCommon = [...externalHeadersOf(file.unit)].some((header) => ownHeaders.has(header));
    return isCompiled && hasHeaderInCommon && lacksProvider(file, [name]);
  };
  return find(search, isExample) !== undefined;
}

const externalHeadersOf = ({ trace }: TranslationUnit): Set<string> =>
  new Set(
    trace.inclusions.flatMap(({ resolution, include }) => (resolution.kind === "external" ? [include.name] : [])),
  );

/** The uses of these names in the file that name lookup finds no declaration for. */
export const unresolvedUses = ({ unit, instance }: FileInUnit, names: Iterable<string>): UseSite[] =>
  usesIn(unit, instance, { names: new Set(names) }).filter((site) => {
    const result = resolveReference(site);
    return result.status === "missing" && result.requirement.kind === "name";
  });

/**
 * Turns an error into a warning if the model proves the same kind of fault in the base of the same translation unit.
 * That proof must be wrong, so the one for the head may be too.
 */
export function withoutDisprovenErrors<Scope extends CheckContext, Rule extends Check<Scope>>(
  change: Change,
  rules: readonly Rule[],
  introduced: readonly RatedDiagnostic<Rule>[],
  head: Scope,
): RatedDiagnostic<Rule>[] {
  const kindOf = ({ faultKind, id }: Rule): string => faultKind ?? id;
  const misread = new Map<string, Set<string>>();
  const errors = introduced.filter(({ severity }) => severity === "error");
  for (const [kind, group] of groupBy(errors, ({ rule }) => kindOf(rule))) {
    const base: Scope = { ...head, project: change.base, suspects: witnessesInBase(change, group), change: undefined };
    const sameKind = rules.filter((rule) => kindOf(rule) === kind);
    const falseErrors = runRules(sameKind, base).filter(({ severity }) => severity === "error");
    misread.set(kind, new Set(falseErrors.flatMap(sourcesOf)));
  }
  return introduced.map((rated) => {
    const sources = rated.severity === "error" ? sourcesOf(rated) : [];
    const source = sources.find((path) => misread.get(kindOf(rated.rule))!.has(change.basePathOf(path) ?? ""));
    if (source === undefined) return rated;
    const evidence = withUnknown(rated.diagnostic.evidence, "same fault in the base");
    return {
      ...rated,
      diagnostic: { ...rated.diagnostic, evidence },
      severity: severityOf(evidence),
      misreadSource: source,
    };
  });
}

/** The main files of the translation units in which a fault shows. */
const sourcesOf = ({ diagnostic }: RatedDiagnostic<unknown>): string[] =>
  (diagnostic.seenIn ?? []).map(({ unit }) => unit.command.path);

/** The files in which the errors show and the sources that compile them, as the base had and compiled them. */
function witnessesInBase(change: Change, errors: readonly RatedDiagnostic<unknown>[]): Suspect[] {
  const entries = errors.flatMap(({ diagnostic }) =>
    (diagnostic.seenIn ?? []).flatMap(({ unit, instance }) => {
      const command = change.baseCommandOf(unit.command);
      const paths = [diagnostic.path, instance.path, unit.command.path].flatMap(
        (path) => change.basePathOf(path) ?? [],
      );
      return command ? paths.map((path) => ({ path, command })) : [];
    }),
  );
  return [...groupBy(entries, ({ path }) => path)].map(([path, group]) => ({
    path,
    reason: "edited",
    commands: [...new Set(group.map(({ command }) => command))],
  }));
}
