// Makes edits to build files. An edit to CMake or Make is offered only after reading the edited build confirms it.
import { type Edit, editText, insertLines } from "../../base/edits.js";
import { splitLines } from "../../base/encoding.js";
import { dirname } from "../../base/paths.js";
import { NO } from "../../base/truth.js";
import { BuildFile, writtenAt } from "../build-file.js";
import { parseCommands } from "../cmake/parse.js";
import { FileTree } from "../file-tree.js";
import type { BuildEditor, BuildInput, BuildSystem, Link, Listing, Mention, Target } from "../model.js";
import { readBuildSystems, readEntry } from "../systems.js";
import { respell, WordEditor } from "./word-editor.js";

export const buildEditor = (input: BuildInput): BuildEditor => new BuildFileEditor(input);

class BuildFileEditor implements BuildEditor {
  private systems?: BuildSystem[];

  constructor(private readonly input: BuildInput) {}

  addSource(source: string, sibling: Listing): Edit[] | undefined {
    const word = this.spell(sibling, source);
    return word === undefined
      ? undefined
      : this.changeList(sibling, (wordEditor) => wordEditor.addBeside(word), source, undefined);
  }

  removeSource(listing: Listing): Edit[] | undefined {
    return this.spell(listing, listing.source) === undefined
      ? undefined
      : this.changeList(listing, (wordEditor) => wordEditor.remove(), undefined, listing.source);
  }

  renameSource(listing: Listing, source: string): Edit[] | undefined {
    const word = this.spell(listing, source);
    return word === undefined
      ? undefined
      : this.changeList(listing, (wordEditor) => wordEditor.replace(word), source, listing.source);
  }

  addLibrary(system: BuildSystem, target: Target, library: string): Edit[] | undefined {
    if (!/^[\w:+.-]+$/.test(library)) return undefined;
    const choices = system.kind === "cmake" ? this.cmakeLinks(target, library) : this.makeLinks(target, `-l${library}`);
    return choices
      .map((edit) => [edit])
      .find((edits) =>
        linksOf(this.reread(system, edits), target).some(
          ({ name, active }) => name === library && active >= target.active,
        ),
      );
  }

  moveLinkLast(system: BuildSystem, target: Target, link: Link): Edit[] | undefined {
    const wordEditor = link.at && this.wordEditorAt(link.at);
    const removal = wordEditor?.remove();
    if (!wordEditor || !removal || system.kind !== "make") return undefined;
    const names = (other: BuildSystem | undefined): string =>
      JSON.stringify(other?.targets.map(({ links }) => links.map(({ name }) => name).sort()));
    return this.wordEditorAt(target.at)
      .appendToRecipe(` ${wordEditor.word}`)
      .map((edit) => [removal, edit])
      .find((edits) => {
        const edited = this.reread(system, edits);
        return (
          names(edited) === names(system) &&
          !linksOf(edited, target).some(({ name, early }) => name === link.name && early)
        );
      });
  }

  private wordEditorAt(at: Mention): WordEditor {
    return new WordEditor(at, splitLines(this.input.read(at.path) ?? ""));
  }

  private spell({ at, by, source }: Listing, wanted: string): string | undefined {
    return by === "name" ? respell(this.wordEditorAt(at).word, source, wanted) : undefined;
  }

  private changeList(
    listing: Listing,
    change: (wordEditor: WordEditor) => Edit | undefined,
    added?: string,
    removed?: string,
  ): Edit[] | undefined {
    const wordEditor = this.wordEditorAt(listing.at);
    const header = wordEditor.inRuleHeader();
    const edits = (header ? [header, wordEditor] : [wordEditor]).map(change);
    if (!edits.every((edit) => edit !== undefined)) return undefined;
    const owner = (this.systems ??= readBuildSystems(this.input)).find(({ files }) => files.includes(listing.at.path));
    const edited = owner && this.reread(owner, edits);
    if (!owner || !edited)
      return added === undefined || !wordEditor.word.includes("..") || dirname(added) === dirname(listing.source)
        ? edits
        : undefined;
    const pairs = ({ listings }: BuildSystem): Set<string> =>
      new Set(listings.map(({ source, target }) => `${target}\n${source}`));
    const [before, after] = [pairs(this.reread(owner, [])!), pairs(edited)];
    const only = (some: Set<string>, others: Set<string>, source?: string): boolean =>
      [...some].every((pair) => others.has(pair) || pair.endsWith(`\n${source}`));
    const isDone =
      (added === undefined || after.has(`${listing.target}\n${added}`)) &&
      (removed === undefined || !after.has(`${listing.target}\n${removed}`));
    const isEmptied = edited.targets.some(
      ({ name, sources, links }) => name === listing.target && sources.length + links.length === 0,
    );
    return isDone && !isEmptied && only(before, after, removed) && only(after, before, added) ? edits : undefined;
  }

  /** Reads a build system again with edits applied. `undefined` for all but CMake and Make: other lists are trusted. */
  private reread({ kind, entry }: BuildSystem, edits: readonly Edit[]): BuildSystem | undefined {
    if (kind !== "cmake" && kind !== "make") return undefined;
    const { input } = this;
    const read = (path: string): string | undefined => {
      const text = input.read(path);
      return (
        text &&
        editText(
          text,
          edits.filter((edit) => edit.path === path),
        )
      );
    };
    const { paths, submodules, configuration } = input;
    return readEntry(
      new FileTree({ paths, submodules, configuration, read, has: (path) => input.has(path), prefetch() {} }),
      kind,
      entry,
    );
  }

  private makeLinks({ at }: Target, flag: string): Edit[] {
    return [...this.wordEditorAt(at).appendToRecipe(` ${flag}`), insertLines(at.path, at.line, [`LDLIBS += ${flag}`])];
  }

  /**
   * Candidate edits that link a library to a CMake target. CMake refuses to mix the plain and the keyword form of
   * `target_link_libraries` for one target, so extending an existing call comes first.
   */
  private cmakeLinks({ at, links }: Target, library: string): Edit[] {
    const file = new BuildFile(at.path, this.input.read(at.path) ?? "");
    const name = this.wordEditorAt(at).word;
    const calls = parseCommands(file).filter(({ args }) => args[0] && writtenAt(args[0].at) === name);
    const linking = calls.filter((call) => call.name === "target_link_libraries");
    const extended = linking.map(({ args }): Edit => {
      const last = args.at(-1)!;
      const position = file.mention(last.at.end + Number(last.quoted), last.at.end);
      const start = { line: position.line, column: position.column };
      return { path: at.path, start, end: start, text: ` ${library}` };
    });
    const declaration = calls.find((call) => /^add_(executable|library)$/.test(call.name));
    if (!declaration || (linking.length === 0 && links.length > 0)) return extended;
    const isPlain = linking.some(
      ({ args }) => !/^(PRIVATE|PUBLIC|INTERFACE)$/.test(writtenAt(args.at(1)?.at ?? args[0]!.at)),
    );
    const indent = " ".repeat(file.mention(declaration.at.start, declaration.end).column - 1);
    const command = `${indent}target_link_libraries(${name} ${isPlain ? "" : "PRIVATE "}${library})`;
    return [...extended, insertLines(at.path, file.mention(declaration.end, declaration.end).line + 1, [command])];
  }
}

const linksOf = (system: BuildSystem | undefined, target: Target): readonly Link[] =>
  system?.targets.find(({ name }) => name === target.name)?.links.filter(({ active }) => active !== NO) ?? [];
