// A link fault is a declared symbol that the linker will not find, together with the cause.
import type { LinkSymbol, Program, SymbolUser } from "../../link/index.js";
import type { Evidence } from "../evidence.js";

export interface LinkFault {
  /**
   * The cause of the fault.
   * - `undefined`: nothing defines the symbol.
   * - `unbuilt`: the defining source is missing from the build's lists of sources.
   * - `unlinked`: the defining source is not linked into this program.
   * - `linkage`, `signature`: the intended definition has another language linkage or signature, so it is another
   *   symbol.
   * - `template`: the template's body is in a source that does not instantiate it.
   * - `instantiation`: that source instantiates the template, but only with other arguments.
   */
  readonly kind: "undefined" | "unbuilt" | "unlinked" | "linkage" | "signature" | "template" | "instantiation";
  readonly declared: LinkSymbol;
  /** The definition that was probably meant. It is absent when the kind is `undefined`. */
  readonly definition?: LinkSymbol;
  /** The definition that the base had. */
  readonly baseDefinition?: LinkSymbol;
  /** The use that needs the symbol. It is absent when a definition was removed and no use was found. */
  readonly user?: SymbolUser;
  readonly program?: Program;
  readonly evidence: Evidence;
}
