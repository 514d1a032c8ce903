// What resolving one use of a name gives: what the use needs, and where it gets that from.
import type { FileInstance, Inclusion } from "../preprocess/index.js";
import type { FrameworkName, Supply } from "../toolchain/index.js";
import type { VisibleDeclaration } from "./translation-unit.js";

/** Where a name comes from. */
export type Origin =
  | {
      readonly kind: "project";
      readonly instance: FileInstance;
      readonly line: number;
      /** The declaration, or undefined if the name is a macro. */
      readonly visible?: VisibleDeclaration;
    }
  /** A header of the standard library or of a framework. */
  | { readonly kind: "library"; readonly inclusion: Inclusion; readonly header: string; readonly supply: Supply };

/** What a use needs: the declaration of a name, the definition of a class, or a member of a complete class. */
export interface Requirement {
  readonly kind: "name" | "completeType" | "member";
  /** The name as a message prints it. */
  readonly name: string;
  /** The name under which the standard library's table lists it. */
  readonly standard?: string;
  /** Set if the name is a framework's. */
  readonly framework?: FrameworkName;
  /** Whether only a `delete` needs the class's definition. Deleting an incomplete type still compiles. */
  readonly onlyForDelete?: boolean;
  /**
   * The class that holds the incomplete type in a `unique_ptr`, with the place of its destructor or else that member.
   */
  readonly holder?: { readonly name: string; readonly path: string; readonly line: number };
}

export type LookupResult =
  | { readonly status: "unknown" }
  | { readonly status: "found"; readonly requirement: Requirement; readonly origin: Origin }
  | { readonly status: "missing"; readonly requirement: Requirement };

export const UNKNOWN: LookupResult = { status: "unknown" };
