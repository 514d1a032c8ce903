// Finds the files that a CMake target lists and that do not exist, when there is no base to show that they ever did.
import { basename, dirname, stem } from "../base/paths.js";
import type { BuildSystem, Listing } from "../buildsystem/index.js";
import type { Project } from "../delta/index.js";
import type { Failure } from "./evidence.js";
import { isProven } from "./severity.js";
import { configureWitness, failure } from "./witnesses.js";

/** Only proven faults are returned: every build file was understood, and nothing may write or fetch the file. */
export function findMissingListings(
  { files }: Project,
  system: BuildSystem,
): { listing: Listing; evidence: Failure }[] {
  if (system.kind !== "cmake" || system.skipped.length + system.unreadDirs.length > 0) return [];
  const isNamedOnlyOnce = (name: string): boolean =>
    [...system.files, ".gitignore"].flatMap((path) => (files.has(path) ? files.text(path).split(name).slice(1) : []))
      .length === 1;
  // A generator's input is mostly named like its output, as `parser.y` is like `parser.h`.
  const mayBeWritten = (source: string): boolean =>
    system.generated.some(({ path }) => basename(path) === basename(source)) ||
    [...files.names].some(
      (name) => name.startsWith(`${stem(source).toLowerCase()}.`) && !/\.(c|cc|cpp|cxx)$/.test(name),
    ) ||
    !isNamedOnlyOnce(basename(source));
  return [...system.listings, ...system.missingHeaders].flatMap((listing) => {
    const { source, by } = listing;
    const target = system.targets.find(({ name }) => name === listing.target);
    if (!target || by !== "name" || files.locate(source) || files.indexedIn(dirname(source)).length === 0) return [];
    const evidence = failure(configureWitness(listing), configureWitness(target));
    return isProven(evidence) && !mayBeWritten(source) ? [{ listing, evidence }] : [];
  });
}
