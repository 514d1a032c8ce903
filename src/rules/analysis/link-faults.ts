// Symbols that are declared and that the linker will not find, each with the reason why.
// One cause gives one finding: several rules read this list, and each takes the faults of its own kind.
import { lastName } from "../../cpp/facts.js";
import { find, once, sortedBy, take, uniqueBy } from "../../project/collections.js";
import { compareSymbols, type Entity, entityOf, isSymbol, mayBeFunction } from "../../project/entities.js";
import { definitionsOf } from "../../project/lookup.js";
import { isOtherCode, isSourceName, nearestFirst } from "../../project/paths.js";
import type { Program } from "../../project/programs.js";
import type { Project } from "../../project/project.js";
import { standardName } from "../../project/standard/library.js";
import { declares, findDefiners, findReference } from "../../project/symbols.js";
import { NO, YES } from "../../project/truth.js";
import { compareParameters, meaningsOf } from "../../project/types.js";
import { usesIn } from "../../project/uses.js";
import type { Change } from "../change.js";
import { readingsOf, type Subject } from "../rule.js";
import { type DroppedSource, droppedSources, lostSymbols } from "./lost-symbols.js";
import { mismatches } from "./mismatches.js";
import { declarationsElsewhere, nearestDefiners, suspectSymbols } from "./symbols.js";
import { type SymbolUser, tableUsers } from "./virtual-tables.js";

export interface LinkFault {
  /**
   * - `undefined`: nothing defines it.
   * - `unbuilt`, `unlinked`: its source is in no list of that build, or not in that program.
   * - `linkage`, `signature`: what was meant to define it makes another symbol.
   * - `template`: its body is in a source that does not instantiate it.
   */
  readonly kind: "undefined" | "unbuilt" | "unlinked" | "linkage" | "signature" | "template";
  readonly declared: Entity;
  readonly definition?: Entity;
  /** The definition that the base had. */
  readonly lost?: Entity;
  readonly user?: SymbolUser;
  readonly program?: Program;
  readonly isProven: boolean;
}

interface Need {
  readonly declared: Entity;
  readonly lost?: Entity;
}

const MAX_USERS = 12;
/** Outside libraries that define nothing of a project's. */
const SYSTEM_LIBRARY = /^(m|c|dl|rt|pthread|atomic|util|resolv|nsl|socket|gcc\w*|stdc\+\+\w*|Threads::Threads|z)$/;

export const linkFaults = once((subject: Subject): LinkFault[] => {
  const explained = new Set(mismatches(subject).map(({ name }) => name));
  const needs = uniqueBy([...lostNeeds(subject), ...editedNeeds(subject)], ({ declared: { sighting, linkage } }) =>
    [sighting.visit.path, sighting.declaration.at, sighting.declaration.name, linkage].join(" "),
  );
  return needs
    .filter(
      ({ declared, lost }) =>
        !explained.has(declared.name) && needsDefinition(declared) && !isSystemName(declared, lost !== undefined),
    )
    .flatMap((need) => examine(subject, need) ?? []);
});

function lostNeeds({ project, change }: Subject): Need[] {
  return (change ? lostSymbols(change) : []).flatMap((lost) => {
    const path = change!.headPathOf(lost.sighting.visit.path);
    if (lost.isInternal) {
      const here = path === undefined ? undefined : project.visitOf(path);
      return (here?.translation.declaredIn(here.visit, lost.sighting.declaration.name) ?? [])
        .filter(isSymbol)
        .slice(0, 1)
        .map((each) => ({ declared: entityOf(each), lost }));
    }
    const isSame = (other: Entity): boolean => (lost.isGeneric ? other.isGeneric : declares(lost)(other.sighting));
    const inHeaders = declarationsElsewhere(project, lost, (each) => project.isHeader(each)).filter(isSame);
    const [declared] =
      inHeaders.length > 0 ? inHeaders : declarationsElsewhere(project, lost, isSourceName).filter(isSame);
    return declared ? [{ declared, lost }] : [];
  });
}

function* editedNeeds(subject: Subject): Generator<Need> {
  const { change } = subject;
  for (const { suspect, sighting } of suspectSymbols(subject)) {
    if (suspect.reason === "edited" && !sighting.declaration.defines) yield { declared: entityOf(sighting) };
  }
  for (const { suspect, translation, visit } of readingsOf(subject, "edited", "reached")) {
    // In a whole tree, each declaration is a suspect already.
    if (!change || translation.replay.foreign || (suspect.reason === "reached" && visit.via)) continue;
    const basePath = suspect.reason === "edited" ? change.basePathOf(visit.path) : undefined;
    const wasLinked = (name: string): boolean =>
      basePath === visit.path && !change.buildDiffers && change.base.files.mentioning(name).has(basePath);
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

/** The C library or the linker may define it. One underscore is no sign of that where the project had a definition. */
const isSystemName = ({ owner, sighting: { declaration, translation } }: Entity, wasOurs: boolean): boolean =>
  !owner &&
  ((wasOurs
    ? /^(__|_[A-Z]|_(s?brk|exit|init|fini|start|read|write|open|close|lseek|fstat|isatty|kill|getpid)(_r)?$)/
    : /^_/
  ).test(declaration.name) ||
    standardName(declaration.name, translation.unit.language) !== undefined);

function needsDefinition({ sighting, declarations, isObscured, isMember, owner }: Entity): boolean {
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
  if (declaration.friend || declaration.initialized || mayBeFunction(sighting)) return false;
  // An unknown macro in a class, such as Qt's, may stand for a generator.
  return (
    !isMember ||
    !definitionsOf(translation, owner).some(
      (each) => each.declaration.open && translation.project.files.mentioning("Q_OBJECT").has(each.visit.path),
    )
  );
}

function examine({ project, change }: Subject, need: Need): LinkFault | undefined {
  const { declared, lost } = need;
  if (declared.isInternal) return examineInternal(need);
  if (declared.isGeneric) return examineTemplate(project, need);
  const isSame = (other: Entity): boolean => !other.isInternal && compareSymbols(declared, other) !== "different";
  const sourceOf = (entity: Entity): string => entity.sighting.translation.unit.path;
  const nearest = nearestDefiners(declared).definitions.find(isSame);
  if (nearest?.sighting.visit.via && !isSourceName(nearest.sighting.visit.path)) return undefined;

  const users = usersOf(project, declared, nearest === undefined);
  const lacks = (program: Program, definition: Entity): boolean =>
    !mayHold(program, sourceOf(definition)) || (definition.isInline && !definition.isStrong);
  const isTwoLanguages = (user: string): boolean =>
    nearest !== undefined && project.unitsOf(user)[0]?.language !== nearest.sighting.translation.unit.language;
  const gaps = users
    .filter((user) => !nearest || user !== sourceOf(nearest))
    .flatMap((user) =>
      project.programs
        .containing(user)
        .filter((program) => program.needsAll && (!nearest || lacks(program, nearest) || isTwoLanguages(user)))
        .slice(0, 3)
        .map((program) => ({ user, program })),
    );
  if (nearest && gaps.length === 0) return undefined;

  const { definitions, doubts } = nearest ? findDefiners(project, declared) : nearestDefiners(declared);
  // The base linked with the lost definition, so C that has not changed holds no second one.
  const unsure = doubts.some((path) => !lost?.isStrong || isOtherCode(path) || change!.ofHead(path) !== undefined);
  let unproven: LinkFault | undefined;
  for (const { user, program } of gaps.slice(0, MAX_USERS)) {
    const translation = project.translate(program.members.get(user)!.unit);
    let seen = declared;
    const site = findReference(
      translation,
      declared.sighting.declaration.name,
      (meaning) => declares(declared)(meaning) && Boolean((seen = entityOf(meaning))),
    );
    const matching = definitions.filter((other) => !other.isInternal && compareSymbols(seen, other) !== "different");
    if (
      !site ||
      !needsDefinition(seen) ||
      seen.declarations.some((each) => each.declaration.defines) ||
      matching.some((other) => !lacks(program, other))
    )
      continue;
    const isDropped = (each: DroppedSource): boolean =>
      each.listing.source === lost?.sighting.visit.path && each.listing.target === program.target?.name;
    const cause = classify(project, { declared: seen, lost }, definitions, matching, program);
    const isLeftOut =
      cause.kind === "unlinked" &&
      change !== undefined &&
      (droppedSources(change).some(isDropped) || isNewBesideOthers(change, cause.definition!, program));
    const fault = isLeftOut ? { ...cause, kind: "unbuilt" as const } : cause;
    if (fault.kind === "undefined" || fault.kind === "unlinked" ? !isOursToDefine(project, need, program) : false)
      continue;
    const isProven =
      !unsure && translation.proves(site.visit, site.use.segment) && project.programs.failsFor(program, user);
    const found = { ...fault, user: { ...site, line: site.use.line, segment: site.use.segment }, program, isProven };
    if (isProven) return found;
    if (!unsure && (lost ?? program.members.get(user)!.linked === "direct")) unproven ??= found;
  }
  if (unproven || nearest || unsure) return unproven;
  const fault = classify(project, need, definitions, [], undefined);
  return viaVirtualTable(project, fault) ?? (lost && !lost.sighting.declaration.weak ? fault : undefined);
}

/** A new source that other programs list as their own, and no library does. */
function isNewBesideOthers(change: Change, { sighting: { visit } }: Entity, program: Program): boolean {
  const targets = change.head.builds.targetsOf(visit.path).filter(([system]) => system === program.system);
  return change.basePathOf(visit.path) === undefined && targets.every(([, { kind }]) => kind === "executable");
}

/** In a program that is off, so is every link, and we cannot tell which would be on with it. */
function mayHold({ members, active }: Program, source: string): boolean {
  const member = members.get(source);
  return member !== undefined && (member.active !== NO || active === NO);
}

function classify(
  project: Project,
  need: Need,
  definitions: readonly Entity[],
  matching: readonly Entity[],
  program: Program | undefined,
): LinkFault {
  const { declared } = need;
  const fault = { ...need, isProven: false };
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
function isOursToDefine(project: Project, { declared, lost }: Need, program: Program): boolean {
  const { translation, visit } = declared.sighting;
  const outside =
    program.target?.links.filter(
      ({ kind, name, active }) => kind === "library" && active !== NO && !SYSTEM_LIBRARY.test(name),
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

function usersOf(project: Project, { sighting, isMember, owner }: Entity, throughHeaders: boolean): string[] {
  const { name } = sighting.declaration;
  const { files } = project;
  const direct = [...files.mentioning(name)];
  const macros = direct
    .filter((path) => !isSourceName(path))
    .slice(0, 4)
    .flatMap((path) => files.macrosNaming(path, name));
  const mentioning = [...new Set([...direct, ...macros.flatMap((macro) => [...files.mentioning(macro)])])];
  const className = isMember ? project.files.mentioning(lastName(owner)) : undefined;
  const isIncluded = (path: string): boolean => !isSourceName(path) || project.isHeader(path);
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
        project
          .unitsReaching(path)
          .slice(0, 4)
          .map((unit) => unit.path),
      ),
    ]),
  ];
}

function examineInternal(need: Need): LinkFault | undefined {
  const { translation, visit, declaration } = need.declared.sighting;
  const { programs } = translation.project;
  if (
    need.declared.declarations.some((each) => each.declaration.defines) ||
    translation
      .visitsThatMayWrite(declaration.name)
      .some(
        (each) =>
          translation.isHazyIn(each, declaration.name) ||
          (each !== visit && translation.declaredIn(each, declaration.name).length > 0),
      )
  )
    return undefined;
  const site = findReference(translation, declaration.name, (meaning) => need.declared.declarations.includes(meaning));
  if (!site || translation.outline(visit).dropped.length > 0) return undefined;
  const { path } = translation.unit;
  const program = programs
    .containing(path)
    .slice(0, 3)
    .find((each) => programs.failsFor(each, path));
  const isProven = program !== undefined && translation.proves(site.visit, site.use.segment);
  return {
    ...need,
    kind: "undefined",
    user: { ...site, line: site.use.line, segment: site.use.segment },
    program,
    isProven,
  };
}

function examineTemplate(project: Project, need: Need): LinkFault | undefined {
  const { declared } = need;
  const { name } = declared.sighting.declaration;
  const { definitions, doubts } = nearestDefiners(declared);
  const own = definitions.filter(({ owner }) => owner === declared.owner);
  if (
    doubts.length > 0 ||
    own.some(({ isGeneric, sighting }) => !isGeneric || sighting.visit.via) ||
    (own.length === 0 && !need.lost)
  )
    return undefined;
  const [definition] = own;
  const home = definition?.sighting.translation;
  // Its own source may happen to instantiate it with the same arguments.
  const isUsedAtHome =
    home &&
    usesIn(home, home.replay.root, { names: new Set([name, lastName(declared.owner)]) }).some(
      ({ use }) => !use.context.generic,
    );
  if (isUsedAtHome) return undefined;
  for (const user of take(
    usersOf(project, declared, false).filter((path) => path !== home?.unit.path),
    MAX_USERS,
  )) {
    const [program] = project.programs.containing(user);
    const translation = program && project.translate(program.members.get(user)!.unit);
    const site =
      translation &&
      findReference(
        translation,
        name,
        (meaning) =>
          declares(declared)(meaning) && !entityOf(meaning).declarations.some((each) => each.declaration.defines),
      );
    if (!site) continue;
    const isProven = translation.proves(site.visit, site.use.segment) && project.programs.failsFor(program, user);
    return {
      ...need,
      kind: definition ? "template" : "undefined",
      definition,
      user: { ...site, line: site.use.line, segment: site.use.segment },
      program,
      isProven,
    };
  }
  return undefined;
}

function viaVirtualTable(project: Project, fault: LinkFault): LinkFault | undefined {
  for (const user of tableUsers(fault.declared)) {
    const { path } = user.translation.unit;
    const program = project.programs
      .containing(path)
      .slice(0, 3)
      .find((each) => project.programs.failsFor(each, path));
    if (program && user.translation.proves(user.visit, user.segment) && isOursToDefine(project, fault, program))
      return { ...fault, user, program, isProven: true };
  }
  return undefined;
}
