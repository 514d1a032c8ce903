// Finds the header or source that declares a name which a translation unit lacks.
import { filter, take } from "../../base/collections.js";
import { isOtherCode, isSourceName, isUnsupportedLanguageName } from "../../base/file-kinds.js";
import { nearestFirst } from "../../base/paths.js";
import { YES } from "../../base/truth.js";
import type { Project } from "../../delta/index.js";
import { symbolOf } from "../../link/index.js";
import {
  isReachableByLookup,
  ownerOf,
  type Requirement,
  type UseSite,
  type VisibleDeclaration,
} from "../../sema/index.js";
import { identifiersIn, joinScope, lastName } from "../../syntax/index.js";
import { otherPlatformOf, standardName } from "../../toolchain/index.js";

export type Provider =
  | { readonly kind: "standard"; readonly header: string }
  | {
      /** A `definition` cannot be included: it is in a source, or further down in the file that uses it. */
      readonly kind: "header" | "definition";
      readonly path: string;
      readonly line: number;
      /** The declaration. It is absent if the name is a macro. */
      readonly visible?: VisibleDeclaration;
      /** True if only some configurations have the declaration, so an external header may replace it in this one. */
      readonly conditional: boolean;
      /** The public header to include instead, when `path` is a library's private header. */
      readonly through?: string;
    };

const MAX_HEADERS = 10;
const MAX_SOURCES = 4;

/**
 * Finds the nearest provider of a name, trying the standard library, then macros, then declarations. A class's
 * definition is preferred to a forward declaration. Returns undefined if there is no provider.
 */
export function findProvider(project: Project, site: UseSite, requirement: Requirement): Provider | undefined {
  const { command } = site.unit;
  const [header] = requirement.standard ? (standardName(requirement.standard, command.language)?.headers ?? []) : [];
  if (header)
    return { kind: "standard", header: isReadAsC(project, site) ? cHeaderFor(header, requirement.standard!) : header };
  if (requirement.standard || requirement.kind === "member") return undefined;

  const { files } = project;
  const usingPath = site.instance.path;
  const name = lastName(requirement.name);
  const isCode = (path: string): boolean =>
    !isUnsupportedLanguageName(path) && (!isOtherCode(path) || project.graph.includersOf(path).length > 0);
  const macroHeaders =
    requirement.kind === "name" && !site.use.qualifier
      ? nearestFirst(usingPath, files.defining(name)).filter((path) => !isSourceName(path) && isCode(path))
      : [];
  for (const path of macroHeaders.slice(0, MAX_HEADERS)) {
    const { unit, instance } = project.units.likeliestFor(path);
    const event = unit.trace.macros.events.get(name)?.findLast((each) => each.instance === instance);
    if (event?.text === undefined || path === usingPath) continue;
    const conditional =
      event.certainty !== YES || isFallback(instance.scan.directives, name) || otherPlatformOf(path) !== undefined;
    return { kind: "header", path, line: instance.scan.directives[event.directive]!.line, conditional };
  }
  if (site.use.role === "macro") return undefined;

  const scope = requirement.kind === "name" ? site.use.qualifier?.at(-1) : undefined;
  const mentioning = nearestFirst(usingPath, files.mentioning(name)).filter(
    (path) => path !== usingPath && isCode(path) && (!scope || mayOpenNamespace(project, path, scope)),
  );
  const headers = take(
    filter(mentioning, (path) => !isSourceName(path) && files.mayDeclare(path, name)),
    MAX_HEADERS,
  );
  // A name that many files mention is almost surely declared in a header, so sources are searched only for rare names.
  const sources =
    mentioning.length > 40
      ? []
      : take(
          filter(mentioning, (path) => isSourceName(path) && files.mayDeclare(path, name)),
          MAX_SOURCES,
        );
  let forward: Provider | undefined;
  for (const path of [...headers, usingPath, ...sources]) {
    const [later] = site.unit.instancesOf(path);
    const { unit, instance } =
      path === usingPath
        ? site
        : later?.compiled.every(Boolean)
          ? { unit: site.unit, instance: later }
          : project.units.likeliestFor(path);
    for (const visible of unit.declaredIn(instance, name)) {
      if (!provides(visible, site, requirement, path === usingPath || headers.includes(path))) continue;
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

/**
 * If the provider is a library's private header, such as `detail/x.h`, recommends `removedHeader` instead: the header
 * whose include the change removed, and which still leads to the provider.
 */
export function publicProvider(
  project: Project,
  { instance }: UseSite,
  provider: Provider | undefined,
  removedHeader: string | undefined,
): Provider | undefined {
  if (provider?.kind !== "header" || removedHeader === undefined) return provider;
  const { files, graph } = project;
  const isHidden = PRIVATE.test(provider.path) && !PRIVATE.test(removedHeader) && !PRIVATE.test(instance.path);
  return isHidden && files.has(removedHeader) && graph.leadsTo([provider.path], { sureOnly: true })(removedHeader)
    ? { ...provider, through: removedHeader }
    : provider;
}

/** Whether the use is in a header that C sources may include too. */
function isReadAsC(project: Project, { instance: { path, via } }: UseSite): boolean {
  return (
    via !== undefined &&
    (project.files.mentions(path, "__cplusplus") ||
      project.commands.reaching(path).some(({ language }) => language === "c"))
  );
}

/** The C header for a name that is written without `std::`, such as `<stdio.h>` in place of `<cstdio>`. */
const cHeaderFor = (header: string, name: string): string => standardName(name, "c")?.headers[0] ?? header;

/**
 * Whether the file may declare names in this namespace. A namespace may be opened by a macro or named by an alias, so
 * only `std` is ever ruled out.
 */
function mayOpenNamespace({ files }: Project, path: string, scope: string): boolean {
  return scope !== "std" || (files.mentionTest(scope)(path) && files.mentionsIn(path).hasSequence("namespace", "std"));
}

/** Whether a declaration satisfies the use. Without `mayBeInternal`, only an external definition does. */
function provides(
  visible: VisibleDeclaration,
  site: UseSite,
  requirement: Requirement,
  mayBeInternal: boolean,
): boolean {
  const { declaration } = visible;
  const { kind, defines, implicit, local } = declaration;
  if (implicit || local || kind === "namespace" || kind === "using" || kind === "field") return false;
  if (requirement.kind === "completeType")
    return kind === "class" && defines === true && joinScope(ownerOf(visible), declaration.name) === requirement.name;
  if (declaration.member) return false;
  const isSymbol = kind === "function" || kind === "variable";
  if (!mayBeInternal && !(isSymbol && defines && !symbolOf(visible).isInternal)) return false;
  return isReachableByLookup(visible, site.use, site);
}

/** Whether the file tests that the macro is defined, as in `#ifndef X`, which suggests that others may define it. */
export const isFallback = (directives: readonly { kind: string; text: string }[], macro: string): boolean =>
  directives.some(({ kind, text }) => kind === "if" && text.includes("defined") && identifiersIn(text).includes(macro));
