// What the readers share that learn no more than which sources a build file names.
import type { Draft } from "../draft.js";
import { isSource } from "../file-types.js";
import { ALWAYS, type Guard } from "../guard.js";
import { asPattern, type Origin } from "../origin.js";
import { follow } from "../paths.js";

/** Lists a path as written in a folder. If no file is there, one whose path ends that way may be meant. */
export function listNamed(draft: Draft, folder: string, written: string, at: Origin, when: Guard): void {
  const path = follow(folder, written);
  if (path !== undefined && !draft.tree.has(path) && listEndingWith(draft, folder, written, at, when)) return;
  if (path !== undefined) draft.list(path, at, when);
}

/** For a name whose folder is computed. Says whether any source matched. */
export function listEndingWith(draft: Draft, folder: string, written: string, at: Origin, when: Guard): boolean {
  const ending = `/${written.replace(/^(\.*\/)+/, "")}`;
  const found = draft.tree
    .filesNamed(ending.slice(ending.lastIndexOf("/") + 1))
    .filter((path) => `/${path}`.endsWith(ending));
  const perhaps = when.and(draft.branches.unknown(`the folder of ${written}`));
  const near = found.filter((path) => path.startsWith(folder));
  for (const path of near.length > 0 ? near : found) draft.list(path, at, perhaps);
  return found.length > 0;
}

export function listPicked(draft: Draft, paths: readonly string[], at: Origin, when: Guard = ALWAYS): void {
  const pattern = asPattern(at);
  draft.budget.spend(paths.length);
  for (const path of paths) if (isSource(path) && draft.tree.has(path)) draft.list(path, pattern, when);
}
