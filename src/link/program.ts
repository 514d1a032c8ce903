// A program is the objects that the linker is given for one executable or shared library.
import type { Truth } from "../base/truth.js";
import type { Unit } from "../buildsystem/compile-command.js";
import type { BuildSystem, Target } from "../buildsystem/model.js";

export interface Program {
  readonly name: string;
  readonly system?: BuildSystem;
  readonly target?: Target;
  readonly active: Truth;
  readonly members: ReadonlyMap<string, Member>;
  /** A symbol that no member defines fails its link. */
  readonly needsAll: boolean;
  /** The linker drops code that nothing calls, so only a use that is reached needs its symbol. */
  readonly dropsUnused?: boolean;
  readonly forgivesDuplicates: boolean;
}

export interface Member {
  readonly unit: Unit;
  readonly active: Truth;
  /** An `archived` object is taken only when it is needed. A `shared` one is in a library that the program loads. */
  readonly linked: "direct" | "archived" | "shared";
}
