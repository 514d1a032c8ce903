// Says whether a search for a symbol's definitions may have missed one in the repository's own code.
import { isOtherCode } from "../../base/file-kinds.js";
import { NO } from "../../base/truth.js";
import type { Change, CheckContext, Project } from "../../delta/index.js";
import type { DefinitionSearch, LinkSymbol } from "../../link/index.js";
import { identifierOf, segmentAt } from "../../syntax/index.js";
import { type Unknown, unknownsAmong } from "../evidence.js";
import type { NeededSymbol } from "./needed-symbols.js";
import { macroCallsIn } from "./outside-macros.js";

/** Whether the search for definitions covered every file that matters, and what in those files it may have missed. */
export function completenessOf(
  { change }: CheckContext,
  { declared, baseDefinition }: NeededSymbol,
  { definitions, possiblyHiddenIn, unsearched }: DefinitionSearch,
): { isComplete: boolean; unknowns: Unknown[] } {
  /** Whether a file that was not parsed or searched may define the symbol. */
  const mayHideDefinition = (path: string): boolean =>
    !change || !baseDefinition?.isStrong || mayGainDefinition(change, path, baseDefinition);
  // A member may be defined through an alias of its class:
  //   using Alias = Widget;
  //   void Alias::draw() { … }
  const mayBeDefinedViaAlias = ({ owner, declarations, visible }: LinkSymbol): boolean =>
    declared.isMember &&
    owner !== declared.owner &&
    visible.declaration.qualifier !== undefined &&
    declarations.length === 1;
  return {
    isComplete: !unsearched.some(mayHideDefinition),
    unknowns: unknownsAmong({
      "unparsed definition": possiblyHiddenIn.some(mayHideDefinition),
      "class alias": definitions.some(mayBeDefinedViaAlias),
    }),
  };
}

/**
 * Whether a file may define in the head what had a strong definition in the base. The base linked, so no code that the
 * change leaves alone holds a second one. Only a weak definition may have been there all along.
 */
function mayGainDefinition(change: Change, path: string, old: LinkSymbol): boolean {
  const { files } = change.head;
  const file = change.fileInHead(path);
  if (isOtherCode(path)) return file !== undefined || change.buildMayDiffer || /weak|PROVIDE/i.test(files.text(path));
  if (!file || isSwitchedOff(change.head, old)) return false;
  if (!files.isIndexed(path)) return true;
  const { instance, declaration } = old.visible;
  // The old definition may still be there in a form that we cannot parse.
  if (file.basePath === instance.path && !file.removed.has(declaration.line)) return true;
  const mentions = files.linesMentioning(path, [identifierOf(declaration.name)]);
  const isAdded = (first: number, last: number): boolean =>
    [...file.added].some((line) => first <= line && line <= last);
  return (
    mentions.length === 0 ||
    mentions.some((line) => file.added.has(line)) ||
    files.scan(path).directives.some(({ line, endLine }) => isAdded(line, endLine)) ||
    macroCallsIn(files, path).some(({ line, lastLine }) => isAdded(line, lastLine))
  );
}

/** Whether the base's definition is still in the file, but in a branch that is now known to be inactive. */
function isSwitchedOff(project: Project, { visible: { unit, instance, declaration } }: LinkSymbol): boolean {
  const written = unit.files.lines(instance.path)[declaration.line - 1]!;
  const line = project.files.has(instance.path) ? project.files.lines(instance.path).indexOf(written) + 1 : 0;
  return (
    line > 0 &&
    project.units.likeliestFor(instance.path).instance.compiled[segmentAt(project.files.scan(instance.path), line)] ===
      NO
  );
}
