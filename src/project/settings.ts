/** The part of the configuration that changes how a tree is read. */
export interface ProjectSettings {
  /** Globs of files that are read for their declarations and never reviewed. */
  readonly ignore: readonly string[];
  /** From the root, normalized. The root itself is `""`. */
  readonly includeDirs: readonly string[];
  /** CMake options and Make variables. */
  readonly buildOptions: ReadonlyMap<string, string | boolean>;
  /** A macro's replacement text, or `false` for one that is known to be undefined. */
  readonly defines: ReadonlyMap<string, string | false>;
}
