// The symbols that a change may have left without a definition, and the sources that may use each.
import { sortedBy, uniqueBy } from "../../base/collections.js";
import { isSourceName } from "../../base/file-kinds.js";
import { nearestFirst } from "../../base/paths.js";
import { lostSymbols } from "../../delta/lost-symbols.js";
import type { Project } from "../../delta/project.js";
import { type CheckScope, readingsOf } from "../../delta/suspect.js";
import { declares } from "../../link/references.js";
import { type Entity, entityOf, isSymbol, mayBeFunction } from "../../link/symbols.js";
import { meaningsOf } from "../../sema/expression-types.js";
import { definitionsOf } from "../../sema/lookup.js";
import { isOperator, operandClasses } from "../../sema/operators.js";
import { usesIn } from "../../sema/uses.js";
import { lastName } from "../../syntax/facts.js";
import { mayBeSystemSymbol } from "../../toolchain/system-libraries.js";
import { declarationsElsewhere, suspectSymbols } from "./suspect-symbols.js";

export interface Need {
  readonly declared: Entity;
  readonly lost?: Entity;
}

export function lostNeeds({ project, change }: CheckScope): Need[] {
  return (change ? lostSymbols(change) : []).flatMap((lost) => {
    const path = change!.headPathOf(lost.sighting.visit.path);
    if (lost.isInternal) {
      const here = path === undefined ? undefined : project.translations.likeliestFor(path);
      return (here?.translation.declaredIn(here.visit, lost.sighting.declaration.name) ?? [])
        .filter(isSymbol)
        .slice(0, 1)
        .map((each) => ({ declared: entityOf(each), lost }));
    }
    const isSame = (other: Entity): boolean => (lost.isGeneric ? other.isGeneric : declares(lost)(other.sighting));
    const inHeaders = declarationsElsewhere(project, lost, (each) => project.commands.isHeader(each)).filter(isSame);
    const [declared] =
      inHeaders.length > 0 ? inHeaders : declarationsElsewhere(project, lost, isSourceName).filter(isSame);
    return declared ? [{ declared, lost }] : [];
  });
}

export function* editedNeeds(checked: CheckScope): Generator<Need> {
  const { change } = checked;
  for (const { suspect, sighting } of suspectSymbols(checked)) {
    if (suspect.reason === "edited" && !sighting.declaration.defines) yield { declared: entityOf(sighting) };
  }
  for (const { suspect, translation, visit } of readingsOf(checked, "edited", "reached")) {
    // In a whole tree, each declaration is a suspect already.
    if (!change || translation.replay.foreign || (suspect.reason === "reached" && visit.via)) continue;
    const basePath = suspect.reason === "edited" ? change.basePathOf(visit.path) : undefined;
    const wasLinked = (name: string): boolean =>
      basePath === visit.path && !change.buildDiffers && change.base.files.mentionTest(name)(basePath);
    const sites = usesIn(translation, visit, suspect).filter(
      ({ use }) => /^(call|value|member)$/.test(use.role) && !use.fromMacro && !use.unevaluated && !wasLinked(use.name),
    );
    for (const site of uniqueBy(sites, ({ use }) => `${use.qualifier?.join()} ${use.name}`)) {
      const { name, qualifier, object } = site.use;
      if (qualifier?.[0] === "std") continue;
      const meanings = meaningsOf(
        object ? { kind: "member", name, of: object } : { kind: "name", name, qualifier },
        site,
      );
      for (const meaning of meanings.filter(isSymbol).slice(0, 4))
        if (!meaning.declaration.defines) yield { declared: entityOf(meaning) };
    }
  }
}

/** Whether the C library or the linker may define the symbol. */
export const isSystemName = ({ owner, sighting: { declaration, translation } }: Entity, wasOurs: boolean): boolean =>
  !owner && mayBeSystemSymbol(declaration.name, translation.unit.language, wasOurs);

export function needsDefinition({ sighting, declarations, isObscured, isMember, owner }: Entity): boolean {
  const { translation, declaration } = sighting;
  if (isObscured && !isMember && declarations.some((each) => each.declaration.aliased)) return false;
  if (
    declarations.some(
      ({ declaration: each, visit }) =>
        each.weak ??
        each.bodiless ??
        each.aliased ??
        (each.defines && (!isSourceName(visit.path) || each.static === true)),
    )
  )
    return false;
  if ((declaration.friend && !isOperator(declaration.name)) || declaration.initialized || mayBeFunction(sighting))
    return false;
  // An unknown macro in a class, such as Qt's, may stand for a generator.
  return (
    !isMember ||
    !definitionsOf(translation, owner).some(
      (each) => each.declaration.open && translation.files.mentionTest("Q_OBJECT")(each.visit.path),
    )
  );
}

export function usersOf(project: Project, { sighting, isMember, owner }: Entity, throughHeaders: boolean): string[] {
  const { name } = sighting.declaration;
  const { files } = project;
  // An operator is used where its class is named.
  const operands = isOperator(name) ? operandClasses(sighting, isMember ? owner : undefined) : undefined;
  const direct = [...files.mentioning(operands ? lastName(operands.find((each) => each !== undefined) ?? "") : name)];
  const macros = direct
    .filter((path) => !isSourceName(path))
    .slice(0, 4)
    .flatMap((path) => files.macrosNaming(path, name));
  const mentioning = [...new Set([...direct, ...macros.flatMap((macro) => [...files.mentioning(macro)])])];
  const className = isMember ? project.files.mentioning(lastName(owner)) : undefined;
  const isIncluded = (path: string): boolean => !isSourceName(path) || project.commands.isHeader(path);
  const sources = nearestFirst(
    sighting.visit.path,
    mentioning.filter((path) => !isIncluded(path)),
  ).sort((a, b) => Number(className?.has(b) ?? 0) - Number(className?.has(a) ?? 0));
  const headers = throughHeaders
    ? sortedBy(mentioning.filter(isIncluded), (path) => Number(!isSourceName(path))).slice(0, 4)
    : [];
  return [
    ...new Set([
      ...sources.slice(0, 40),
      ...headers.flatMap((path) =>
        project.commands
          .reaching(path)
          .slice(0, 4)
          .map((unit) => unit.path),
      ),
    ]),
  ];
}
