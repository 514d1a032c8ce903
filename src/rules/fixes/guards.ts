// Edits that write or rename an include guard, following the convention of the headers nearby.
import { groupBy, memoize, remember } from "../../base/collections.js";
import { type Edit, insertLines, replaceLines } from "../../base/edits.js";
import { isHeaderName } from "../../base/file-kinds.js";
import { basename, dirname, isInside, nearestFirst } from "../../base/paths.js";
import type { Project } from "../../delta/index.js";
import { identifiersIn, type IncludeGuard, type MacroGuard, wordOffsets } from "../../syntax/index.js";
import type { Settings } from "../settings.js";
import { firstLineBelowComments } from "./includes.js";

export type GuardStyle = NonNullable<Settings["guardStyle"]>;

export interface Neighbour {
  readonly path: string;
  readonly guard: IncludeGuard;
}

/** How many nearby headers it takes to show a convention. */
export const ENOUGH_NEIGHBOURS = 10;
const MAX_NEIGHBOURS = 40;

const headersOf = memoize((project: Project) =>
  [...project.files.indexed()].filter((path) => isHeaderName(path) && !project.ownership.isVendored(path)),
);
const neighbourhoods = memoize<Project, Map<string, Neighbour[]>>(() => new Map());

/** The guarded headers in the file's folder or, if that has too few headers, under the folders above it. */
export function neighboursOf(project: Project, path: string): Neighbour[] {
  return remember(neighbourhoods(project), path, () => {
    const others = headersOf(project).filter((other) => other !== path);
    let dir = dirname(path);
    let near = others.filter((other) => dirname(other) === dir);
    for (; near.length < ENOUGH_NEIGHBOURS; dir = dirname(dir)) {
      near = others.filter((other) => isInside(other, dir));
      if (dir === "") break;
    }
    const paths = nearestFirst(path, near).slice(0, MAX_NEIGHBOURS);
    project.files.prefetchScans(paths);
    return paths
      .map((each) => ({ path: each, guard: project.files.guard(each) }))
      .filter(({ guard }) => guard.kind !== "none");
  });
}

export const styleOf = (guard: IncludeGuard): GuardStyle => (guard.kind === "once" ? "pragma-once" : "ifndef");

/** `pragma-once` if most of the neighbours use it, and `ifndef` otherwise. */
export function usualStyle(project: Project, path: string): GuardStyle {
  const neighbours = neighboursOf(project, path);
  return neighbours.filter(({ guard }) => guard.kind === "once").length * 2 > neighbours.length
    ? "pragma-once"
    : "ifndef";
}

export const isReserved = (macro: string): boolean => /^_[A-Z_]|__/.test(macro);

const snake = (text: string): string => text.toUpperCase().replace(/[^A-Z\d]+/g, "_");

/** A guard macro that no file mentions yet, with the prefix, folders and suffix that most neighbours' guards use. */
export function freshGuardName(project: Project, path: string): string {
  const patterns = neighboursOf(project, path).flatMap(({ path: other, guard }) => {
    if (guard.kind !== "macro") return [];
    const parts = other.split("/");
    const first = parts.findIndex((_, i) => guard.macro.includes(snake(parts.slice(i).join("/"))));
    const [prefix = "", suffix = ""] = guard.macro.split(snake(parts.slice(first).join("/")));
    return first < 0
      ? []
      : [{ prefix, suffix, root: first === parts.length - 1 ? undefined : parts.slice(0, first).join("/") }];
  });
  const [usual] = [...groupBy(patterns, (pattern) => JSON.stringify(pattern)).values()].sort(
    (a, b) => b.length - a.length,
  );
  const { prefix = "", suffix = "", root } = usual?.[0] ?? {};
  const tail = root !== undefined && isInside(path, root) ? path.slice(root ? root.length + 1 : 0) : basename(path);
  const spell = (text: string): string =>
    `${prefix}${snake(text)}${suffix}`.replace(/^_+/, "").replace(/__+/g, "_").replace(/^\d/, "H_$&");
  const isFree = (name: string): boolean => project.files.mentioning(name).size === 0;
  // Two new headers with one file name must not be given one guard.
  const hasNamesake = project.files.named(basename(path)).length > 1;
  const names = [...(hasNamesake && !tail.includes("/") ? [] : [tail]), path].map(spell);
  for (let n = 2; !names.some(isFree); n++) names.push(spell(`${path}_${n}`));
  return names.find(isFree)!;
}

/** Adds a guard below the file's opening comments, or in place of the lines given as `replacing`. */
export function addGuard(
  project: Project,
  path: string,
  style: GuardStyle,
  replacing?: { line: number; endLine: number },
): Edit[] {
  const lines = project.files.lines(path);
  const first = replacing?.line ?? firstLineBelowComments(lines);
  const macro = style === "ifndef" ? freshGuardName(project, path) : undefined;
  const opening = macro ? [`#ifndef ${macro}`, `#define ${macro}`] : ["#pragma once"];
  const top = replacing
    ? replaceLines(path, first, replacing.endLine, opening)
    : insertLines(path, first, [...opening, ""]);
  return macro ? [top, closeGuard(project, path, macro)] : [top];
}

/** Appends the guard's `#endif` to the file. */
export function closeGuard(project: Project, path: string, macro: string): Edit {
  const lines = project.files.lines(path);
  return insertLines(path, lines.length + 1, [...(lines.at(-1)?.trim() ? [""] : []), `#endif /* ${macro} */`]);
}

/** Replaces a word wherever it occurs in the directives with these indexes, including in their comments. */
export function renameIn(
  project: Project,
  path: string,
  directives: readonly (number | undefined)[],
  from: string,
  to: string,
): Edit[] {
  const lines = project.files.lines(path);
  return project.files.scan(path).directives.flatMap(({ line, endLine }, at) =>
    lines.slice(line - 1, directives.includes(at) ? endLine : 0).flatMap((text, i) =>
      [...wordOffsets(text, from)].map((index) => ({
        path,
        start: { line: line + i, column: index + 1 },
        end: { line: line + i, column: index + 1 + from.length },
        text: to,
      })),
    ),
  );
}

export const renameGuard = (project: Project, path: string, guard: MacroGuard, to: string): Edit[] =>
  renameIn(project, path, [guard.open, guard.define, guard.close], guard.macro, to);

/**
 * Whether renaming a guard's macro could affect other code: a file outside `owners` mentions it, or the first owner
 * does in more directives than its `#ifndef` and `#define`.
 */
export function isTestedElsewhere({ files }: Project, macro: string, owners: readonly string[]): boolean {
  const own = files
    .scan(owners[0]!)
    .directives.filter(({ name, text }) => name === macro || identifiersIn(text).includes(macro));
  return own.length > 2 || [...files.mentioning(macro)].some((path) => !owners.includes(path));
}
