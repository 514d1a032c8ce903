// Traces a name that a file no longer gets back to the line whose removal took it away.
import { lineStarts } from "../base/edits.js";
import { chainTo, type Inclusion, lineOf, targetOf, type Visit } from "../preprocess/file-instance.js";
import { closureFrom, closureOf, inclusionsIn, standardHeadersIn } from "../preprocess/include-closure.js";
import { judge, type Origin, transplant, type Verdict } from "../sema/resolve-reference.js";
import { momentOf, type Translation } from "../sema/translation-unit.js";
import type { UseAt } from "../sema/uses.js";
import { segmentAt, spelling } from "../syntax/directives.js";
import type { Change } from "./change.js";

/** A removed line, on the base's side. */
export interface Loss {
  readonly path: string;
  readonly line: number;
  /** The include that went, as it was spelt. Absent when a declaration or a macro did. */
  readonly include?: string;
  /** The file of the repository that it led to. */
  readonly target?: string;
  /** The name is still declared, and this line put it in another namespace or stopped opening its own. */
  readonly hides?: boolean;
}

export interface Before {
  readonly site: UseAt;
  readonly verdict: Verdict;
}

/** The verdict on the same use at the same place in the base. */
export function judgeBefore(change: Change, site: UseAt): Before | undefined {
  const unit = change.baseUnitOf(site.translation.unit);
  const path = change.basePathOf(site.visit.path);
  const translation = unit && change.base.translations.get(unit);
  const index = site.translation.visitsOf(site.visit.path).indexOf(site.visit);
  const visit = path === undefined ? undefined : translation?.visitsOf(path)[index];
  if (!translation || !visit) return undefined;

  const edited = change.ofHead(site.visit.path);
  const line = Math.max(edited?.toBase(site.use.line) ?? site.use.line, 1);
  const place = edited ? { line, ...endOfLine(translation, visit, line) } : site.use;
  if (!visit.states[place.segment]) return undefined;
  const isMacro =
    translation.replay.macros.inForce(site.use.name, visit.times[place.segment]!).length > 0 && !site.use.object;
  const before = transplant(
    site,
    { translation, visit, moment: momentOf(visit, place) },
    { segment: place.segment, ...(isMacro && { role: "macro" }) },
  );
  return { site: before, verdict: judge(before) };
}

function endOfLine({ files }: Translation, visit: Visit, line: number): { segment: number; at: number } {
  const text = files.text(visit.path);
  return { segment: segmentAt(visit.scan, line + 1), at: lineStarts(text)[line] ?? text.length };
}

/** `site` is on the base's side, where it got its name from `origin`. */
export function findLoss(
  change: Change,
  site: Pick<UseAt, "translation" | "visit">,
  origin: Origin,
  now: Translation,
): Loss | undefined {
  const { replay } = site.translation;
  if (origin.kind === "project") {
    const { removed } = change.ofBase(origin.visit.path) ?? {};
    if (removed?.has(origin.line) && change.headPathOf(origin.visit.path))
      return { path: origin.visit.path, line: origin.line };
  }
  const leadsToOrigin = (inclusion: Inclusion): boolean => {
    const target = targetOf(inclusion);
    const closure = closureFrom(replay, target ? [target] : [], [inclusion]);
    return origin.kind === "project"
      ? closure.files.has(origin.visit.path)
      : standardHeadersIn(closure).has(origin.header);
  };
  const own = closureOf(replay, site.visit.path).files;
  const chain =
    origin.kind === "project" ? chainTo(origin.visit) : [...chainTo(origin.inclusion.from), origin.inclusion];
  const gone = lostInclusions(change, site.translation, now).filter(leadsToOrigin);
  const lost = gone.find(({ from }) => own.has(from.path)) ?? gone.find((each) => chain.includes(each)) ?? gone[0];
  if (lost)
    return { path: lost.from.path, line: lineOf(lost), include: spelling(lost.include), target: targetOf(lost) };
  return lostScope(change, site.translation, origin);
}

function lostScope(change: Change, translation: Translation, origin: Origin): Loss | undefined {
  if (origin.kind === "project" && origin.sighting) {
    const { visit, scope, declaration } = origin.sighting;
    const path = change.ofBase(visit.path)?.path;
    const now = path === undefined ? undefined : change.head.translations.likeliestFor(path);
    const scopes = now?.translation.declaredIn(now.visit, declaration.name).map((each) => each.scope) ?? [];
    if (scopes.length > 0 && !scopes.includes(scope)) return { path: visit.path, line: origin.line, hides: true };
  }
  for (const { basePath, removed } of change.files) {
    const directives = translation
      .visitsOf(basePath ?? "")
      .flatMap((visit) => (removed.size > 0 ? translation.outline(visit).usingDirectives : []));
    const lost = directives.find(({ line }) => removed.has(line));
    if (lost) return { path: basePath!, line: lost.line, hides: true };
  }
  return undefined;
}

/** The includes of a base's unit that the change took out or switched off. One that moved or was respelt is not lost. */
function lostInclusions(change: Change, { replay }: Translation, now: Translation): Inclusion[] {
  return change.files.flatMap(({ basePath, path }) => {
    if (basePath === undefined || path === undefined) return [];
    const isKept = (old: Inclusion): boolean => {
      const target = change.headPathOf(targetOf(old) ?? "");
      return inclusionsIn(now.replay, path).some(
        (each) =>
          each.truth >= old.truth &&
          (each.include.name === old.include.name || (target !== undefined && targetOf(each) === target)),
      );
    };
    // A file that is no longer read at all has lost nothing of its own.
    const isOwnLoss = (old: Inclusion): boolean =>
      now.visitsOf(path).length > 0 || change.ofBase(basePath)!.removed.has(lineOf(old));
    return inclusionsIn(replay, basePath).filter((old) => old.directive >= 0 && !isKept(old) && isOwnLoss(old));
  });
}
