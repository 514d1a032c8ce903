// The symbols that the base gave the linker and the head may not: a definition went, or its source left the build.
import { once } from "../base/collections.js";
import { isSourceName } from "../base/file-kinds.js";
import { basename } from "../base/paths.js";
import { NO, YES } from "../base/truth.js";
import type { BuildSystem, Listing } from "../buildsystem/index.js";
import { exportsOf, isSymbol, type LinkSymbol, symbolOf } from "../link/index.js";
import { declarationsIn, type VisibleDeclaration } from "../sema/index.js";
import type { Declaration } from "../syntax/index.js";
import type { Change, FileChange } from "./change.js";

const MAX_PER_SOURCE = 40;
const MAX_SOURCES = 12;

export interface DroppedSource {
  readonly path: string;
  /** The base's. */
  readonly system: BuildSystem;
  readonly listing: Listing;
}

/** Sources that still exist, and that a list of the default build named and no longer does. */
export const droppedSources = once((change: Change): DroppedSource[] => {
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

/** The base's entities. */
export const lostSymbols = once((change: Change): LinkSymbol[] => {
  const { base, head } = change;
  const isWritten = (source: string): boolean =>
    head.builds.systems.some(({ generated }) => generated.some(({ path }) => basename(path) === basename(source)));
  const deleted = change.files.flatMap(({ path, basePath }) =>
    !path && basePath && isSourceName(basePath) && !isWritten(basePath) ? [basePath] : [],
  );
  const gone = [
    ...new Set([
      ...deleted,
      ...droppedSources(change).map(({ listing }) => listing.source),
      ...unlinkedSources(change),
    ]),
  ];
  const whole = gone.slice(0, MAX_SOURCES).flatMap((path) =>
    base.commands
      .of(path)
      .slice(0, 1)
      .flatMap((command) => exportsOf(base.units.get(command)).slice(0, MAX_PER_SOURCE)),
  );
  for (const path of gone.slice(MAX_SOURCES))
    change.head.skipped.add(
      path,
      `Who needs its symbols was not looked into: more than ${MAX_SOURCES} sources left the build.`,
    );
  return [...whole, ...change.files.flatMap((file) => removedDefinitions(change, file))].map(symbolOf);
});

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
  const shape = (each: Declaration): string =>
    JSON.stringify([
      each.scope,
      each.qualifier,
      each.parameters?.map(({ type }) => type),
      each.qualifiers,
      each.defines,
      each.static,
      each.inline,
      each.unnamed,
      each.linkage,
      each.template,
      each.type?.operations,
    ]);
  // In C++ a constant is its source's own, unless a header declared it first.
  const turnsInternal = (old: Declaration, now: VisibleDeclaration): boolean =>
    old.kind === "variable" &&
    !old.static &&
    symbolOf(now).isInternal &&
    !symbolOf(before.unit.toVisible(before.instance, old)).isInternal;
  const isKept = (declaration: Declaration): boolean =>
    after.unit
      .declaredIn(after.instance, declaration.name)
      .some((other) => shape(other.declaration) === shape(declaration) && !turnsInternal(declaration, other));
  // Only a directive, or a line that opens or closes a scope, changes what the lines around it define.
  const isLocal = (lines: ReadonlySet<number>, text: readonly string[]): boolean =>
    [...lines].every((line) => !/^\s*#|\b(namespace|extern)\b|^[A-Z_]+$|^\}/.test(text[line - 1] ?? ""));
  const isPlain = isLocal(removed, base.files.lines(basePath)) && isLocal(added, head.files.lines(path));
  const touched = [...removed, ...[...added].flatMap((line) => [toBase(line), toBase(line) + 1])];
  const isTouched = ({ firstLine, lastLine }: Declaration): boolean =>
    !isPlain || touched.some((line) => firstLine <= line && line <= lastLine);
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

/** The sources of libraries that a program no longer links. */
function unlinkedSources({ base, head }: Change): string[] {
  if (base.builds.systems === head.builds.systems) return [];
  return base.builds.systems.flatMap((system) => {
    const now = new Map(
      head.builds.systems.find(({ entry }) => entry === system.entry)?.targets.map((target) => [target.name, target]),
    );
    const libraries = system.targets
      .filter(({ kind, active, name }) => kind === "executable" && active === YES && now.has(name))
      .flatMap(({ name, links }) =>
        links.filter(
          (link) => link.kind === "target" && !now.get(name)!.links.some((other) => other.name === link.name),
        ),
      );
    const names = new Set(libraries.map(({ name }) => name));
    return system.targets
      .filter(({ name }) => names.has(name))
      .flatMap(({ sources }) => sources.map(({ path }) => path));
  });
}
