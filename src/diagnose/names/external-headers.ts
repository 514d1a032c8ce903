// What the headers and macros that we cannot see could supply.
import { basename } from "../../base/paths.js";
import { YES } from "../../base/truth.js";
import type { Project } from "../../delta/index.js";
import type { Inclusion } from "../../preprocess/index.js";
import type { Origin, UseSite } from "../../sema/index.js";
import { lastName } from "../../syntax/index.js";
import { toolchainOf } from "../../toolchain/index.js";
import type { NameFault } from "./fault.js";
import { isFallback, type Provider } from "./providers.js";

const EXPORT_MACRO = /EXPORT|DEPRECATED|_API$/;
/** A unit that the default build leaves out is built under macros that we do not know, which may include more. */
export function mayArriveWhenBuilt(
  project: Project,
  { unit, instance, use }: UseSite,
  provider: Provider | undefined,
): boolean {
  const { command } = unit;
  if (command.built === YES || !provider) return false;
  // A header that is read on its own here, and that some file may include, is likely to come after others there.
  if (project.commands.isHeader(command.path) && project.files.includesNaming(basename(command.path)).length > 0)
    return true;
  // Each port or board has a header of that name, and the build picks one.
  if (provider.kind === "header" && project.resolver.endingIn(basename(provider.path)).length > 2) return true;
  if (provider.kind === "definition")
    return [...project.files.mentioning(use.name)].some(
      (path) => project.commands.isHeader(path) && path !== instance.path,
    );
  const providers =
    provider.kind === "standard"
      ? project.files.includesNaming(basename(provider.header)).map(({ from }) => from)
      : [provider.path];
  const isUnread = (path: string): boolean => unit.instancesOf(path).length === 0 || provider.kind === "standard";
  return project.graph.leadsTo(providers.filter(isUnread))(instance.path);
}

/** Asks what the headers that we cannot see could plausibly supply: a standard name, never the project's own class. */
export function mayComeFromExternalHeader(
  project: Project,
  { site, requirement, provider }: Pick<NameFault, "site" | "requirement" | "provider">,
  earlier: readonly Inclusion[],
  origin: Origin | undefined,
  before: UseSite | undefined,
): boolean {
  const { unit, use } = site;
  const { command } = unit;
  const name = lastName(requirement.name);
  // An include that may lead to another file matters if that file could have the name.
  const ambiguousWith = earlier.flatMap(
    ({ resolution }) => (resolution.kind === "project" && resolution.ambiguousWith) || [],
  );
  const holders =
    provider?.kind === "header" && !requirement.standard
      ? [...project.files.mentioning(name)].filter((path) => path !== site.instance.path)
      : undefined;
  const isAmbiguous =
    ambiguousWith.length > 0 &&
    (!holders || ambiguousWith.some(project.graph.leadsTo(holders, false, site.instance.path)));
  if (isAmbiguous || (!command.flags.complete && (requirement.standard !== undefined || /^[A-Z\d_]+$/.test(name))))
    return true;
  if (requirement.standard && !toolchainOf(command.platform).hasExactLibraryTables) return true;
  const isMacro =
    provider && provider.kind !== "standard"
      ? !provider.visible
      : origin?.kind === "project" && !origin.visible && !use.object;
  if (
    isMacro &&
    !provider &&
    /^_|^[A-Z\d_]+$/.test(name) &&
    project.builds.systems.some(({ unreadDirs }) => unreadDirs.length > 0) &&
    command.flags.defines.size === 0 &&
    !command.target
  )
    return true;

  const external = earlier.flatMap(({ resolution, include }) =>
    resolution.kind === "external" && (resolution.supplies !== "exports" || EXPORT_MACRO.test(name))
      ? [{ ...resolution, name: include.name }]
      : [],
  );
  if (external.length === 0) return false;
  if (
    requirement.standard ||
    name.startsWith("_") ||
    external.some(({ supplies }) => supplies === "anything" || (supplies !== "system" && isMacro))
  )
    return true;
  if (origin && before && gainsExternalHeader(earlier, before)) return true;
  const home =
    provider && provider.kind !== "standard"
      ? provider.path
      : origin?.kind === "project"
        ? origin.instance.path
        : undefined;
  if (
    home &&
    (project.ownership.isVendored(home) || external.some((header) => basename(header.name) === basename(home)))
  )
    return true;
  const isProvenBefore = origin?.kind === "project" && origin.instance.path === home && !isMacro;
  if (provider && provider.kind !== "standard") return provider.conditional && !isProvenBefore;
  return origin?.kind === "project" && isMacro && isFallback(origin.instance.scan.directives, name);
}

/** The change may have traded the project's own declarations for a library's. */
export function gainsExternalHeader(earlier: readonly Inclusion[], before: UseSite): boolean {
  const known = new Set(before.unit.trace.inclusions.map(({ include }) => include.name));
  return earlier.some(({ resolution, include }) => resolution.kind === "external" && !known.has(include.name));
}
