// The uses among the suspects that lack a declaration, or get it by luck, each with its cause.
// One cause gives one finding: several rules read this list, and each takes the faults of its own cause.
import { type Directive, hasCode } from "../../cpp/directives.js";
import { lastName } from "../../cpp/facts.js";
import { namesIn } from "../../cpp/macro.js";
import { closureOf } from "../../project/closure.js";
import { once, take } from "../../project/collections.js";
import { findDeclared, hasUnseenMembers } from "../../project/lookup.js";
import { basename, isHeaderName, isSourceName } from "../../project/paths.js";
import { chainTo, type Inclusion, targetOf } from "../../project/replay.js";
import { isPlainlyEvaluated } from "../../project/symbols.js";
import { momentOf, timeOf } from "../../project/translation.js";
import { NO, YES } from "../../project/truth.js";
import { type UseAt, usesIn } from "../../project/uses.js";
import type { Change } from "../change.js";
import type { Severity } from "../finding.js";
import { speaksFor } from "../../project/variants.js";
import { readingsOf, type Subject, type Suspect } from "../rule.js";
import { findLoss, judgeBefore, type Loss } from "./losses.js";
import { findProvider, isFallback, publicProvider, type Provider } from "./providers.js";
import { isOwnOrigin, judge, type Origin, standardNamesOf, transplant, type Verdict, type Wanted } from "./verdicts.js";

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
const EXPORT_MACRO = /EXPORT|DEPRECATED|_API$/;
const PREFIX_HEADER = /^(pch|stdafx|precomp\w*|prefix|.*_pch|config|.*[_-]config)\.\w+$/i;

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

function luckOf(site: UseAt, { origin }: Verdict & { status: "met" }): "includer" | "internals" | undefined {
  if (isOwnOrigin(site, origin))
    return origin.kind === "standard" && origin.supply !== "declares" ? "internals" : undefined;
  if (origin.kind === "standard" || !origin.sighting) return "includer";
  // Any file may open a namespace. The name that follows it tells what is missing.
  if (origin.sighting.declaration.kind === "namespace") return undefined;
  // The first declaration came from elsewhere, and the file's own includes may have one too.
  const { files } = closureOf(site.translation.replay, site.visit.path);
  const own = site.translation.visitsMentioning(site.use.name).filter(({ path }) => files.has(path));
  const needsBody =
    origin.sighting.declaration.kind === "class" &&
    origin.sighting.declaration.defines &&
    (site.use.needs ?? site.use.object);
  return !needsBody && findDeclared(site.use, site, own).truth !== NO ? undefined : "includer";
}

/** A header that needs its includers already is that way by choice, and one more name changes nothing. */
function leans({ translation, visit }: UseAt): boolean {
  return usesIn(translation, visit, { outlineOnly: true }).some((site) => {
    const verdict = site.use.fromMacro ? undefined : judge(site);
    return verdict?.status === "met" && luckOf(site, verdict) === "includer";
  });
}

/** Files that are meant to be read after something else. */
function mayLean({ translation, visit, use }: UseAt, origin: Origin): boolean {
  const { via, path, scan } = visit;
  if (
    !via ||
    !isHeaderName(path) ||
    translation.project.files.guard(path).kind === "none" ||
    /\.(inl|ipp|tpp|tcc|txx|icc)$|[-_.](inl|impl)\.\w+$/.test(path)
  )
    return true;
  // It asks whether the provider was read, or has a declaration of its own for when it was not.
  const given = origin.kind === "project" ? origin.visit.scan.directives.filter(({ kind }) => kind === "define") : [];
  const isTested = ({ kind, text }: Directive): boolean =>
    (kind === "if" || kind === "elif") && namesIn(` ${text}`).some((name) => given.some((each) => each.name === name));
  if (scan.directives.some(isTested)) return true;
  if (use.object || scan.directives.slice(0, 8).some(({ kind }) => kind === "error")) return true;
  if (via.from.states.some((state, segment) => state && segment <= via.directive && hasCode(via.from.scan, segment)))
    return true;
  const source = origin.kind === "project" ? origin.visit : origin.inclusion.from;
  if (origin.kind === "project" && chainTo(visit).some(({ from }) => from === source)) return true;
  const prefix = [source, ...chainTo(source).map(({ from }) => from)].find(
    (each) => each.via?.from === translation.replay.root,
  );
  return prefix !== undefined && PREFIX_HEADER.test(basename(prefix.path));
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

function examineAbsence({ change }: Subject, suspect: Suspect, site: UseAt, wanted: Wanted): NameFault | undefined {
  const { translation, visit, use } = site;
  const before = change && judgeBefore(change, site);
  const origin = before?.verdict.status === "met" ? before.verdict.origin : undefined;
  if (
    suspect.reason === "deprived"
      ? !origin
      : before?.verdict.status === "unmet" && didWithout(change!, site, before.site)
  )
    return undefined;
  const provider = suspect.reason === "deprived" ? undefined : findProvider(site, wanted);
  if (!provider && suspect.reason !== "deprived") return undefined;
  if (isWrittenByMacro(site, wanted) || isLeftBehind(site, before?.site, origin)) return undefined;

  const loss = origin && findLoss(change!, before!.site, origin, translation);
  const fault = {
    site,
    wanted,
    how: "absent",
    provider: loss?.hides ? undefined : publicProvider(site, provider ?? findProvider(site, wanted), loss?.target),
    loss,
  } as const;
  const blocked = fault.provider?.kind === "header" ? blockerOf(site, fault.provider.path) : undefined;
  // The provider was read in time, so it is our lookup that fell short.
  if (
    !blocked &&
    fault.provider?.kind === "header" &&
    translation
      .visitsOf(fault.provider.path)
      .some((each) => each.end < timeOf(site.moment) && each.states.every(Boolean))
  )
    return undefined;
  if (!fault.provider && !fault.loss) return undefined;
  if (!origin && mayArriveWhenBuilt(site, fault.provider)) return undefined;

  const earlier = translation.replay.inclusions.filter(({ time }) => time < timeOf(site.moment));
  if (origin?.kind === "project" && !fault.provider && gainsLibrary(earlier, before!.site)) return undefined;
  const isDoubtful =
    mayComeFromUnseen(fault, earlier, origin, before?.site) ||
    (wanted.kind !== "body" && !use.qualifier && !use.object && use.role !== "macro" && hasUnseenMembers(site));
  if (isDoubtful && !origin) return undefined;
  const isVague =
    use.doubtful === true ||
    !isPlainlyEvaluated(site) ||
    (use.context.generic === true && use.role === "call" && use.argumentCount !== 0);
  if (isVague && !origin && (use.role === "value" || use.role === "macro" || use.context.generic)) return undefined;
  const isProven = !isDoubtful && !isVague && !wanted.mild && translation.proves(visit, use.segment);
  return { ...fault, blocked, severity: isProven ? "error" : "warning" };
}

/** Whether the base used the name there too, with no declaration that we can see. It built, so a library has it. */
function didWithout(change: Change, { visit, use }: UseAt, before: UseAt): boolean {
  if (!change.ofHead(visit.path)?.added.has(use.line)) return true;
  const { translation } = before;
  if (translation.replay.macros.unseen === "none" || use.object || use.needs) return false;
  const isSame = (old: UseAt): boolean =>
    old.use.role === use.role && old.use.qualifier?.join() === use.qualifier?.join() && judge(old).status === "unmet";
  return usesIn(translation, before.visit, { names: new Set([use.name]), bodiesPerName: 1 }).some(isSame);
}

/** A unit that the default build leaves out is built under macros that we do not know, which may include more. */
function mayArriveWhenBuilt({ translation, visit, use }: UseAt, provider: Provider | undefined): boolean {
  const { project, unit } = translation;
  if (unit.built === YES || !provider) return false;
  // A header that is read on its own here, and that some file may include, is likely to come after others there.
  if (!isSourceName(unit.path) && project.files.includesNaming(basename(unit.path)).length > 0) return true;
  if (provider.kind === "definition")
    return [...project.files.mentioning(use.name)].some((path) => project.isHeader(path) && path !== visit.path);
  const providers =
    provider.kind === "standard"
      ? project.files.includesNaming(basename(provider.header)).map(({ from }) => from)
      : [provider.path];
  const isUnread = (path: string): boolean => translation.visitsOf(path).length === 0 || provider.kind === "standard";
  return project.graph.leadsTo(providers.filter(isUnread))(visit.path);
}

function isWrittenByMacro(site: UseAt, wanted: Wanted): boolean {
  const { translation } = site;
  const name = lastName(wanted.name);
  const mentioning = new Set(translation.visitsMentioning(name));
  return translation
    .visitsThatMayWrite(name)
    .filter((visit) => !mentioning.has(visit) && visit.start < timeOf(site.moment))
    .some((visit) => translation.declaredIn(visit, name).length > 0 || translation.isHazyIn(visit, name));
}

/** The name came through an include that is still there and no longer resolves, which is that include's fault. */
function isLeftBehind({ translation }: UseAt, before: UseAt | undefined, origin: Origin | undefined): boolean {
  if (!before || !origin) return false;
  const chain = chainTo(origin.kind === "project" ? origin.visit : origin.inclusion.from).map(
    ({ include }) => include.name,
  );
  return translation.replay.inclusions.some(
    ({ resolution, include }) => resolution.kind === "unseen" && chain.includes(include.name),
  );
}

/** Asks what the headers that we cannot see could plausibly supply: a standard name, never the project's own class. */
function mayComeFromUnseen(
  { site, wanted, provider }: Pick<NameFault, "site" | "wanted" | "provider">,
  earlier: readonly Inclusion[],
  origin: Origin | undefined,
  before: UseAt | undefined,
): boolean {
  const { translation, use } = site;
  const { project, unit } = translation;
  const name = lastName(wanted.name);
  const hasRival = earlier.some(({ resolution }) => resolution.kind === "project" && resolution.rivals !== undefined);
  if (hasRival || (!unit.flags.complete && (wanted.standard !== undefined || /^[A-Z\d_]+$/.test(name)))) return true;
  if (wanted.standard && unit.platform !== "linux") return true;
  const isMacro =
    provider && provider.kind !== "standard"
      ? !provider.sighting
      : origin?.kind === "project" && !origin.sighting && !use.object;
  if (
    isMacro &&
    !provider &&
    /^_|^[A-Z\d_]+$/.test(name) &&
    project.builds.systems.some(({ unreadDirs }) => unreadDirs.length > 0) &&
    unit.flags.defines.size === 0 &&
    !unit.target
  )
    return true;

  const unseen = earlier.flatMap(({ resolution, include }) =>
    resolution.kind === "unseen" && (resolution.supplies !== "exports" || EXPORT_MACRO.test(name))
      ? [{ ...resolution, name: include.name }]
      : [],
  );
  if (unseen.length === 0) return false;
  if (
    wanted.standard ||
    name.startsWith("_") ||
    unseen.some(({ supplies }) => supplies === "anything" || (supplies !== "system" && isMacro))
  )
    return true;
  if (origin && before && gainsLibrary(earlier, before)) return true;
  const home =
    provider && provider.kind !== "standard"
      ? provider.path
      : origin?.kind === "project"
        ? origin.visit.path
        : undefined;
  if (home && (project.ownership.isVendored(home) || unseen.some((header) => basename(header.name) === basename(home))))
    return true;
  if (provider && provider.kind !== "standard") return provider.conditional;
  return origin?.kind === "project" && isMacro && isFallback(origin.visit.scan.directives, name);
}

/** The change may have traded the project's own declarations for a library's. */
function gainsLibrary(earlier: readonly Inclusion[], before: UseAt): boolean {
  const known = new Set(before.translation.replay.inclusions.map(({ include }) => include.name));
  return earlier.some(({ resolution, include }) => resolution.kind === "unseen" && !known.has(include.name));
}

function blockerOf({ translation, visit, moment }: UseAt, provider: string): NameFault["blocked"] {
  const { project, replay } = translation;
  for (const inclusion of replay.inclusions) {
    const path = targetOf(inclusion);
    if (inclusion.time >= timeOf(moment)) break;
    const guard = path === undefined ? undefined : project.files.guard(path);
    if (guard?.kind !== "macro") continue;
    const [holder] = replay.macros.events.get(guard.macro) ?? [];
    const isShut = guard.fault === "inverted" || (holder !== undefined && holder.visit.path !== path);
    if (isShut && project.graph.reachedFrom([path!], true).has(provider)) return { by: "guard", path: path! };
  }
  const isInCycle =
    provider !== visit.path &&
    closureOf(replay, visit.path).files.has(provider) &&
    chainTo(visit).some(({ from }) => closureOf(replay, visit.path).files.has(from.path));
  return isInCycle ? { by: "cycle", path: provider } : undefined;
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
