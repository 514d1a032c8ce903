// What the headers and macros that we cannot see could supply.
import { basename } from "../../base/paths.js";
import { YES } from "../../base/truth.js";
import type { Project } from "../../delta/project.js";
import type { Inclusion } from "../../preprocess/file-instance.js";
import type { Origin } from "../../sema/resolve-reference.js";
import type { UseAt } from "../../sema/uses.js";
import { lastName } from "../../syntax/facts.js";
import { toolchainOf } from "../../toolchain/platforms.js";
import type { NameFault } from "./fault.js";
import { isFallback, type Provider } from "./providers.js";

const EXPORT_MACRO = /EXPORT|DEPRECATED|_API$/;
/** A unit that the default build leaves out is built under macros that we do not know, which may include more. */
export function mayArriveWhenBuilt(
  project: Project,
  { translation, visit, use }: UseAt,
  provider: Provider | undefined,
): boolean {
  const { unit } = translation;
  if (unit.built === YES || !provider) return false;
  // A header that is read on its own here, and that some file may include, is likely to come after others there.
  if (project.commands.isHeader(unit.path) && project.files.includesNaming(basename(unit.path)).length > 0) return true;
  // Each port or board has a header of that name, and the build picks one.
  if (provider.kind === "header" && project.resolver.endingIn(basename(provider.path)).length > 2) return true;
  if (provider.kind === "definition")
    return [...project.files.mentioning(use.name)].some(
      (path) => project.commands.isHeader(path) && path !== visit.path,
    );
  const providers =
    provider.kind === "standard"
      ? project.files.includesNaming(basename(provider.header)).map(({ from }) => from)
      : [provider.path];
  const isUnread = (path: string): boolean => translation.visitsOf(path).length === 0 || provider.kind === "standard";
  return project.graph.leadsTo(providers.filter(isUnread))(visit.path);
}

/** Asks what the headers that we cannot see could plausibly supply: a standard name, never the project's own class. */
export function mayComeFromUnseen(
  project: Project,
  { site, wanted, provider }: Pick<NameFault, "site" | "wanted" | "provider">,
  earlier: readonly Inclusion[],
  origin: Origin | undefined,
  before: UseAt | undefined,
): boolean {
  const { translation, use } = site;
  const { unit } = translation;
  const name = lastName(wanted.name);
  // An include that may lead to another file matters if that file could have the name.
  const rivals = earlier.flatMap(({ resolution }) => (resolution.kind === "project" && resolution.rivals) || []);
  const holders =
    provider?.kind === "header" && !wanted.standard
      ? [...project.files.mentioning(name)].filter((path) => path !== site.visit.path)
      : undefined;
  const hasRival =
    rivals.length > 0 && (!holders || rivals.some(project.graph.leadsTo(holders, false, site.visit.path)));
  if (hasRival || (!unit.flags.complete && (wanted.standard !== undefined || /^[A-Z\d_]+$/.test(name)))) return true;
  if (wanted.standard && !toolchainOf(unit.platform).hasExactLibraryTables) return true;
  const isMacro =
    provider && provider.kind !== "standard"
      ? !provider.sighting
      : origin?.kind === "project" && !origin.sighting && !use.object;
  if (
    isMacro &&
    !provider &&
    /^_|^[A-Z\d_]+$/.test(name) &&
    project.builds.systems.some(({ unreadDirs }) => unreadDirs.length > 0) &&
    unit.flags.defines.size === 0 &&
    !unit.target
  )
    return true;

  const unseen = earlier.flatMap(({ resolution, include }) =>
    resolution.kind === "unseen" && (resolution.supplies !== "exports" || EXPORT_MACRO.test(name))
      ? [{ ...resolution, name: include.name }]
      : [],
  );
  if (unseen.length === 0) return false;
  if (
    wanted.standard ||
    name.startsWith("_") ||
    unseen.some(({ supplies }) => supplies === "anything" || (supplies !== "system" && isMacro))
  )
    return true;
  if (origin && before && gainsLibrary(earlier, before)) return true;
  const home =
    provider && provider.kind !== "standard"
      ? provider.path
      : origin?.kind === "project"
        ? origin.visit.path
        : undefined;
  if (home && (project.ownership.isVendored(home) || unseen.some((header) => basename(header.name) === basename(home))))
    return true;
  const isProvenBefore = origin?.kind === "project" && origin.visit.path === home && !isMacro;
  if (provider && provider.kind !== "standard") return provider.conditional && !isProvenBefore;
  return origin?.kind === "project" && isMacro && isFallback(origin.visit.scan.directives, name);
}

/** The change may have traded the project's own declarations for a library's. */
export function gainsLibrary(earlier: readonly Inclusion[], before: UseAt): boolean {
  const known = new Set(before.translation.replay.inclusions.map(({ include }) => include.name));
  return earlier.some(({ resolution, include }) => resolution.kind === "unseen" && !known.has(include.name));
}
