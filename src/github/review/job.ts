// A task's context as the steps of a review want it.
import type { Session } from "./session.js";
import type { Task, TaskContext } from "./task.js";

export type Job = TaskContext & Session;

export function jobOf({ repository }: Task, context: TaskContext): Job {
  return { ...context, repo: { owner: repository.owner, repo: repository.name } };
}

/** A permission that the App asks for later waits for each owner's approval. */
export const mayWrite = ({ permissions }: Job, what: "checks" | "contents" | "pull_requests"): boolean =>
  permissions[what] === "write";
