// One task from start to end. It may be killed at any point and run again: what is done already is read from GitHub.
import { isRefusal, messageOf, statusOf } from "../../sources/github/api.js";
import { LimitError } from "../../base/limits.js";
import { checkMergeGroup, checkPull, failCheck } from "./check-task.js";
import { commitFixes, failFix } from "./fix-task.js";
import { type Job, jobOf } from "./job.js";
import { fetchReruns } from "./suite-task.js";
import { PermanentError, type Task, type TaskContext, type TaskOutcome } from "./task.js";

/** Throws only what is worth another attempt. A permanent failure ends the check run and is returned as `failed`. */
export async function runTask(task: Task, context: TaskContext): Promise<TaskOutcome> {
  try {
    return await dispatch(jobOf(task, context), task);
  } catch (error) {
    if (!isPermanent(error)) throw error;
    context.log.warn({ reason: messageOf(error) }, "the job cannot succeed");
    await abandonTask(task, context, messageOf(error));
    return { status: "failed" };
  }
}

/** Gives up on a task, and tells the author `why`. It is safe to repeat, and throws when that is needed. */
export async function abandonTask(task: Task, context: TaskContext, why: string): Promise<void> {
  const job = jobOf(task, context);
  try {
    if (task.kind === "fix") await failFix(job, task, why);
    else if (task.kind !== "suite") await failCheck(job, task, why);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    context.log.warn({ reason: messageOf(error) }, "GitHub refused the report of a failed job");
  }
}

async function dispatch(job: Job, task: Task): Promise<TaskOutcome> {
  switch (task.kind) {
    case "pull":
      return checkPull(job, task);
    case "merge-group":
      return checkMergeGroup(job, task);
    case "fix":
      return commitFixes(job, task);
    case "suite":
      return { status: "unchanged", followUps: await fetchReruns(job, task) };
  }
}

/** A commit that was just pushed can be missing for a moment, so a 404 gets its retries. */
const isPermanent = (error: unknown): boolean =>
  error instanceof PermanentError || error instanceof LimitError || (isRefusal(error) && statusOf(error) !== 404);
