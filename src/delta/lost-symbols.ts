// Finds the symbols that the base gave the linker and the head may not, because a definition was removed or its source
// left the build.
import { memoize } from "../base/collections.js";
import { isSourceName } from "../base/file-kinds.js";
import { basename } from "../base/paths.js";
import { NO, YES } from "../base/truth.js";
import type { BuildSystem, Listing } from "../buildsystem/index.js";
import { externalDefinitionsOf, isSymbol, type LinkSymbol, symbolOf } from "../link/index.js";
import { declarationsIn, type VisibleDeclaration } from "../sema/index.js";
import type { Declaration } from "../syntax/index.js";
import type { Change, FileChange } from "./change.js";

/** How many lost symbols are taken from one file. */
const MAX_PER_SOURCE = 40;
const MAX_SOURCES = 12;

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
    ]),
  ];
  const fromGoneSources = gone.slice(0, MAX_SOURCES).flatMap((path) =>
    base.commands
      .of(path)
      .slice(0, 1)
      .flatMap((command) => externalDefinitionsOf(base.units.get(command)).slice(0, MAX_PER_SOURCE)),
  );
  for (const path of gone.slice(MAX_SOURCES))
    change.head.skipped.add(
      path,
      `Who needs its symbols was not looked into: more than ${MAX_SOURCES} sources left the build.`,
    );
  return [...fromGoneSources, ...change.files.flatMap((file) => removedDefinitions(change, file))].map(symbolOf);
});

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
  const isKept = (declaration: Declaration): boolean =>
    after.unit
      .declaredIn(after.instance, declaration.name)
      .some(
        (other) => signatureOf(other.declaration) === signatureOf(declaration) && !turnsInternal(declaration, other),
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
  return declarationsIn(before.unit, before.instance, { outlineOnly: true })
    .filter(
      (declaration) =>
        declaration.defines &&
        (declaration.kind === "function" || declaration.kind === "variable") &&
        isTouched(declaration) &&
        !isKept(declaration),
    )
    .slice(0, MAX_PER_SOURCE)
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
