// Tells a declaration of the project's own from its copy of a library's prototype, without the help of a base.
import { filter, memoize, remember, sortedBy, take } from "../../base/collections.js";
import { isSourceName } from "../../base/file-kinds.js";
import { stem } from "../../base/paths.js";
import { MAYBE, NO, type Truth, YES } from "../../base/truth.js";
import type { Project } from "../../delta/index.js";
import { isSymbol, type LinkSymbol, nearestDefinitions, symbolOf } from "../../link/index.js";
import { needsDefinition } from "./needed-symbols.js";

/** How many of the nearest declarations stand for the rest of the header or the class. */
const NEAREST_NEIGHBOURS = 4;

const known = memoize<Project, WeakMap<LinkSymbol, Truth>>(() => new WeakMap());

/**
 * Whether the project is meant to define the symbol. It plainly is if it defines the neighbours in the class or header.
 * It is only likely to if the symbol has C linkage and is named unlike them, as a library's function would be.
 */
export const isOwnDeclaration = (project: Project, symbol: LinkSymbol): Truth =>
  remember(known(project), symbol, () => {
    const { unit, instance, declaration } = symbol.declarations[0]!;
    if (!instance.via) return symbol.isMember ? YES : NO;
    const others = unit
      .outline(instance)
      .declarations.filter(
        ({ name, scope, defines, template }) =>
          name !== declaration.name && scope === declaration.scope && !defines && !template,
      )
      .map((each) => unit.toVisible(instance, each))
      .filter((each) => isSymbol(each) && each.certainty === YES);
    const nearestFirst = sortedBy(others, (each) => Math.abs(each.declaration.line - declaration.line));
    const neighbours = take(
      filter(nearestFirst, (each) => needsDefinition(symbolOf(each))),
      NEAREST_NEIGHBOURS,
    ).map(symbolOf);
    const defined = neighbours.filter((neighbour) =>
      nearestDefinitions(project, neighbour).definitions.some(
        ({ owner, isInternal }) => owner === neighbour.owner && !isInternal,
      ),
    );
    const isOwnHeader =
      neighbours.length > 0 ? defined.length * 2 >= neighbours.length : ownSourcesOf(project, instance.path).length > 0;
    if (!isOwnHeader) return NO;
    if (symbol.isMember || (symbol.linkage === "c++" && (symbol.isFunction || symbol.owner))) return YES;
    const names = [stem(instance.path), ...defined.map(({ visible }) => visible.declaration.name)];
    if (names.some((name) => firstWord(name) === firstWord(declaration.name))) return YES;
    return ownSourcesOf(project, instance.path).length > 0 ? MAYBE : NO;
  });

/** The sources that include a header and have its stem. */
export const ownSourcesOf = ({ graph }: Project, header: string): string[] =>
  graph.includersOf(header).flatMap(({ path }) => (isSourceName(path) && stem(path) === stem(header) ? [path] : []));

const firstWord = (name: string): string | undefined => /[A-Z]?[a-z]+|[A-Z]+/.exec(name)?.[0].toLowerCase();
