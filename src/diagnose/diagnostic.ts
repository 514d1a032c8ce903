// What a rule reports: its evidence, its wording and its fix. It has no severity until `runRules` gives it one.
import type { CheckContext } from "../delta/index.js";
import type { FileInUnit } from "../sema/index.js";
import type { Evidence } from "./evidence.js";
import type { Fix, RelatedPlace, Severity, Side } from "./finding.js";

export interface Diagnostic {
  readonly evidence: Evidence;
  readonly message: string;
  readonly path: string;
  readonly line: number;
  /** The side that `path` and `line` refer to. The default is the head. */
  readonly side?: Side;
  /**
   * Distinguishes this fault from the rule's other faults in the same file. The key is used to match the head with the
   * base, so it must not contain a line number or a path that may be renamed.
   */
  readonly key: string;
  readonly related?: readonly (Omit<RelatedPlace, "side"> & { readonly side?: Side })[];
  readonly fix?: Fix;
  /** The names that the fault is about. The base is checked for these names only, or in full if this is absent. */
  readonly names?: readonly string[];
  /** The file instances in which the fault shows. Their include chains lead to the changed line that caused it. */
  readonly seenIn?: readonly FileInUnit[];
  /** True if the rule has already compared the head with the base, so that it need not run on the base. */
  readonly isComparedWithBase?: boolean;
}

/** The part of a rule that this phase needs. */
export interface Check<Scope extends CheckContext> {
  readonly id: string;
  /** Names a kind of fault that several rules share between them. The default is the rule's id. */
  readonly faultKind?: string;
  check(scope: Scope): Iterable<Diagnostic>;
}

/** A diagnostic with its rule, and with the severity that its evidence gives. */
export interface RatedDiagnostic<Rule> {
  readonly rule: Rule;
  readonly diagnostic: Diagnostic;
  readonly severity: Severity;
  /** Set if this would be an error, but the model finds the same kind of fault in this source of the base. */
  readonly misreadSource?: string;
}
