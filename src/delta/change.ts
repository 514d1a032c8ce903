// How the head differs from the base, for the few rules whose subject is the difference itself.
import type { CompileCommand } from "../buildsystem/index.js";
import type { Project } from "./project.js";

/** Lines that differ in comments or spacing alone count as unchanged. */
export interface FileChange {
  /** Absent for a deleted file, as `basePath` is for a new one. */
  readonly path?: string;
  readonly basePath?: string;
  readonly added: ReadonlySet<number>;
  readonly removed: ReadonlySet<number>;
  /** The same line on the other side or, for one that changed, the nearest one above it. */
  readonly toBase: (line: number) => number;
  readonly toHead: (line: number) => number;
}

export interface Change {
  readonly base: Project;
  readonly head: Project;
  readonly files: readonly FileChange[];
  /** Whether a build file, or the set of paths that globs see, differs. */
  readonly buildDiffers: boolean;
  ofHead(path: string): FileChange | undefined;
  ofBase(path: string): FileChange | undefined;
  /** The same file on the other side, following renames. */
  readonly basePathOf: (path: string) => string | undefined;
  headPathOf(path: string): string | undefined;
  baseCommandOf(command: CompileCommand): CompileCommand | undefined;
}
