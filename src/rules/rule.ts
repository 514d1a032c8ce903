// What a rule is given, and what it answers.
import type { CheckScope } from "../delta/suspect.js";
import type { Draft } from "../diagnose/diagnostic.js";
import type { RuleMetadata } from "./metadata.js";
import type { Settings } from "./settings.js";

export interface Rule extends RuleMetadata {
  /** Runs on the head, then on the base for the files of its drafts. What both sides have is not reported. */
  check(subject: Subject): Iterable<Draft>;
}

export const defineRule = (rule: Rule): Rule => rule;

export interface Subject extends CheckScope {
  readonly settings: Settings;
}
