// The validator's issues, as sentences that say what to write instead.
import type * as z from "zod/mini";
import { nearestSpelling } from "./spelling.js";
import { isMapping, type KeyPath, type Mistake } from "./yaml.js";

type Issue = z.core.$ZodIssue;

const MAX_QUOTED_LENGTH = 80;
const MAX_LISTED_KEYS = 12;

export function* explainIssues(issues: readonly Issue[], outer: KeyPath = []): Generator<Omit<Mistake, "line">> {
  for (const issue of issues) {
    const path = [...outer, ...issue.path];
    const branch = issue.code === "invalid_union" ? intendedBranch(issue) : undefined;
    if (branch) {
      yield* explainIssues(branch, path);
    } else if (issue.code === "unrecognized_keys") {
      const known = issue.message.split(" ");
      for (const key of issue.keys) yield { path: [...path, key], message: unknownKey(key, known, path) };
    } else {
      yield { path, message: wrongValue(issue) };
    }
  }
}

/** The author's text, on one line, between backticks. */
export const quote = (text: string): string => `\`${printable(text)}\``;

export function printable(text: string): string {
  const short = text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text;
  return short
    .replaceAll("`", "'")
    .replace(/(?! )[\p{C}\p{Z}]/gu, (hidden) => `\\u{${hidden.codePointAt(0)!.toString(16)}}`);
}

/** A union lists its choice of words first, and its mapping second. */
function intendedBranch({ errors, input }: z.core.$ZodIssueInvalidUnion): Issue[] | undefined {
  if (isMapping(input)) return errors.find((issues) => issues.every(isInside));
  return errors.find(([first]) => first?.code === "invalid_value" || first?.code === "invalid_union");
}

const isInside = (issue: Issue): boolean => issue.path.length > 0 || issue.code === "unrecognized_keys";

function unknownKey(key: string, known: readonly string[], path: KeyPath): string {
  const what = path.length === 1 && path[0] === "rules" ? "rule" : "key";
  const nearest = nearestSpelling(key, known);
  if (nearest) return `unknown ${what}; did you mean ${quote(nearest)}?`;
  if (known.length > MAX_LISTED_KEYS) return `unknown ${what}; \`headerbot explain\` lists them`;
  return `unknown ${what}; expected ${oneOf(known)}`;
}

function wrongValue(issue: Issue): string {
  if (issue.code === "invalid_key") return `expected ${issue.message}`;
  if (issue.code !== "invalid_value") return `expected ${issue.message}, found ${describe(issue.input)}`;
  const choices = issue.values.map(String);
  const nearest = typeof issue.input === "string" && nearestSpelling(issue.input, choices);
  const advice = nearest ? `; did you mean ${quote(nearest)}?` : "";
  return `expected ${oneOf(choices)}, found ${describe(issue.input)}${advice}`;
}

function describe(value: unknown): string {
  if (Array.isArray(value)) return "a list";
  if (isMapping(value)) return "a mapping";
  if (typeof value === "number" || typeof value === "boolean") return quote(String(value));
  return typeof value === "string" && value !== "" ? quote(value) : "nothing";
}

const oneOf = (choices: readonly string[]): string =>
  choices
    .map(quote)
    .join(", ")
    .replace(/, (?=[^,]*$)/, " or ");
