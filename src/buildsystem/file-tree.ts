// An index of the repository's folders, for readers that glob or test whether a file exists.
import { append } from "../base/collections.js";
import { basename, dirname } from "../base/paths.js";
import { UnreadableBuildError } from "./budget.js";
import type { BuildInput } from "./model.js";
import { child, isUnder } from "./paths.js";
import picomatch from "picomatch";

export class FileTree {
  /** The steps that all readers of this tree have spent so far. */
  steps = 0;
  /** The files that earlier build systems have read. */
  readonly readEarlier = new Set<string>();
  private index?: Map<string, FolderEntries>;
  private byName?: Map<string, string[]>;

  constructor(readonly input: BuildInput) {}

  has(path: string): boolean {
    return this.input.has(path);
  }

  isFolder(path: string): boolean {
    return this.folders().has(path);
  }

  inSubmodule(path: string): boolean {
    return this.input.submodules.some((submodule) => isUnder(path, submodule));
  }

  filesIn(folder: string): readonly string[] {
    return this.folders().get(folder)?.files ?? [];
  }

  filesNamed(name: string): readonly string[] {
    if (!this.byName) {
      this.byName = new Map();
      for (const path of this.input.paths) append(this.byName, basename(path), path);
    }
    return this.byName.get(name) ?? [];
  }

  filesUnder(folder: string): string[] {
    return this.foldersUnder(folder).flatMap((inner) => this.filesIn(inner));
  }

  /** A folder and all the folders below it. */
  foldersUnder(folder: string): string[] {
    const found = this.isFolder(folder) ? [folder] : [];
    for (const next of found) for (const inner of this.folders().get(next)!.folders) found.push(inner);
    return found;
  }

  /** The files and folders that match a glob, sorted. `**` matches any number of folders. */
  glob(pattern: string): string[] {
    let found = [""];
    const parts = pattern.split("/").filter((part) => part !== "");
    parts.forEach((part, index) => {
      if (part === "**") {
        const last = index === parts.length - 1;
        found = [...new Set(found.flatMap((folder) => (last ? this.filesUnder(folder) : this.foldersUnder(folder))))];
      } else if (hasWildcard(part)) {
        const matches = nameMatcher(part);
        found = found.flatMap((folder) => this.entries(folder)).filter((path) => matches(basename(path)));
      } else found = found.map((folder) => child(folder, part)).filter((path) => this.has(path) || this.isFolder(path));
    });
    return found.sort();
  }

  private entries(path: string): string[] {
    const folder = this.folders().get(path);
    return folder ? [...folder.files, ...folder.folders] : [];
  }

  private folders(): Map<string, FolderEntries> {
    if (this.index) return this.index;
    const index = new Map<string, FolderEntries>([["", { files: [], folders: [] }]]);
    const ensure = (path: string): FolderEntries => {
      let folder = index.get(path);
      if (!folder) {
        index.set(path, (folder = { files: [], folders: [] }));
        ensure(dirname(path)).folders.push(path);
      }
      return folder;
    };
    for (const path of this.input.paths) ensure(dirname(path)).files.push(path);
    for (const path of this.input.submodules) ensure(path);
    return (this.index = index);
  }
}

interface FolderEntries {
  readonly files: string[];
  readonly folders: string[];
}

const MAX_GLOB_STARS = 8;
const MAX_GLOB_LENGTH = 1000;

export const hasWildcard = (pattern: string): boolean => /[*?[]/.test(pattern);

/**
 * A test for whether a file name matches a shell pattern. A pattern with so many stars that matching could take
 * exponential time makes the reader give up.
 */
export function nameMatcher(pattern: string): (name: string) => boolean {
  const single = pattern.replace(/\*+/g, "*");
  if (single === "") return () => false;
  if (single.length > MAX_GLOB_LENGTH || single.split("*").length > MAX_GLOB_STARS)
    throw new UnreadableBuildError("it has a glob that is too long, or has too many stars");
  // Most patterns have the form `prefix*suffix`. Compiling such a pattern would cost more than all its matches.
  const [, start, end] = /^([\w.+-]*)\*([\w.+-]*)$/.exec(single) ?? [];
  if (start !== undefined && end !== undefined) {
    return (name) =>
      name.length >= single.length - 1 &&
      name.startsWith(start) &&
      name.endsWith(end) &&
      !(start === "" && name.startsWith("."));
  }
  return picomatch(single.replace(/[()|+]/g, "\\$&"), {
    nobrace: true,
    noextglob: true,
    nonegate: true,
    windows: false,
  });
}
