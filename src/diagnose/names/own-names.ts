// Tells the names that the project introduces from those whose declaration only repeats an external library's.
import { BoundedSearch } from "../../base/bounded-search.js";
import { filter, find } from "../../base/collections.js";
import { isSourceName, isTest } from "../../base/file-kinds.js";
import { isInside, nearestFirst, stem } from "../../base/paths.js";
import { YES } from "../../base/truth.js";
import type { Project } from "../../delta/index.js";
import type { Files } from "../../index/index.js";
import { nearestDefinitions, symbolOf } from "../../link/index.js";
import { resolveType, siteOf, type VisibleDeclaration } from "../../sema/index.js";
import { type Directive, identifiersIn, lastName } from "../../syntax/index.js";
import { otherPlatformOf } from "../../toolchain/index.js";

/** A declaration of a name, or without `visible` the definition of a macro. */
export interface Declared {
  readonly name: string;
  readonly path: string;
  readonly visible?: VisibleDeclaration;
}

/**
 * Whose a name is.
 * - `own`: the project defines it, under a name that no library is likely to have.
 * - `ambiguous`: the project defines it, but a library may have something else under the same name.
 * - `external`: the project only repeats what a library has, as in `class QUrl;` or a fallback for a macro.
 */
export type Owner = "own" | "ambiguous" | "external";

const MAX_DEFINING_FILES = 40;

/** The names that every other library defines for itself. */
const EVERYDAY =
  /^(MIN|MAX|ABS|CLAMP|TRUE|FALSE|PI|BIT|UNUSED|ASSERT|ARRAY_(SIZE|LEN|LENGTH)|likely|unlikely|container_of|[su](8|16|32|64)|u?(char|short|int|long|byte)|BOOL|BYTE|D?WORD|U?INT)$/i;
const STAND_IN = /(^|[/_.-])(mocks?|stubs?|fakes?|shims?|compat|sim|simulat\w+|emul\w*)([/_.-]|$)/i;

/** The folder of one of several ports, such as `src/platform/nrf52`. */
const PORT_FOLDER = /^((?:.*\/)?(?:platforms?|ports?|portable|boards?|variants?|arch|targets?|bsp|mcu)\/[^/]+)\//;

export const isEverydayName = (name: string): boolean => EVERYDAY.test(name) && !/^[A-Z][a-z]/.test(name);

export function ownerOfName(project: Project, { name, path, visible }: Declared): Owner {
  if (!visible) return ownerOfMacro(project.files.scan(path).directives, name);
  const { kind, defines } = visible.declaration;
  // A header may repeat a library's `typedef unsigned GLuint;`, but never the body of its class.
  if (kind === "typedef" || kind === "using") return ownerOfAlias(project, visible);
  const isDefined = defines === true || kind === "enumerator" || kind === "enum" || hasDefinition(project, visible);
  if (!isDefined) return "external";
  if (mayOverloadLibrary(visible)) return "ambiguous";
  const hasSeveralWords = /[a-z\d][A-Z]|[^_]_+[^_]|[A-Z]{2}[a-z]/.test(name);
  return visible.scope !== "" || hasSeveralWords ? "own" : "ambiguous";
}

/** Whether this is a global C++ function in a header that takes a library's type, like a `qHash` for `QUrl`. */
function mayOverloadLibrary(visible: VisibleDeclaration): boolean {
  const { inline, parameters = [] } = visible.declaration;
  const isGlobalInline = inline === true && visible.scope === "" && visible.unit.command.language === "c++";
  return isGlobalInline && parameters.some(({ type }) => resolveType(type, siteOf(visible))?.kind === "external");
}

function ownerOfMacro(directives: readonly Directive[], name: string): Owner {
  // `#define strdup my_strdup` redirects the calls of a library's function.
  const redirects = ({ kind, name: macro, text }: Directive): boolean =>
    kind === "define" && macro === name && /[a-z]/.test(name) && !text.startsWith("(") && text.includes(name);
  return isFallback(directives, name) || directives.some(redirects) ? "external" : "ambiguous";
}

function ownerOfAlias(project: Project, visible: VisibleDeclaration): Owner {
  const { type, name } = visible.declaration;
  const target = resolveType(type, siteOf(visible));
  if (target?.kind !== "declared") return visible.scope === "" ? "ambiguous" : "own";
  const tag = find(visible.unit.declared(lastName(target.name)), ({ declaration }) =>
    /^(class|enum)$/.test(declaration.kind),
  );
  return tag ? ownerOfName(project, { name, path: tag.instance.path, visible: tag }) : "ambiguous";
}

/** False if the file only declares or uses the class. A macro may write its body, as in `CLASS(Name) {`. */
export const mayDefineClass = (files: Files, path: string, name: string): boolean =>
  find(files.mentionsIn(path).tokensAfter(name, 2), ([next = "", second]) =>
    next === ")" ? second !== ";" && second !== "," : /^([{:<]|final|[A-Z_][A-Z\d_]+)$/.test(next),
  ) !== undefined;

/** Whether some file of the project is known to define what this declaration declares, or may do so in assembly. */
function hasDefinition(project: Project, visible: VisibleDeclaration): boolean {
  const { files, units, skipped } = project;
  const { name, kind } = visible.declaration;
  if (kind !== "class") {
    const symbol = symbolOf(visible);
    const { definitions, possiblyHiddenIn } = nearestDefinitions(project, symbol);
    return definitions.some(({ owner }) => owner === symbol.owner) || possiblyHiddenIn.length > 0;
  }
  const { path } = visible.instance;
  const mayHaveBody = (file: string): boolean => mayDefineClass(files, file, name);
  const search = new BoundedSearch(filter(nearestFirst(path, files.mentioning(name)), mayHaveBody), {
    limit: MAX_DEFINING_FILES,
    candidates: "files that may define one of its classes",
    path,
    skipped,
  });
  const isDefinedIn = (file: string): boolean => {
    const { unit, instance } = units.likeliestFor(file);
    return unit.declaredIn(instance, name).some(({ declaration }) => declaration.kind === kind && declaration.defines);
  };
  return find(search, isDefinedIn) !== undefined;
}

/**
 * Whether the file may stand in for an external library in some other build than that of `user`: it is a mock for the
 * tests, a port to another platform, or a header that no source of the default build includes.
 */
export function mayStandInForLibrary({ commands, graph }: Project, path: string, user: string): boolean {
  const isApart = (test: (path: string) => unknown): boolean => Boolean(test(path)) && !test(user);
  const isBuilt = (file: string): boolean => commands.reaching(file).some(({ built }) => built === YES);
  const isIncluded = graph.includersOf(path).length > 0;
  return (
    isApart(isTest) ||
    isApart((each) => STAND_IN.test(each)) ||
    isApart(otherPlatformOf) ||
    !isInside(user, PORT_FOLDER.exec(path)?.[1] ?? "") ||
    (isIncluded && isBuilt(user) && !isBuilt(path))
  );
}

/** Whether the file tests that the macro is defined, as in `#ifndef X`, which suggests that others may define it. */
export const isFallback = (directives: readonly { kind: string; text: string }[], macro: string): boolean =>
  directives.some(({ kind, text }) => kind === "if" && text.includes("defined") && identifiersIn(text).includes(macro));

/** Whether the header is named after one of the project's sources, as a copy of an SDK's header would not be. */
export const hasOwnSource = ({ graph }: Project, header: string): boolean =>
  graph.includersOf(header).some(({ path }) => isSourceName(path) && stem(path) === stem(header));
