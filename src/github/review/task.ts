// One job's input and result. The queue stores a `Task` as JSON, so a change to its shape needs a new version.
// Entry points: `tasksOf` in events.ts, `runTask` and `abandonTask` in run-task.ts, `analyseStored` in analysis.ts.
import type { Review } from "../../review/result.js";
import type { GitHub } from "../../sources/github/api.js";
import type { Cache } from "../../store/cache.js";
import type { Analyse } from "./analysis.js";

export const TASK_VERSION = 1;

export type Task = PullTask | MergeGroupTask | SuiteTask | FixTask;

interface TaskBase {
  readonly version: typeof TASK_VERSION;
  readonly installationId: number;
  readonly repository: { readonly id: number; readonly owner: string; readonly name: string };
  readonly headSha: string;
}

export interface PullTask extends TaskBase {
  readonly kind: "pull";
  readonly number: number;
  /** The pull request's `updated_at` in the event, which orders pushes however they are delivered. */
  readonly updatedAt?: string;
  /** The head before this push. */
  readonly previousSha?: string;
  /** The check run that someone asked to have run again. */
  readonly rerunOf?: number;
}

export interface MergeGroupTask extends TaskBase {
  readonly kind: "merge-group";
  readonly baseSha: string;
  readonly rerunOf?: number;
}

/** "Re-run all checks". The event may name no pull request, so this task looks them up and answers with `followUps`. */
export interface SuiteTask extends TaskBase {
  readonly kind: "suite";
}

/** A click on the check run's fix button. */
export interface FixTask extends TaskBase {
  readonly kind: "fix";
  readonly number: number;
  readonly checkRunId: number;
  readonly sender: string;
}

export interface Logger {
  info(fields: object, message: string): void;
  warn(fields: object, message: string): void;
}

export interface TaskContext {
  /** For the task's installation. It may retry reads, and never repeats a write. */
  readonly octokit: GitHub;
  readonly app: { readonly id: number; readonly slug: string };
  /** What the installation has granted, such as `{ contents: "read" }`. */
  readonly permissions: Readonly<Record<string, string | undefined>>;
  /** This repository's records, for this installation alone. */
  readonly cache: Cache;
  readonly log: Logger;
  /** An aborted task throws and may leave its check run open, so it has to be run again or abandoned. */
  readonly signal: AbortSignal;
  /** Runs `analyseStored` on the same records as `cache`, in this process or another. */
  readonly analyse: Analyse;
}

/** A task that returns is over, whatever its status. One that throws met a passing failure and has to be retried. */
export interface TaskOutcome {
  readonly status: "reviewed" | "unchanged" | "superseded" | "fixed" | "refused" | "failed";
  /** Present when this attempt analysed the change. */
  readonly review?: Review;
  /** Tasks to queue before this one is acknowledged. */
  readonly followUps?: readonly Task[];
}

/** Tasks with the same key run one at a time. */
export function taskKey(task: Task): string {
  const subject = "number" in task ? `pull-${task.number}` : `${task.kind}-${task.headSha}`;
  return `${task.installationId}/${task.repository.id}/${subject}`;
}

/**
 * Whether `older` is not worth finishing. Abort it, and never drop it: run again, it sees that the head has moved and
 * only completes its check run.
 */
export function supersedes(newer: Task, older: Task): boolean {
  if (newer.kind !== "pull" || older.kind !== "pull" || taskKey(newer) !== taskKey(older)) return false;
  if (!newer.updatedAt || !older.updatedAt) return false;
  return newer.headSha !== older.headSha && newer.updatedAt >= older.updatedAt;
}

/** Trying again cannot help. The message is shown to the pull request's author. */
export class PermanentError extends Error {}
