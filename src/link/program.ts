// A program is the objects that the linker is given for one executable or shared library.
import type { Truth } from "../base/truth.js";
import type { BuildSystem, CompileCommand, Target } from "../buildsystem/index.js";

export interface Program {
  readonly name: string;
  readonly system?: BuildSystem;
  readonly target?: Target;
  readonly active: Truth;
  readonly members: ReadonlyMap<string, Member>;
  /** A symbol that no member defines fails its link. */
  readonly needsEverySymbol: boolean;
  /** The linker drops code that nothing calls, so only a use that is reached needs its symbol. */
  readonly dropsUnused?: boolean;
  readonly allowsDuplicates: boolean;
}

export interface Member {
  readonly command: CompileCommand;
  readonly active: Truth;
  /** An `archived` object is taken only when it is needed. A `shared` one is in a library that the program loads. */
  readonly linked: "direct" | "archived" | "shared";
}
