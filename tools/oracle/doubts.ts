// Says why the model is not certain of something, by the tests that the rules apply before they give an error. Each
// function returns undefined where the model is certain.
import { MAYBE, NO, YES } from "../../src/base/truth.js";
import { compileWitness } from "../../src/diagnose/index.js";
import { isVariableParsedAsFunction, type LinkSymbol, mayBeFunction } from "../../src/link/index.js";
import type { FileInstance } from "../../src/preprocess/index.js";
import { definitionsOf, type TranslationUnit, type VisibleDeclaration } from "../../src/sema/index.js";
import { identifierOf, segmentAt } from "../../src/syntax/index.js";
import type { AstDeclaration } from "./ast-dump.js";

export const UNDECIDED = "under an undecided #if or include";
export const UNKNOWN_SCOPE = "an unknown macro may open a scope";

/** Why nothing in the translation unit can prove an error. */
export function doubtAboutUnit(unit: TranslationUnit): string | undefined {
  const { runs, unknown } = compileWitness({ unit, instance: unit.trace.root }, 0);
  if (unknown) return `the unit proves nothing: ${unknown}`;
  return runs === YES ? undefined : "the source is not known to be built";
}

export function doubtAboutDeclaration(visible: VisibleDeclaration): string | undefined {
  if (visible.certainty !== YES) return UNDECIDED;
  if (visible.declaration.hasUnknownMacro) return "an unknown macro in the declaration";
  return mayBeFunction(visible) || isVariableParsedAsFunction(visible) ? "a function or a variable" : undefined;
}

export function doubtAboutDefinition({ visible, hasUnknownSpecifiers, linkage }: LinkSymbol): string | undefined {
  if (visible.certainty !== YES) return UNDECIDED;
  if (hasUnknownSpecifiers) return "unknown specifiers";
  return linkage ? undefined : UNKNOWN_SCOPE;
}

/** Why the unit may include a file of the repository that the model did not reach. */
export const doubtAboutMissingFile = ({ trace }: TranslationUnit): string | undefined =>
  trace.inclusions.some(({ resolution }) =>
    resolution.kind === "external"
      ? resolution.supplies === "anything"
      : "ambiguousWith" in resolution && resolution.ambiguousWith,
  )
    ? "behind an unknown or ambiguous include"
    : undefined;

/** Why the model allows for a declaration that it does not have. */
export function doubtAboutMissing(
  unit: TranslationUnit,
  { path, line, name, scope }: AstDeclaration,
): string | undefined {
  const instances = unit.instancesOf(path);
  if (instances.length === 0) return doubtAboutMissingFile(unit);
  const doubtIn = (instance: FileInstance): string | undefined => {
    const segment = segmentAt(instance.scan, line);
    const { droppedSegments, exceeded } = unit.outline(instance);
    if (instance.compiled[segment] === NO) return undefined;
    if (instance.compiled[segment] === MAYBE || droppedSegments.includes(segment)) return UNDECIDED;
    if (exceeded) return "a limit on macro expansion";
    return unit.isUnparsedIn(instance, name) || unit.isUnparsedIn(instance, identifierOf(name))
      ? "in unparsed code"
      : undefined;
  };
  const doubt = instances.map(doubtIn).find(Boolean);
  if (doubt) return doubt;
  if (definitionsOf(unit, scope).some(({ declaration }) => declaration.mayHaveUnknownMembers))
    return "in a class with unknown members";
  // A name that the file does not spell comes from a macro, which an unknown header may define.
  return unit.files.mentions(path, identifierOf(name)) ? undefined : doubtAboutMissingFile(unit);
}
