// Finds the definitions of a symbol, in the files that mention its name.
import { remember, take, uniqueBy } from "../base/collections.js";
import { isOtherCode, isSourceName } from "../base/file-kinds.js";
import { nearestFirst } from "../base/paths.js";
import { YES } from "../base/truth.js";
import type { Files } from "../index/files.js";
import { filesThatMayWrite } from "../index/macro-generated-names.js";
import type { Visit } from "../preprocess/file-instance.js";
import type { Sighting, Translation } from "../sema/translation-unit.js";
import { segmentAt } from "../syntax/directives.js";
import { identifierOf, lastName } from "../syntax/facts.js";
import { filesThatMayHide } from "./aliased-definitions.js";
import type { LinkInputs } from "./inputs.js";
import { compareSymbols, type Entity, entityOf, isDisguisedVariable, isSymbol } from "./symbols.js";

export interface Definers {
  /** Each definition with that name, whatever its scope or signature. */
  readonly definitions: readonly Entity[];
  /** The files that may define it in a way that was not understood: in assembly, unparsed, or in an inactive branch. */
  readonly unparsed: readonly string[];
  /** The files that mention it and were not searched, because the search reached its limit. */
  readonly unsearched: readonly string[];
}

const MAX_CANDIDATES = 80;

/** Past this many files, not even their text is looked through. */
const MAX_MENTIONS = 4000;

const UNITS_PER_HEADER = 3;

const MAX_WRITERS = 12;

/** Searches the tree for definitions of an entity's name, and stops at the first that `isEnough`. */
export function findDefiners(
  inputs: LinkInputs,
  entity: Entity,
  isEnough: (definition: Entity) => boolean = () => false,
  accept: (path: string) => boolean = () => true,
): Definers {
  const { files } = inputs;
  const { name } = entity.sighting.declaration;
  const home = entity.sighting.visit.path;
  const className = entity.isMember ? files.mentioning(lastName(entity.owner)) : undefined;
  const mentioning = nearestFirst(
    home,
    [...files.mentioning(name)].filter((path) => (className?.has(path) ?? true) && accept(path)),
  );
  const isMany = mentioning.length > MAX_MENTIONS;
  const candidates = mentioning.filter((path) => isMany || isOtherCode(path) || files.mayDeclare(path, name));
  const definitions: Entity[] = [];
  const unsearched = candidates.slice(MAX_CANDIDATES);
  const unparsed = filesThatMayHide(inputs, identifierOf(name));

  const search = (translation: Translation, visit: Visit): boolean => {
    let unsure =
      translation.isHazyIn(visit, name) ||
      (entity.isGeneric &&
        entity.owner
          .split("::")
          .slice(-2)
          .some((part) => translation.isHazyIn(visit, part)));
    unsure ||= isNamedWhereOff(files, visit, name);
    for (const sighting of translation.declaredIn(visit, name).filter(isSymbol)) {
      const { defines, aliased, weak, obscured } = sighting.declaration;
      unsure ||=
        !defines &&
        (Boolean(aliased ?? weak) || isDisguisedVariable(sighting) || (obscured === true && visit.path !== home));
      if (defines && isEnough(definitions[definitions.push(entityOf(sighting)) - 1]!)) return true;
    }
    if (unsure) unparsed.push(visit.path);
    return false;
  };
  for (const path of candidates.slice(0, MAX_CANDIDATES)) {
    if ((isOtherCode(path) && inputs.graph.includersOf(path).length === 0) || inputs.ownership.isUnreadable(path)) {
      unparsed.push(path);
      continue;
    }
    // One source may be compiled as C for one program and as C++ for another.
    const units = uniqueBy(inputs.commands.of(path), ({ language }) => language);
    const readings =
      units.length > 1
        ? units.map((unit) => inputs.translations.get(unit))
        : take(inputs.translations.containing(path), isSourceName(path) ? 1 : UNITS_PER_HEADER);
    for (const translation of readings) {
      for (const visit of translation.visitsOf(path))
        if (search(translation, visit)) return { definitions, unparsed, unsearched };
    }
  }
  const writers = filesThatMayWrite(files, identifierOf(name)).filter(
    (path) => !candidates.includes(path) && accept(path),
  );
  unsearched.push(...writers.slice(MAX_WRITERS));
  for (const path of writers.slice(0, MAX_WRITERS)) {
    const { translation, visit } = inputs.translations.likeliestFor(path);
    if (search(translation, visit)) break;
  }
  return { definitions, unparsed, unsearched };
}

const nearest = new WeakMap<Entity, Definers>();

/** The definitions of a symbol's name, up to the first that surely defines that very symbol. */
export function nearestDefiners(inputs: LinkInputs, entity: Entity): Definers {
  const isSame = (other: Entity): boolean => other.isStrong && compareSymbols(entity, other) === "same";
  return remember(nearest, entity, () => findDefiners(inputs, entity, isSame));
}

function isNamedWhereOff(files: Files, { path, scan, states }: Visit, name: string): boolean {
  if (states.every((state, segment) => state && scan.directives[segment]?.kind !== "pragma")) return false;
  return files.linesMentioning(path, [identifierOf(name)]).some((line) => {
    const segment = segmentAt(scan, line);
    const directive = scan.directives[segment];
    return !states[segment] || (directive?.kind === "pragma" && directive.line === line);
  });
}

/** The symbols that a unit's own file, and the sources that it includes, give the linker. */
export function exportsOf(translation: Translation): Sighting[] {
  return translation.replay.visits
    .filter(({ path, via }) => !via || isSourceName(path))
    .flatMap((visit) =>
      translation
        .outline(visit)
        .declarations.filter(
          ({ defines, inline, unnamed, template, member, static: isStatic }) =>
            defines && !inline && !unnamed && !member && !isStatic && template !== "generic",
        )
        .map((declaration) => translation.sight(visit, declaration)),
    )
    .filter(isSymbol);
}

/** The strong symbols that one file of a translation unit surely defines. */
export function strongSymbolsIn(translation: Translation, path: string): Entity[] {
  return translation
    .visitsOf(path)
    .flatMap((visit) =>
      translation
        .outline(visit)
        .declarations.filter(({ defines }) => defines)
        .map((each) => translation.sight(visit, each)),
    )
    .filter((sighting) => isSymbol(sighting) && sighting.truth === YES && !sighting.declaration.member)
    .map(entityOf)
    .filter(({ isStrong }) => isStrong);
}
