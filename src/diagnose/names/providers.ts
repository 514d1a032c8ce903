// Finds the header or source that declares a name which a translation unit lacks.
import { BoundedSearch } from "../../base/bounded-search.js";
import { filter, find } from "../../base/collections.js";
import { isOtherCode, isSourceName, isUnsupportedLanguageName } from "../../base/file-kinds.js";
import { basename, nearestFirst } from "../../base/paths.js";
import { YES } from "../../base/truth.js";
import type { Project } from "../../delta/index.js";
import type { Files } from "../../index/index.js";
import { symbolOf } from "../../link/index.js";
import {
  type FileInUnit,
  isReachableByLookup,
  ownerOf,
  type Requirement,
  type UseSite,
  type VisibleDeclaration,
} from "../../sema/index.js";
import { joinScope, lastName } from "../../syntax/index.js";
import {
  frameworkHeader,
  type FrameworkName,
  frameworkName,
  looksLikeFrameworkName,
  otherPlatformOf,
  standardName,
} from "../../toolchain/index.js";

import { isFallback, mayDefineClass } from "./own-names.js";

export type Provider =
  /** A header of the standard library or of a framework, spelt as between `<` and `>`. */
  | { readonly kind: "library"; readonly header: string }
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
      /** True if a source keeps the name to itself, so that no declaration elsewhere could refer to it. */
      readonly isPrivate?: boolean;
    };

const MAX_FILES = 60;

/**
 * Finds the nearest provider of a name, trying the standard library, then macros, then declarations. A class's
 * definition is preferred to a forward declaration. Returns undefined if there is no provider.
 */
export function findProvider(project: Project, site: UseSite, requirement: Requirement): Provider | undefined {
  const { command } = site.unit;
  const [header] = requirement.standard ? (standardName(requirement.standard, command.language)?.headers ?? []) : [];
  if (header)
    return { kind: "library", header: isReadAsC(project, site) ? cHeaderFor(header, requirement.standard!) : header };
  if (requirement.standard || requirement.kind === "member") return undefined;

  const macro = requirement.kind === "name" && !site.use.qualifier ? findMacro(project, site) : undefined;
  const own = macro ?? (site.use.role === "macro" ? undefined : findDeclaration(project, site, requirement));
  const { kind, defines } = (own?.kind !== "library" && own?.visible?.declaration) || {};
  if (own?.kind !== "library" && own?.conditional === false && (kind !== "class" || defines)) return own;
  const framework = requirement.framework ?? frameworkNameIn(project, requirement.name);
  return framework ? { kind: "library", header: framework.header } : own;
}

/** A header of each framework that nearly every project on that framework includes somewhere. */
const COMMON_HEADERS = ["QObject", "QString", "QtCore", "glib.h", "gtk/gtk.h", "gtest/gtest.h"];

/** Looks a name up in the frameworks that the repository uses, for a translation unit that includes none of them. */
function frameworkNameIn({ files }: Project, name: string): FrameworkName | undefined {
  const isUsed = (header: string): boolean =>
    files.includesNaming(basename(header)).length > 0 && files.named(basename(header)).length === 0;
  const headers = COMMON_HEADERS.filter(isUsed).flatMap((header) => frameworkHeader(header) ?? []);
  return headers.some((header) => looksLikeFrameworkName(header, name)) ? frameworkName(name, headers) : undefined;
}

function findMacro(project: Project, site: UseSite): Provider | undefined {
  const { name } = site.use;
  const headers = nearestFirst(site.instance.path, project.files.defining(name)).filter(
    (path) => path !== site.instance.path && !isSourceName(path) && isCode(project, path),
  );
  let fallback: Provider | undefined;
  for (const path of boundedSearch(project, site, headers)) {
    const { unit, instance } = readAs(project, path, site);
    const event = unit.trace.macros.events.get(name)?.findLast((each) => each.instance === instance);
    // A function-like macro does nothing to a name that no `(` follows.
    if (event?.text === undefined || (event.text.startsWith("(") && !/^(call|macro)$/.test(site.use.role))) continue;
    const conditional =
      event.certainty !== YES || isFallback(instance.scan.directives, name) || otherPlatformOf(path) !== undefined;
    const provider = {
      kind: "header",
      path,
      line: instance.scan.directives[event.directive]!.line,
      conditional,
    } as const;
    if (!conditional) return provider;
    fallback ??= provider;
  }
  return fallback;
}

/** Searches the headers, then the rest of the using file, and then the other sources. */
function findDeclaration(project: Project, site: UseSite, requirement: Requirement): Provider | undefined {
  const { files } = project;
  const usingPath = site.instance.path;
  const name = lastName(requirement.name);
  const scope = requirement.kind === "name" ? site.use.qualifier?.at(-1) : undefined;
  const mentioning = nearestFirst(usingPath, files.mentioning(name)).filter(
    (path) => path !== usingPath && isCode(project, path) && (!scope || mayOpenNamespace(project, path, scope)),
  );
  const ordered = [...mentioning.filter((path) => !isSourceName(path)), usingPath, ...mentioning.filter(isSourceName)];
  const isType = requirement.kind === "completeType" || /^(type|scope|tag)$/.test(site.use.role);
  let forward: Provider | undefined;
  const mayProvide = (path: string): boolean => {
    if (path === usingPath) return true;
    // Another source can provide only a symbol, or the body of a class that is declared already.
    if (isSourceName(path) && (forward ?? (isType && requirement.kind === "name"))) return false;
    if (requirement.kind === "completeType" || forward) return mayDefineClass(files, path, name);
    // In a source, a name that starts an indented line is a statement's, and one after `(` or `,` an argument's.
    if (isSourceName(path) && !files.mentionsIn(path).has(name, (prefix) => /^$|^[^(]*[\w*&>]\s*$/.test(prefix)))
      return false;
    return files.mayDeclare(path, name) && mayBeDeclaredName(files, path, name);
  };
  for (const path of boundedSearch(project, site, filter(ordered, mayProvide))) {
    const [later] = site.unit.instancesOf(path);
    const { unit, instance } =
      path === usingPath
        ? site
        : later?.compiled.every(Boolean)
          ? { unit: site.unit, instance: later }
          : readAs(project, path, site);
    const isHeader = path !== usingPath && !isSourceName(path);
    for (const visible of unit.declaredIn(instance, name)) {
      if (!provides(visible, site, requirement, path === usingPath || isHeader)) continue;
      const conditional = visible.certainty !== YES || otherPlatformOf(path) !== undefined;
      const { line, kind, defines } = visible.declaration;
      const provider = { kind: isHeader ? "header" : "definition", path, line, visible, conditional } as const;
      if (kind !== "class" || defines) return provider;
      forward ??= provider;
    }
  }
  return forward;
}

const boundedSearch = (
  { skipped }: Project,
  { instance: { path } }: UseSite,
  paths: Iterable<string>,
): Iterable<string> =>
  new BoundedSearch(paths, {
    limit: MAX_FILES,
    candidates: "files that may declare a name which it uses",
    path,
    skipped,
  });

const isCode = ({ graph }: Project, path: string): boolean =>
  !isUnsupportedLanguageName(path) && (!isOtherCode(path) || graph.includersOf(path).length > 0);

/** The file as its likeliest translation unit reads it. A header that nothing includes is read in the use's language. */
function readAs({ units, commands }: Project, path: string, site: UseSite): FileInUnit {
  const likeliest = units.likeliestFor(path);
  if (likeliest.instance.via || !commands.isHeader(path)) return likeliest;
  const unit = units.standalone(path, site.unit.command.language);
  return { unit, instance: unit.trace.root };
}

/**
 * False if every mention is followed by what cannot follow a declared name, as in `Name *p`, `Name x` or `Name::f`. A
 * name in capitals may be an attribute, as in `int name UNUSED;`.
 */
function mayBeDeclaredName(files: Files, path: string, name: string): boolean {
  const mayEndName = ([next = ""]: string[]): boolean => !/^([*&.>]|&&|::|->|(?!final$|asm$)[a-z]\w*)$/.test(next);
  return find(files.mentionsIn(path).tokensAfter(name, 1), mayEndName) !== undefined;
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
