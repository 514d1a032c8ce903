// What a file's removed lines take from others: a declaration, a macro, or all that an include brought.
// The index and the graph give the few files that could care, and nothing else is parsed.
import { append, overlapping } from "../base/collections.js";
import { closureOf, standardHeadersIn } from "../preprocess/index.js";
import { declarationsIn, exportedNames, type FileInUnit, isNameable, type TranslationUnit } from "../sema/index.js";
import { identifierOf, lastName, opensNamedNamespace, USING_NAMESPACE } from "../syntax/index.js";
import { namesLost, standardName, wordOf } from "../toolchain/index.js";
import type { Change, FileChange } from "./change.js";
import type { LostNameCandidates } from "./lost-name-candidates.js";
import { FILES_PER_NAME, LostNameSearch } from "./lost-name-search.js";

export function noteRemovals(change: Change, file: FileChange, lostNames: LostNameCandidates): void {
  const { base, head } = change;
  const before = base.units.likeliestFor(file.basePath!);
  const { command } = head.units.likeliestFor(file.path!).unit;
  const sameCommand = change.baseCommandOf(command);
  const old =
    sameCommand && base.units.get(sameCommand).instancesOf(file.basePath!)[0]
      ? {
          unit: base.units.get(sameCommand),
          instance: base.units.get(sameCommand).instancesOf(file.basePath!)[0]!,
        }
      : before;
  const now = head.units.likeliestFor(file.path!);
  const search = new LostNameSearch(change, file.path!, lostNames);
  noteDeclarations(search, file, old, now);
  noteNamespaces(search, file, old);
  const changesIn = ({ instance }: FileInUnit, lines: ReadonlySet<number>): boolean =>
    instance.scan.directives.some(({ kind, line }) => kind !== "define" && lines.has(line));
  if (changesIn(old, file.removed) || changesIn(now, file.added)) noteIncludes(search, old, now);
}

/** The names that a using-directive made known. */
function noteNamespaces(search: LostNameSearch, { removed }: FileChange, { unit, instance }: FileInUnit): void {
  const { files } = search.change.head;
  for (const { path, line } of unit.outline(instance).usingDirectives) {
    if (!removed.has(line)) continue;
    const namespace = path.at(-1)!;
    const standard = namespace === "std" ? [...unit.trace.macros.standardHeaders] : [];
    const names = new Set([
      ...standard.flatMap((header) =>
        namesLost(header, [], "c++", "declares")
          .filter((name) => name.startsWith("std::"))
          .map(wordOf),
      ),
      ...unit.instancesMentioning(namespace).flatMap((each) => [...exportedNames(unit, each, false)]),
    ]);
    const isBare = (user: string, name: string): boolean =>
      files.search(user).has(name, (prefix) => !/[:.>]$/.test(prefix));
    search.note(names, [], isBare);
  }
}

function noteDeclarations(
  search: LostNameSearch,
  { added, removed }: FileChange,
  old: FileInUnit,
  now: FileInUnit,
): void {
  const { base, head } = search.change;
  const opens = (lines: readonly string[], changed: ReadonlySet<number>): boolean =>
    [...changed].some((line) => opensNamedNamespace(lines[line - 1]!));
  // A namespace that opens or goes moves declarations whose own lines stay as they are.
  const movesAll =
    opens(base.files.lines(old.instance.path), removed) || opens(head.files.lines(now.instance.path), added);
  const lines = movesAll ? () => true : overlapping(removed);
  const shapesOf = ({ unit, instance }: FileInUnit, name: string): string[] =>
    unit
      .declaredIn(instance, name)
      .map(({ scope, declaration: each }) =>
        [
          scope,
          each.kind,
          each.kind === "class" && each.defines,
          each.enumeration,
          each.scoped,
          each.inline,
          each.parameters?.length,
        ].join(),
      );
  const touched = declarationsIn(old.unit, old.instance, { lines, outlineOnly: true }).filter(
    (each) => isNameable(each) && each.name !== "operator",
  );
  const macros = old.instance.scan.directives.flatMap(({ kind, name, line }, at) =>
    kind === "define" && removed.has(line) && old.instance.compiled[at] ? [name] : [],
  );
  // What moved down within the file is lost to the lines between.
  const own = touched.filter(
    ({ member, name, kind }) =>
      kind !== "field" && (!member || shapesOf(now, name).length < shapesOf(old, name).length),
  );
  const hasMoved = (name: string): boolean => {
    const [before] = old.unit.declaredIn(old.instance, name);
    const [after] = now.unit.declaredIn(now.instance, name);
    const { toHead } = search.change.ofHead(now.instance.path)!;
    return (
      !before ||
      !after ||
      after.declaration.firstLine > toHead(before.declaration.lastLine + 1) + 1 ||
      shapesOf(now, name).join() !== shapesOf(old, name).join()
    );
  };
  search.noteOwn(
    [...own.filter(({ name }) => hasMoved(name)).flatMap(({ name }) => [name, identifierOf(name)]), ...macros],
    now.unit.command,
  );
  if (!head.commands.isHeader(search.path)) return;

  const lost = touched.filter(({ name }) => {
    const kept = shapesOf(now, name);
    return shapesOf(old, name).some((shape) => kept.splice(kept.indexOf(shape) >>> 0, 1).length === 0);
  });
  const lostClasses = new Set(lost.filter(({ kind }) => kind === "class").map(({ name }) => name));
  const isStillDefined = (macro: string): boolean =>
    now.instance.scan.directives.some(
      ({ kind, name }, at) => kind === "define" && name === macro && now.instance.compiled[at],
    );
  search.note(
    [
      ...lost.filter(({ member }) => !member).map(({ name }) => name),
      ...macros.filter((macro) => !isStillDefined(macro)),
    ],
    [],
  );
  for (const { name, scope } of lost.filter((each) => each.member)) {
    // A member's name is common, so files that name its class come first, unless few mention it at all.
    const owners = head.files.mentioning(lastName(scope));
    const isRare = head.files.mentioning(name).size <= FILES_PER_NAME;
    if (isRare || !lostClasses.has(lastName(scope)))
      search.note([name, identifierOf(name)], [], (path) => isRare || owners.has(path));
  }
}

function noteIncludes(search: LostNameSearch, old: FileInUnit, now: FileInUnit): void {
  const { change } = search;
  const { head } = change;
  const before = closureOf(old.unit.trace, old.instance.path);
  const after = closureOf(now.unit.trace, now.instance.path);
  for (const path of before.files) {
    const provider = change.headPathOf(path);
    if (path === old.instance.path || (provider !== undefined && after.files.has(provider))) continue;
    const [instance] = old.unit.instancesOf(path);
    if (!instance) continue;
    const providers = provider === undefined ? [] : [provider];
    const named = exportedNames(old.unit, instance, false);
    search.note(named, providers);
    // A member is reached through a pointer, which needs its class to be declared somewhere still.
    const classes = old.unit
      .outline(instance)
      .declarations.filter(
        ({ kind, name, defines }) =>
          kind === "class" && defines && [...after.files].some((each) => head.files.mentionTest(name)(each)),
      );
    const members = old.unit
      .outline(instance)
      .declarations.filter(({ member, scope }) => member && classes.some(({ name }) => name === lastName(scope)));
    search.note(
      new Set(
        [...members.map(({ name }) => identifierOf(name)), ...(classes.length > 0 ? ["delete"] : [])].filter(
          (name) => name !== "operator",
        ),
      ),
      providers,
      (path) => search.reaches(path),
    );
  }
  const kept = standardHeadersIn(after);
  for (const header of standardHeadersIn(before)) if (!kept.has(header)) noteStandard(search, now.unit, header, kept);
}

function noteStandard(
  search: LostNameSearch,
  { command }: TranslationUnit,
  header: string,
  kept: ReadonlySet<string>,
): void {
  const project = search.change.head;
  const { files } = project;
  const { language } = command;
  const byHome = new Map<string, string[]>();
  for (const name of namesLost(header, kept, language, "alike"))
    if (files.isMentioned(wordOf(name))) append(byHome, standardName(name, language)!.headers.join(" "), name);
  const opensNamespaces = files.mentioning(USING_NAMESPACE);
  const isOpenEverywhere = [...opensNamespaces].some(
    (path) => project.commands.isHeader(path) && files.search(path).hasSequence("using", "namespace", "std"),
  );
  for (const [homes, names] of byHome) {
    const isBare = new Set(names.filter((name) => !name.startsWith("std::")).map(wordOf));
    // Most of the library's names are everyday words, so a file has to spell one with its namespace.
    const accept = (path: string, word: string): boolean =>
      isBare.has(word) ||
      isOpenEverywhere ||
      opensNamespaces.has(path) ||
      (files.mentionTest("std")(path) && files.search(path).has(word, (prefix) => prefix.endsWith("::")));
    search.noteStandard(new Set(names.map(wordOf)), homes.split(" "), accept);
  }
}
