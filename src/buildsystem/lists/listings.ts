// Adds listings, for the readers that learn only which sources a build file names.
import { asPattern, type BuildFileSpan } from "../build-file.js";
import type { BuildModelBuilder } from "../build-model-builder.js";
import { isSource } from "../file-types.js";
import { resolveFrom } from "../paths.js";
import { ALWAYS, type PresenceCondition } from "../presence-condition.js";

/**
 * Lists a path that is relative to a folder. If no such file exists, lists the files whose paths end that way, if any.
 */
export function listNamed(
  builder: BuildModelBuilder,
  folder: string,
  written: string,
  at: BuildFileSpan,
  when: PresenceCondition,
): void {
  const path = resolveFrom(folder, written);
  if (path !== undefined && !builder.tree.has(path) && listEndingWith(builder, folder, written, at, when)) return;
  if (path !== undefined) builder.addListing(path, at, when);
}

/**
 * Lists, as possibly built, the files whose paths end with `written`. This is for a name whose folder is computed.
 * Returns whether any file matched.
 */
export function listEndingWith(
  builder: BuildModelBuilder,
  folder: string,
  written: string,
  at: BuildFileSpan,
  when: PresenceCondition,
): boolean {
  const ending = `/${written.replace(/^(\.*\/)+/, "")}`;
  const found = builder.tree
    .filesNamed(ending.slice(ending.lastIndexOf("/") + 1))
    .filter((path) => `/${path}`.endsWith(ending));
  const perhaps = when.and(builder.branches.unknown(`the folder of ${written}`));
  const near = found.filter((path) => path.startsWith(folder));
  for (const path of near.length > 0 ? near : found) builder.addListing(path, at, perhaps);
  return found.length > 0;
}

export function listMatches(
  builder: BuildModelBuilder,
  paths: readonly string[],
  at: BuildFileSpan,
  when: PresenceCondition = ALWAYS,
): void {
  const pattern = asPattern(at);
  builder.budget.spend(paths.length);
  for (const path of paths) if (isSource(path) && builder.tree.has(path)) builder.addListing(path, pattern, when);
}
