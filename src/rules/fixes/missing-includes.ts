// The fix for a name that lacks its declaration, and whether adding the include can break a build that worked.
import { basename } from "../../base/paths.js";
import type { Project } from "../../delta/index.js";
import { type Fix, isProven, type NameFault } from "../../diagnose/index.js";
import { dependsOnIncluder, type FileInUnit } from "../../sema/index.js";
import { branchesAround, includedPath } from "../../syntax/index.js";
import { isIsoHeader, otherPlatformOf } from "../../toolchain/index.js";
import { includeFix } from "./includes.js";

/** A fix that includes the fault's provider. Returns undefined if there is none to include. */
export function missingIncludeFix(project: Project, fault: NameFault): Fix | undefined {
  const fix = fault.provider && includeFix(project, fault.site, fault.provider);
  return fix && { ...fix, safe: fix.safe && !mayBreakWorkingBuild(project, fault) };
}

function mayBreakWorkingBuild(project: Project, fault: NameFault): boolean {
  const { site, provider, removal, evidence, requirement } = fault;
  // A header that leans on what comes before it may not work at the place where the include goes.
  if (provider!.kind === "header" && dependsOnIncluder(project.units.likeliestFor(provider!.path))) return true;
  // The base compiled the same header in this file, whatever the options.
  if (removal?.include && !removal.isConditional) return false;
  // The include goes above the `#if`, so the builds that leave the use out would read the header too.
  if (isConditional(site, site.use.segment) && !isAvailableEverywhere(project, fault)) return true;
  if (isProven(evidence)) return false;
  // An external header may define the same name, and a framework's module may not be on every includer's path.
  const mayClash =
    provider!.kind === "header" && evidence.kind === "failure" && evidence.unknowns?.includes("external header");
  return mayClash === true || requirement.framework !== undefined;
}

function isConditional({ unit, instance }: FileInUnit, segment: number): boolean {
  const guard = unit.files.guard(instance.path);
  return branchesAround(instance.scan, segment).some((branch) => guard.kind !== "macro" || guard.open !== branch);
}

/** Whether the provider needs nothing but the repository's files and the headers of ISO C and C++. */
function isAvailableEverywhere({ files, graph }: Project, { provider }: NameFault): boolean {
  if (provider!.kind === "library") return isIsoHeader(provider!.header);
  const isAvailable = (name: string): boolean => isIsoHeader(name) || files.named(basename(name)).length > 0;
  return [...graph.reachedFrom([provider!.path], { sureOnly: true }).keys()].every(
    (path) =>
      otherPlatformOf(path) === undefined &&
      files.includesOf(path).every(({ spelling, conditional }) => conditional || isAvailable(includedPath(spelling))),
  );
}
