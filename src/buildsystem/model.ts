// The build model: which sources the build files compile, with which flags, and what they are linked with.
// The default build is what the configuration builds when no goal is named.
// Paths are normalized and relative to the repository's root, with `""` for the root itself.
import type { Edit } from "../base/edits.js";
import type { Truth } from "../base/truth.js";
import type { Configuration, Platform } from "../toolchain/index.js";

/** One way to build the repository or a part of it. It is plain data that survives `structuredClone`. */
export interface BuildSystem {
  readonly kind: BuildKind;
  /** The file that the build starts from. */
  readonly entry: string;
  /** Every file that the reader read for this build system. */
  readonly files: readonly string[];
  readonly platform: Platform;
  /** Empty if the reader learns only `listings`. */
  readonly targets: readonly Target[];
  /** Every source that a build file names or globs for compiling, under any condition. A source may not exist. */
  readonly listings: readonly Listing[];
  /** Headers that a target lists but that do not exist, which is an error in CMake. */
  readonly missingHeaders: readonly Listing[];
  /** Folders where the build may compile sources that `listings` lacks, because the reader could not follow it. */
  readonly unreadDirs: readonly string[];
  /** Files that the build writes. */
  readonly generated: readonly GeneratedFile[];
  /** Macros that a build file may define, but that are not in the `defines` of any `CompileFlags`. */
  readonly unsettledMacros: readonly string[];
  /** What the reader did not understand, in the order in which it was met. */
  readonly skipped: readonly SkippedPart[];
}

/** A part of a build file that was not understood, and the sources whose build it may change. */
export interface SkippedPart {
  readonly path: string;
  /** A sentence for the report's `skipped` list, with the line and the cause. */
  readonly reason: string;
  readonly affects: AffectedPart;
}

/** Every source in or below a folder, or those of one target. */
export type AffectedPart = { readonly folder: string } | { readonly target: string };

export type BuildKind =
  | "compile-commands"
  | "compile-flags"
  | "cmake"
  | "make"
  | "meson"
  | "bazel"
  | "automake"
  | "kbuild"
  | "qmake"
  | "msbuild"
  | "platformio"
  | "arduino"
  /** A tool that has no reader. Such a build system has only `unreadDirs`. */
  | "other";

/** The tree and the configuration that a reader is given. */
export interface BuildInput {
  /** The path of every file. Folders and submodules are left out. */
  readonly paths: readonly string[];
  readonly submodules: readonly string[];
  has(path: string): boolean;
  /** A file's decoded text, with its own line endings. A reader must not catch the errors that this throws. */
  read(path: string): string | undefined;
  /** Announces that these files are about to be read, so that they can be fetched together. */
  prefetch(paths: readonly string[]): void;
  readonly configuration: Configuration;
}

/**
 * Whether the default build does something. Unless it certainly does, `condition` says what that depends on, in the
 * author's words, such as `WIN32`.
 */
export interface Conditional {
  readonly active: Truth;
  readonly condition?: string;
}

/** The position of one word in a build file. `endColumn` is the column just past the word. */
export interface Mention {
  readonly path: string;
  readonly line: number;
  readonly column: number;
  readonly endColumn: number;
}

/** A place where a build file says that a source is compiled. */
export interface Listing extends Conditional {
  readonly source: string;
  /** The word that names the source or its object, or the glob or command that yields the source. */
  readonly at: Mention;
  /** `name` if the word stands for this source alone, and `pattern` if it may stand for several. */
  readonly by: "name" | "pattern";
  /** The name of the target that the source goes into, if that is known. */
  readonly target?: string;
}

export interface Target extends Conditional {
  /** The name is unique within the build system. */
  readonly name: string;
  /**
   * A `module` is a plugin, whose undefined symbols the program that loads it supplies. `objects` is an object library,
   * all of whose objects are linked into the target that uses it.
   */
  readonly kind: "executable" | "shared" | "module" | "static" | "objects";
  readonly at: Mention;
  /** The files that are compiled, in any language. Headers are left out. */
  readonly sources: readonly TargetSource[];
  /** False if the target may have sources or objects that the reader could not name. */
  readonly sourcesComplete: boolean;
  /** Everything that the linker is given, in order, including what other targets pass on. */
  readonly links: readonly Link[];
  /** False when the link line has parts that the reader could not follow. */
  readonly linksComplete: boolean;
  /** The link errors that flags switch off. `unusedCode` is set by `--gc-sections` and link-time optimization. */
  readonly forgives: { readonly duplicates: boolean; readonly undefined: boolean; readonly unusedCode: boolean };
  /** True for a unity build, which joins the sources, so that each may rely on what an earlier one included. */
  readonly unity?: boolean;
}

export interface TargetSource extends Conditional {
  readonly path: string;
  /** Sources with equal flags share one `CompileFlags` object. */
  readonly flags: CompileFlags;
}

export interface Link extends Conditional {
  /** A `target` of this build system, or an external `library` such as `m` or `Threads::Threads`. */
  readonly kind: "target" | "library";
  readonly name: string;
  readonly at?: Mention;
  /** True for a static library that the link line names before the program's own objects. */
  readonly early?: boolean;
  /** True for what may be a library of the repository, whose sources the reader could not name. */
  readonly hasUnknownSources?: boolean;
  /** True if the library is linked under `--whole-archive`. */
  readonly whole?: boolean;
}

export interface CompileFlags {
  /** Set if the build overrides the language of the file's extension, as a C++ driver does for `main.c`. */
  readonly language?: "c" | "c++";
  /** The year of `-std=`, such as 2017. */
  readonly standard?: number;
  /** The include folders in the repository, in search order. Those under an undecided condition are included. */
  readonly includeDirs: readonly string[];
  /** The include folders inside the build folder, spelt as `GeneratedFile.path` is. */
  readonly generatedDirs?: readonly string[];
  /** False if the search path may have a folder of the repository that is not in `includeDirs`. */
  readonly includeDirsComplete: boolean;
  /** True if the search path has a folder whose files we cannot see, such as an SDK's or a submodule's. */
  readonly hasOutsideDirs?: boolean;
  /** Each macro's replacement text. `false` if only an inactive branch defines it, and `null` if it is unknown. */
  readonly defines: ReadonlyMap<string, string | false | null>;
  /**
   * The files of `-include` and precompiled headers: a path from the root if the file exists, else the name as written.
   */
  readonly forcedIncludes: readonly string[];
  /** False when the command has parts that the reader could not follow, which may define or include anything. */
  readonly complete: boolean;
  /** Whether `-fcommon` is in effect. */
  readonly common: Truth;
}

export interface GeneratedFile {
  /** The file's path in the source tree, or its path in the build folder as if that folder were the root. */
  readonly path: string;
  /** The file in the repository that this one is configured or copied from. */
  readonly template?: string;
}

/** Makes edits to build files. Each method returns `undefined` when it cannot be sure that its edit is right. */
export interface BuildEditor {
  /** Adds `source` to the list that has `sibling`, next to it and spelt in the same way. */
  addSource(source: string, sibling: Listing): Edit[] | undefined;
  removeSource(listing: Listing): Edit[] | undefined;
  renameSource(listing: Listing, source: string): Edit[] | undefined;
  addLibrary(system: BuildSystem, target: Target, library: string): Edit[] | undefined;
  /** Moves an `early` library after the objects on the link line. */
  moveLinkLast(system: BuildSystem, target: Target, link: Link): Edit[] | undefined;
}
