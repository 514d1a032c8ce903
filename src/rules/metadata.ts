// What a rule says about itself. Its page, `headerbot explain` and the configuration's schema all come from this.

export type RuleGroup = "Guards" | "Definitions" | "Includes" | "Impact" | "Linking";

/** A small change. Tests review it: the bad example has to report its rule, and the good one nothing. */
export interface Example {
  /** The repository before the change, by path. */
  readonly base?: Readonly<Record<string, string>>;
  /** The files that the change writes, or deletes with `null`. */
  readonly change: Readonly<Record<string, string | null>>;
}

export interface RuleMetadata {
  readonly id: string;
  readonly group: RuleGroup;
  /** `error / warning` is an error with a witness and a warning without one. */
  readonly severity: "error" | "error / warning" | "warning" | "notice";
  /** The clang-tidy checks and cpplint categories whose `NOLINT` silences this rule too. */
  readonly aliases?: readonly string[];
  /** Markdown, each a short paragraph. */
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
