// Finds the symbols that the base gave the linker and the head may not, because a definition was removed or its source
// left the build.
import { BoundedSearch } from "../base/bounded-search.js";
import { find, memoize, sortedBy } from "../base/collections.js";
import { isSourceName, sourceLanguage } from "../base/file-kinds.js";
import { basename } from "../base/paths.js";
import { NO, YES } from "../base/truth.js";
import type { BuildSystem, Listing } from "../buildsystem/index.js";
import { externalDefinitionsOf, isSymbol, type LinkSymbol, symbolOf } from "../link/index.js";
import { declarationsIn, type VisibleDeclaration } from "../sema/index.js";
import type { Declaration } from "../syntax/index.js";
import type { Change, FileChange } from "./change.js";
import type { Project } from "./project.js";

/** How many of the symbols that one file loses are followed up. */
const MAX_PER_SOURCE = 300;
const MAX_SOURCES = 24;

export interface DroppedSource {
  /** The source's path in the head. */
  readonly path: string;
  /** The base's build system that listed the source. */
  readonly system: BuildSystem;
  /** Where the base's build files listed the source. */
  readonly listing: Listing;
}

/** Lists the sources that still exist, but that a target of the default build listed in the base and no longer does. */
export const droppedSources = memoize((change: Change): DroppedSource[] => {
  if (change.base.builds.systems === change.head.builds.systems) return [];
  return change.base.builds.systems.flatMap((system) =>
    system.listings.flatMap((listing) => {
      const path = listing.active === YES ? change.headPathOf(listing.source) : undefined;
      const isKept = (entry: [BuildSystem, Listing]): boolean =>
        entry[0].entry === system.entry && entry[1].target === listing.target && entry[1].active !== NO;
      return path && !change.head.builds.listingsOf(path).some(isKept) ? [{ path, system, listing }] : [];
    }),
  );
});

/** Lists the symbols that the head may no longer define, as the base defined them. */
export const lostSymbols = memoize((change: Change): LinkSymbol[] => {
  const { base, head } = change;
  // A deleted source is not lost if the build now generates a file of that name.
  const isGenerated = (source: string): boolean =>
    head.builds.systems.some(({ generated }) => generated.some(({ path }) => basename(path) === basename(source)));
  const deleted = change.files.flatMap(({ path, basePath }) =>
    !path && basePath && isSourceName(basePath) && !isGenerated(basePath) ? [basePath] : [],
  );
  const gone = [
    ...new Set([
      ...deleted,
      ...droppedSources(change).map(({ listing }) => listing.source),
      ...unlinkedSources(change),
      ...sourcesInOtherLanguage(change),
    ]),
  ];
  const goneSources = new BoundedSearch(
    gone.flatMap((path) => base.commands.of(path)[0] ?? []),
    {
      limit: MAX_SOURCES,
      candidates: "sources that left the build, whose symbols may still be needed",
      path: gone[MAX_SOURCES] ?? "",
      skipped: head.skipped,
    },
  );
  return [
    ...Array.from(goneSources, (command) => externalDefinitionsOf(base.units.get(command))),
    ...change.files.map((file) => removedDefinitions(change, file)),
  ].flatMap((definitions) => stillMentioned(head, definitions).map(symbolOf));
});

/** Keeps those of one file's definitions whose name the head mentions. The ones that other sources mention go first. */
function stillMentioned({ files, skipped }: Project, definitions: readonly VisibleDeclaration[]): VisibleDeclaration[] {
  const path = definitions[0]?.instance.path ?? "";
  const isInOtherSource = ({ declaration }: VisibleDeclaration): boolean =>
    find(files.mentioning(declaration.name), (user) => user !== path && isSourceName(user)) !== undefined;
  const mentioned = sortedBy(
    definitions.filter(({ declaration }) => files.isMentioned(declaration.name)),
    (each) => Number(!isInOtherSource(each)),
  );
  const candidates = "symbols that it no longer defines";
  return [...new BoundedSearch(mentioned, { limit: MAX_PER_SOURCE, candidates, path, skipped })];
}

/**
 * Lists the base's sources that the head compiles in the other language, through a new extension or a flag. Their
 * functions get other symbols, unless they are declared `extern "C"`.
 */
function sourcesInOtherLanguage(change: Change): string[] {
  const { base, head } = change;
  const renamed = change.files.flatMap(({ path, basePath }) =>
    path && basePath && isSourceName(basePath) && sourceLanguage(path) !== sourceLanguage(basePath) ? [basePath] : [],
  );
  if (base.builds.systems === head.builds.systems) return renamed;
  const languagesIn = ({ builds }: Project): Map<string, string | undefined> =>
    new Map(
      builds.systems.flatMap(({ targets }) =>
        targets.flatMap(({ sources }) =>
          sources.map(({ path, flags }) => [path, flags.language ?? sourceLanguage(path)]),
        ),
      ),
    );
  const now = languagesIn(head);
  const switched = [...languagesIn(base)].filter(([path, language]) => (now.get(path) ?? language) !== language);
  return [...renamed, ...switched.map(([path]) => path)];
}

/** Lists the base's definitions in one edited file that the head removed, or whose signature or linkage it changed. */
function removedDefinitions(
  { base, head }: Change,
  { basePath, path, added, removed, toBase }: FileChange,
): VisibleDeclaration[] {
  if (
    !basePath ||
    !path ||
    !base.files.isIndexed(basePath) ||
    !head.files.isIndexed(path) ||
    removed.size + added.size === 0
  )
    return [];
  if (head.ownership.isVendored(path)) return [];
  const before = base.units.likeliestFor(basePath);
  const after = head.units.likeliestFor(path);
  const signatureOf = (each: Declaration): string =>
    JSON.stringify([
      each.scope,
      each.qualifier,
      each.parameters?.map(({ type }) => type),
      each.qualifiers,
      each.defines,
      each.static,
      each.inline,
      each.inUnnamedNamespace,
      each.linkage,
      each.template,
      each.type?.operations,
    ]);
  // In C++, `const int n = 1;` has internal linkage unless an `extern` declaration comes first. Its symbol can
  // therefore vanish while its own line stays the same.
  const turnsInternal = (old: Declaration, now: VisibleDeclaration): boolean =>
    old.kind === "variable" &&
    !old.static &&
    symbolOf(now).isInternal &&
    !symbolOf(before.unit.toVisible(before.instance, old)).isInternal;
  // A function loses its C linkage when its source stops including the header that has the `extern "C"`.
  const losesLinkage = (old: Declaration, now: VisibleDeclaration): boolean =>
    old.kind === "function" &&
    after.unit.command.language === "c++" &&
    before.unit.instancesMentioning(old.name).length > after.unit.instancesMentioning(old.name).length &&
    symbolOf(now).linkage !== symbolOf(before.unit.toVisible(before.instance, old)).linkage;
  const isKept = (declaration: Declaration): boolean =>
    after.unit
      .declaredIn(after.instance, declaration.name)
      .some(
        (other) =>
          signatureOf(other.declaration) === signatureOf(declaration) &&
          !turnsInternal(declaration, other) &&
          !losesLinkage(declaration, other),
      );
  // An edit affects the definitions on other lines only if it touches a directive, or a line that may open or close a
  // scope.
  const affectsOwnLinesOnly = (lines: ReadonlySet<number>, text: readonly string[]): boolean =>
    [...lines].every((line) => !/^\s*#|\b(namespace|extern)\b|^[A-Z_]+$|^\}/.test(text[line - 1] ?? ""));
  const isLocalEdit =
    affectsOwnLinesOnly(removed, base.files.lines(basePath)) && affectsOwnLinesOnly(added, head.files.lines(path));
  const touched = [...removed, ...[...added].flatMap((line) => [toBase(line), toBase(line) + 1])];
  const isTouched = ({ firstLine, lastLine }: Declaration): boolean =>
    !isLocalEdit || touched.some((line) => firstLine <= line && line <= lastLine);
  // An explicit instantiation that is removed takes symbols away from a template whose body stays.
  const removesInstantiation = [...removed].some((line) =>
    /^\s*template\s+[^\s<]/.test(base.files.lines(basePath)[line - 1] ?? ""),
  );
  return declarationsIn(before.unit, before.instance, { outlineOnly: true })
    .filter(
      (declaration) =>
        declaration.defines &&
        (declaration.kind === "function" || declaration.kind === "variable") &&
        ((removesInstantiation && declaration.template === "generic") ||
          (isTouched(declaration) && !isKept(declaration))),
    )
    .map((declaration) => before.unit.toVisible(before.instance, declaration))
    .filter(isSymbol);
}

/** Lists the sources of the libraries that an executable linked in the base and no longer links. */
function unlinkedSources({ base, head }: Change): string[] {
  if (base.builds.systems === head.builds.systems) return [];
  return base.builds.systems.flatMap((system) => {
    const headTargets = new Map(
      head.builds.systems.find(({ entry }) => entry === system.entry)?.targets.map((target) => [target.name, target]),
    );
    const libraries = system.targets
      .filter(({ kind, active, name }) => kind === "executable" && active === YES && headTargets.has(name))
      .flatMap(({ name, links }) =>
        links.filter(
          (link) => link.kind === "target" && !headTargets.get(name)!.links.some((other) => other.name === link.name),
        ),
      );
    const names = new Set(libraries.map(({ name }) => name));
    return system.targets
      .filter(({ name }) => names.has(name))
      .flatMap(({ sources }) => sources.map(({ path }) => path));
  });
}
