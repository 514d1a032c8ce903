// A replay's results, as they are saved.
import { readFileSync } from "node:fs";
import type { Finding } from "../../src/review/result.js";

export interface Run {
  readonly version: 1;
  readonly repository: string;
  readonly commits: readonly CommitResult[];
}

export interface CommitResult {
  readonly id: string;
  readonly subject: string;
  readonly findings: readonly QuotedFinding[];
  /** Of this process, without the git commands that it starts. */
  readonly cpuMs: number;
  readonly crash?: string;
}

export interface QuotedFinding extends Finding {
  /** The text of its line. */
  readonly source: string;
  /** Whether the App would post it as an inline comment. */
  readonly commented: boolean;
}

/** A finding, with where it was made. */
export interface Occurrence {
  readonly repository: string;
  readonly commit: CommitResult;
  readonly finding: QuotedFinding;
}

export function readRuns(file: string): Run[] {
  const runs: unknown = JSON.parse(readFileSync(file, "utf8"));
  if (!Array.isArray(runs) || runs.some((run: Partial<Run> | null) => run?.version !== 1)) {
    throw new Error(`${file} is not a run that this version saved.`);
  }
  return runs as Run[];
}

export const occurrencesOf = (runs: readonly Run[]): Occurrence[] =>
  runs.flatMap(({ repository, commits }) =>
    commits.flatMap((commit) => commit.findings.map((finding) => ({ repository, commit, finding }))),
  );
