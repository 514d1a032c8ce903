import { sortedBy, groupBy, uniqueBy } from "../../base/collections.js";
import type { Edit } from "../../base/edits.js";
import { isSourceName, isTest } from "../../base/file-kinds.js";
import { basename, dirname, nearestFirst, withoutExtension } from "../../base/paths.js";
import { NO, YES } from "../../base/truth.js";
import type { BuildSystem, Listing, Target } from "../../buildsystem/index.js";
import { type Change, droppedSources } from "../../delta/index.js";
import {
  findMissingListings,
  isNowFetched,
  configureWitness,
  type Diagnostic,
  failure,
  type Fix,
  HAZARD,
  isProven,
  type LinkFault,
  linkFaults,
  mentionsEntryPoint,
  mostSevere,
  siblingIn,
  unknownsAmong,
} from "../../diagnose/index.js";
import { isSystemLibrary } from "../../toolchain/index.js";
import { linkOutcome, linkPlacesOf } from "../places.js";
import { defineRule, type RuleContext } from "../rule.js";
import { code, failsOrMayFail, list, onlyUnder } from "../words.js";

const build = (sources: string): string => `project(bridge C)\nadd_executable(bridge ${sources})\n`;
const BASE = { "CMakeLists.txt": build("main.c"), "main.c": "int main(void) { return 0; }\n" };
const TOLL = {
  "toll.h": "#pragma once\n\nint toll(void);\n",
  "toll.c": '#include "toll.h"\n\nint toll(void) { return 0; }\n',
  "main.c": '#include "toll.h"\n\nint main(void) { return toll(); }\n',
};

export const sourceNotBuilt = defineRule({
  id: "source-not-built",
  group: "Linking",
  severity: "error / warning",
  docs: {
    summary: "The build's lists and the sources in the tree have come apart.",
    symptom: "ld: undefined reference to `toll'",
    why: "A new source is missing from a build file that lists its siblings, a needed source was dropped from its list, or a list still names a deleted one. With no base, `check --all` reports a file that a CMake target lists and that does not exist. Where a repository has several build systems, the finding says which of them it is about.",
    fix: "Edits the list.",
    disableWhen: "One of your build files is kept up to date by someone else, or by a tool.",
    bad: { base: BASE, change: TOLL },
    good: { base: BASE, change: { ...TOLL, "CMakeLists.txt": build("main.c toll.c") } },
  },
  *check(context) {
    const { change } = context;
    if (!change) {
      yield* missingListedFiles(context);
      return;
    }
    const needed = groupBy(
      linkFaults(context).filter(({ kind }) => kind === "unbuilt"),
      ({ definition }) => definition!.visible.instance.path,
    );
    const stale = staleListings(change);
    yield* stale.map(({ diagnostic }) => diagnostic);
    const newSources = change.files.flatMap(({ path, basePath }) =>
      path && path !== basePath && isSourceName(path) ? [path] : [],
    );
    for (const path of new Set([...needed.keys(), ...newSources])) {
      const faults = (needed.get(path) ?? []).flatMap((fault) => weighed(change, path, fault) ?? []);
      if (faults.length === 0 && !newSources.includes(path)) continue;
      const diagnostic = unlisted(
        context,
        path,
        faults.length > 0 ? mostSevere(faults) : undefined,
        stale.filter(({ renamedTo }) => renamedTo === path).map(({ system }) => system),
      );
      if (diagnostic) yield diagnostic;
    }
    yield* droppedMains(change);
  },
});

/** With no base, the suspects' build files that list a file which does not exist beside the ones that do. */
function* missingListedFiles({ project, suspects }: RuleContext): Generator<Diagnostic> {
  const systems = new Set(suspects.flatMap(({ path }) => project.builds.listingsOf(path).map(([system]) => system)));
  for (const { listing, evidence } of [...systems].flatMap((system) => findMissingListings(project, system))) {
    const { at, source } = listing;
    yield {
      evidence,
      message: `${code(at.path)} lists ${code(source)}, which does not exist. The build fails with "Cannot find source file". Correct the name, or remove it from the list.`,
      path: at.path,
      line: at.line,
      key: source,
    };
  }
}

/** Combines edits into one fix. Returns undefined if there are none, or if any of them could not be made. */
const fixOf = (title: string, edits: readonly (Edit[] | undefined)[], safe = true): Fix | undefined =>
  edits.length > 0 && edits.every((each) => each !== undefined) ? { safe, title, edits: edits.flat() } : undefined;

/** The entries in build files that still name a file which the change deleted or renamed. */
function staleListings(change: Change): { diagnostic: Diagnostic; system: BuildSystem; renamedTo?: string }[] {
  const { head } = change;
  // A list may name a source by its object file, as in `OBJS = toll.o`.
  const keyOf = (path: string): string => (isSourceName(path) ? withoutExtension(path) : path);
  const gone = new Map(
    change.files.flatMap((file) =>
      file.basePath && file.path !== file.basePath ? [[keyOf(file.basePath), file] as const] : [],
    ),
  );
  if (gone.size === 0) return [];
  const found = head.builds.systems.flatMap((system) =>
    [...system.listings, ...system.missingHeaders].flatMap((listing) => {
      const file = gone.get(keyOf(listing.source));
      const isGenerated = system.generated.some(({ path }) => basename(path) === basename(listing.source));
      return file &&
        listing.by === "name" &&
        !head.files.locate(listing.source) &&
        !isGenerated &&
        (file.path !== undefined || !isNowFetched(change, file.basePath!))
        ? [{ system, listing, file }]
        : [];
    }),
  );
  const ordered = found.sort((a, b) => b.listing.active - a.listing.active);
  return uniqueBy(ordered, ({ listing: { at } }) => `${at.line} ${at.column} ${at.path}`).map(
    ({ system, listing, file }) => {
      const { at } = listing;
      const { editor } = head.builds;
      const target = system.targets.find(({ name }) => name === listing.target);
      const witness = configureWitness(listing);
      const evidence = target ? failure(witness, configureWitness(target)) : failure(witness);
      const symptom = system.kind === "cmake" ? "Cannot find source file" : "No rule to make target";
      const fix = file.path
        ? fixOf(`List ${code(file.path)}`, [editor.renameSource(listing, file.path)])
        : fixOf("Remove it from the list", [editor.removeSource(listing)]);
      const diagnostic: Diagnostic = {
        evidence,
        message: `${code(file.basePath!)} was ${file.path ? `renamed to ${code(file.path)}` : "deleted"}, and ${code(at.path)} still lists it. The build ${failsOrMayFail(evidence)} with "${symptom}".${onlyUnder(witness)} ${file.path ? "Write the new name" : "Remove it from the list"}.`,
        path: at.path,
        line: at.line,
        key: file.basePath!,
        related: [{ path: file.basePath!, line: 1, side: "base", message: "The file that is gone." }],
        fix,
        isComparedWithBase: true,
      };
      return { diagnostic, system, renamedTo: file.path };
    },
  );
}

/**
 * Adds to a link fault the ways in which the program may get the source after all. Returns undefined if it probably
 * does.
 */
function weighed(change: Change, path: string, fault: LinkFault): LinkFault | undefined {
  const { builds } = change.head;
  const { evidence, program } = fault;
  const system = program?.system;
  if (!system || evidence.kind !== "failure") return fault;
  const { target } = program;
  const isDropped = droppedSources(change).some((each) => each.path === path && each.system.entry === system.entry);
  const linksUnknownLibrary =
    !target?.linksComplete ||
    target.links.some(({ kind, name, active }) => kind === "library" && active !== NO && !isSystemLibrary(name));
  // An example that is a project of its own gets the library as an installed package, or from the build around it.
  const isOtherProjects =
    builds.isListed(path) && !system.listings.some(({ source }) => dirname(source) === dirname(path));
  if (isOtherProjects && linksUnknownLibrary && !isDropped) return undefined;
  const isUnread = builds.mayBeBuiltByUnreadFile(path, [system]) || hasUnreadSources(system, target);
  if (isUnread && !isDropped && !siblingIn(change, system, path)) return undefined;
  const unknowns = unknownsAmong({
    "build file": isUnread,
    // A source that was never built may be a stand-in for what a library supplies.
    "library sources":
      linksUnknownLibrary && !isDropped && change.basePathOf(path) === path && !change.base.builds.isListed(path),
  });
  return unknowns.length === 0
    ? fault
    : { ...fault, evidence: { ...evidence, unknowns: [...(evidence.unknowns ?? []), ...unknowns] } };
}

/** Whether a part that was not understood may add sources to the target, or to a library that it links. */
function hasUnreadSources({ targets, skipped }: BuildSystem, target: Target | undefined): boolean {
  const names = new Set([target?.name, ...(target?.links ?? []).map(({ name }) => name)]);
  return targets.some(
    ({ name, sourcesComplete }) =>
      names.has(name) &&
      !sourcesComplete &&
      skipped.some(({ affects }) => "target" in affects && affects.target === name),
  );
}

/**
 * Reports a source that is missing from build files which should list it. `fault` is the link fault that this causes,
 * if any. The systems in `explained` are skipped, because they are reported for listing the source's old name.
 */
function unlisted(
  { project, change }: RuleContext,
  path: string,
  fault: LinkFault | undefined,
  explained: readonly BuildSystem[],
): Diagnostic | undefined {
  const { builds } = project;
  if (!fault && (!project.ownership.isReviewed(path) || project.graph.includersOf(path).length > 0)) return undefined;
  const needingSystem = fault?.program?.system;
  const dropped = droppedSources(change!).find(
    (each) => each.path === path && each.system.entry === needingSystem?.entry && each.listing.source === path,
  );
  const lacking = builds.systems.flatMap((system) => {
    const isListed = builds.listingsOf(path).some(([each]) => each === system && system !== needingSystem);
    const old = change!.basePathOf(path);
    const wasLeftOut =
      old !== undefined && !change!.base.builds.listingsOf(old).some(([{ kind }]) => kind === system.kind);
    if (system !== needingSystem && wasLeftOut) return [];
    if (isListed || explained.includes(system)) return [];
    const sibling =
      system === needingSystem
        ? ((dropped && formerNeighbour(system, dropped.listing)) ?? listingBeside(system, fault!, path))
        : siblingIn(change!, system, path);
    return sibling || system === needingSystem ? [{ system, sibling }] : [];
  });
  if (lacking.length === 0) return undefined;

  const files = list(lacking.map(({ system, sibling }) => sibling?.at.path ?? system.entry));
  const isInOtherList = !dropped && builds.listingsOf(path).some(([system]) => system === needingSystem);
  const ownList = isInOtherList ? `the sources of ${code(fault!.program!.name)} in ` : "";
  const hasMain = mentionsEntryPoint(project, path);
  const outcome = fault
    ? `It defines ${code(fault.declared.name)}, and ${linkOutcome(fault)}`
    : `It is not compiled there${hasMain || isTest(path) ? "" : ", and the first call into it will fail to link"}`;
  const isKnownToBuild = project.units.likeliestFor(path).unit.trace.macros.external === "none" && !hasMain;
  const listPlaces = lacking.flatMap(({ sibling }) =>
    sibling
      ? [{ path: sibling.at.path, line: sibling.at.line, message: `${code(basename(sibling.source))} is listed here.` }]
      : [],
  );
  return {
    evidence: fault?.evidence ?? HAZARD,
    message: `${code(path)} ${dropped ? "was dropped from" : "is missing from"} ${ownList}${files}. ${outcome}. Add it to the list.`,
    ...(dropped
      ? { path: dropped.listing.at.path, line: dropped.listing.at.line, side: "base" }
      : { path, line: fault?.definition!.visible.declaration.line ?? 1 }),
    key: basename(path),
    names: [],
    related: [...(fault ? linkPlacesOf(fault) : []), ...listPlaces],
    seenIn: fault?.user && [fault.user],
    fix: hasMain
      ? undefined
      : fixOf(
          `Add ${code(path)} to ${files}`,
          lacking.map(({ sibling }) => sibling && builds.editor.addSource(path, sibling)),
          (fault !== undefined && isProven(fault.evidence)) || isKnownToBuild,
        ),
    isComparedWithBase: true,
  };
}

/** The entry that is nearest to where a dropped source stood, in the same target. It goes back there. */
function formerNeighbour({ listings }: BuildSystem, old: Listing): Listing | undefined {
  const sameList = listings.filter(
    ({ target, by, at }) => target === old.target && by === "name" && at.path === old.at.path,
  );
  return sortedBy(sameList, ({ at }) => Math.abs(at.line - old.at.line))[0];
}

/** The entry beside which to add the source: the nearest one among the sources of the program that needs it. */
function listingBeside(system: BuildSystem, { program }: LinkFault, path: string): Listing | undefined {
  const listings = system.listings.filter(
    ({ by, active, source }) => by === "name" && active === YES && program!.members.has(source),
  );
  const nearest = nearestFirst(
    path,
    listings.map(({ source }) => source),
  ).filter((source, _, all) => dirname(source) === dirname(all[0]!));
  const source = nearest.findLast((each) => each < path) ?? nearest[0];
  return listings.find((listing) => listing.source === source);
}

/** Reports a source that was dropped from an executable and holds its only `main`. */
function* droppedMains(change: Change): Generator<Diagnostic> {
  const { head } = change;
  for (const { path, system, listing } of droppedSources(change)) {
    const target = head.builds.systems
      .find(({ entry }) => entry === system.entry)
      ?.targets.find(({ name }) => name === listing.target);
    if (target?.kind !== "executable" || !head.files.mentionTest("main")(path)) continue;
    const searches = [{ name: "main", isComplete: target.sourcesComplete && target.linksComplete }];
    const evidence = { ...failure(configureWitness(target)), searches };
    if (!isProven(evidence)) continue;
    const { unit, instance } = head.units.likeliestFor(path);
    const members = target.sources
      .flatMap((source) => head.programs.containing(source.path))
      .find((program) => program.target === target)?.members;
    const reached = head.graph.reachedFrom(members?.keys() ?? []);
    const hasOther =
      [...head.files.mentioning("main")].some((each) => reached.has(each)) ||
      target.links.some(({ kind, name }) => kind === "library" && /main|test|catch/i.test(name));
    if (hasOther || !unit.declaredIn(instance, "main").some(({ declaration }) => declaration.defines)) continue;
    yield {
      evidence,
      message: `${code(path)} was dropped from ${code(listing.at.path)}. It holds the only ${code("main")} of ${code(target.name)}, which fails to link with "undefined reference to ${code("main")}". Add it to the list.`,
      path: listing.at.path,
      line: listing.at.line,
      side: "base",
      key: basename(path),
      isComparedWithBase: true,
    };
  }
}
