// How a command ends. It sets `process.exitCode` and never calls `process.exit`, which would cut its output short.
import { type Finding, reaches } from "../review/result.js";
import type { Settings } from "../rules/settings.js";

export const EXIT_FAILURE = 2;

export const exitCodeOf = (findings: readonly Finding[], { failOn }: Settings): number =>
  findings.some(({ severity }) => reaches(severity, failOn)) ? 1 : 0;

/** The user can put this right. Each line of the message says how, and no stack is printed. */
export class UsageError extends Error {
  constructor(readonly lines: readonly string[]) {
    super(lines.join("\n"));
  }
}
