import type { RemovedProvider } from "../../delta/index.js";
import type { Requirement, UseSite } from "../../sema/index.js";
import type { Evidence } from "../evidence.js";
import type { Provider } from "./providers.js";
export interface NameFault {
  readonly site: UseSite;
  readonly requirement: Requirement;
  /** It is `absent`, comes from what the file's `includer` included first, or through a standard header's `internals`. */
  readonly how: "absent" | "includer" | "internals";
  /** The standard header whose internals bring it. */
  readonly through?: string;
  readonly evidence: Evidence;
  /** Absent for a name that is gone. */
  readonly provider?: Provider;
  readonly removal?: RemovedProvider;
  /** The provider is included in time, and its guard or a cycle keeps it out. */
  readonly blocked?: { readonly by: "guard" | "cycle"; readonly path: string };
}
