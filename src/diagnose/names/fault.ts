// A name fault is a use that has no declaration, or whose declaration arrives only indirectly.
import type { RemovedProvider } from "../../delta/index.js";
import type { Requirement, UseSite } from "../../sema/index.js";
import type { Evidence } from "../evidence.js";
import type { Provider } from "./providers.js";

export interface NameFault {
  readonly site: UseSite;
  readonly requirement: Requirement;
  /**
   * How the declaration reaches the use.
   * - `absent`: it does not.
   * - `includer`: only because the file's includer included something else first.
   * - `internals`: only because one standard header happens to include another.
   */
  readonly arrival: "absent" | "includer" | "internals";
  /** The standard header through which the name arrives. */
  readonly through?: string;
  readonly evidence: Evidence;
  /** Where the name is declared. It is absent if nothing declares the name any more. */
  readonly provider?: Provider;
  /** The removed line through which the base got the name. */
  readonly removal?: RemovedProvider;
  /** Set if the provider is included before the use, but an include guard or an include cycle makes it be skipped. */
  readonly blocked?: { readonly by: "guard" | "cycle"; readonly path: string };
}
