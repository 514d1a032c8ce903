// Traces a name that a file no longer gets back to the line whose removal took it away.
import { segmentAt, spelling } from "../../cpp/directives.js";
import { closureFrom, closureOf, inclusionsIn, standardHeadersIn } from "../../project/closure.js";
import { chainTo, type Inclusion, lineOf, targetOf, type Visit } from "../../project/replay.js";
import { momentOf, type Translation } from "../../project/translation.js";
import type { UseAt } from "../../project/uses.js";
import { lineStarts } from "../../text/edits.js";
import type { Change } from "../change.js";
import { judge, type Origin, transplant, type Verdict } from "./verdicts.js";

/** A removed line, on the base's side. */
export interface Loss {
  readonly path: string;
  readonly line: number;
  /** The include that went, as it was spelt. Absent when a declaration or a macro did. */
  readonly include?: string;
  /** The file of the repository that it led to. */
  readonly target?: string;
}

export interface Before {
  readonly site: UseAt;
  readonly verdict: Verdict;
}

/** The verdict on the same use at the same place in the base. */
export function judgeBefore(change: Change, site: UseAt): Before | undefined {
  const unit = change.baseUnitOf(site.translation.unit);
  const path = change.basePathOf(site.visit.path);
  const translation = unit && change.base.translate(unit);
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

function endOfLine({ project }: Translation, visit: Visit, line: number): { segment: number; at: number } {
  const text = project.files.text(visit.path);
  return { segment: segmentAt(visit.scan, line + 1), at: lineStarts(text)[line] ?? text.length };
}

/** `site` is on the base's side, where it got its name from `origin`. */
export function findLoss(change: Change, site: Pick<UseAt, "translation" | "visit">, origin: Origin): Loss | undefined {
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
  const gone = removedInclusions(change, site.translation).filter(leadsToOrigin);
  const lost = gone.find(({ from }) => own.has(from.path)) ?? gone.find((each) => chain.includes(each)) ?? gone[0];
  return lost && { path: lost.from.path, line: lineOf(lost), include: spelling(lost.include), target: targetOf(lost) };
}

/** The includes of a base's unit that the change took out. One that only moved, or follows a renamed file, is not among them. */
function removedInclusions(change: Change, { replay }: Translation): Inclusion[] {
  return change.files.flatMap(({ basePath, path, removed }) => {
    if (basePath === undefined || path === undefined || removed.size === 0) return [];
    const kept = (name: string): boolean =>
      change.head.files.includesOf(path).some((each) => each.spelling.slice(1) === name && !each.conditional);
    const isRespelt = (inclusion: Inclusion): boolean => {
      const target = change.headPathOf(targetOf(inclusion) ?? "");
      return (
        target !== undefined && change.head.graph.includedBy(path).some((edge) => edge.path === target && edge.sure)
      );
    };
    return inclusionsIn(replay, basePath).filter(
      (inclusion) =>
        removed.has(lineOf(inclusion)) &&
        inclusion.directive >= 0 &&
        !kept(inclusion.include.name) &&
        !isRespelt(inclusion),
    );
  });
}
