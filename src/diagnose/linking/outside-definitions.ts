// Decides whether a symbol that no parsed source of a program defines may reach the linker in another way: from a
// library, a generated file, a macro that we cannot see or a source in another language.
import { isHeaderName, isSourceName } from "../../base/file-kinds.js";
import { basename, dirname, stem } from "../../base/paths.js";
import { NO, YES } from "../../base/truth.js";
import type { Change, CheckContext, Project } from "../../delta/index.js";
import type { LinkSymbol, Program } from "../../link/index.js";
import { pastedPartsOf } from "../../index/index.js";
import { COMPUTED_INCLUDE, identifierOf, includedPath, lastName, wordOffsets } from "../../syntax/index.js";
import { isStandardHeader, isSystemLibrary } from "../../toolchain/index.js";
import { type Unknown, unknownsAmong } from "../evidence.js";
import type { LinkFault } from "./fault.js";
import { definitionByOutsideMacro, type MacroCall } from "./outside-macros.js";
import { isOwnDeclaration, ownSourcesOf } from "./own-declarations.js";
import { isBinaryName, mayLinkPrebuiltBinary } from "./prebuilt-binaries.js";

/** What may supply the symbol, although that is unlikely. An empty list is proof that nothing does. */
type Doubts = readonly Unknown[];

/** Returns undefined if something that we cannot see probably supplies the symbol, so that there is no fault. */
export function doubtsAbout({ project, change }: CheckContext, fault: LinkFault, program: Program): Doubts | undefined {
  const { kind, declared, definition, baseDefinition } = fault;
  const isMissing = kind === "undefined" || kind === "unlinked";
  if (isMissing && !project.ownership.isReviewed(declared.visible.instance.path)) return undefined;
  const isLeftOut = kind === "unbuilt" || kind === "unlinked";
  if (isLeftOut && mayBeAmongUnknownSources(project, program, definition!, baseDefinition !== undefined))
    return undefined;
  if (change && baseDefinition) return doubtsFromChange(change, declared, baseDefinition, program);
  if (isLeftOut && mayLinkOwnLibraryFromOutside(program, declared)) return undefined;
  // These faults point to the definition that the project meant, so a library is not expected to have another.
  if (!isMissing) return unknownsAmong({ "generated file": !isLeftOut && mayHaveGeneratedSources(project, program) });
  return doubtsFromTree(project, declared, program);
}

/** Whether the change puts something that we cannot see in the place of a definition that no known source uses. */
export function mayBeReplaced(change: Change, symbol: LinkSymbol, old: LinkSymbol): boolean {
  const path = change.headPathOf(old.visible.unit.command.path) ?? symbol.visible.unit.command.path;
  // A library that no program links has no inputs that we know of.
  const [program = NO_PROGRAM] = change.head.programs.containing(path);
  return doubtsFromChange(change, symbol, old, program) === undefined;
}

const NO_PROGRAM: Program = {
  name: "",
  active: NO,
  members: new Map(),
  rejectsUndefined: false,
  hasUnknownSources: true,
  otherSources: [],
  allowsDuplicates: false,
};

/**
 * The base linked with the project's definition, so its libraries and generated files had none. Only what the change
 * adds can stand in for it.
 */
function doubtsFromChange(change: Change, symbol: LinkSymbol, old: LinkSymbol, program: Program): Doubts | undefined {
  const { head } = change;
  const edited = change.files.flatMap(({ path, added }) => (path === undefined ? [] : [{ path, added }]));
  const code = edited.filter(({ path }) => isSourceName(path) || isHeaderName(path));
  const byMacro = code.map(({ path, added }) => {
    const isNew = ({ line, lastLine }: MacroCall): boolean =>
      [...added].some((each) => line <= each && each <= lastLine);
    return definitionByOutsideMacro(head, path, symbol, isNew);
  });
  const gainsFragment = code.some(({ path }) => {
    const basePath = change.basePathOf(path);
    const before = basePath === undefined ? [] : unseenFragmentsOf(change.base, basePath);
    return unseenFragmentsOf(head, path).some((name) => !before.includes(name));
  });
  if (byMacro.includes("likely") || gainsFragment) return undefined;

  // A generator, its input or a package's version may have changed in a file that is neither code nor prose.
  const others = edited
    .map(({ path }) => path)
    .filter((path) => !isSourceName(path) && !isHeaderName(path) && !PROSE.test(path));
  const isGenerating =
    program.hasUnknownSources ||
    sourcesNear(head, symbol, program).some((path) => unseenFragmentsOf(head, path).length > 0);
  if (isGenerating && others.some((path) => spells(head, path, symbol))) return undefined;
  const editedOtherSources = others.filter((path) => program.otherSources.includes(path));
  if (editedOtherSources.some((path) => mayDefineInOtherLanguage(head, path, symbol))) return undefined;
  const gainsInput =
    gainsLinkInput(change, program) || (others.some(isBinaryName) && mayLinkPrebuiltBinary(head, program));
  // A source that goes while a library comes has been replaced by it.
  const isReplaced =
    change.headPathOf(old.visible.instance.path) === undefined ||
    !program.members.has(change.headPathOf(old.visible.instance.path)!);
  if (gainsInput && (isReplaced || isOwnDeclaration(head, symbol) === NO)) return undefined;
  return unknownsAmong({
    "external library": gainsInput,
    "macro definition": byMacro.includes("possible"),
    "generated file":
      isGenerating &&
      others.some((path) => !program.system?.files.includes(path)) &&
      mayHaveGeneratedCode(head, symbol, program),
    "unparsed definition": editedOtherSources.length > 0,
  });
}

/** With no base to go by, the declaration has to be plainly the project's own, or all the program's inputs known. */
function doubtsFromTree(project: Project, symbol: LinkSymbol, program: Program): Doubts | undefined {
  const { target, system } = program;
  const { unit, instance } = symbol.visible;
  const hasPrebuilt = mayLinkPrebuiltBinary(project, program);
  const areLibrariesKnown = target
    ? target.linksComplete && externalLibrariesOf(program).length === 0
    : !system && unit.trace.macros.external === "none" && instance.via !== undefined;
  const isClosed = areLibrariesKnown && !hasPrebuilt && !program.hasUnknownSources;
  const isOwn = (): boolean => isOwnDeclaration(project, symbol) === YES;
  if (!isClosed && isOwnDeclaration(project, symbol) === NO) return undefined;

  const near = sourcesNear(project, symbol, program);
  const own = ownSourcesOf(project, instance.path);
  const name = identifierOf(symbol.visible.declaration.name);
  const parts = symbol.isMember ? [lastName(symbol.owner)] : pastedPartsOf(name);
  const naming = parts
    .flatMap((part) => [...project.files.mentioning(part)])
    .filter((path) => program.members.has(path));
  const byMacro = (path: string): string | undefined => definitionByOutsideMacro(project, path, symbol, () => true);
  if ([...new Set(naming)].some((path) => byMacro(path) === "likely")) return undefined;
  const hasFragment = (path: string): boolean => unseenFragmentsOf(project, path).length > 0;
  if (own.some(hasFragment) || program.otherSources.some((path) => mayDefineInOtherLanguage(project, path, symbol)))
    return undefined;
  const isGenerating = mayHaveGeneratedSources(project, program);
  if (isGenerating && system!.files.some((path) => spells(project, path, symbol))) return undefined;
  // Any source may get the definition from a fragment or a macro, unless its place is in one of the project's own.
  const mayBeSupplied = (path: string): boolean =>
    hasFragment(path) || (near.includes(path) && byMacro(path) !== undefined);
  if ([...program.members.keys()].some(mayBeSupplied) && !isOwn()) return undefined;
  return unknownsAmong({
    "external library": hasPrebuilt || (!isClosed && !isOwn()),
    "generated file": isGenerating,
    "macro definition": own.some((path) => byMacro(path) !== undefined),
  });
}

const PROSE = /\.(md|rst|adoc|html|png|svg|jpe?g|po|ts)$|(^|\/)(\.\w+|CHANGE\w*|NEWS|README|AUTHORS)(\.txt|\/|$)/i;

const externalLibrariesOf = ({ target }: Program): string[] =>
  (target?.links ?? []).flatMap(({ kind, name, active }) =>
    kind === "library" && active !== NO && !isSystemLibrary(name) ? [name] : [],
  );

/**
 * Whether one of the program's external libraries is named like the symbol's namespace or like one of the project's
 * targets. It is then probably an installed copy of the project's own library, or a target that we did not see.
 */
function mayLinkOwnLibraryFromOutside(program: Program, { owner }: LinkSymbol): boolean {
  const targets = (program.system?.targets ?? []).filter(({ kind }) => kind !== "executable");
  const ownNames = new Set(
    [owner.split("::")[0]!, ...targets.map(({ name }) => name)].map((name) => name.toLowerCase()),
  );
  return externalLibrariesOf(program).some((library) =>
    library.split("::").some((part) => ownNames.has(part.toLowerCase())),
  );
}

/** The program's sources that include the declaring header directly, or that hold the declaration. */
const sourcesNear = ({ graph }: Project, { visible: { instance } }: LinkSymbol, { members }: Program): string[] =>
  [instance, ...graph.includersOf(instance.path)].flatMap(({ path }) => (members.has(path) ? [path] : []));

/** Whether a file that is not C or C++, such as a script, has the symbol's name in its text. */
const spells = ({ files }: Project, path: string, { visible }: LinkSymbol): boolean =>
  files.has(path) && !wordOffsets(files.text(path), identifierOf(visible.declaration.name)).next().done;

/** Whether the head may give the program a library or a generated source that the base did not. */
function gainsLinkInput(change: Change, program: Program): boolean {
  const { base, head } = change;
  const isBumped = (path: string): boolean => base.files.tree.get(path)?.id !== head.files.idOf(path);
  const { system, target } = program;
  const isOpen = !target?.linksComplete || program.hasUnknownSources;
  if (isOpen && head.files.submodules.some(isBumped)) return true;
  if (!system) return false;
  const before = base.builds.systems.find(({ entry }) => entry === change.basePathOf(system.entry));
  const links = before?.targets.find(({ name }) => name === target?.name)?.links ?? [];
  const wasLinked = (name: string): boolean => links.some((link) => link.name === name && link.active !== NO);
  if (!externalLibrariesOf(program).every(wasLinked)) return true;
  // We cannot compare the inputs that we could not follow. A line that gains only names of sources adds none of them.
  return (
    isOpen &&
    system.files.some((path) => {
      const file = change.fileInHead(path);
      if (!file) return false;
      const wordsOf = ({ files }: Project, of: string | undefined, lines: Iterable<number>): string[] =>
        of === undefined ? [] : [...lines].flatMap((line) => files.lines(of)[line - 1]?.match(/[\w./+-]+/g) ?? []);
      const removed = new Set(wordsOf(base, file.basePath, file.removed));
      const isOwnFile = (word: string): boolean =>
        (isSourceName(word) || isHeaderName(word)) && head.files.named(basename(word)).length > 0;
      return wordsOf(head, path, file.added).some((word) => !removed.has(word) && !isOwnFile(word));
    })
  );
}

/** Whether the program's unknown sources may be more than what Qt's own tools write. */
function mayHaveGeneratedSources({ files }: Project, { system, hasUnknownSources }: Program): boolean {
  if (!hasUnknownSources || !system) return false;
  const texts = system.files.flatMap((path) => (files.has(path) ? [files.text(path)] : []));
  const usesMoc = texts.some((text) => /AUTOMOC|qt\d?_(standard_project_setup|wrap_cpp)/i.test(text));
  const isOfQt = (path: string): boolean => /^(moc|qrc|ui)_/.test(basename(path));
  return (
    !usesMoc ||
    system.generated.some(
      ({ path, template }) => isSourceName(path) && !isOfQt(path) && !(template && files.isIndexed(template)),
    )
  );
}

const mayHaveGeneratedCode = (project: Project, symbol: LinkSymbol, program: Program): boolean =>
  mayHaveGeneratedSources(project, program) ||
  sourcesNear(project, symbol, program).some((path) => unseenFragmentsOf(project, path).length > 0);

/**
 * Whether the defining source may be one of the program's sources that the build files do not show, or be copied into
 * one. It is not if they name its neighbours, and not the source itself.
 */
function mayBeAmongUnknownSources(
  project: Project,
  program: Program,
  definition: LinkSymbol,
  wasLinked: boolean,
): boolean {
  const { system, members, hasUnknownSources, target } = program;
  if (!hasUnknownSources || !system) return false;
  const { files, builds } = project;
  const { path } = definition.visible.unit.command;
  if (!target || builds.mayBeBuiltByUnreadFile(path, [system])) return true;
  if (wasLinked) return false;
  return (
    ![...members.keys()].some((member) => dirname(member) === dirname(path)) ||
    system.files.some((file) => files.has(file) && !wordOffsets(files.text(file), basename(path)).next().done)
  );
}

/**
 * The includes of a file that may hold definitions which we cannot see: a fragment or a header that the build writes,
 * or a single-header library that is asked for its implementation. What moc and uic write does not count.
 */
function unseenFragmentsOf({ files, resolver, builds }: Project, path: string): string[] {
  if (!files.isIndexed(path)) return [];
  return files.includesOf(path).flatMap(({ spelling }) => {
    if (spelling === COMPUTED_INCLUDE) return [spelling];
    const name = includedPath(spelling);
    const file = basename(name);
    if (resolver.endingIn(name).length > 0 || isStandardHeader(name, "c++") || /^(moc|ui)_|\.moc$/.test(file))
      return [];
    if (!isHeaderName(name) || /\.(inl|ipp|icc)$/.test(name)) return file.includes(".") ? [name] : [];
    const isGenerated =
      !/conf|export|version/i.test(stem(name)) &&
      (/(^|[._-])(gen|generated|impl)[._-]/.test(file) ||
        builds.systems.some(({ generated }) =>
          generated.some((each) => !each.template && basename(each.path) === file),
        ));
    const isImplemented = (): boolean =>
      files
        .scan(path)
        .directives.some(({ kind, name: macro }) => kind === "define" && /_IMPL(EMENTATION)?$/.test(macro));
    return isGenerated || isImplemented() ? [name] : [];
  });
}

/**
 * Whether a source in another language may define the symbol without spelling it. An assembler's macro adds a prefix and
 * a suffix, and Fortran ignores case and appends an underscore.
 */
function mayDefineInOtherLanguage({ files }: Project, path: string, { visible, linkage }: LinkSymbol): boolean {
  if (linkage === "c++") return false;
  const { name } = visible.declaration;
  const text = files.text(path).toLowerCase();
  const parts = [name, ...pastedPartsOf(name).filter((part) => part.length * 3 >= name.length)];
  return parts.some((part) => !wordOffsets(text, part.toLowerCase()).next().done);
}
