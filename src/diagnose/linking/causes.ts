// Works out why a program does not get a symbol, and whether the project or an external library should define it.
import { find, memoize } from "../../base/collections.js";
import { isSourceName } from "../../base/file-kinds.js";
import { nearestFirst } from "../../base/paths.js";
import { NO } from "../../base/truth.js";
import type { Change, Project } from "../../delta/index.js";
import type { LinkSymbol, Program } from "../../link/index.js";
import { compareParameters } from "../../sema/index.js";
import { isSystemLibrary } from "../../toolchain/index.js";
import { HAZARD } from "../evidence.js";
import type { LinkFault } from "./fault.js";
import type { NeededSymbol } from "./needed-symbols.js";

/** Whether the definition is in a new source that no library lists, so only executables, if any, compile it. */
export function isInNewNonLibrarySource(
  change: Change,
  { visible: { instance } }: LinkSymbol,
  program: Program,
): boolean {
  const targets = change.head.builds.targetsOf(instance.path).filter(([system]) => system === program.system);
  return change.basePathOf(instance.path) === undefined && targets.every(([, { kind }]) => kind === "executable");
}

/**
 * Names the cause of a missing symbol. `definitions` are all the definitions that have its name, and `matching` are
 * those that may be the same symbol. The evidence is only a hazard until the caller finds a use.
 */
export function classifyLinkFault(
  project: Project,
  need: NeededSymbol,
  definitions: readonly LinkSymbol[],
  matching: readonly LinkSymbol[],
  program: Program | undefined,
): LinkFault {
  const { declared } = need;
  const fault = { ...need, evidence: HAZARD };
  const [elsewhere] = matching.filter(({ isStrong }) => isStrong);
  if (elsewhere) {
    const { path } = elsewhere.visible.unit.command;
    const isListed = project.builds
      .listingsOf(path)
      .some(([system, { active }]) => system === program?.system && active !== NO);
    return { ...fault, kind: isListed || !program?.system ? "unlinked" : "unbuilt", definition: elsewhere };
  }
  const candidates = definitions.filter(
    (other) =>
      other.owner === declared.owner &&
      other.isStrong &&
      (program?.members.has(other.visible.unit.command.path) ?? true),
  );
  const otherLinkage = candidates.find(
    (other) =>
      other.linkage !== declared.linkage &&
      other.isFunction &&
      compareParameters(other.visible, declared.visible) !== "different",
  );
  if (otherLinkage) return { ...fault, kind: "linkage", definition: otherLinkage };
  // An overload that has its own declaration is deliberate. One that has none was probably meant as this definition.
  const undeclaredOverload = candidates.find((other) => other.declarations.length === 1);
  return undeclaredOverload
    ? { ...fault, kind: "signature", definition: undeclaredOverload }
    : { ...fault, kind: "undefined" };
}

/** Whether the symbol is the project's to define, so that no external or prebuilt library can be expected to. */
export function mustBeDefinedByProject(
  project: Project,
  { declared, baseDefinition }: NeededSymbol,
  program: Program,
): boolean {
  const { unit, instance } = declared.visible;
  const externalLibraries =
    program.target?.links.filter(
      ({ kind, name, active }) => kind === "library" && active !== NO && !isSystemLibrary(name),
    ) ?? [];
  // Whether we know everything that the program links, apart from the system's libraries.
  const areAllInputsKnown = program.target
    ? program.target.linksComplete && externalLibraries.length === 0
    : unit.trace.macros.external === "none" && !program.system;
  if (!project.ownership.isReviewed(instance.path) || hasPrebuiltBinaries(project)) return false;
  if (baseDefinition) return areAllInputsKnown || project.files.has(baseDefinition.visible.instance.path);
  if (!instance.via) return areAllInputsKnown && program.target !== undefined;
  // A header is the project's own if its nearest including source has the same stem and is in the program.
  const [nearest] = nearestFirst(
    instance.path,
    project.graph
      .includersOf(instance.path)
      .map(({ path }) => path)
      .filter(isSourceName),
  );
  const hasOwnSource =
    nearest !== undefined &&
    program.members.has(nearest) &&
    nearest.replace(/^.*\/|\.[^.]*$/g, "") === instance.path.replace(/^.*\/|\.[^.]*$/g, "");
  return areAllInputsKnown || hasOwnSource;
}

/** Whether the repository holds prebuilt libraries or objects, which may define any symbol. */
const hasPrebuiltBinaries = memoize(
  ({ files }: Project) => find(files.names, (name) => /\.(a|so|o|lib|obj|dylib)$/.test(name)) !== undefined,
);
