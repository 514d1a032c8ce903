// Describes how the head differs from the base. Only the few rules that are about the difference itself need it.
import type { CompileCommand } from "../buildsystem/index.js";
import type { Project } from "./project.js";

/**
 * One added, deleted, edited or renamed file. A line counts as unchanged if it differs only in its comments, or in
 * leading or trailing space. Line numbers start at 1.
 */
export interface FileChange {
  /** The path in the head. Undefined for a deleted file. */
  readonly path?: string;
  /** The path in the base. Undefined for a new file. */
  readonly basePath?: string;
  /** The new and changed lines, numbered as in the head. */
  readonly added: ReadonlySet<number>;
  /** The deleted and changed lines, numbered as in the base. */
  readonly removed: ReadonlySet<number>;
  /** Maps a head line to the base. A changed line maps as the nearest unchanged line above it, or to 0 if none. */
  readonly toBase: (line: number) => number;
  /** Maps a base line to the head, in the same way. */
  readonly toHead: (line: number) => number;
}

export interface Change {
  readonly base: Project;
  readonly head: Project;
  readonly files: readonly FileChange[];
  /** Whether the build models may differ, because a build file changed or the set of paths that globs see did. */
  readonly buildMayDiffer: boolean;
  /** Returns the change to the file with this path in the head, or undefined if the file did not change. */
  fileInHead(path: string): FileChange | undefined;
  /** Returns the change to the file with this path in the base, or undefined if the file did not change. */
  fileInBase(path: string): FileChange | undefined;
  /** Returns a head file's path in the base, following renames. Undefined for a new file. */
  readonly basePathOf: (path: string) => string | undefined;
  /** Returns a base file's path in the head, following renames. Undefined for a deleted file. */
  headPathOf(path: string): string | undefined;
  /**
   * Returns the base's compile command for the same file, preferably from the same target. Undefined if the file is
   * new, or is a source that the base does not compile.
   */
  baseCommandOf(command: CompileCommand): CompileCommand | undefined;
}
