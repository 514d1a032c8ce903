// Why a program does not get a symbol, and whether it is the project's to define.
import { find, once } from "../../base/collections.js";
import { isSourceName } from "../../base/file-kinds.js";
import { nearestFirst } from "../../base/paths.js";
import { NO } from "../../base/truth.js";
import type { Change } from "../../delta/change.js";
import type { Project } from "../../delta/project.js";
import type { Program } from "../../link/program.js";
import type { Entity } from "../../link/symbols.js";
import { compareParameters } from "../../sema/compare-types.js";
import { isSystemLibrary } from "../../toolchain/system-libraries.js";
import { HAZARD } from "../evidence.js";
import type { LinkFault } from "./fault.js";
import type { Need } from "./needed-symbols.js";

/** A new source that other programs list as their own, and no library does. */
export function isNewBesideOthers(change: Change, { sighting: { visit } }: Entity, program: Program): boolean {
  const targets = change.head.builds.targetsOf(visit.path).filter(([system]) => system === program.system);
  return change.basePathOf(visit.path) === undefined && targets.every(([, { kind }]) => kind === "executable");
}

export function classify(
  project: Project,
  need: Need,
  definitions: readonly Entity[],
  matching: readonly Entity[],
  program: Program | undefined,
): LinkFault {
  const { declared } = need;
  const fault = { ...need, evidence: HAZARD };
  const [elsewhere] = matching.filter(({ isStrong }) => isStrong);
  if (elsewhere) {
    const { path } = elsewhere.sighting.translation.unit;
    const isListed = project.builds
      .listingsOf(path)
      .some(([system, { active }]) => system === program?.system && active !== NO);
    return { ...fault, kind: isListed || !program?.system ? "unlinked" : "unbuilt", definition: elsewhere };
  }
  const near = definitions.filter(
    (other) =>
      other.owner === declared.owner &&
      other.isStrong &&
      (program?.members.has(other.sighting.translation.unit.path) ?? true),
  );
  const foreign = near.find(
    (other) =>
      other.linkage !== declared.linkage &&
      other.isFunction &&
      compareParameters(other.sighting, declared.sighting) !== "different",
  );
  if (foreign) return { ...fault, kind: "linkage", definition: foreign };
  // An overload with a declaration of its own is not a slip.
  const stray = near.find((other) => other.declarations.length === 1);
  return stray ? { ...fault, kind: "signature", definition: stray } : { ...fault, kind: "undefined" };
}

/** Whether no outside library could be the one that defines it. */
export function isOursToDefine(project: Project, { declared, lost }: Need, program: Program): boolean {
  const { translation, visit } = declared.sighting;
  const outside =
    program.target?.links.filter(
      ({ kind, name, active }) => kind === "library" && active !== NO && !isSystemLibrary(name),
    ) ?? [];
  const isClosed = program.target
    ? program.target.linksComplete && outside.length === 0
    : translation.replay.macros.unseen === "none" && !program.system;
  if (!project.ownership.isReviewed(visit.path) || hasBinaries(project)) return false;
  if (lost) return isClosed || project.files.has(lost.sighting.visit.path);
  if (!visit.via) return isClosed && program.target !== undefined;
  // The header is the project's own when a source of the project is named after it, or holds its class.
  const [nearest] = nearestFirst(
    visit.path,
    project.graph
      .includersOf(visit.path)
      .map(({ path }) => path)
      .filter(isSourceName),
  );
  const hasOwnSource =
    nearest !== undefined &&
    program.members.has(nearest) &&
    nearest.replace(/^.*\/|\.[^.]*$/g, "") === visit.path.replace(/^.*\/|\.[^.]*$/g, "");
  return isClosed || hasOwnSource;
}

const hasBinaries = once(
  ({ files }: Project) => find(files.names, (name) => /\.(a|so|o|lib|obj|dylib)$/.test(name)) !== undefined,
);
