// Why a program does not get a symbol, and whether it is the project's to define.
import { find, once } from "../../base/collections.js";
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

/** A new source that other programs list as their own, and no library does. */
export function isNewBesideOthers(change: Change, { visible: { instance } }: LinkSymbol, program: Program): boolean {
  const targets = change.head.builds.targetsOf(instance.path).filter(([system]) => system === program.system);
  return change.basePathOf(instance.path) === undefined && targets.every(([, { kind }]) => kind === "executable");
}

export function classify(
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
  const near = definitions.filter(
    (other) =>
      other.owner === declared.owner &&
      other.isStrong &&
      (program?.members.has(other.visible.unit.command.path) ?? true),
  );
  const otherLinkage = near.find(
    (other) =>
      other.linkage !== declared.linkage &&
      other.isFunction &&
      compareParameters(other.visible, declared.visible) !== "different",
  );
  if (otherLinkage) return { ...fault, kind: "linkage", definition: otherLinkage };
  // An overload with a declaration of its own is not a slip.
  const stray = near.find((other) => other.declarations.length === 1);
  return stray ? { ...fault, kind: "signature", definition: stray } : { ...fault, kind: "undefined" };
}

/** Whether no outside library could be the one that defines it. */
export function mustBeDefinedByProject(project: Project, { declared, lost }: NeededSymbol, program: Program): boolean {
  const { unit, instance } = declared.visible;
  const outside =
    program.target?.links.filter(
      ({ kind, name, active }) => kind === "library" && active !== NO && !isSystemLibrary(name),
    ) ?? [];
  const isClosed = program.target
    ? program.target.linksComplete && outside.length === 0
    : unit.trace.macros.external === "none" && !program.system;
  if (!project.ownership.isReviewed(instance.path) || hasBinaries(project)) return false;
  if (lost) return isClosed || project.files.has(lost.visible.instance.path);
  if (!instance.via) return isClosed && program.target !== undefined;
  // The header is the project's own when a source of the project is named after it, or holds its class.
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
  return isClosed || hasOwnSource;
}

const hasBinaries = once(
  ({ files }: Project) => find(files.names, (name) => /\.(a|so|o|lib|obj|dylib)$/.test(name)) !== undefined,
);
