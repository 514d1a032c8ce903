// Drafts to findings: who may be told, at which severity, under which fingerprint, and which changed line is the cause.
import { createHash } from "node:crypto";
import { groupBy, uniqueBy } from "../base/collections.js";
import type { Change, FileChange, Project } from "../delta/index.js";
import {
  type Diagnosis,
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

const MAX_RELATED = 100;

/** Leaves out what sits in files that are not reviewed, and what a comment silences. */
export function isWanted({ rule, diagnostic, severity }: Diagnosis<Rule>, { project, change }: RuleContext): boolean {
  const path = diagnostic.side === "base" ? change?.headPathOf(diagnostic.path) : diagnostic.path;
  if (path === undefined || !project.ownership.isReviewed(path)) return false;
  const isFromRemoval = [diagnostic, ...(diagnostic.related ?? [])].some(({ side }) => side === "base");
  const isSilenced = (at: { path: string; line: number }): boolean =>
    isSuppressed(project.files.lines(at.path), at.line, {
      rule,
      isError: severity === "error",
      isOlder: (line) => isFromRemoval && lineBefore(change!, at.path, line).includes("NOLINT"),
    });
  if (diagnostic.side !== "base") return !isSilenced(diagnostic);
  // A removed line can hold no comment, so the place where it stood, or every file that breaks, may.
  const brokenUses = (diagnostic.related ?? []).filter(({ side }) => side !== "base");
  const isLive = (place: { path: string; line: number }): boolean =>
    project.ownership.isReviewed(place.path) && !isSilenced(place);
  return (
    !isSilenced({ path, line: (change!.ofBase(diagnostic.path)?.toHead(diagnostic.line) ?? 0) + 1 }) &&
    (brokenUses.length === 0 || brokenUses.some(isLive))
  );
}

/** The base's text of a head's line, or `""` for a new one. A line that only gained a comment is not new. */
function lineBefore(change: Change, path: string, line: number): string {
  const file = change.ofHead(path);
  const basePath = change.basePathOf(path);
  if (basePath === undefined || file?.added.has(line)) return "";
  return change.base.files.lines(basePath)[(file?.toBase(line) ?? line) - 1] ?? "";
}

export function toFindings(found: readonly Diagnosis<Rule>[], context: RuleContext): Finding[] {
  const { settings, change } = context;
  const ordered = found.toSorted((a, b) => comparePlaces(a.diagnostic, b.diagnostic));
  const twins = groupBy(ordered, (each) => identityOf(each, context));
  const findings = [...twins].flatMap(([identity, group]) =>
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
      ).slice(1, MAX_RELATED);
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

/** A file goes by its path in the base. One that the change adds may be renamed by a later push, so it goes by content. */
function identityOf({ rule, diagnostic }: Diagnosis<Rule>, { project, change }: RuleContext): string {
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
  const file = side === "base" ? change.ofBase(path) : change.ofHead(path);
  return file !== undefined && (file.path !== file.basePath || (side === "base" ? file.removed : file.added).has(line));
}

/** The changed line nearest to the fault: an include on the way to it, a line with its name, or one of its files'. */
function findCause(change: Change, diagnostic: Diagnostic): Place | undefined {
  const witnesses = diagnostic.seenIn ?? [];
  const includes = witnesses
    .flatMap(({ instance }) => chainTo(instance).toReversed())
    .map((inclusion): Place => ({ path: inclusion.from.path, line: lineOf(inclusion), side: "head" }));
  const included = includes.find((place) => change.ofHead(place.path)?.added.has(place.line));
  if (included) return included;

  const own = [diagnostic, ...(diagnostic.related ?? [])].map(({ path }) => path);
  const read = witnesses.flatMap(({ unit }) => [...unit.trace.instancesByPath.keys()].reverse());
  const files = [...new Set([...[...own, ...read].flatMap((path) => change.ofHead(path) ?? []), ...change.files])];
  const places = files.flatMap(changedPlaces);
  const textOf = ({ path, line, side }: Place): string =>
    (side === "base" ? change.base : change.head).files.lines(path)[line - 1] ?? "";
  const names = diagnostic.names ?? [];
  const inOwnFile = places
    .filter(({ path }) => path === diagnostic.path)
    .sort((a, b) => Math.abs(a.line - diagnostic.line) - Math.abs(b.line - diagnostic.line));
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
