// Who would miss an include if it went. It goes by mentions, not by parsed uses, so that a name in a macro's body or
// in a branch that is off counts too: a doubt keeps the include.
import { lastName } from "../../cpp/facts.js";
import { closureFrom, standardHeadersIn } from "../../project/closure.js";
import { exportedNames } from "../../project/exports.js";
import type { Project } from "../../project/project.js";
import { type Inclusion, targetOf } from "../../project/replay.js";
import { namesFrom, standardName, supplyOf } from "../../project/standard/library.js";
import type { Translation } from "../../project/translation.js";

export interface Reliance {
  /** The names from it that its own file mentions. */
  readonly own: ReadonlySet<string>;
  /** The other files that mention a name which they may get only through it. */
  readonly others: readonly string[];
}

/** Past this many files we do not look, and take the include to be needed. */
const MAX_FILES = 400;
const MAX_PROVIDERS = 40;

export function relianceOn(translation: Translation, inclusion: Inclusion): Reliance | undefined {
  const { project, replay, unit } = translation;
  const { files, graph } = project;
  const path = inclusion.from.path;
  const target = targetOf(inclusion);
  const kept = closureFrom(replay, [path], [], inclusion);
  const brought = closureFrom(replay, target ? [target] : [], [inclusion], inclusion);
  const providers = [...brought.files].filter((each) => each === target || !kept.files.has(each));
  const keptStandard = standardHeadersIn(kept);
  const unseen = new Set(kept.inclusions.map(({ include }) => include.name));
  if (
    providers.length > MAX_PROVIDERS ||
    brought.inclusions.some(({ resolution, include }) => resolution.kind === "unseen" && !unseen.has(include.name))
  )
    return undefined;

  const includers = [...graph.reaching([path]).keys()];
  if (includers.length > MAX_FILES) return undefined;
  // Files that come later in the same units may lean on it too.
  const neighbours = [...graph.reachedFrom(includers).keys()].filter(
    (each) => each !== path && (!brought.files.has(each) || includers.includes(each)),
  );
  const own = new Set<string>();
  const others = new Set<string>();
  const note = (name: string, isGiven: (user: string) => boolean): void => {
    const users = files.mentioning(name);
    if (users.has(path)) own.add(name);
    for (const user of users.size > Number(users.has(path)) ? neighbours : [])
      if (users.has(user) && !isGiven(user)) others.add(user);
  };

  for (const provider of providers) {
    const isGiven = reachesWithout(project, [provider], path);
    const isKept = kept.files.has(provider);
    for (const visit of translation.visitsOf(provider)) {
      for (const name of exportedNames(translation, visit, true)) note(name, isKept ? () => true : isGiven);
    }
  }
  for (const header of standardHeadersIn(brought)) {
    const isDirect = inclusion.resolution.kind === "standard";
    if (keptStandard.has(header) && !isDirect) continue;
    const direct = files
      .includesNaming(header.slice(header.lastIndexOf("/") + 1))
      .filter(({ from, conditional, spelling }) => from !== path && !conditional && spelling.slice(1) === header);
    const isGiven = reachesWithout(
      project,
      direct.map(({ from }) => from),
      path,
    );
    for (const name of namesFrom(header, unit.language)) {
      const isHome =
        isDirect &&
        standardName(name, unit.language)?.headers.includes(header) === true &&
        supplyOf(header, name, unit.language) === "declares";
      const isKept = [...keptStandard].some((each) => supplyOf(each, name, unit.language) === "declares");
      if (isHome || !isKept) note(lastName(name).replace(/^struct /, ""), isKept ? () => true : isGiven);
    }
  }
  return { own, others: [...others] };
}

/** A test for whether a file surely reaches one of `targets` without passing through `avoided`. */
function reachesWithout({ graph }: Project, targets: readonly string[], avoided: string): (path: string) => boolean {
  let reached: Set<string> | undefined;
  return (path) => {
    if (reached) return reached.has(path);
    reached = new Set(targets);
    for (const current of reached)
      for (const edge of graph.includersOf(current)) if (edge.sure && edge.path !== avoided) reached.add(edge.path);
    return reached.has(path);
  };
}
