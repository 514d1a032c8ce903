// A rule's metadata. Its manual page, `headerbot explain` and the configuration's schema are all generated from this.

export type RuleGroup = "Guards" | "Definitions" | "Includes" | "Impact" | "Linking";

/** A small change that the tests review. The bad example must trigger its rule, and the good one no rule at all. */
export interface Example {
  /** The repository before the change, by path. */
  readonly base?: Readonly<Record<string, string>>;
  /** The files that the change writes, or deletes with `null`. */
  readonly change: Readonly<Record<string, string | null>>;
}

export interface RuleMetadata {
  readonly id: string;
  readonly group: RuleGroup;
  /**
   * The severity that the rule's page and SARIF's list of rules show. It has no effect on a finding, whose severity
   * comes from its evidence. `error / warning` means an error when the failure is proven, and a warning otherwise.
   */
  readonly severity: "error" | "error / warning" | "warning" | "notice";
  /** The clang-tidy checks and cpplint categories whose `NOLINT` silences this rule too. */
  readonly aliases?: readonly string[];
  /** The text of the rule's page. Each field is a short paragraph of Markdown. */
  readonly docs: {
    readonly summary: string;
    /** The compiler's or linker's message that the rule prevents, as plain text, where there is one. */
    readonly symptom?: string;
    readonly why: string;
    readonly fix?: string;
    readonly disableWhen: string;
    readonly bad: Example;
    readonly good: Example;
  };
}
