// Works out which names a file's edit takes away: a declaration, a macro, or everything that an include provided. The
// index and the include graph give the few files that could be affected, so nothing else has to be parsed.
import { overlapTest, uniqueBy } from "../base/collections.js";
import { YES } from "../base/truth.js";
import { closureOf } from "../preprocess/index.js";
import { declarationsIn, exportedNames, type FileInUnit, isNameable } from "../sema/index.js";
import { identifierOf, lastName, opensNamedNamespace } from "../syntax/index.js";
import { namesLost, unqualifiedName } from "../toolchain/index.js";
import type { Change, FileChange } from "./change.js";
import type { LostNameCandidates } from "./lost-name-candidates.js";
import { LostNameSearch } from "./lost-name-search.js";
import { memberUserTest } from "./member-users.js";
import type { Project } from "./project.js";
import { searchLibraryHeaders } from "./removed-library-names.js";

/** Adds to `lostNames` the files that mention a name which this edited file may no longer provide. */
export function searchRemovedNames(change: Change, file: FileChange, lostNames: LostNameCandidates): void {
  const { base, head } = change;
  const before = base.units.likeliestFor(file.basePath!);
  const { command } = head.units.likeliestFor(file.path!).unit;
  const sameCommand = change.baseCommandOf(command);
  // Compare the two sides under the same compile command, if the base reads the file under it.
  const old =
    sameCommand && base.units.get(sameCommand).instancesOf(file.basePath!)[0]
      ? {
          unit: base.units.get(sameCommand),
          instance: base.units.get(sameCommand).instancesOf(file.basePath!)[0]!,
        }
      : before;
  const now = head.units.likeliestFor(file.path!);
  const search = new LostNameSearch(change, file.path!, lostNames);
  searchDeclarations(search, file, old, now);
  searchUsingDirectives(search, file, old);
  const changesDirective = ({ instance }: FileInUnit, lines: ReadonlySet<number>): boolean =>
    instance.scan.directives.some(({ kind, line }) => kind !== "define" && lines.has(line));
  if (changesDirective(old, file.removed) || changesDirective(now, file.added)) searchIncludes(search, old, now);
}

/** Searches for unqualified uses of the names that a removed `using namespace` made visible. */
function searchUsingDirectives(search: LostNameSearch, { removed }: FileChange, { unit, instance }: FileInUnit): void {
  const { files } = search.change.head;
  for (const { path, line } of unit.outline(instance).usingDirectives) {
    if (!removed.has(line)) continue;
    const namespace = path.at(-1)!;
    const standard = namespace === "std" ? [...unit.trace.macros.standardHeaders] : [];
    const names = new Set([
      ...standard.flatMap((header) =>
        namesLost(header, [], "c++", "declares")
          .filter((name) => name.startsWith("std::"))
          .map(unqualifiedName),
      ),
      ...unit.instancesMentioning(namespace).flatMap((each) => [...exportedNames(unit, each)]),
    ]);
    const isUnqualifiedIn = (user: string, name: string): boolean =>
      files.mentionsIn(user).has(name, (prefix) => !/[:.>]$/.test(prefix));
    search.addUsers(names, [], isUnqualifiedIn);
  }
}

/** Searches for uses of the declarations and macros that the edit removed, changed or moved down. */
function searchDeclarations(
  search: LostNameSearch,
  { added, removed }: FileChange,
  old: FileInUnit,
  now: FileInUnit,
): void {
  const { base, head } = search.change;
  const opensNamespace = (lines: readonly string[], changed: ReadonlySet<number>): boolean =>
    [...changed].some((line) => opensNamedNamespace(lines[line - 1]!));
  // Adding or removing `namespace n {` moves declarations whose own lines did not change.
  const movesAll =
    opensNamespace(base.files.lines(old.instance.path), removed) ||
    opensNamespace(head.files.lines(now.instance.path), added);
  const lines = movesAll ? () => true : overlapTest(removed);
  const touched = declarationsIn(old.unit, old.instance, { lines, outlineOnly: true }).filter(
    (each) => isNameable(each) && each.name !== "operator",
  );
  const macros = old.instance.scan.directives.flatMap(({ kind, name, line }, at) =>
    kind === "define" && removed.has(line) && old.instance.compiled[at] ? [name] : [],
  );
  // The file itself may break too: a declaration that moved down is no longer visible to the lines that it passed.
  const own = touched.filter(
    ({ member, name, kind }) =>
      kind !== "field" && (!member || signaturesOf(now, name).length < signaturesOf(old, name).length),
  );
  const hasMoved = (name: string): boolean => {
    const [before] = old.unit.declaredIn(old.instance, name);
    const [after] = now.unit.declaredIn(now.instance, name);
    const { toHead } = search.change.fileInHead(now.instance.path)!;
    return (
      !before ||
      !after ||
      after.declaration.firstLine > toHead(before.declaration.lastLine + 1) + 1 ||
      signaturesOf(now, name).join() !== signaturesOf(old, name).join()
    );
  };
  search.addChangedFile(
    [...own.filter(({ name }) => hasMoved(name)).flatMap(({ name }) => [name, identifierOf(name)]), ...macros],
    now.unit.command,
  );
  if (!head.commands.isHeader(search.path)) return;

  const isStillDefined = (macro: string): boolean =>
    now.instance.scan.directives.some(
      ({ kind, name }, at) => kind === "define" && name === macro && now.instance.compiled[at],
    );
  for (const macro of macros.filter((each) => !isStillDefined(each)))
    search.addUsers(
      [macro],
      movedTo(search, macro, (file) => definesMacro(file, macro)),
    );
  for (const { name, scope, member } of uniqueBy(touched, (each) => `${each.scope} ${each.name}`)) {
    const lost = without(signaturesOf(old, name), signaturesOf(now, name));
    if (lost.length === 0) continue;
    const providers = movedTo(search, name, (file) => without(lost, signaturesOf(file, name)).length === 0);
    const names = new Set([name, identifierOf(name)]);
    if (identifierOf(name) === "operator") {
      search.addUsers(names, providers, (path) => spellsOperator(head, path, name, member ? scope : undefined));
      continue;
    }
    // If only a function's parameters or its `inline` changed, lookup still finds it. Only a definition can break.
    const kept = lookupKeysOf(now, name);
    if (
      lookupKeysOf(old, name).every((key) => kept.includes(key)) &&
      !becomesInlineSpecialMember(old, now, name, scope)
    )
      search.addUsers(names, providers, (path) => mayDefineFunction(head, path, name));
    else search.addUsers(names, providers, member ? memberUserTest(search, [lastName(scope)]) : undefined);
  }
}

/**
 * Whether a constructor or destructor is now defined in the header. Each user of the class then instantiates the
 * destructors of its members, which fails for a `unique_ptr` to an incomplete type.
 */
function becomesInlineSpecialMember(old: FileInUnit, now: FileInUnit, name: string, scope: string): boolean {
  const inlineCount = ({ unit, instance }: FileInUnit): number =>
    unit.declaredIn(instance, name).filter(({ declaration }) => declaration.inline).length;
  return identifierOf(name) === lastName(scope) && inlineCount(now) > inlineCount(old);
}

/** What name lookup sees of each declaration of the name in the file. */
const lookupKeysOf = ({ unit, instance }: FileInUnit, name: string): string[] =>
  unit
    .declaredIn(instance, name)
    .map(({ scope, declaration: { kind, defines, enumeration, scoped, qualifier } }) =>
      [scope, kind, kind === "class" && defines, enumeration, scoped, qualifier !== undefined].join(),
    );

/** The same as `lookupKeysOf`, with what tells a function's overloads and definitions apart. */
function signaturesOf(file: FileInUnit, name: string): string[] {
  const keys = lookupKeysOf(file, name);
  return file.unit
    .declaredIn(file.instance, name)
    .map(({ declaration }, i) => [keys[i], declaration.inline, declaration.parameters?.length].join());
}

/** The items of `all` that `removed` has no counterpart for. Each item of `removed` matches only once. */
function without(all: readonly string[], removed: readonly string[]): string[] {
  const left = [...all];
  for (const item of removed) if (left.includes(item)) left.splice(left.indexOf(item), 1);
  return left;
}

const definesMacro = ({ instance: { scan, compiled } }: FileInUnit, macro: string): boolean =>
  scan.directives.some(({ kind, name }, at) => kind === "define" && name === macro && compiled[at] === YES);

/** The other changed headers that now provide the name as the changed file did. */
function movedTo({ change, path }: LostNameSearch, name: string, provides: (file: FileInUnit) => boolean): string[] {
  const { files, commands, units } = change.head;
  return [...files.mentioning(name)].filter(
    (other) =>
      other !== path && change.fileInHead(other) && commands.isHeader(other) && provides(units.likeliestFor(other)),
  );
}

/** Whether the file writes out this operator's name, and names its class if it is a member of one. */
function spellsOperator({ files }: Project, path: string, name: string, owner: string | undefined): boolean {
  if (owner !== undefined && !files.mentionTest(lastName(owner))(path)) return false;
  const symbol = name.slice("operator".length).trim();
  return [...files.mentionsIn(path).tokensAfter("operator", 1)].some(([next]) => next && symbol.startsWith(next));
}

/** Whether the name starts a line or follows a type or `::`, as it does where a function is defined. */
const mayDefineFunction = ({ files }: Project, path: string, name: string): boolean =>
  files
    .mentionsIn(path)
    .has(identifierOf(name), (prefix) =>
      /^$|^(?!\s*(return|else)\b)[^=(]*([\w*&]\s|[*&~]|\w>\s|>?::)\s*$/.test(prefix),
    );

/** Searches for uses of the names from the headers that the file no longer includes, directly or indirectly. */
function searchIncludes(search: LostNameSearch, old: FileInUnit, now: FileInUnit): void {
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
    const named = exportedNames(old.unit, instance);
    search.addUsers(named, providers);
    // If a remaining header still declares the class, code may need its definition without naming it:
    //   widget->draw();   delete widget;
    // So search for the members' names, and for `delete`.
    const classes = old.unit
      .outline(instance)
      .declarations.filter(
        ({ kind, name, defines }) =>
          kind === "class" && defines && [...after.files].some((each) => head.files.mentionTest(name)(each)),
      );
    const members = old.unit
      .outline(instance)
      .declarations.filter(({ member, scope }) => member && classes.some(({ name }) => name === lastName(scope)));
    const mayUseMembers = memberUserTest(
      search,
      classes.map(({ name }) => name),
    );
    search.addUsers(
      new Set(
        [...members.map(({ name }) => identifierOf(name)), ...(classes.length > 0 ? ["delete"] : [])].filter(
          (name) => name !== "operator",
        ),
      ),
      providers,
      (path, name) => search.reaches(path) && mayUseMembers(path, name),
    );
  }
  searchLibraryHeaders(search, now.unit, before, after);
}
