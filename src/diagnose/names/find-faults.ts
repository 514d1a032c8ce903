// The uses among the suspects that lack a declaration, or get it by luck, each with its cause.
// One cause gives one finding: several rules read this list, and each takes the faults of its own cause.
import { closureOf } from "../../preprocess/include-closure.js";
import { once, take } from "../../base/collections.js";
import { momentOf } from "../../sema/translation-unit.js";
import { type UseAt, usesIn } from "../../sema/uses.js";
import { speaksFor } from "../../sema/inactive-branches.js";
import type { Severity } from "../finding.js";
import { readingsOf, type Subject, type Suspect } from "../../rules/rule.js";
import { examineAbsence } from "./undeclared.js";
import { findLoss, judgeBefore, type Loss } from "../../delta/removed-providers.js";
import { leans, luckOf, mayLean } from "../../sema/indirect-providers.js";
import { findProvider, type Provider } from "./providers.js";
import { isOwnOrigin, judge, standardNamesOf, transplant, type Wanted } from "../../sema/resolve-reference.js";

export interface NameFault {
  readonly site: UseAt;
  readonly wanted: Wanted;
  /** It is `absent`, comes from what the file's `includer` included first, or through a standard header's `internals`. */
  readonly how: "absent" | "includer" | "internals";
  /** The standard header whose internals bring it. */
  readonly through?: string;
  readonly severity: Severity;
  /** Absent for a name that is gone. */
  readonly provider?: Provider;
  readonly loss?: Loss;
  /** The provider is included in time, and its guard or a cycle keeps it out. */
  readonly blocked?: { readonly by: "guard" | "cycle"; readonly path: string };
}

/** How many more units are tried, to see one fail where a header leans on its includers. */
const MAX_MORE_UNITS = 24;

export const nameFaults = once((subject: Subject): NameFault[] => {
  const faults: NameFault[] = [];
  const settled = new Set<string>();
  for (const { suspect, translation, visit } of readingsOf(subject, "edited", "reached", "reordered", "deprived")) {
    if (translation.replay.foreign || suspect.names?.size === 0) continue;
    const asked = new Set<string>();
    for (const site of usesIn(translation, visit, suspect)) {
      if (suspect.reason === "reordered" && standardNamesOf(site).length === 0) continue;
      const { name, qualifier, role, needs, object, context, segment } = site.use;
      const question = JSON.stringify([
        name,
        qualifier,
        role,
        needs,
        object,
        context.scope,
        context.qualifier,
        visit.states[segment],
      ]);
      if (asked.has(question) || settled.has(visit.path + question) || !speaksFor(translation, visit, segment))
        continue;
      asked.add(question);
      const fault = examine(subject, suspect, site);
      if (!fault || (isOld(suspect) && fault.severity !== "error")) continue;
      faults.push(fault);
      if (fault.severity === "error") settled.add(visit.path + question);
    }
  }
  return faults;
});

/** Lines that the change did not touch, and that lost nothing by name, hear only of errors. */
const isOld = ({ reason }: Suspect): boolean => reason === "reached" || reason === "reordered";

function examine(subject: Subject, suspect: Suspect, site: UseAt): NameFault | undefined {
  const verdict = judge(site);
  if (verdict.status === "unknown") return undefined;
  if (verdict.status === "unmet") return examineAbsence(subject, suspect, site, verdict.wanted);
  const how = luckOf(site, verdict);
  if (!how || isOld(suspect)) return undefined;

  const failing = isOwnOrigin(site, verdict.origin) ? undefined : findFailure(subject, suspect, site);
  if (failing) return failing;
  const { wanted, origin } = verdict;
  // In a template, the arguments' namespaces may answer a bare call.
  const { fromMacro, role, qualifier, context } = site.use;
  if (fromMacro || (context.generic && role === "call" && !qualifier) || (how === "includer" && mayLean(site, origin)))
    return undefined;
  const before = subject.change && judgeBefore(subject.change, site);
  const wasSound = before?.verdict.status === "met" && !luckOf(before.site, before.verdict);
  const loss =
    wasSound && before.verdict.status === "met"
      ? findLoss(subject.change!, before.site, before.verdict.origin, site.translation)
      : undefined;
  if (!loss && (suspect.reason === "deprived" || (how === "includer" && before && leans(before.site))))
    return undefined;
  const own = closureOf(site.translation.replay, site.visit.path).inclusions;
  if (
    !loss &&
    own.some(
      ({ resolution }) =>
        resolution.kind === "unseen" &&
        resolution.supplies !== "exports" &&
        (wanted.standard !== undefined || resolution.supplies !== "system"),
    )
  )
    return undefined;

  const provider =
    origin.kind === "standard" || wanted.kind === "body" || origin.sighting?.declaration.kind === "class"
      ? findProvider(site, wanted)
      : ({
          kind: "header",
          path: origin.visit.path,
          line: origin.line,
          sighting: origin.sighting,
          conditional: false,
        } as const);
  if (!provider || provider.kind === "definition") return undefined;
  const isHarmless = how === "internals" && origin.kind === "standard" && origin.supply === "always";
  return {
    site,
    wanted,
    how,
    through: origin.kind === "standard" ? origin.header : undefined,
    severity: isHarmless ? "notice" : "warning",
    provider,
    loss,
  };
}

function findFailure(subject: Subject, suspect: Suspect, site: UseAt): NameFault | undefined {
  for (const translation of take(subject.project.translationsOf(site.visit.path), MAX_MORE_UNITS)) {
    const [visit] = translation.visitsOf(site.visit.path);
    if (translation === site.translation || !visit || !translation.proves(visit, site.use.segment)) continue;
    const moved = transplant(site, { translation, visit, moment: momentOf(visit, site.use) });
    if (judge(moved).status !== "unmet") continue;
    // Macros may differ here, so the file is read again as this unit reads it.
    const { name, line } = site.use;
    for (const again of usesIn(translation, visit, {
      names: new Set([name]),
      lines: (first, last) => first <= line && line <= last,
    })) {
      const verdict = judge(again);
      const fault = verdict.status === "unmet" ? examineAbsence(subject, suspect, again, verdict.wanted) : undefined;
      if (fault?.severity === "error") return fault;
    }
  }
  return undefined;
}

/** Whether `broken-includer` takes the fault: a header lost something, and another file relied on it. */
export const isBrokenIncluder = (subject: Subject, { loss, blocked }: NameFault): boolean =>
  loss !== undefined && !blocked && breakingLosses(subject).has(`${loss.path}:${loss.line}`);

const breakingLosses = once((subject: Subject) => {
  const { change } = subject;
  const breaking = nameFaults(subject).filter(
    ({ loss, site, blocked }) =>
      loss && !blocked && change!.base.isHeader(loss.path) && change!.headPathOf(loss.path) !== site.visit.path,
  );
  return new Set(breaking.map(({ loss }) => `${loss!.path}:${loss!.line}`));
});

/** The faults that no more specific rule takes. */
export const plainFaults = (subject: Subject): NameFault[] =>
  nameFaults(subject).filter((fault) => !fault.blocked && !isBrokenIncluder(subject, fault));

/** The compiler's words for it. */
export function symptomOf({ wanted, site }: NameFault): string {
  const name = `\`${wanted.name}\``;
  if (wanted.kind === "body") return `invalid use of incomplete type ${name}`;
  if (wanted.kind === "member") return `has no member named \`${site.use.name}\``;
  if (site.translation.unit.language === "c++")
    return `${name} ${site.use.role === "type" ? "does not name a type" : "was not declared in this scope"}`;
  return site.use.role === "call"
    ? `implicit declaration of function ${name}`
    : site.use.role === "type"
      ? `unknown type name ${name}`
      : `${name} undeclared`;
}
