// Drafts to findings: who may be told, at which severity, under which fingerprint, and which changed line is the cause.
import { createHash } from "node:crypto";
import { groupBy, uniqueBy } from "../base/collections.js";
import type { Change, FileChange } from "../delta/change.js";
import type { Project } from "../delta/project.js";
import type { Diagnosis, Draft } from "../diagnose/diagnostic.js";
import { type Finding, type Place, type RelatedPlace, SEVERITIES } from "../diagnose/finding.js";
import { reportedSeverity } from "../diagnose/severity.js";
import { chainTo, lineOf } from "../preprocess/file-instance.js";
import type { Rule, Subject } from "../rules/rule.js";
import { isNameable } from "../sema/exports.js";
import { isSuppressed } from "./suppressions.js";

const MAX_RELATED = 100;

/** Leaves out what sits in files that are not reviewed, and what a comment silences. */
export function isWanted({ rule, draft, severity }: Diagnosis<Rule>, { project, change }: Subject): boolean {
  const path = draft.side === "base" ? change?.headPathOf(draft.path) : draft.path;
  if (path === undefined || !project.ownership.isReviewed(path)) return false;
  const isFromRemoval = [draft, ...(draft.related ?? [])].some(({ side }) => side === "base");
  const isSilenced = (at: { path: string; line: number }): boolean =>
    isSuppressed(project.files.lines(at.path), at.line, {
      rule,
      isError: severity === "error",
      isOlder: (line) => isFromRemoval && lineBefore(change!, at.path, line).includes("NOLINT"),
    });
  if (draft.side !== "base") return !isSilenced(draft);
  // A removed line can hold no comment, so the place where it stood, or every file that breaks, may.
  const victims = (draft.related ?? []).filter(({ side }) => side !== "base");
  const isLive = (place: { path: string; line: number }): boolean =>
    project.ownership.isReviewed(place.path) && !isSilenced(place);
  return (
    !isSilenced({ path, line: (change!.ofBase(draft.path)?.toHead(draft.line) ?? 0) + 1 }) &&
    (victims.length === 0 || victims.some(isLive))
  );
}

/** The base's text of a head's line, or `""` for a new one. A line that only gained a comment is not new. */
function lineBefore(change: Change, path: string, line: number): string {
  const file = change.ofHead(path);
  const basePath = change.basePathOf(path);
  if (basePath === undefined || file?.added.has(line)) return "";
  return change.base.files.lines(basePath)[(file?.toBase(line) ?? line) - 1] ?? "";
}

export function toFindings(found: readonly Diagnosis<Rule>[], subject: Subject): Finding[] {
  const { settings, change } = subject;
  const ordered = found.toSorted((a, b) => comparePlaces(a.draft, b.draft));
  const twins = groupBy(ordered, (each) => identityOf(each, subject));
  const findings = [...twins].flatMap(([identity, group]) =>
    group.map(({ rule, draft, severity }, i): Finding => {
      const { message, path, line, side = "head", fix } = draft;

      const related = (draft.related ?? []).map((place): RelatedPlace => ({
        path: place.path,
        line: place.line,
        side: place.side ?? "head",
        message: place.message,
      }));
      const others = uniqueBy(
        [{ path, line, side, message }, ...related],
        (place) => `${place.side} ${place.line} ${place.path}`,
      ).slice(1, MAX_RELATED);
      const cause =
        change && ![{ path, line, side }, ...others].some((place) => isChanged(change, place))
          ? findCause(change, draft)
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

/** A file goes by its path in the base. One that the change adds may be renamed by a later push, so it goes by content. */
function identityOf({ rule, draft }: Diagnosis<Rule>, { project, change }: Subject): string {
  const basePath = draft.side === "base" || !change ? draft.path : change.basePathOf(draft.path);
  return [rule.id, draft.key, basePath ?? (draft.names?.length ? "" : firstDeclared(project, draft.path))].join("\0");
}

function firstDeclared(project: Project, path: string): string {
  if (!project.files.isIndexed(path)) return path;
  const { translation, visit } = project.translations.likeliestFor(path);
  return translation.outline(visit).declarations.find(isNameable)?.name ?? "";
}

function isChanged(change: Change, { path, line, side }: Place): boolean {
  const file = side === "base" ? change.ofBase(path) : change.ofHead(path);
  return file !== undefined && (file.path !== file.basePath || (side === "base" ? file.removed : file.added).has(line));
}

/** The changed line nearest to the fault: an include on the way to it, a line with its name, or one of its files'. */
function findCause(change: Change, draft: Draft): Place | undefined {
  const witnesses = draft.seenIn ?? [];
  const includes = witnesses
    .flatMap(({ visit }) => chainTo(visit).toReversed())
    .map((inclusion): Place => ({ path: inclusion.from.path, line: lineOf(inclusion), side: "head" }));
  const included = includes.find((place) => change.ofHead(place.path)?.added.has(place.line));
  if (included) return included;

  const own = [draft, ...(draft.related ?? [])].map(({ path }) => path);
  const read = witnesses.flatMap(({ translation }) => [...translation.replay.visitsByPath.keys()].reverse());
  const files = [...new Set([...[...own, ...read].flatMap((path) => change.ofHead(path) ?? []), ...change.files])];
  const places = files.flatMap(changedPlaces);
  const textOf = ({ path, line, side }: Place): string =>
    (side === "base" ? change.base : change.head).files.lines(path)[line - 1] ?? "";
  const names = draft.names ?? [];
  const inOwnFile = places
    .filter(({ path }) => path === draft.path)
    .sort((a, b) => Math.abs(a.line - draft.line) - Math.abs(b.line - draft.line));
  return (
    places.slice(0, 5000).find((place) => names.some((name) => textOf(place).includes(name))) ??
    inOwnFile[0] ??
    places[0]
  );
}

function changedPlaces({ path, basePath, added, removed }: FileChange): Place[] {
  return [
    ...[...added].map((line): Place => ({ path: path!, line, side: "head" })),
    ...[...removed].map((line): Place => ({ path: basePath!, line, side: "base" })),
  ];
}
