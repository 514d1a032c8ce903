// Decides whether a name that we could not resolve may come from a header or a macro that we cannot see.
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

/**
 * Whether the name may be declared in the configuration that really builds this translation unit. A source that the
 * default build leaves out is compiled with macros that we do not know, and they may enable more includes.
 */
export function mayArriveWhenBuilt(
  project: Project,
  { unit, instance, use }: UseSite,
  provider: Provider | undefined,
): boolean {
  const { command } = unit;
  if (command.built === YES || !provider) return false;
  // We compile this header on its own, but a file that includes it probably includes other headers first.
  if (project.commands.isHeader(command.path) && project.files.includesNaming(basename(command.path)).length > 0)
    return true;
  // Many headers with one file name usually mean one for each port or board, and the build picks among them.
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

/**
 * Whether a header that we cannot see could plausibly declare the name. It may well declare a standard name or a macro,
 * but not one of the project's own classes. `earlier` holds the includes before the use. `origin` is where the base got
 * the name from, and `baseSite` is the same use in the base.
 */
export function mayComeFromExternalHeader(
  project: Project,
  { site, requirement, provider }: Pick<NameFault, "site" | "requirement" | "provider">,
  earlier: readonly Inclusion[],
  origin: Origin | undefined,
  baseSite: UseSite | undefined,
): boolean {
  const { unit, use } = site;
  const { command } = unit;
  const name = lastName(requirement.name);
  // An ambiguous include matters only if another file that it may mean could provide the name.
  const ambiguousWith = earlier.flatMap(
    ({ resolution }) => (resolution.kind === "project" && resolution.ambiguousWith) || [],
  );
  const mentioning =
    provider?.kind === "header" && !requirement.standard
      ? [...project.files.mentioning(name)].filter((path) => path !== site.instance.path)
      : undefined;
  const isAmbiguous =
    ambiguousWith.length > 0 &&
    (!mentioning || ambiguousWith.some(project.graph.leadsTo(mentioning, { avoiding: site.instance.path })));
  if (isAmbiguous || (!command.flags.complete && (requirement.standard !== undefined || /^[A-Z\d_]+$/.test(name))))
    return true;
  if (requirement.standard && !toolchainOf(command.platform).hasExactLibraryTables) return true;
  const isMacro =
    provider && provider.kind !== "standard"
      ? !provider.visible
      : origin?.kind === "project" && !origin.visible && !use.object;
  // A build file that we could not follow may define the macro on the command line.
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
  if (origin && baseSite && gainsExternalHeader(earlier, baseSite)) return true;
  const declaringPath =
    provider && provider.kind !== "standard"
      ? provider.path
      : origin?.kind === "project"
        ? origin.instance.path
        : undefined;
  // An external header may be an installed copy of the header that declares the name.
  if (
    declaringPath &&
    (project.ownership.isVendored(declaringPath) ||
      external.some((header) => basename(header.name) === basename(declaringPath)))
  )
    return true;
  const wasProvidedInBase = origin?.kind === "project" && origin.instance.path === declaringPath && !isMacro;
  if (provider && provider.kind !== "standard") return provider.conditional && !wasProvidedInBase;
  return origin?.kind === "project" && isMacro && isFallback(origin.instance.scan.directives, name);
}

/** Whether an external header before the use is new. The change may have replaced its declarations with a library's. */
export function gainsExternalHeader(earlier: readonly Inclusion[], baseSite: UseSite): boolean {
  const known = new Set(baseSite.unit.trace.inclusions.map(({ include }) => include.name));
  return earlier.some(({ resolution, include }) => resolution.kind === "external" && !known.has(include.name));
}
