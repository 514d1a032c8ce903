// Whether one use, in one unit, gets the declaration that it needs, and from where.
import { MAYBE, YES } from "../base/truth.js";
import { anyCompiled } from "../preprocess/branch-coverage.js";
import type { Inclusion, Visit } from "../preprocess/file-instance.js";
import { closureOf } from "../preprocess/include-closure.js";
import { CV_AND_REFERENCES, hasOnly, isByValue } from "../syntax/declarator-operations.js";
import { joinScope, lastName, type Use } from "../syntax/facts.js";
import type { Supply } from "../toolchain/name-table.js";
import {
  ARRIVING_SUPPLIES,
  isStandardFunction,
  lacksBody,
  standardName,
  supplyOf,
} from "../toolchain/standard-library.js";
import { classOf, typeOf } from "./expression-types.js";
import {
  ancestryOf,
  anySeen,
  definitionsOf,
  findDeclared,
  isOpened,
  membersNamed,
  resolveType,
  scopesAround,
} from "./lookup.js";
import { type Sighting, siteOf, timeOf } from "./translation-unit.js";
import type { UseAt } from "./uses.js";

/** Where a name comes from. */
export type Origin =
  | { readonly kind: "project"; readonly visit: Visit; readonly line: number; readonly sighting?: Sighting }
  | { readonly kind: "standard"; readonly inclusion: Inclusion; readonly header: string; readonly supply: Supply };

/** What is needed: a name, the body of a class, or a member of a class that is complete. */
export interface Wanted {
  readonly kind: "name" | "body" | "member";
  /** As a message prints it. */
  readonly name: string;
  /** Its name in the table of the standard library. */
  readonly standard?: string;
  /** Only a `delete` needs the body, and that compiles without. */
  readonly mild?: boolean;
  /** The class whose destructor deletes it through a `unique_ptr`, at that destructor or else at the pointer. */
  readonly holder?: { readonly name: string; readonly path: string; readonly line: number };
}

export type Verdict =
  | { readonly status: "unknown" }
  | { readonly status: "met"; readonly wanted: Wanted; readonly origin: Origin }
  | { readonly status: "unmet"; readonly wanted: Wanted };

const UNKNOWN: Verdict = { status: "unknown" };
const C23_KEYWORDS = /^(bool|true|false|static_assert|alignof|alignas|thread_local|nullptr)$/;

export function judge(site: UseAt): Verdict {
  const { use, translation } = site;
  if (use.role === "operator" || use.role === "initializer") return UNKNOWN;
  if (use.object) return judgeAccess(site);
  const macros = translation.replay.macros.inForce(use.name, timeOf(site.moment));
  const [macro] = macros;
  if (macro && use.role === "macro") {
    const origin = {
      kind: "project",
      visit: macro.visit,
      line: macro.visit.scan.directives[macro.directive]!.line,
    } as const;
    const truth = anyCompiled(macros.map(({ visit, directive }) => ({ visit, segment: directive })));
    return truth === YES ? { status: "met", wanted: { kind: "name", name: use.name }, origin } : UNKNOWN;
  }
  if (translation.replay.macros.mayBeGiven(use.name) || (macro && macro.truth === MAYBE)) return UNKNOWN;
  // A tag declares itself.
  if (use.role === "tag" && !use.qualifier) return use.needs ? (judgeBody(site) ?? UNKNOWN) : UNKNOWN;

  const wanted: Wanted = { kind: "name", name: joinScope(...(use.qualifier ?? []), use.name) };
  const standard = standardNamesOf(site);
  const { truth, found } =
    use.qualifier?.find(Boolean) === "std" && standard.length > 0
      ? { truth: undefined, found: [] }
      : findDeclared(use, site);
  if (truth === YES) return judgeBody(site, found[0]) ?? { status: "met", wanted, origin: originOf(found[0]!) };
  if (truth === MAYBE) return UNKNOWN;
  const verdicts = standard.map((name) => judgeStandard(site, { ...wanted, standard: name }));
  const rank = (verdict: Verdict): number =>
    verdict.status === "met" && verdict.origin.kind === "standard"
      ? ARRIVING_SUPPLIES.indexOf(verdict.origin.supply)
      : verdict.status === "unknown"
        ? -1
        : 9;
  const [best] = verdicts.sort((a, b) => rank(a) - rank(b));
  if (best && best.status !== "unmet") return best;
  // Argument-dependent lookup finds `std::move` for a bare `move`.
  const byArguments = use.role === "call" && !use.qualifier && translation.unit.language === "c++";
  if (byArguments && judgeStandard(site, { ...wanted, standard: `std::${use.name}` }).status !== "unmet")
    return UNKNOWN;
  return best ?? { status: "unmet", wanted };
}

const originOf = (sighting: Sighting): Origin => ({
  kind: "project",
  visit: sighting.visit,
  line: sighting.declaration.line,
  sighting,
});

/** The names of the standard library that the use may mean. */
export function standardNamesOf(site: UseAt): string[] {
  const { use, translation } = site;
  const { language } = translation.unit;
  const written = joinScope(...(use.qualifier ?? []), use.name);
  const isKnown = (name: string): boolean => (standardName(name, language)?.kind ?? "namespace") !== "namespace";
  const names = isKnown(written)
    ? [written]
    : language === "c++" && isKnown(`struct ${written}`)
      ? [`struct ${written}`]
      : [];
  if (language === "c" || written.startsWith("std::")) return names;
  for (const namespace of ["std", "std::chrono", "std::filesystem"]) {
    const name = `${namespace}::${written}`;
    if (isKnown(name) && (scopesAround(site).includes(namespace) || isOpened(namespace, site))) names.push(name);
  }
  return names;
}

function judgeStandard(site: UseAt, wanted: Wanted): Verdict {
  const { translation, visit, moment } = site;
  const { language, flags } = translation.unit;
  if (language === "c" && C23_KEYWORDS.test(wanted.name) && (flags.standard ?? 0) > 2017) return UNKNOWN;
  const own = closureOf(translation.replay, visit.path).files;
  let best: { origin: Origin; rank: number } | undefined;
  let isAnnounced = false;
  for (const inclusion of translation.replay.inclusions) {
    const { resolution } = inclusion;
    if (resolution.kind !== "standard") continue;
    const isOwn = own.has(inclusion.from.path) || inclusion.directive < 0;
    if (inclusion.time >= timeOf(moment)) break;
    const supply = supplyOf(resolution.header, wanted.standard!, language);
    if (!ARRIVING_SUPPLIES.includes(supply)) continue;
    if (needsBody(site.use) && lacksBody(resolution.header, wanted.standard!, language)) {
      isAnnounced = true;
      continue;
    }
    const rank = ARRIVING_SUPPLIES.indexOf(supply) + (isOwn ? 0 : ARRIVING_SUPPLIES.length);
    if (rank < (best?.rank ?? Infinity))
      best = { rank, origin: { kind: "standard", inclusion, header: resolution.header, supply } };
    if (rank === 0) break;
  }
  if (best) return { status: "met", wanted, origin: best.origin };
  return { status: "unmet", wanted: isAnnounced ? { ...wanted, kind: "body", name: wanted.standard! } : wanted };
}

/** Of a use that names a class. A template is only held to it when it is instantiated. */
const needsBody = ({ needs, role, context }: Use): boolean =>
  !context.generic && (needs !== undefined || role === "call" || role === "scope" || role === "member");

/** Nothing when the use does not need a class's body. */
function judgeBody(site: UseAt, found?: Sighting): Verdict | undefined {
  const { use } = site;
  const isConstructed = use.role === "call" && found?.declaration.kind === "class";
  const isEntered = use.role === "scope" && found?.declaration.kind === "class";
  if (!use.needs && !isConstructed && !isEntered) return undefined;
  if (found && !/^(class|typedef|using)$/.test(found.declaration.kind)) return undefined;
  if (found?.declaration.kind === "class" && found.declaration.defines) return judgeOwnedPointers(site, found);
  const type = resolveType(use.type ?? { name: use.name, qualifier: use.qualifier, layers: [] }, site);
  if (type?.kind !== "declared" || type.isEnum || !isByValue(type.layers)) return undefined;
  // A template is only held to it when it is instantiated, with arguments that we do not follow.
  if (use.context.generic || use.type?.arguments) return undefined;
  const verdict = judgeClass(site, type.name, site.moment);
  return verdict.status === "met" && found && found.declaration.kind !== "class" && isOwnOrigin(site, verdict.origin)
    ? undefined
    : verdict;
}

/** Destroying an object deletes what its `unique_ptr`s hold, and the compiler checks that at the unit's end. */
function judgeOwnedPointers(site: UseAt, definition: Sighting): Verdict | undefined {
  const { use, translation } = site;
  const className = joinScope(definition.scope, definition.declaration.name);
  const destroys = use.context.inlineOwner === undefined && !use.context.generic && !use.unevaluated;
  const isDestructor =
    use.role === "scope" &&
    translation
      .declaredIn(site.visit, `~${use.name}`)
      .some(({ declaration }) => declaration.line === use.line && declaration.defines);
  if (!destroys || definition.declaration.template || !(isDestructor || use.needs === "value" || use.role === "call"))
    return undefined;
  if (!translation.files.mentionTest("unique_ptr")(definition.visit.path)) return undefined;
  const [destructor] = membersNamed(translation, className, `~${use.name}`);
  if (
    !isDestructor &&
    (definitionsOf(translation, use.context.scope).length > 0 || (destructor && !destructor.declaration.defines))
  )
    return undefined;

  for (const field of translation.outline(definition.visit).declarations) {
    if (
      field.kind !== "field" ||
      field.type?.name !== "unique_ptr" ||
      field.type.layers.length > 0 ||
      field.type.arguments?.length !== 1
    )
      continue;
    const sighting = translation.sight(definition.visit, field);
    const held =
      sighting.scope === className ? classOf(resolveType(field.type.arguments[0], siteOf(sighting))) : undefined;
    const verdict = held === undefined ? undefined : judgeClass(site, held, Infinity);
    const holder = { path: definition.visit.path, line: (destructor ?? sighting).declaration.line, name: className };
    if (verdict?.status === "unmet") return { ...verdict, wanted: { ...verdict.wanted, holder } };
  }
  return undefined;
}

function judgeClass(site: UseAt, className: string, moment: number): Verdict {
  const { translation, visit } = site;
  const wanted: Wanted = { kind: "body", name: className };
  const definitions = definitionsOf(translation, className);
  // Bodies in a class wait for its end, and C's variables for the file's.
  const mayWait = ({ visit: at, declaration }: Sighting): boolean =>
    at === visit &&
    (declaration.member === true ||
      (translation.unit.language === "c" && !declaration.member && site.use.context.scope === ""));
  const earlier = definitions.filter((each) => each.moment <= moment || mayWait(each));
  if (earlier[0]) return anySeen(earlier) === YES ? { status: "met", wanted, origin: originOf(earlier[0]) } : UNKNOWN;
  const name = lastName(className);
  if (translation.visitsMentioning(name).some((each) => translation.isHazyIn(each, name))) return UNKNOWN;
  const standard = [`struct ${className}`, className].find(
    (each) => standardName(each, translation.unit.language)?.kind === "type",
  );
  return standard ? judgeStandard(site, { ...wanted, standard }) : { status: "unmet", wanted };
}

function judgeAccess(site: UseAt): Verdict {
  const { use, translation } = site;
  if (use.context.generic || use.object?.kind === "this") return UNKNOWN;
  const type = typeOf(use.role === "delete" ? { kind: "pointee", of: use.object! } : use.object!, site);
  if (type?.kind === "standard" && use.role === "member" && hasOnly(type.layers, CV_AND_REFERENCES))
    return judgeStandardAccess(site, type.name);
  const className = classOf(type);
  if (!className) return UNKNOWN;
  const verdict = judgeClass(site, className, site.moment);
  if (use.role === "delete")
    return verdict.status === "unmet" ? { ...verdict, wanted: { ...verdict.wanted, mild: true } } : verdict;
  if (use.role === "size" || verdict.status !== "met" || verdict.origin.kind !== "project") return verdict;

  const [member] = membersNamed(translation, className, use.name);
  if (member) return { ...verdict, origin: { ...verdict.origin, line: member.declaration.line } };
  const isHazy = translation.visitsMentioning(use.name).some((each) => translation.isHazyIn(each, use.name));
  const isMacro = translation.replay.macros.events.has(use.name);
  return isHazy || isMacro || ancestryOf(translation, className).open
    ? UNKNOWN
    : { status: "unmet", wanted: { kind: "member", name: joinScope(className, use.name) } };
}

/** Only of the class's body. Where its name comes from is the business of the line that spells it. */
function judgeStandardAccess(site: UseAt, name: string): Verdict {
  const verdict = judgeStandard(site, { kind: "name", name, standard: name });
  return verdict.status === "unmet" && verdict.wanted.kind === "body" ? verdict : UNKNOWN;
}

/** Whether the file gets it by its own includes, and not from what its includers happen to include first. */
export function isOwnOrigin({ translation, visit }: UseAt, origin: Origin): boolean {
  const { files } = closureOf(translation.replay, visit.path);
  return origin.kind === "project"
    ? files.has(origin.visit.path)
    : origin.inclusion.directive < 0 || files.has(origin.inclusion.from.path);
}

/** The same use in another unit, or at the same place on the other side of the change. */
export function transplant(
  site: UseAt,
  to: Pick<UseAt, "translation" | "visit" | "moment">,
  place: Partial<Use> = {},
): UseAt {
  return { ...to, context: site.context, use: { ...site.use, ...place } };
}

/** No call around it is to something unknown, which may be a macro that drops its arguments. */
export function isPlainlyEvaluated(site: UseAt): boolean {
  return (site.use.within ?? []).every(
    (name) =>
      findDeclared({ name, role: "call" }, site).truth === YES ||
      isStandardFunction(name, site.translation.unit.language),
  );
}
