// Lists the functions and variables among the suspects, and finds their other declarations across the tree.
import { BoundedSearch } from "../../base/bounded-search.js";
import { filter, memoize, remember, uniqueBy } from "../../base/collections.js";
import { dirname, nearestFirst } from "../../base/paths.js";
import { type CheckContext, type Project, type Suspect, suspectFilesOf } from "../../delta/index.js";
import { isSymbol, isVariableParsedAsFunction, type LinkSymbol, mayDeclareSymbol, symbolOf } from "../../link/index.js";
import { declarationsIn, isOperator, type VisibleDeclaration } from "../../sema/index.js";
import { lastName } from "../../syntax/index.js";

export interface SuspectSymbol {
  readonly suspect: Suspect;
  readonly visible: VisibleDeclaration;
}

const MAX_DECLARING_FILES = 24;

/**
 * The functions and variables that are declared on edited lines or in newly compiled sources, and the definitions that
 * may have lost their declaration. Members that are defined inside their class are left out.
 */
export const suspectSymbols = memoize((context: CheckContext): SuspectSymbol[] => {
  const found: SuspectSymbol[] = [];
  for (const { suspect, unit, instance } of suspectFilesOf(context, "edited", "recompiled", "lostNames")) {
    if (unit.trace.hasUnreadableFile || (suspect.reason === "recompiled" && instance.via)) continue;
    const selection = suspect.reason === "edited" ? suspect : { ...suspect, outlineOnly: true };
    for (const declaration of declarationsIn(unit, instance, selection)) {
      const visible = unit.toVisible(instance, declaration);
      const isDefinedInClass = declaration.member && declaration.defines;
      if (isSymbol(visible) && !isDefinedInClass && (suspect.reason !== "lostNames" || declaration.defines))
        found.push({ suspect, visible });
    }
  }
  // A header reads the same in most translation units, so each declaration is kept once for each language.
  return uniqueBy(found, ({ visible: { unit, instance, declaration } }) =>
    [instance.path, declaration.at, declaration.name, declaration.defines, unit.command.language].join(" "),
  ).filter(({ visible }) => !isVariableParsedAsFunction(visible));
});

/** The non-defining declarations with the symbol's name and scope, from the files that pass `accept`, nearest first. */
export function* declarationsElsewhere(
  project: Project,
  symbol: LinkSymbol,
  accept: (path: string) => boolean,
): Generator<LinkSymbol> {
  const { files } = project;
  const { instance, declaration } = symbol.visible;
  const mentioningClass = symbol.isMember ? files.mentioning(lastName(symbol.owner)) : undefined;
  const paths = nearestFirst(instance.path, files.mentioning(declaration.name)).filter(
    (path) => (mentioningClass?.has(path) ?? true) && accept(path),
  );
  const candidates = filter(paths, (path) => mayDeclareSymbol(files, path, symbol));
  for (const path of new BoundedSearch(candidates, {
    limit: MAX_DECLARING_FILES,
    candidates: `files that may declare \`${symbol.name}\``,
    path: instance.path,
    skipped: project.skipped,
  })) {
    const file = project.units.likeliestFor(path);
    yield* file.unit
      .declaredIn(file.instance, declaration.name)
      .filter(
        (visible) =>
          isSymbol(visible) &&
          !visible.declaration.defines &&
          (!visible.declaration.friend || isOperator(declaration.name)),
      )
      .map(symbolOf)
      .filter((other) => other.owner === symbol.owner && !other.isInternal);
  }
}

const unreached = new WeakMap<LinkSymbol, LinkSymbol[]>();

/** A symbol's declarations in the project's own headers that its translation unit does not include. */
export function unreachedDeclarations(project: Project, symbol: LinkSymbol): LinkSymbol[] {
  const { unit } = symbol.visible;
  const accept = (path: string): boolean =>
    unit.instancesOf(path).length === 0 && project.commands.isHeader(path) && project.ownership.isReviewed(path);
  return remember(unreached, symbol, () => [...declarationsElsewhere(project, symbol, accept)]);
}

/** Whether a file that the symbol's translation unit includes has a declaration of it. */
export const isDeclaredInHeader = ({ declarations, visible }: LinkSymbol): boolean =>
  declarations.some(({ instance }) => instance !== visible.unit.trace.root);

/**
 * Whether two sources may be linked together. If neither is in a known program, they are presumed to be when they share
 * a folder or the repository has no build files.
 */
export function mayBeLinked({ programs, builds }: Project, a: string, b: string): boolean {
  const containing = programs.containing(a);
  return (
    a === b ||
    containing.some(({ members }) => members.has(b)) ||
    (containing.length === 0 &&
      programs.containing(b).length === 0 &&
      (builds.hasNoBuildFiles || dirname(a) === dirname(b)))
  );
}
