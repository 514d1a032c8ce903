// What a review could not analyse, as it is listed with the result.
import { uniqueBy } from "../base/collections.js";
import type { Project } from "../delta/index.js";
import type { Skipped } from "./result.js";

/** `paths` are the reviewed files, and `rebuilt` the sources that include them. */
export function skippedIn(project: Project, paths: readonly string[], rebuilt: readonly string[]): Skipped[] {
  for (const path of paths.filter((each) => project.files.isIndexed(each) && !project.ownership.isVendored(each))) {
    const { unreadable, unsupportedLanguage } = project.files.scan(path);
    if (unreadable) project.skipped.add(path, `Not reviewed: ${unreadable}.`);
    else if (unsupportedLanguage)
      project.skipped.add(path, "Not reviewed: it is assembly or Objective-C, or uses C++ modules.");
    else if (project.ownership.isLfsPointer(path)) project.skipped.add(path, "Not reviewed: it is a Git LFS pointer.");
  }
  // Vendored code gets no findings, so how it is built does not matter.
  const reviewed = [...paths, ...rebuilt].filter((path) => !project.ownership.isVendored(path));
  for (const { path, reason } of uniqueBy(project.builds.skippedPartsFor(reviewed), (part) => part.path))
    project.skipped.add(path, reason);
  return project.skipped.list();
}
