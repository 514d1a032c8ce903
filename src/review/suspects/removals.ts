// What a file's removed lines take from others: a declaration, a macro, or all that an include brought.
// The index and the graph give the few files that could care, and nothing else is parsed.
import { identifierOf, lastName } from "../../cpp/facts.js";
import { USING_NAMESPACE } from "../../cpp/name-hash.js";
import type { Unit } from "../../project/builds.js";
import { closureOf, standardHeadersIn } from "../../project/closure.js";
import { append, remember } from "../../project/collections.js";
import { exportedNames, isNameable } from "../../project/exports.js";
import { basename, nearestFirst } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import { namesFrom, standardName, supplyOf } from "../../project/standard/library.js";
import type { Translation } from "../../project/translation.js";
import { YES } from "../../project/truth.js";
import { declarationsIn } from "../../project/uses.js";
import type { Change, FileChange } from "../../rules/change.js";
import type { Reading } from "../../rules/rule.js";
import type { Deprivations } from "./deprivations.js";
import { overlapping } from "./witnesses.js";

const FILES_PER_NAME = 24;

export function noteRemovals(change: Change, file: FileChange, deprivations: Deprivations): void {
  const { base, head } = change;
  const before = base.visitOf(file.basePath!);
  const { unit } = head.visitOf(file.path!).translation;
  const sameUnit = change.baseUnitOf(unit);
  const old =
    sameUnit && base.translate(sameUnit).visitsOf(file.basePath!)[0]
      ? { translation: base.translate(sameUnit), visit: base.translate(sameUnit).visitsOf(file.basePath!)[0]! }
      : before;
  const now = head.visitOf(file.path!);
  const search = new Search(change, file.path!, deprivations);
  noteDeclarations(search, file, old, now);
  if (old.visit.scan.directives.some(({ kind, line }) => kind !== "define" && file.removed.has(line)))
    noteIncludes(search, old, now);
}

/** Finds the files that mention a lost name, and for each the units likeliest to fail. */
class Search {
  private reaching: Map<string, unknown> | undefined;
  private readonly supplied = new Map<string, { surely: Map<string, unknown>; perhaps: Map<string, unknown> }>();

  constructor(
    readonly change: Change,
    readonly path: string,
    private readonly deprivations: Deprivations,
  ) {}

  /** `providers` are the files through which a name still arrives. */
  note(
    names: Iterable<string>,
    providers: readonly string[],
    accept: (path: string, name: string) => boolean = () => true,
  ): void {
    const { head } = this.change;
    const { surely, perhaps } = remember(this.supplied, providers.join("\0"), () => ({
      surely: head.graph.reaching(providers, true),
      perhaps: head.graph.reaching(providers),
    }));
    const reaching = (this.reaching ??= head.graph.reaching([this.path]));
    const byFile = new Map<string, string[]>();
    for (const name of names) {
      const users = [...new Set([...withMacroUsers(head, name, reaching)])].filter(
        (user) =>
          !surely.has(user) &&
          (reaching.has(user) || (reaching.size > 0 && head.isHeader(user) && this.unitsFor(user, perhaps).length > 0)),
      );
      const ranked = nearestFirst(this.path, users).sort((a, b) => Number(perhaps.has(a)) - Number(perhaps.has(b)));
      let taken = 0;
      for (const user of ranked)
        if (taken < FILES_PER_NAME && accept(user, name) && ++taken) append(byFile, user, name);
    }
    for (const [user, lost] of byFile) this.deprivations.add(user, lost, () => this.unitsFor(user, perhaps));
  }

  noteOwn(names: readonly string[], unit: Unit): void {
    if (names.length > 0) this.deprivations.add(this.path, names, () => [unit]);
  }

  private unitsFor(user: string, supplied: ReadonlyMap<string, unknown>): Unit[] {
    const { head } = this.change;
    const units = head.unitsReaching(user).filter(({ path }) => this.reaching!.has(path));
    if (units.length === 0) return this.reaching!.has(user) ? [head.visitOf(user).translation.unit] : [];
    const score = (unit: Unit): number => Number(unit.built === YES) * 2 + Number(!supplied.has(unit.path));
    return units.toSorted((a, b) => score(b) - score(a));
  }
}

/** A name in a macro's body is needed where the macro is used. */
function* withMacroUsers({ files }: Project, name: string, reaching: ReadonlyMap<string, unknown>): Generator<string> {
  const users = files.mentioning(name);
  yield* users;
  for (const user of users.size <= FILES_PER_NAME ? users : []) {
    if (!files.facts.hasScan(files.idOf(user)) && !reaching.has(user)) continue;
    for (const macro of files.macrosNaming(user, name)) yield* files.mentioning(macro);
  }
}

function noteDeclarations(search: Search, { removed }: FileChange, old: Reading, now: Reading): void {
  const { head } = search.change;
  const lines = overlapping(removed);
  const shapesOf = ({ translation, visit }: Reading, name: string): string[] =>
    translation
      .declaredIn(visit, name)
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
  const touched = declarationsIn(old.translation, old.visit, { lines, outlineOnly: true }).filter(
    (each) => isNameable(each) && each.name !== "operator",
  );
  const macros = old.visit.scan.directives.flatMap(({ kind, name, line }, at) =>
    kind === "define" && removed.has(line) && old.visit.states[at] ? [name] : [],
  );
  // What moved down within the file is lost to the lines between.
  const own = touched.filter(
    ({ member, name, kind }) =>
      kind !== "field" && (!member || shapesOf(now, name).length < shapesOf(old, name).length),
  );
  const hasMoved = (name: string): boolean => {
    const [before] = old.translation.declaredIn(old.visit, name);
    const [after] = now.translation.declaredIn(now.visit, name);
    const { toHead } = search.change.ofHead(now.visit.path)!;
    return (
      !before ||
      !after ||
      after.declaration.firstLine > toHead(before.declaration.lastLine + 1) + 1 ||
      shapesOf(now, name).join() !== shapesOf(old, name).join()
    );
  };
  search.noteOwn(
    [...own.filter(({ name }) => hasMoved(name)).flatMap(({ name }) => [name, identifierOf(name)]), ...macros],
    now.translation.unit,
  );
  if (!head.isHeader(search.path)) return;

  const lost = touched.filter(({ name }) => {
    const kept = shapesOf(now, name);
    return shapesOf(old, name).some((shape) => kept.splice(kept.indexOf(shape) >>> 0, 1).length === 0);
  });
  const lostClasses = new Set(lost.filter(({ kind }) => kind === "class").map(({ name }) => name));
  const isStillDefined = (macro: string): boolean =>
    now.visit.scan.directives.some(({ kind, name }, at) => kind === "define" && name === macro && now.visit.states[at]);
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

function noteIncludes(search: Search, old: Reading, now: Reading): void {
  const { change } = search;
  const { head } = change;
  const before = closureOf(old.translation.replay, old.visit.path);
  const after = closureOf(now.translation.replay, now.visit.path);
  for (const path of before.files) {
    const provider = change.headPathOf(path);
    if (path === old.visit.path || (provider !== undefined && after.files.has(provider))) continue;
    const [visit] = old.translation.visitsOf(path);
    if (!visit) continue;
    const providers = provider === undefined ? [] : [provider];
    const named = exportedNames(old.translation, visit, false);
    search.note(named, providers);
    // A member is reached through a pointer, which needs its class to be declared somewhere still.
    const classes = old.translation
      .outline(visit)
      .declarations.filter(
        ({ kind, name, defines }) =>
          kind === "class" && defines && [...after.files].some((each) => head.files.mentioning(name).has(each)),
      );
    const members = old.translation
      .outline(visit)
      .declarations.filter(({ member, scope }) => member && classes.some(({ name }) => name === lastName(scope)));
    search.note(
      new Set(
        [...members.map(({ name }) => identifierOf(name)), ...(classes.length > 0 ? ["delete"] : [])].filter(
          (name) => name !== "operator",
        ),
      ),
      providers,
    );
  }
  const kept = standardHeadersIn(after);
  for (const header of standardHeadersIn(before))
    if (!kept.has(header)) noteStandard(search, now.translation, header, kept);
}

function noteStandard(search: Search, { project, unit }: Translation, header: string, kept: ReadonlySet<string>): void {
  const { files } = project;
  const { language } = unit;
  const isKept = (name: string): boolean => {
    const was = supplyOf(header, name, language);
    return [...kept].some(
      (each) => supplyOf(each, name, language) === "declares" || supplyOf(each, name, language) === was,
    );
  };
  const byHome = new Map<string, string[]>();
  for (const name of namesFrom(header, language)) {
    const word = lastName(name).replace(/^struct /, "");
    if (files.mentioning(word).size > 0 && !isKept(name))
      append(byHome, standardName(name, language)!.headers.join(" "), name);
  }
  const opensNamespaces = files.mentioning(USING_NAMESPACE);
  const isOpenEverywhere = [...opensNamespaces].some(
    (path) => project.isHeader(path) && /using\s+namespace\s+std\b/.test(files.text(path)),
  );
  for (const [homes, names] of byHome) {
    const includers = homes
      .split(" ")
      .flatMap((home) =>
        files
          .includesNaming(basename(home))
          .filter(({ spelling, conditional }) => spelling.slice(1) === home && !conditional),
      );
    const isBare = new Set(
      names.filter((name) => !name.startsWith("std::")).map((name) => name.replace(/^struct /, "")),
    );
    // Most of the library's names are everyday words, so a file has to spell one with its namespace.
    const accept = (path: string, word: string): boolean =>
      isBare.has(word) ||
      isOpenEverywhere ||
      opensNamespaces.has(path) ||
      (files.mentioning("std").has(path) && files.text(path).includes(`::${word}`));
    search.note(
      new Set(names.map((name) => lastName(name).replace(/^struct /, ""))),
      [...new Set(includers.map(({ from }) => from))],
      accept,
    );
  }
}
