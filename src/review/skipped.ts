// What a review could not analyse, as it is listed with the result.
import type { Project } from "../delta/index.js";
import type { Skipped } from "./result.js";

export function skippedIn(project: Project, paths: readonly string[]): Skipped[] {
  for (const path of paths.filter((each) => project.files.isIndexed(each) && !project.ownership.isVendored(each))) {
    const { unreadable, unsupportedLanguage } = project.files.scan(path);
    if (unreadable) project.skipped.add(path, `Not reviewed: ${unreadable}.`);
    else if (unsupportedLanguage)
      project.skipped.add(path, "Not reviewed: it is assembly or Objective-C, or uses C++ modules.");
    else if (project.ownership.isLfsPointer(path)) project.skipped.add(path, "Not reviewed: it is a Git LFS pointer.");
  }
  const changed = new Set(paths);
  for (const { path, reason } of project.builds.systems.flatMap(({ skipped }) => skipped))
    if (changed.has(path)) project.skipped.add(path, reason);
  return project.skipped.list();
}
