// Maps paths to the blob index, for one tree and for the few files in which other trees differ from it. The base and
// the head share one catalog, so that the work that grows with the repository is done once.
import { append, groupBy } from "../base/collections.js";
import { isIndexed } from "../base/file-kinds.js";
import { LimitError, MAX_FILES } from "../base/limits.js";
import { basename, dirname } from "../base/paths.js";
import type { Blobs, Entry, Tree } from "../sources/tree.js";
import type { Cache } from "../store/cache.js";
import { BlobIndex, type Progress } from "./blob-index.js";

export type PathEntry = readonly [path: string, entry: Entry];

export class Catalog {
  readonly index: BlobIndex;
  readonly symlinks: string[] = [];
  readonly submodules: string[] = [];
  /** Every indexed file. A path appears twice when its content differs between the base and the head. */
  readonly indexed: PathEntry[] = [];
  private readonly byOrdinal: PathEntry[][] = [];
  private readonly byName = new Map<string, string[]>();
  private byFolder: Map<string, PathEntry[]> | undefined;

  private constructor(blobs: Blobs, cache: Cache) {
    this.index = new BlobIndex(blobs, cache);
  }

  /** Indexes `tree` and `others`, which are the files of the other trees that differ from it. */
  static async open(
    tree: Tree,
    others: readonly PathEntry[],
    blobs: Blobs,
    cache: Cache,
    onProgress?: Progress,
  ): Promise<Catalog> {
    if (tree.size > MAX_FILES)
      throw new LimitError(`The repository has ${tree.size} files, over the limit of ${MAX_FILES}.`);
    const catalog = new Catalog(blobs, cache);
    const code: PathEntry[] = [];
    let rest: PathEntry[] = [];
    const classify = (listed: PathEntry): void => {
      const [path, { kind }] = listed;
      append(catalog.byName, basename(path).toLowerCase(), path);
      if (kind === "symlink") catalog.symlinks.push(path);
      else if (kind === "submodule") catalog.submodules.push(path);
      else (isIndexed(path) ? code : rest).push(listed);
    };
    for (const listed of tree) classify(listed);
    others.forEach(classify);
    await catalog.add(code, onProgress, true);

    // Any file that is included is a header, whatever its extension. Such a file may include more of them.
    for (;;) {
      const included = new Set(rest.filter(([path]) => catalog.isIncluded(path)));
      if (included.size === 0) return catalog;
      await catalog.add([...included], undefined, false);
      rest = rest.filter((listed) => !included.has(listed));
    }
  }

  /** The files whose content is the blob with this ordinal. */
  filesAt(ordinal: number): readonly PathEntry[] {
    return this.byOrdinal[ordinal] ?? [];
  }

  inFolder(dir: string): readonly PathEntry[] {
    return (this.byFolder ??= groupBy(this.indexed, ([path]) => dirname(path))).get(dir) ?? [];
  }

  /** The paths that end in this file name, in any letter case. A path may appear twice. */
  named(name: string): readonly string[] {
    return this.byName.get(name.toLowerCase()) ?? [];
  }

  /** Every file name, in lower case. */
  get names(): Iterable<string> {
    return this.byName.keys();
  }

  private isIncluded(path: string): boolean {
    const name = basename(path);
    // `#include <version>` does not name a file called `VERSION`.
    return this.index.includesNaming(name).some(({ spelling }) => name.includes(".") || spelling.endsWith(name));
  }

  private async add(files: readonly PathEntry[], onProgress: Progress | undefined, mayRebuild: boolean): Promise<void> {
    await this.index.ensure(
      files.map(([, { id }]) => id),
      onProgress,
      mayRebuild,
    );
    for (const listed of files) {
      this.indexed.push(listed);
      (this.byOrdinal[this.index.ordinalOf(listed[1].id)!] ??= []).push(listed);
    }
  }
}
