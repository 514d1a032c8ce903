// Turns diagnostics into findings. It decides which are reported and at what severity, gives each a fingerprint, and
// finds the changed line that caused it.
import { createHash } from "node:crypto";
import { groupBy, uniqueBy } from "../base/collections.js";
import type { Change, FileChange, Project } from "../delta/index.js";
import {
  type RatedDiagnostic,
  type Diagnostic,
  type Finding,
  type Place,
  type RelatedPlace,
  reportedSeverity,
  SEVERITIES,
} from "../diagnose/index.js";
import { chainTo, lineOf } from "../preprocess/index.js";
import type { Rule, RuleContext } from "../rules/rule.js";
import { isNameable } from "../sema/index.js";
import { isSuppressed } from "./suppressions.js";

const MAX_RELATED_PLACES_SHOWN = 100;

/** Whether to report a diagnostic. False if its file is not reviewed, or if a comment suppresses it. */
export function shouldReport(
  { rule, diagnostic, severity }: RatedDiagnostic<Rule>,
  { project, change }: RuleContext,
): boolean {
  const path = diagnostic.side === "base" ? change?.headPathOf(diagnostic.path) : diagnostic.path;
  if (path === undefined || !project.ownership.isReviewed(path)) return false;
  const isFromRemoval = [diagnostic, ...(diagnostic.related ?? [])].some(({ side }) => side === "base");
  const isSilenced = (at: { path: string; line: number }): boolean =>
    isSuppressed(project.files.lines(at.path), at.line, {
      rule,
      isError: severity === "error",
      // A `NOLINT` that the base already had cannot have been written for a fault that this change's removal causes.
      isNolintOlderThanCause: (line) => isFromRemoval && baseTextOf(change!, at.path, line).includes("NOLINT"),
    });
  if (diagnostic.side !== "base") return !isSilenced(diagnostic);
  // A removed line cannot hold a comment. The diagnostic is suppressed by a comment where the line used to be, or by
  // one at every use that breaks.
  const brokenUses = (diagnostic.related ?? []).filter(({ side }) => side !== "base");
  const isReportable = (place: { path: string; line: number }): boolean =>
    project.ownership.isReviewed(place.path) && !isSilenced(place);
  return (
    !isSilenced({ path, line: (change!.fileInBase(diagnostic.path)?.toHead(diagnostic.line) ?? 0) + 1 }) &&
    (brokenUses.length === 0 || brokenUses.some(isReportable))
  );
}

/**
 * Returns the base's text of a head line, or `""` for a new line. A line that only gained a comment does not count as
 * added, so its text from before the comment is returned.
 */
function baseTextOf(change: Change, path: string, line: number): string {
  const file = change.fileInHead(path);
  const basePath = change.basePathOf(path);
  if (basePath === undefined || file?.added.has(line)) return "";
  return change.base.files.lines(basePath)[(file?.toBase(line) ?? line) - 1] ?? "";
}

/** Converts diagnostics into findings, sorted by severity and then by place. */
export function toFindings(rated: readonly RatedDiagnostic<Rule>[], context: RuleContext): Finding[] {
  const { settings, change } = context;
  const ordered = rated.toSorted((a, b) => comparePlaces(a.diagnostic, b.diagnostic));
  const byIdentity = groupBy(ordered, (each) => identityOf(each, context));
  const findings = [...byIdentity].flatMap(([identity, group]) =>
    group.map(({ rule, diagnostic, severity }, i): Finding => {
      const { message, path, line, side = "head", fix } = diagnostic;

      const related = (diagnostic.related ?? []).map((place): RelatedPlace => ({
        path: place.path,
        line: place.line,
        side: place.side ?? "head",
        message: place.message,
      }));
      const others = uniqueBy(
        [{ path, line, side, message }, ...related],
        (place) => `${place.side} ${place.line} ${place.path}`,
      ).slice(1, MAX_RELATED_PLACES_SHOWN);
      // A finding has to point to a changed line. If none of its places is one, the likeliest cause is added.
      const cause =
        change && ![{ path, line, side }, ...others].some((place) => isChanged(change, place))
          ? findCause(change, diagnostic)
          : undefined;
      return {
        rule: rule.id,
        severity: reportedSeverity(severity, settings.severities.get(rule.id)),
        message,
        path,
        line,
        side,
        related: cause ? [{ ...cause, message: "This change brings it about." }, ...others] : others,
        ...(fix && fix.edits.length > 0 && { fix }),
        fingerprint: createHash("sha256")
          .update(i === 0 ? identity : `${identity}\0${path}`)
          .digest("hex")
          .slice(0, 20),
      };
    }),
  );
  return findings.sort(
    (a, b) => SEVERITIES.indexOf(b.severity) - SEVERITIES.indexOf(a.severity) || comparePlaces(a, b),
  );
}

const comparePlaces = (a: Pick<Place, "path" | "line">, b: Pick<Place, "path" | "line">): number =>
  a.path === b.path ? a.line - b.line : a.path < b.path ? -1 : 1;

/**
 * Returns the text that a fingerprint is hashed from, which has to stay the same from push to push. A file is
 * identified by its path in the base. A later push may rename a new file, so that is identified by content instead: by
 * the diagnostic's key alone if the diagnostic has names, and otherwise by the first name that the file declares.
 */
function identityOf({ rule, diagnostic }: RatedDiagnostic<Rule>, { project, change }: RuleContext): string {
  const basePath = diagnostic.side === "base" || !change ? diagnostic.path : change.basePathOf(diagnostic.path);
  return [
    rule.id,
    diagnostic.key,
    basePath ?? (diagnostic.names?.length ? "" : firstDeclared(project, diagnostic.path)),
  ].join("\0");
}

function firstDeclared(project: Project, path: string): string {
  if (!project.files.isIndexed(path)) return path;
  const { unit, instance } = project.units.likeliestFor(path);
  return unit.outline(instance).declarations.find(isNameable)?.name ?? "";
}

function isChanged(change: Change, { path, line, side }: Place): boolean {
  const file = side === "base" ? change.fileInBase(path) : change.fileInHead(path);
  return file !== undefined && (file.path !== file.basePath || (side === "base" ? file.removed : file.added).has(line));
}

/**
 * Finds the changed line that most likely caused a fault. It prefers, in this order: an added include on the chain to
 * the fault, a line that mentions one of the diagnostic's names, the nearest line in the same file, and any changed
 * line. Returns undefined if no line changed.
 */
function findCause(change: Change, diagnostic: Diagnostic): Place | undefined {
  const seenIn = diagnostic.seenIn ?? [];
  const includes = seenIn
    .flatMap(({ instance }) => chainTo(instance).toReversed())
    .map((inclusion): Place => ({ path: inclusion.from.path, line: lineOf(inclusion), side: "head" }));
  const addedInclude = includes.find((place) => change.fileInHead(place.path)?.added.has(place.line));
  if (addedInclude) return addedInclude;

  const ownPaths = [diagnostic, ...(diagnostic.related ?? [])].map(({ path }) => path);
  const readPaths = seenIn.flatMap(({ unit }) => [...unit.trace.instancesByPath.keys()].reverse());
  const files = [
    ...new Set([...[...ownPaths, ...readPaths].flatMap((path) => change.fileInHead(path) ?? []), ...change.files]),
  ];
  const places = files.flatMap(changedPlaces);
  const textOf = ({ path, line, side }: Place): string =>
    (side === "base" ? change.base : change.head).files.lines(path)[line - 1] ?? "";
  const names = diagnostic.names ?? [];
  const inOwnFile = places
    .filter(({ path }) => path === diagnostic.path)
    .sort((a, b) => Math.abs(a.line - diagnostic.line) - Math.abs(b.line - diagnostic.line));
  return places.find((place) => names.some((name) => textOf(place).includes(name))) ?? inOwnFile[0] ?? places[0];
}

function changedPlaces({ path, basePath, added, removed }: FileChange): Place[] {
  return [
    ...[...added].map((line): Place => ({ path: path!, line, side: "head" })),
    ...[...removed].map((line): Place => ({ path: basePath!, line, side: "base" })),
  ];
}
