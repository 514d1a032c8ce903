// Decides whether a name that we could not resolve may come from a header or a macro that we cannot see. "Nothing
// declares it" is proven only if none could.
import { basename } from "../../base/paths.js";
import type { Change, Project } from "../../delta/index.js";
import type { Inclusion } from "../../preprocess/index.js";
import { frameworkHeaderOf, type Origin, type UseSite, type VisibleDeclaration } from "../../sema/index.js";
import { identifiersIn, lastName } from "../../syntax/index.js";
import { hasStableIncludes, looksLikeFrameworkName, toolchainOf } from "../../toolchain/index.js";
import { arrivesFromOutsideInBase, unresolvedUses } from "../learn-from-base.js";
import type { NameFault } from "./fault.js";
import { mayBeGeneratedInto } from "./generated-headers.js";
import { type Declared, hasOwnSource, isEverydayName, mayStandInForLibrary, ownerOfName } from "./own-names.js";
import { mayBeIncludedBySdk, sdkInclusions } from "./port-headers.js";
import { findProvider } from "./providers.js";

/**
 * Whether something that we cannot see supplies a name.
 * - `no`: nothing could.
 * - `unlikely`: something could, but the name is probably missing.
 * - `likely`: something probably does. That is worth a warning only if the change took a declaration away.
 * - `yes`: the base shows that something does, or the author relies on it on purpose.
 */
export type ExternalSupply = "no" | "unlikely" | "likely" | "yes";

export interface MissingName extends Pick<NameFault, "site" | "requirement" | "provider" | "removal"> {
  /** The includes that could bring the name. */
  readonly inclusions: readonly Inclusion[];
  /** The same use in the base, and where it got the name from. */
  readonly inBase?: { readonly site: UseSite; readonly origin?: Origin };
}

const EXPORT_MACRO = /EXPORT|DEPRECATED|_API$/;

export function externalSupplyOf(project: Project, change: Change | undefined, missing: MissingName): ExternalSupply {
  const { site, requirement, removal, inBase } = missing;
  const name = lastName(requirement.name);
  // The class is the project's own, and nothing can add a member to it.
  if (requirement.kind === "member") return isAmbiguouslyIncluded(project, missing) ? "likely" : "no";
  const declared = declarationOf(project, change, missing);
  const isMacro = declared !== undefined && !declared.visible && !site.use.object;
  if (isAmbiguouslyIncluded(project, missing) || mayComeFromCompiler(project, missing, isMacro)) return "likely";

  const all = missing.inclusions.filter(
    ({ resolution }) =>
      resolution.kind === "external" && (resolution.supplies !== "exports" || EXPORT_MACRO.test(name)),
  );
  if (all.length === 0) return "no";
  if (requirement.standard || name.startsWith("_")) return "likely";
  if (missing.provider?.kind === "library") return frameworkSupplyOf(all, missing);
  if (!declared) return "likely";

  const owner = ownerOfName(declared.project, declared);
  // Whoever deletes `class QUrl;` or a fallback for a macro knows that a library has the name.
  if (owner === "external") return removal && !removal.include ? "yes" : "likely";
  // The tables say what a framework's header has, apart from what its later versions add.
  const external = all.filter((inclusion) => {
    const header = frameworkHeaderOf(inclusion);
    return !header || looksLikeFrameworkName(header, name);
  });
  if (external.length === 0) return "no";
  const basePath = declared.project === project ? change?.basePathOf(declared.path) : declared.path;
  if (change && basePath !== undefined && arrivesFromOutsideInBase(change, site, basePath)) return "yes";

  // An SDK that the base had cannot include a header that the base lacked.
  const gained = inBase ? gainedInclusions(external, inBase.site) : external;
  const sdk = sdkInclusions(change && basePath === undefined ? gained : external);
  const mayBeIncluded =
    mayBeIncludedBySdk(change && basePath !== undefined ? change.base : project, basePath ?? declared.path, sdk) ||
    external.some((inclusion) => mayBeGeneratedInto(project, inclusion, declared, isMacro));
  // An external header may be an installed copy of the header that declares the name.
  const mayBeCopy =
    declared.project.ownership.isVendored(declared.path) ||
    external.some(({ include }) => basename(include.name) === basename(declared.path));
  if (mayBeIncluded || mayBeCopy) return "likely";

  if (inBase?.origin) {
    // The base compiled the project's declaration beside the same external headers, so a new one is the main doubt.
    const isInDoubt = gained.length > 0 || isEverydayName(name) || hasPrefixOfExternalNames(change!.base, inBase.site);
    return isInDoubt ? "unlikely" : "no";
  }
  const { provider } = missing;
  const isConditional = provider?.conditional === true;
  if (isConditional || isEverydayName(name) || mayStandInForLibrary(project, declared.path, site.instance.path))
    return "likely";
  if (hasPrefixOfExternalNames(project, site) || callsOtherOverload(site, declared)) return "likely";
  // No header of the project declares it. An SDK declares the functions that its users have to define.
  const mayBeCallback =
    provider?.kind === "definition" &&
    provider.visible?.scope === "" &&
    !provider.visible.declaration.static &&
    sdk.length > 0;
  // With an unknown include path, an SDK may find this header, or have one of its own that this is a copy of.
  const isPathKnown = site.unit.command.flags.includeDirsComplete || project.builds.hasNoBuildFiles;
  const mayBeSdkHeader =
    provider?.kind === "header" &&
    sdk.length > 0 &&
    !isPathKnown &&
    !declared.visible?.scope &&
    !hasOwnSource(project, declared.path);
  return owner !== "own" || mayBeSdkHeader || (mayBeCallback && requirement.kind === "name") ? "unlikely" : "no";
}

/** For a framework's name that none of the included headers has, according to the tables. */
function frameworkSupplyOf(external: readonly Inclusion[], { requirement }: MissingName): ExternalSupply {
  const headers = external.map(frameworkHeaderOf);
  // Another library may be built on the framework, and include its headers.
  if (headers.includes(undefined)) return "likely";
  const framework = requirement.framework?.framework;
  const mayChange = headers.some((header) => header!.framework === framework && !hasStableIncludes(header!));
  return mayChange ? "likely" : "no";
}

/** The project's declaration of the name: the one that the base used, or else the provider's. */
function declarationOf(
  project: Project,
  change: Change | undefined,
  { requirement, provider, inBase }: MissingName,
): (Declared & { readonly project: Project }) | undefined {
  const name = lastName(requirement.name);
  const origin = inBase?.origin;
  if (origin?.kind === "project")
    return { project: change!.base, name, path: origin.instance.path, visible: origin.visible };
  return provider && provider.kind !== "library"
    ? { project, name, path: provider.path, visible: provider.visible }
    : undefined;
}

/** Whether an include may mean another file than we took it for, which could provide the name. */
function isAmbiguouslyIncluded(project: Project, { site, requirement, provider, inclusions }: MissingName): boolean {
  const others = inclusions.flatMap(
    ({ resolution }) => (resolution.kind === "project" && resolution.ambiguousWith) || [],
  );
  if (others.length === 0 || provider?.kind !== "header") return others.length > 0;
  const { path } = site.instance;
  const mentioning = [...project.files.mentioning(lastName(requirement.name))].filter((each) => each !== path);
  return others.some(project.graph.leadsTo(mentioning, { avoiding: path }));
}

/** Whether the compiler, its library or a flag that we could not follow may supply the name. */
function mayComeFromCompiler(
  project: Project,
  { site, requirement, provider }: MissingName,
  isMacro: boolean,
): boolean {
  const { flags, platform, target } = site.unit.command;
  const name = lastName(requirement.name);
  if (provider?.kind === "library") return !flags.complete || !toolchainOf(platform).hasExactLibraryTables;
  // A header that defines a reserved name does so for the compilers that lack it.
  if (name.startsWith("__") && provider?.kind === "header" && provider.conditional) return true;
  const hasUnreadFlags =
    flags.defines.size === 0 && !target && project.builds.systems.some(({ unreadDirs }) => unreadDirs.length > 0);
  return /^[A-Z\d_]+$/.test(name)
    ? !flags.complete || (isMacro && !provider && hasUnreadFlags)
    : name.startsWith("_") && isMacro && !provider && hasUnreadFlags;
}

/** The external includes that the base's translation unit lacked. One may have replaced the project's declarations. */
export function gainedInclusions(inclusions: readonly Inclusion[], baseSite: UseSite): Inclusion[] {
  const known = new Set(baseSite.unit.trace.inclusions.map(({ include }) => include.name));
  return inclusions.filter(({ resolution, include }) => resolution.kind === "external" && !known.has(include.name));
}

/** Whether the project's function cannot take the call's arguments, so that it must overload a library's. */
function callsOtherOverload({ use: { argumentCount } }: UseSite, { name, visible }: Declared): boolean {
  const accepts = ({ declaration: { parameters, variadic } }: VisibleDeclaration): boolean =>
    !parameters ||
    (argumentCount! >= parameters.filter(({ optional }) => !optional).length &&
      (variadic === true || argumentCount! <= parameters.length));
  return (
    argumentCount !== undefined &&
    visible !== undefined &&
    !visible.unit.declaredIn(visible.instance, name).some(accepts)
  );
}

/** Whether the file uses other names with the same prefix, such as `HAL_` or `av_`, that the project never declares. */
function hasPrefixOfExternalNames(project: Project, site: UseSite): boolean {
  const { name, qualifier } = site.use;
  const prefix = qualifier ? undefined : /^[A-Za-z\d]+_/.exec(name)?.[0];
  if (!prefix) return false;
  const others = identifiersIn(project.files.text(site.instance.path)).filter(
    (other) => other !== name && other.startsWith(prefix),
  );
  return unresolvedUses(site, others).some(
    (other) => !other.use.fromMacro && !findProvider(project, other, { kind: "name", name: other.use.name }),
  );
}
