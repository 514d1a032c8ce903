// What kind of header a file is, as far as the rules for guards and definitions care.
import { uniqueBy } from "../base/collections.js";
import { isHeaderName, isSourceName } from "../base/file-kinds.js";
import { type CheckContext, type Project, type SuspectFile, suspectFilesOf } from "../delta/index.js";
import type { FileInUnit } from "../sema/index.js";
import { branchesAround, type Declaration, hasCode, identifiersIn, type Scan } from "../syntax/index.js";

const BODIES = /\.(inl|ipp|tpp|tcc|txx|icc|inc|def|tbl|x)$|[-_.]inl\.\w+$/;
const IMPLEMENTATION_SWITCH = /IMPL|DEFINE|DEFINITION|MAIN|OWNER|INSTANTIAT|_C$|_CPP$|ALLOCATE|STANDALONE/i;

/** The readings of edited files that are included and are not named as sources. */
export function* editedHeaders(context: CheckContext): Generator<SuspectFile> {
  for (const file of suspectFilesOf(context, "edited")) if (!isSourceName(file.instance.path)) yield file;
}

/** One reading of each. */
export const eachEditedHeader = (context: CheckContext): SuspectFile[] =>
  uniqueBy(editedHeaders(context), ({ instance }) => instance.path);

/** A piece of its includer: a table, a list of statements, or the bodies of its templates. */
export function isFragment({ unit, instance }: FileInUnit): boolean {
  const { via, path } = instance;
  if (BODIES.test(path) || isSourceName(path) || unit.enclosingScope(instance).nested) return true;
  if (!via || via.directive < 0 || unit.files.guard(path).kind !== "none") return false;
  const followsCode = via.from.scan.directives.some(
    (_, segment) => segment <= via.directive && hasCode(via.from.scan, segment),
  );
  const isInLinkageBlock = unit.enclosingScope(instance).linkage !== undefined;
  return (followsCode && !isInLinkageBlock) || (!isHeaderName(path) && /\.\w+$/.test(path));
}

/** Whether only a source that asks for it gets this definition, as in a single-header library or by an `EXTERN` macro. */
export function isRequestedByMacro(
  project: Project,
  { unit, instance }: FileInUnit,
  declaration: Declaration,
): boolean {
  const guard = project.files.guard(instance.path);
  const tested = branchesAround(instance.scan, declaration.segment)
    .filter((branch) => guard.kind !== "macro" || guard.open !== branch)
    .flatMap((branch) => identifiersIn(conditionText(instance.scan, branch)));
  const isGivenToFew = (macro: string): boolean => {
    const given = project.commands
      .reaching(instance.path)
      .map(({ flags }) => typeof flags.defines.get(macro) === "string");
    return given.includes(true) && given.includes(false);
  };
  if (
    tested.some(
      (macro) =>
        macro !== "defined" &&
        (IMPLEMENTATION_SWITCH.test(macro) || isDefinedBySource(project, macro) || isGivenToFew(macro)),
    )
  )
    return true;
  return unit
    .outline(instance)
    .uses.some(
      ({ role, line, name }) =>
        role === "macro" &&
        line >= declaration.firstLine - 1 &&
        line <= declaration.line &&
        maySetLinkage(project, name),
    );
}

/** The condition of an `#if` or `#elif`. For an `#else`, the condition of the branch before it. */
function conditionText({ directives }: Scan, branch: number): string {
  const isElse = directives[branch]!.kind === "else";
  return directives[isElse ? directives.findLastIndex(({ next }) => next === branch) : branch]!.text;
}

export const isDefinedBySource = ({ files }: Project, macro: string): boolean =>
  [...files.defining(macro)].some(isSourceName);

/** Some definition of the macro, in any branch, makes what follows inline, static or a mere declaration. */
function maySetLinkage({ files }: Project, macro: string): boolean {
  const texts = [...files.defining(macro)]
    .slice(0, 8)
    .flatMap((path) => files.scan(path).directives.filter(({ kind, name }) => kind === "define" && name === macro));
  return texts.length > 1 && texts.some(({ text }) => /\b(inline|extern|static|constexpr)\b/.test(text));
}
