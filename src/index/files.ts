// Gives access to one tree's files: where a path leads, what a file contains, and which files mention a name.
import { append, groupBy, hasSorted, memoize, remember } from "../base/collections.js";
import { positionAt } from "../base/edits.js";
import { splitLines } from "../base/encoding.js";
import { isIndexed } from "../base/file-kinds.js";
import { basename, dirname, isInside, join } from "../base/paths.js";
import type { Tree } from "../sources/tree.js";
import {
  asDefined,
  findGuard,
  hashName,
  identifierOf,
  includedPath,
  type IncludeGuard,
  Mentions,
  namesIn,
  pastedNames,
  type Scan,
  type SummaryInclude,
  USING_NAMESPACE,
} from "../syntax/index.js";
import { TOO_LARGE } from "./blob-index.js";
import type { BlobReader } from "./blob-reader.js";
import type { Catalog } from "./catalog.js";
import { namesPastedByStandIns } from "./stand-in-names.js";

const MAX_SYMLINK_HOPS = 16;
/** When more files than this mention a name, it is faster to test the few files of interest than to list them all. */
export const COMMON_NAME = 500;

export class Files {
  readonly submodules: readonly string[];
  private readonly symlinks: ReadonlySet<string>;
  /** The symbolic links that may lead to a folder. */
  private readonly folderLinks: readonly string[];
  private readonly ordinals = new Map<string, readonly number[]>();
  private readonly mentioners = new Map<string, ReadonlySet<string>>();
  private readonly definitions = new Map<string, ReadonlySet<string>>();
  private aliases: Map<string | undefined, string[]> | undefined;
  private readonly pastedNames = new Map<string, ReadonlySet<string>>();
  private readonly splitTexts = new Map<string, string[]>();

  constructor(
    readonly tree: Tree,
    private readonly catalog: Catalog,
    readonly blobs: BlobReader,
  ) {
    this.submodules = [...new Set(catalog.submodules)].filter((path) => tree.get(path)?.kind === "submodule");
    this.symlinks = new Set(catalog.symlinks.filter((path) => tree.get(path)?.kind === "symlink"));
    this.folderLinks = [...this.symlinks].filter((link) => !isIndexed(link));
  }

  /** Whether a regular file has exactly this path. */
  has(path: string): boolean {
    const kind = this.tree.get(path)?.kind;
    return kind === "file" || kind === "executable";
  }

  /** The file that a path leads to, following symbolic links. Returns undefined if the repository has no such file. */
  locate(start: string | undefined): string | undefined {
    let path = start;
    for (let hops = 0; path !== undefined && hops < MAX_SYMLINK_HOPS; hops++) {
      if (this.has(path)) return path;
      const from = path;
      const link = this.symlinks.has(from) ? from : this.folderLinks.find((each) => isInside(from, each));
      if (!link) return undefined;
      const target = this.text(link);
      if (!target || target.startsWith("/")) return undefined;
      path = join(dirname(link), target + path.slice(link.length));
    }
    return undefined;
  }

  /** The symbolic links that lead to this file and have a different file name. */
  aliasesOf(path: string): string[] {
    if (this.symlinks.size === 0) return [];
    this.aliases ??= groupBy(
      [...this.symlinks].filter((link) => /\.\w+$/.test(link) && isIndexed(link)),
      (link) => this.locate(link),
    );
    return (this.aliases.get(path) ?? []).filter((link) => basename(link) !== basename(path));
  }

  /** The files and links with this name, in any letter case. */
  named(name: string): string[] {
    return [...new Set(this.catalog.named(name))].filter((path) => this.has(path) || this.symlinks.has(path));
  }

  /** Every file name in the base or the head, in lower case. */
  get names(): Iterable<string> {
    return this.catalog.names;
  }

  /** Lists the sources, the headers, and other code that may define a symbol, such as assembly. */
  *indexed(): Generator<string> {
    for (const [path, { id }] of this.catalog.indexed) if (this.tree.get(path)?.id === id) yield path;
  }

  /** The indexed files that are directly in a folder. */
  indexedIn(dir: string): string[] {
    return this.catalog.inFolder(dir).flatMap(([path, { id }]) => (this.tree.get(path)?.id === id ? [path] : []));
  }

  isIndexed(path: string): boolean {
    const ordinal = this.ordinalOf(path);
    return ordinal !== undefined && this.catalog.filesAt(ordinal).some(([each]) => each === path);
  }

  /** The id of the file's blob. The path must exist. */
  idOf(path: string): string {
    return this.tree.get(path)!.id;
  }

  text(path: string): string {
    return this.blobs.text(this.idOf(path));
  }

  lines(path: string): readonly string[] {
    return remember(this.splitTexts, path, () => splitLines(this.text(path)));
  }

  /** Searches one file's text for identifiers. */
  mentionsIn(path: string): Mentions {
    return this.blobs.mentions(this.idOf(path));
  }

  /** False when the file's text only uses the name, so that the file need not be parsed to look for a declaration. */
  mayDeclare(path: string, name: string): boolean {
    return this.mentionsIn(path).mayDeclare(identifierOf(name)) || this.isPastedByStandIn(path, name);
  }

  /** Whether a framework's macro in the file may paste the name together, and the file does not spell it. */
  isPastedByStandIn(path: string, name: string): boolean {
    return remember(this.pastedNames, path, () => namesPastedByStandIns(this.text(path))).has(name);
  }

  /** The lines that contain one of these identifiers, in ascending order. */
  linesMentioning(path: string, names: Iterable<string>): number[] {
    const offsets = [...names].flatMap((name) => [...this.mentionsIn(path).of(name)]).sort((a, b) => a - b);
    const starts = offsets.length > 0 ? this.blobs.lineStarts(this.idOf(path)) : [];
    return [...new Set(offsets.map((offset) => positionAt(starts, offset).line))];
  }

  scan(path: string): Scan {
    return this.blobs.scan(this.idOf(path));
  }

  guard(path: string): IncludeGuard {
    return remember(guardsOf(this.scan(path)), path, () => findGuard(this.scan(path), path));
  }

  prefetch(paths: readonly string[]): void {
    this.blobs.prefetch(paths.map((path) => this.idOf(path)));
  }

  /** Reads, in one batch, those of the files whose directives are not cached. */
  prefetchScans(paths: Iterable<string>): void {
    this.prefetch([...paths].filter((path) => !this.blobs.hasScan(this.idOf(path))));
  }

  /** Returns 0 for a file that is not indexed or is over the size limit. */
  lineCount(path: string): number {
    const ordinal = this.ordinalOf(path);
    const lines = ordinal === undefined ? 0 : this.catalog.index.linesOf(ordinal);
    return lines === TOO_LARGE ? 0 : lines;
  }

  includesOf(path: string): readonly SummaryInclude[] {
    const ordinal = this.ordinalOf(path);
    return ordinal === undefined ? [] : this.catalog.index.includesOf(ordinal);
  }

  /** The includes whose path ends in this file name, in any letter case. */
  includesNaming(name: string): (SummaryInclude & { readonly from: string })[] {
    const found: (SummaryInclude & { from: string })[] = [];
    for (const { spelling, conditional, ordinal } of this.catalog.index.includesNaming(name)) {
      for (const [from, { id }] of this.catalog.filesAt(ordinal)) {
        if (this.tree.get(from)?.id === id) found.push({ spelling, conditional, from });
      }
    }
    return found;
  }

  /** The files whose code or directives contain the name, sorted by path. */
  mentioning(name: string): ReadonlySet<string> {
    return remember(this.mentioners, name, () => this.pathsAt(this.ordinalsMentioning(name)));
  }

  /** Whether any file mentions the name. This is faster than listing the files. */
  isMentioned(name: string): boolean {
    return this.ordinalsMentioning(name).some((ordinal) =>
      this.catalog.filesAt(ordinal).some(([path, { id }]) => this.tree.get(path)?.id === id),
    );
  }

  /** Estimates the size of `mentioning(name)`. It counts blobs instead of paths, including the blobs of other trees. */
  mentionCount(name: string): number {
    return this.ordinalsMentioning(name).length;
  }

  /**
   * Returns a test for whether a path is in `mentioning(name)`. The test avoids listing the files for a common name.
   */
  mentionTest(name: string): (path: string) => boolean {
    const ordinals = this.ordinalsMentioning(name);
    if (ordinals.length <= COMMON_NAME || this.mentioners.has(name)) {
      const paths = this.mentioning(name);
      return (path) => paths.has(path);
    }
    return (path) => hasSorted(ordinals, this.ordinalOf(path) ?? -1) && this.isIndexed(path);
  }

  /** Whether the file mentions the name. This is faster than `mentioning` for many names and one file. */
  mentions(path: string, name: string): boolean {
    return this.blobs.names(this.idOf(path)).has(hashName(identifierOf(name)));
  }

  /** The files that include exactly this path, in quotes or angle brackets, under no `#if` but their guard. */
  includingUnconditionally(name: string): string[] {
    return this.includesNaming(basename(name)).flatMap(({ spelling, conditional, from }) =>
      !conditional && includedPath(spelling) === name ? [from] : [],
    );
  }

  /** The files that have a `#define` of the macro. */
  defining(macro: string): ReadonlySet<string> {
    return remember(this.definitions, macro, () =>
      this.pathsAt(this.catalog.index.ordinalsWith(asDefined(hashName(macro)))),
    );
  }

  /** The macros that the file defines and whose bodies contain the name. */
  macrosNaming(path: string, name: string): readonly string[] {
    return macrosByName(this.scan(path)).get(name) ?? [];
  }

  /** The macros that the file defines and that could form the name with `##`. */
  macrosPasting(path: string, name: string): string[] {
    return pastingMacros(this.scan(path)).flatMap(([macro, pattern]) => (pattern.test(name) ? [macro] : []));
  }

  /** Each macro that the file defines with `##`, with a pattern of the names that it can form. */
  pastingMacrosIn(path: string): readonly (readonly [macro: string, pattern: RegExp])[] {
    return pastingMacros(this.scan(path));
  }

  private ordinalOf(path: string): number | undefined {
    return this.has(path) ? this.catalog.index.ordinalOf(this.idOf(path)) : undefined;
  }

  private ordinalsMentioning(name: string): readonly number[] {
    return remember(this.ordinals, name, () => this.catalog.index.ordinalsWith(hashName(identifierOf(name))));
  }

  private pathsAt(ordinals: readonly number[]): ReadonlySet<string> {
    const paths: string[] = [];
    for (const ordinal of ordinals) {
      for (const [path, { id }] of this.catalog.filesAt(ordinal)) if (this.tree.get(path)?.id === id) paths.push(path);
    }
    // The order of the ordinals depends on what was cached. Sorting keeps the findings independent of that.
    return new Set(paths.sort());
  }
}

/** Guards are cached by path as well as by content, because recognising a guard depends on the file's name. */
const guardsOf = memoize<Scan, Map<string, IncludeGuard>>(() => new Map());

/** Maps each name in a macro's body to the macros of the file that contain it. */
const macrosByName = memoize(({ directives }: Scan) => {
  const macros = new Map<string, string[]>();
  for (const { kind, name, text } of directives) {
    if (kind !== "define" || !mayHaveNames(text)) continue;
    for (const used of new Set(namesIn(text))) append(macros, used, name);
    if (text.includes("namespace") && new Mentions(text).hasSequence("using", "namespace"))
      append(macros, USING_NAMESPACE, name);
  }
  return macros;
});

/** False for a body of numbers and operators, such as `(0x1U << 4)`. Most bodies are such, and they are not lexed. */
const mayHaveNames = (body: string): boolean => /(?<!\w)[A-Za-z_$\x80-\uffff]/.test(body);

const pastingMacros = memoize(({ directives }: Scan) =>
  directives.flatMap(({ kind, name, text }) =>
    kind === "define" ? pastedNames(text).map((pattern) => [name, pattern] as const) : [],
  ),
);
