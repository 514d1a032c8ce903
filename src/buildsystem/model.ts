// What the build files say: which sources are compiled, how, and linked with what.
// Paths are from the repository's root, normalized, with `""` for the root itself.
import type { Edit } from "../base/edits.js";
import type { Truth } from "../base/truth.js";
import type { Configuration } from "../toolchain/configuration.js";
import type { Platform } from "../toolchain/platforms.js";

/** What a reader sees of a tree. */
export interface BuildInput {
  /** Every file, without folders and submodules. */
  readonly paths: readonly string[];
  readonly submodules: readonly string[];
  has(path: string): boolean;
  /** Decoded text with the file's own line endings. Errors that it throws have to pass through. */
  read(path: string): string | undefined;
  /** Says that these are about to be read, so that they are fetched together. */
  prefetch(paths: readonly string[]): void;
  readonly configuration: Configuration;
}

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
  /** Tools that are not read. Such a system has only `unreadDirs`. */
  | "other";

/** One way to build the repository or a part of it. Plain data that survives `structuredClone`. */
export interface BuildSystem {
  readonly kind: BuildKind;
  /** The file that the build starts from. */
  readonly entry: string;
  /** Every file that was read for it. */
  readonly files: readonly string[];
  readonly platform: Platform;
  /** Empty where the reader knows no more than `listings`. */
  readonly targets: readonly Target[];
  /** Every source that a build file names or picks up for compiling, under any condition. It may not exist. */
  readonly listings: readonly Listing[];
  /** Headers that a target lists and that are not there, which stops CMake. */
  readonly missingHeaders: readonly Listing[];
  /** Folders in which sources may be compiled that `listings` lacks, because the reader could not follow. */
  readonly unreadDirs: readonly string[];
  /** Files that the build writes. */
  readonly generated: readonly GeneratedFile[];
  /** Macros that a build file may define and that no `CompileFlags` settles. */
  readonly unsettledMacros: readonly string[];
  /** What the reader gave up on, for `skipped`. */
  readonly skipped: readonly { readonly path: string; readonly reason: string }[];
}

/** Whether the default build does something, and else the condition in the author's words, such as `WIN32`. */
export interface Conditional {
  readonly active: Truth;
  readonly condition?: string;
}

/** One word of a build file. `endColumn` is one past it. */
export interface Mention {
  readonly path: string;
  readonly line: number;
  readonly column: number;
  readonly endColumn: number;
}

export interface Listing extends Conditional {
  readonly source: string;
  /** The word that names the source or its object, or the glob or command that picks it up. */
  readonly at: Mention;
  /** `name` when the word stands for this source alone. */
  readonly by: "name" | "pattern";
  /** The name of the target that it goes into, where that is known. */
  readonly target?: string;
}

export interface Target extends Conditional {
  /** Unique in its build system. */
  readonly name: string;
  /** A `module` is a plugin, whose missing symbols its host supplies. `objects` are linked whole into their user. */
  readonly kind: "executable" | "shared" | "module" | "static" | "objects";
  readonly at: Mention;
  /** Files that are compiled, in any language. Headers are left out. */
  readonly sources: readonly TargetSource[];
  /** False when it may hold sources or objects that the reader could not name. */
  readonly sourcesComplete: boolean;
  /** All that the linker is given, in order, with what arrives through other targets. */
  readonly links: readonly Link[];
  /** False when the link line has parts that the reader could not follow. */
  readonly linksComplete: boolean;
  /** Linker flags that forgive a fault. `unusedCode` is for `--gc-sections` and link-time optimization. */
  readonly forgives: { readonly duplicates: boolean; readonly undefined: boolean; readonly unusedCode: boolean };
  /** The build tool joins its sources into one, so each may lean on what an earlier one included. */
  readonly unity?: boolean;
}

export interface TargetSource extends Conditional {
  readonly path: string;
  /** Sources that are compiled alike share one object. */
  readonly flags: CompileFlags;
}

export interface Link extends Conditional {
  /** A `target` of this build system, or an outside `library` such as `m` or `Threads::Threads`. */
  readonly kind: "target" | "library";
  readonly name: string;
  readonly at?: Mention;
  /** A static library that the link line names before the program's own objects. */
  readonly early?: boolean;
  /** A library of the repository whose sources the reader could not name. */
  readonly own?: boolean;
  /** Under `--whole-archive`. */
  readonly whole?: boolean;
}

export interface CompileFlags {
  /** Set when the build overrides the extension, as `g++ main.c` does. */
  readonly language?: "c" | "c++";
  /** The year of `-std=`, such as 2017. */
  readonly standard?: number;
  /** Folders of the repository in search order, those under an unknown condition too. */
  readonly includeDirs: readonly string[];
  /** Folders of the build folder that are searched too, spelt as `GeneratedFile.path` is. */
  readonly generatedDirs?: readonly string[];
  /** False when a folder of the repository may be on the path and is not in `includeDirs`. */
  readonly includeDirsComplete: boolean;
  /** Replacement text; `false` when only a condition that is off would define it; `null` when unknown. */
  readonly defines: ReadonlyMap<string, string | false | null>;
  /** `-include` and precompiled headers: a path from the root where the file exists, else the name as written. */
  readonly forcedIncludes: readonly string[];
  /** False when the command has parts that the reader could not follow, which may define or include anything. */
  readonly complete: boolean;
  /** `-fcommon`. */
  readonly common: Truth;
}

export interface GeneratedFile {
  /** Its path under the source folder, or under the build folder as if that were the root. */
  readonly path: string;
  /** The file of the repository that it is configured or copied from. */
  readonly template?: string;
}

/** Edits to build files. Each gives `undefined` when it cannot be sure of the result. */
export interface BuildEditor {
  /** Lists `source` beside `sibling`, spelt the same way. */
  addSource(source: string, sibling: Listing): Edit[] | undefined;
  removeSource(listing: Listing): Edit[] | undefined;
  renameSource(listing: Listing, source: string): Edit[] | undefined;
  addLibrary(system: BuildSystem, target: Target, library: string): Edit[] | undefined;
  /** Moves an `early` link behind the objects. */
  moveLinkLast(system: BuildSystem, target: Target, link: Link): Edit[] | undefined;
}
