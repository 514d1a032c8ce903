// Works out whether a build system should list a new source, from how it lists the sources around it.
import { isSourceName, isTest, sourceLanguage } from "../base/file-kinds.js";
import { basename, dirname, isInside, stem } from "../base/paths.js";
import type { BuildSystem, Listing } from "../buildsystem/index.js";
import type { Change, Project } from "../delta/index.js";
import { otherPlatformOf } from "../toolchain/index.js";

/** A list with less than this share of a source's siblings is a selection, and need not include the new source. */
const SHARE_OF_SIBLINGS = 0.6;
/** One listed source, such as `main.c`, does not show that its folder's sources are listed one by one. */
const FEWEST_SIBLINGS = 2;

/** Tells benchmarks, fuzzers, tests and ordinary sources apart, because build files list them separately. */
const testKindOf = (path: string): string | boolean => /bench|fuzz/i.exec(basename(path))?.[0] ?? isTest(path);

export const mentionsEntryPoint = ({ files }: Project, path: string): boolean =>
  ["main", "LLVMFuzzerTestOneInput"].some((entry) => files.mentionTest(entry)(path));

/**
 * The entry of a similar source nearby. Returns undefined unless the build system lists most such sources by name.
 * Where a part that was not understood may compile sources, it has to list all of them, in the source's own folder.
 * That part then adds none of this folder today, and is unlikely to add the new one.
 */
export function siblingIn(change: Change, system: BuildSystem, path: string): Listing | undefined {
  const { head } = change;
  const hasMain = (source: string): boolean => mentionsEntryPoint(head, source);
  const isAlike = (source: string): boolean =>
    testKindOf(source) === testKindOf(path) &&
    otherPlatformOf(source) === otherPlatformOf(path) &&
    (!hasMain(path) || (hasMain(source) && dirname(source) === dirname(path)));
  const isUnread = head.builds.mayBeBuiltByUnreadFile(path, [system]);
  if ((isUnread || system.skipped.length > 0) && isNamedByEdit(change, system, path)) return undefined;
  const sources = [...head.files.indexed()].filter(
    (source) =>
      source !== path &&
      isSourceName(source) &&
      change.basePathOf(source) !== undefined &&
      !head.ownership.isVendored(source),
  );
  for (
    let dir = dirname(path), isOwn = true;
    isInside(`${dir}/`, dirname(system.entry));
    dir = dirname(dir), isOwn = false
  ) {
    const near = sources.filter(
      (source) =>
        (isOwn ? dirname(source) === dir : isInside(source, dir)) && head.graph.includersOf(source).length === 0,
    );
    if (near.length === 0 && dir !== "") continue;
    const alike = near.filter(isAlike);
    const listings = alike.flatMap((source) =>
      head.builds
        .listingsOf(source)
        .filter(([each, { by }]) => each === system && by === "name")
        .slice(0, 1)
        .map(([, listing]) => listing),
    );
    if (isUnread && (!isOwn || listings.length < Math.max(alike.length, FEWEST_SIBLINGS))) return undefined;
    if (
      listings.length === 0 ||
      listings.length < alike.length * SHARE_OF_SIBLINGS ||
      (!isOwn && isOwnProject(head, path, dir))
    )
      return undefined;
    const best = listings.filter(
      ({ active, source }) =>
        active === Math.max(...listings.map((each) => each.active)) && sourceLanguage(source) === sourceLanguage(path),
    );
    return best.findLast(({ source }) => source < path) ?? best[0] ?? listings[0];
  }
  return undefined;
}

/** Whether the change added the source's name to a build file, in a way that the reader may not have followed. */
function isNamedByEdit(change: Change, system: BuildSystem, path: string): boolean {
  const names = [stem(path), basename(path), `${stem(path)}.o`];
  const count = ({ files }: Project, file: string | undefined): number =>
    file === undefined
      ? 0
      : files
          .text(file)
          .split(/[^\w.+-]+/)
          .filter((word) => names.includes(word)).length;
  return change.files.some(
    (file) =>
      file.path &&
      system.files.includes(file.path) &&
      count(change.head, file.path) > count(change.base, file.basePath),
  );
}

/**
 * Whether the source's folder is separate from `parent`, so that the parent's list need not name it. It is if it has
 * its own build file or `main`, or is named like a folder of examples or tools.
 */
function isOwnProject({ builds, files }: Project, path: string, parent: string): boolean {
  const dir = dirname(path);
  const isBelowParent = (file: string): boolean =>
    dirname(file) !== parent && isInside(dirname(file), parent) && isInside(path, dirname(file));
  const isApart =
    /(^|\/)(examples?|samples?|demos?|tools?|contrib|docs?|scripts?|amalgamation|dist|single[_-]\w+)(\/|$)/i.test(
      dir.slice(parent.length),
    );
  return (
    isApart ||
    [...builds.buildFiles].some(isBelowParent) ||
    [...files.mentioning("main")].some((source) => dirname(source) === dir)
  );
}
