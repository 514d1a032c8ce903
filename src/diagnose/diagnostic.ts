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
  readonly side?: Side;
  /** Tells this fault from the rule's others in the file. It holds no line number and no path that may be renamed. */
  readonly key: string;
  readonly related?: readonly (Omit<RelatedPlace, "side"> & { readonly side?: Side })[];
  readonly fix?: Fix;
  /** The names that it is about, so that the base is asked about those alone. */
  readonly names?: readonly string[];
  /** The readings that show it. Their chains of includes lead to the changed line that caused it. */
  readonly seenIn?: readonly FileInUnit[];
  /** It comes from comparing the two sides, so the base is not asked. */
  readonly compared?: boolean;
}

/** As much of a rule as this phase needs. */
export interface Check<Scope extends CheckContext> {
  readonly id: string;
  check(scope: Scope): Iterable<Diagnostic>;
}

/** A diagnostic with its rule, and with the severity that its evidence gives. */
export interface Diagnosis<Rule> {
  readonly rule: Rule;
  readonly diagnostic: Diagnostic;
  readonly severity: Severity;
}
