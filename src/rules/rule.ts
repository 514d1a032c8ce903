// The interface that every rule implements, and the context that a rule is given.
import type { CheckContext } from "../delta/index.js";
import type { Diagnostic } from "../diagnose/index.js";
import type { RuleMetadata } from "./metadata.js";
import type { Settings } from "./settings.js";

export interface Rule extends RuleMetadata {
  /** Set on rules that divide one kind of fault between them by its cause. */
  readonly faultKind?: "failed name lookup";
  /** Set if the rule warns about each of a header's definitions, so that many of its warnings become one. */
  readonly repeatsInFile?: boolean;
  /**
   * Runs on the head, and then on the base for the files of its diagnostics. A diagnostic that both sides have is not
   * reported.
   */
  check(context: RuleContext): Iterable<Diagnostic>;
}

export const defineRule = (rule: Rule): Rule => rule;

export interface RuleContext extends CheckContext {
  readonly settings: Settings;
}
