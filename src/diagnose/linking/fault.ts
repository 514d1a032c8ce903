import type { LinkSymbol, Program, SymbolUser } from "../../link/index.js";
import type { Evidence } from "../evidence.js";
export interface LinkFault {
  /**
   * - `undefined`: nothing defines it.
   * - `unbuilt`, `unlinked`: its source is in no list of that build, or not in that program.
   * - `linkage`, `signature`: what was meant to define it makes another symbol.
   * - `template`: its body is in a source that does not instantiate it.
   */
  readonly kind: "undefined" | "unbuilt" | "unlinked" | "linkage" | "signature" | "template";
  readonly declared: LinkSymbol;
  readonly definition?: LinkSymbol;
  /** The definition that the base had. */
  readonly lost?: LinkSymbol;
  readonly user?: SymbolUser;
  readonly program?: Program;
  readonly evidence: Evidence;
}
