// Where a name that a unit lacks could be had from.
import { filter, take } from "../../base/collections.js";
import { isOtherCode, isSourceName, isUnsupportedLanguageName } from "../../base/file-kinds.js";
import { nearestFirst } from "../../base/paths.js";
import { YES } from "../../base/truth.js";
import type { Project } from "../../delta/index.js";
import { symbolOf } from "../../link/index.js";
import { couldMean, ownerOf, type Requirement, type UseSite, type VisibleDeclaration } from "../../sema/index.js";
import { identifiersIn, joinScope, lastName } from "../../syntax/index.js";
import { otherPlatformOf, standardName } from "../../toolchain/index.js";

export type Provider =
  | { readonly kind: "standard"; readonly header: string }
  | {
      /** A `definition` is in a source, or further down in the same file. */
      readonly kind: "header" | "definition";
      readonly path: string;
      readonly line: number;
      /** Absent for a macro. */
      readonly visible?: VisibleDeclaration;
      /** Only some builds have it, so an outside header may stand in for it in this one. */
      readonly conditional: boolean;
      /** The header to include in its place. */
      readonly through?: string;
    };

const MAX_HEADERS = 10;
const MAX_SOURCES = 4;

export function findProvider(project: Project, site: UseSite, requirement: Requirement): Provider | undefined {
  const { command } = site.unit;
  const [header] = requirement.standard ? (standardName(requirement.standard, command.language)?.headers ?? []) : [];
  if (header)
    return { kind: "standard", header: isReadAsC(project, site) ? inC(header, requirement.standard!) : header };
  if (requirement.standard || requirement.kind === "member") return undefined;

  const { files } = project;
  const own = site.instance.path;
  const name = lastName(requirement.name);
  const isCode = (path: string): boolean =>
    !isUnsupportedLanguageName(path) && (!isOtherCode(path) || project.graph.includersOf(path).length > 0);
  const macro =
    requirement.kind === "name" && !site.use.qualifier
      ? nearestFirst(own, files.defining(name)).filter((path) => !isSourceName(path) && isCode(path))
      : [];
  for (const path of macro.slice(0, MAX_HEADERS)) {
    const { unit, instance } = project.units.likeliestFor(path);
    const event = unit.trace.macros.events.get(name)?.findLast((each) => each.instance === instance);
    if (event?.text === undefined || path === own) continue;
    const conditional =
      event.certainty !== YES || isFallback(instance.scan.directives, name) || otherPlatformOf(path) !== undefined;
    return { kind: "header", path, line: instance.scan.directives[event.directive]!.line, conditional };
  }
  if (site.use.role === "macro") return undefined;

  const scope = requirement.kind === "name" ? site.use.qualifier?.at(-1) : undefined;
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
    const [later] = site.unit.instancesOf(path);
    const { unit, instance } =
      path === own
        ? site
        : later?.compiled.every(Boolean)
          ? { unit: site.unit, instance: later }
          : project.units.likeliestFor(path);
    for (const visible of unit.declaredIn(instance, name)) {
      if (!provides(visible, site, requirement, path === own || headers.includes(path))) continue;
      const conditional = visible.certainty !== YES || otherPlatformOf(path) !== undefined;
      const provider = {
        kind: headers.includes(path) ? "header" : "definition",
        path,
        line: visible.declaration.line,
        visible,
        conditional,
      } as const;
      if (visible.declaration.kind !== "class" || visible.declaration.defines) return provider;
      forward ??= provider;
    }
  }
  return forward;
}

const PRIVATE = /(^|\/)(uapi|bits|details?|internal|impl|private)\//;

/** A header that is one library's own business is reached through the `lost` one, which brought it before. */
export function publicProvider(
  project: Project,
  { instance }: UseSite,
  provider: Provider | undefined,
  lost: string | undefined,
): Provider | undefined {
  if (provider?.kind !== "header" || lost === undefined) return provider;
  const { files, graph } = project;
  const isHidden = PRIVATE.test(provider.path) && !PRIVATE.test(lost) && !PRIVATE.test(instance.path);
  return isHidden && files.has(lost) && graph.leadsTo([provider.path], true)(lost)
    ? { ...provider, through: lost }
    : provider;
}

function isReadAsC(project: Project, { instance: { path, via } }: UseSite): boolean {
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

function provides(
  visible: VisibleDeclaration,
  site: UseSite,
  requirement: Requirement,
  mayBeInternal: boolean,
): boolean {
  const { declaration } = visible;
  const { kind, defines, implicit, local } = declaration;
  if (implicit || local || kind === "namespace" || kind === "using" || kind === "field") return false;
  if (requirement.kind === "body")
    return kind === "class" && defines === true && joinScope(ownerOf(visible), declaration.name) === requirement.name;
  if (declaration.member) return false;
  const isSymbol = kind === "function" || kind === "variable";
  if (!mayBeInternal && !(isSymbol && defines && !symbolOf(visible).isInternal)) return false;
  return couldMean(visible, site.use, site);
}

/** `#ifndef X` before `#define X` says that someone else may well define it. */
export const isFallback = (directives: readonly { kind: string; text: string }[], macro: string): boolean =>
  directives.some(({ kind, text }) => kind === "if" && text.includes("defined") && identifiersIn(text).includes(macro));
