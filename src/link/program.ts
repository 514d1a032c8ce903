// A program is the set of objects that the linker is given for one executable or shared library.
import type { Truth } from "../base/truth.js";
import type { BuildSystem, CompileCommand, Target } from "../buildsystem/index.js";

export interface Program {
  readonly name: string;
  /** Undefined when the repository has no build files. */
  readonly system?: BuildSystem;
  /** Undefined for firmware, and for a program that was inferred from a `main`. */
  readonly target?: Target;
  /** Whether the default build links this program. */
  readonly active: Truth;
  /** The program's objects, by the path of their source. */
  readonly members: ReadonlyMap<string, Member>;
  /** Whether the link fails when none of its inputs defines a needed symbol. */
  readonly rejectsUndefined: boolean;
  /** Whether the program may have objects besides `members`, such as those of generated sources. */
  readonly hasUnknownSources: boolean;
  /** Its sources in assembly and in other languages than C and C++. */
  readonly otherSources: readonly string[];
  /** Whether unreachable code is discarded (`--gc-sections`, `-flto`), so that a reference from it is harmless. */
  readonly hasGcSections?: boolean;
  /** Whether the linker accepts two definitions of a symbol, as with `--allow-multiple-definition`. */
  readonly allowsDuplicates: boolean;
}

/** One object file of a program. It is also an archive member, in the linker's sense, only if it is `archived`. */
export interface Member {
  readonly command: CompileCommand;
  /** Whether the default build makes this object part of the program. */
  readonly active: Truth;
  /**
   * How the object reaches the program.
   * - `direct`: it is always linked.
   * - `archived`: it is in a static library, and is linked only if one of its symbols is needed.
   * - `shared`: it is in a shared library that the program loads.
   */
  readonly linked: "direct" | "archived" | "shared";
}
