// Where a name that a unit lacks could be had from.
import { filter, take } from "../../base/collections.js";
import { isForeignName, isOtherCode, isSourceName } from "../../base/file-kinds.js";
import { nearestFirst } from "../../base/paths.js";
import { YES } from "../../base/truth.js";
import type { Project } from "../../delta/project.js";
import { entityOf } from "../../link/symbols.js";
import { couldMean, ownerOf } from "../../sema/lookup.js";
import type { Wanted } from "../../sema/resolve-reference.js";
import type { Sighting } from "../../sema/translation-unit.js";
import type { UseAt } from "../../sema/uses.js";
import { joinScope, lastName } from "../../syntax/facts.js";
import { identifiersIn } from "../../syntax/lexer.js";
import { otherPlatformOf } from "../../toolchain/platform-names.js";
import { standardName } from "../../toolchain/standard-library.js";

export type Provider =
  | { readonly kind: "standard"; readonly header: string }
  | {
      /** A `definition` is in a source, or further down in the same file. */
      readonly kind: "header" | "definition";
      readonly path: string;
      readonly line: number;
      /** Absent for a macro. */
      readonly sighting?: Sighting;
      /** Only some builds have it, so an outside header may stand in for it in this one. */
      readonly conditional: boolean;
      /** The header to include in its place. */
      readonly through?: string;
    };

const MAX_HEADERS = 10;
const MAX_SOURCES = 4;

export function findProvider(project: Project, site: UseAt, wanted: Wanted): Provider | undefined {
  const { unit } = site.translation;
  const [header] = wanted.standard ? (standardName(wanted.standard, unit.language)?.headers ?? []) : [];
  if (header) return { kind: "standard", header: isReadAsC(project, site) ? inC(header, wanted.standard!) : header };
  if (wanted.standard || wanted.kind === "member") return undefined;

  const { files } = project;
  const own = site.visit.path;
  const name = lastName(wanted.name);
  const isCode = (path: string): boolean =>
    !isForeignName(path) && (!isOtherCode(path) || project.graph.includersOf(path).length > 0);
  const macro =
    wanted.kind === "name" && !site.use.qualifier
      ? nearestFirst(own, files.defining(name)).filter((path) => !isSourceName(path) && isCode(path))
      : [];
  for (const path of macro.slice(0, MAX_HEADERS)) {
    const { translation, visit } = project.translations.likeliestFor(path);
    const event = translation.replay.macros.events.get(name)?.findLast((each) => each.visit === visit);
    if (event?.text === undefined || path === own) continue;
    const conditional =
      event.truth !== YES || isFallback(visit.scan.directives, name) || otherPlatformOf(path) !== undefined;
    return { kind: "header", path, line: visit.scan.directives[event.directive]!.line, conditional };
  }
  if (site.use.role === "macro") return undefined;

  const scope = wanted.kind === "name" ? site.use.qualifier?.at(-1) : undefined;
  const mentioning = nearestFirst(own, files.mentioning(name)).filter(
    (path) => path !== own && isCode(path) && (!scope || mayOpen(project, path, scope)),
  );
  const headers = take(
    filter(mentioning, (path) => !isSourceName(path) && files.mayDeclare(path, name)),
    MAX_HEADERS,
  );
  // Nearly every declaration that matters is in a header, and a name that many sources use is not defined by chance.
  const sources =
    mentioning.length > 40
      ? []
      : take(
          filter(mentioning, (path) => isSourceName(path) && files.mayDeclare(path, name)),
          MAX_SOURCES,
        );
  let forward: Provider | undefined;
  for (const path of [...headers, own, ...sources]) {
    const [later] = site.translation.visitsOf(path);
    const { translation, visit } =
      path === own
        ? site
        : later?.states.every(Boolean)
          ? { translation: site.translation, visit: later }
          : project.translations.likeliestFor(path);
    for (const sighting of translation.declaredIn(visit, name)) {
      if (!provides(sighting, site, wanted, path === own || headers.includes(path))) continue;
      const conditional = sighting.truth !== YES || otherPlatformOf(path) !== undefined;
      const provider = {
        kind: headers.includes(path) ? "header" : "definition",
        path,
        line: sighting.declaration.line,
        sighting,
        conditional,
      } as const;
      if (sighting.declaration.kind !== "class" || sighting.declaration.defines) return provider;
      forward ??= provider;
    }
  }
  return forward;
}

const PRIVATE = /(^|\/)(uapi|bits|details?|internal|impl|private)\//;

/** A header that is one library's own business is reached through the `lost` one, which brought it before. */
export function publicProvider(
  project: Project,
  { visit }: UseAt,
  provider: Provider | undefined,
  lost: string | undefined,
): Provider | undefined {
  if (provider?.kind !== "header" || lost === undefined) return provider;
  const { files, graph } = project;
  const isHidden = PRIVATE.test(provider.path) && !PRIVATE.test(lost) && !PRIVATE.test(visit.path);
  return isHidden && files.has(lost) && graph.leadsTo([provider.path], true)(lost)
    ? { ...provider, through: lost }
    : provider;
}

function isReadAsC(project: Project, { visit: { path, via } }: UseAt): boolean {
  return (
    via !== undefined &&
    (project.files.mentions(path, "__cplusplus") ||
      project.commands.reaching(path).some(({ language }) => language === "c"))
  );
}

/** `<stdio.h>` for `<cstdio>`, where the name is written without `std::`. */
const inC = (header: string, name: string): string => standardName(name, "c")?.headers[0] ?? header;

/** A namespace may be opened by a macro, or be known by an alias, so this only rules out those that are not ours. */
function mayOpen({ files }: Project, path: string, scope: string): boolean {
  return scope !== "std" || (files.mentionTest(scope)(path) && files.search(path).hasSequence("namespace", "std"));
}

function provides(sighting: Sighting, site: UseAt, wanted: Wanted, mayBeInternal: boolean): boolean {
  const { declaration } = sighting;
  const { kind, defines, implicit, local } = declaration;
  if (implicit || local || kind === "namespace" || kind === "using" || kind === "field") return false;
  if (wanted.kind === "body")
    return kind === "class" && defines === true && joinScope(ownerOf(sighting), declaration.name) === wanted.name;
  if (declaration.member) return false;
  const isSymbol = kind === "function" || kind === "variable";
  if (!mayBeInternal && !(isSymbol && defines && !entityOf(sighting).isInternal)) return false;
  return couldMean(sighting, site.use, site);
}

/** `#ifndef X` before `#define X` says that someone else may well define it. */
export const isFallback = (directives: readonly { kind: string; text: string }[], macro: string): boolean =>
  directives.some(({ kind, text }) => kind === "if" && text.includes("defined") && identifiersIn(text).includes(macro));
