// Tells ordinary headers from textual fragments and single-header libraries, for the rules on guards and definitions.
import { uniqueBy } from "../base/collections.js";
import { isHeaderName, isSourceName } from "../base/file-kinds.js";
import { type CheckContext, type Project, type SuspectFile, suspectFilesOf } from "../delta/index.js";
import { isForcedInclude } from "../preprocess/index.js";
import type { FileInUnit } from "../sema/index.js";
import { branchesAround, type Declaration, hasCode, identifiersIn, type Scan } from "../syntax/index.js";

/** The names of files that hold template bodies or X-macro tables. */
const FRAGMENT_NAME = /\.(inl|ipp|tpp|tcc|txx|icc|inc|def|tbl|x)$|[-_.]inl\.\w+$/;
/** Macros that turn on a header's definitions, such as `STB_IMAGE_IMPLEMENTATION`. */
const IMPLEMENTATION_SWITCH = /IMPL|DEFINE|DEFINITION|MAIN|OWNER|INSTANTIAT|_C$|_CPP$|ALLOCATE|STANDALONE/i;

/** Every file instance of each edited file that does not have a source file's extension. */
export function* editedHeaderInstances(context: CheckContext): Generator<SuspectFile> {
  for (const file of suspectFilesOf(context, "edited")) if (!isSourceName(file.instance.path)) yield file;
}

/** Like `editedHeaderInstances`, but with only the first file instance of each header. */
export const editedHeaders = (context: CheckContext): SuspectFile[] =>
  uniqueBy(editedHeaderInstances(context), ({ instance }) => instance.path);

/** Whether the file is a textual piece of its includer, such as a table, a list of statements or template bodies. */
export function isFragment({ unit, instance }: FileInUnit): boolean {
  const { via, path } = instance;
  if (FRAGMENT_NAME.test(path) || isSourceName(path) || unit.enclosingScope(instance).isInsideDeclaration) return true;
  if (!via || isForcedInclude(via) || unit.files.guard(path).kind !== "none") return false;
  const followsCode = via.from.scan.directives.some(
    (_, segment) => segment <= via.directive && hasCode(via.from.scan, segment),
  );
  const isInLinkageBlock = unit.enclosingScope(instance).linkage !== undefined;
  return (followsCode && !isInLinkageBlock) || (!isHeaderName(path) && /\.\w+$/.test(path));
}

/**
 * Whether only a source that sets a macro gets this definition, as in these two idioms:
 *   #ifdef STB_IMAGE_IMPLEMENTATION  // a single-header library
 *   EXTERN int verbose;              // `EXTERN` is empty in one source and `extern` in the others
 */
export function isRequestedByMacro(
  project: Project,
  { unit, instance }: FileInUnit,
  declaration: Declaration,
): boolean {
  const guard = project.files.guard(instance.path);
  const tested = branchesAround(instance.scan, declaration.segment)
    .filter((branch) => guard.kind !== "macro" || guard.open !== branch)
    .flatMap((branch) => identifiersIn(conditionText(instance.scan, branch)));
  const isDefinedForSomeSources = (macro: string): boolean => {
    const isDefined = project.commands
      .reaching(instance.path)
      .map(({ flags }) => typeof flags.defines.get(macro) === "string");
    return isDefined.includes(true) && isDefined.includes(false);
  };
  if (
    tested.some(
      (macro) =>
        macro !== "defined" &&
        (IMPLEMENTATION_SWITCH.test(macro) || isDefinedBySource(project, macro) || isDefinedForSomeSources(macro)),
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

/** Whether the macro has several definitions, and one of them says `inline`, `extern`, `static` or `constexpr`. */
function maySetLinkage({ files }: Project, macro: string): boolean {
  const definitions = [...files.defining(macro)].flatMap((path) =>
    files.scan(path).directives.filter(({ kind, name }) => kind === "define" && name === macro),
  );
  return definitions.length > 1 && definitions.some(({ text }) => /\b(inline|extern|static|constexpr)\b/.test(text));
}
