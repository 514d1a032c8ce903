// A task as the queue holds it.
import { createHash } from "node:crypto";
import type { Queue } from "../../jobs/queue.js";
import { type Task, taskKey } from "../review/task.js";

export interface Work {
  /** The `X-GitHub-Delivery` that it came from. */
  readonly delivery: string;
  readonly task: Task;
}

/** As long as github.com can repeat a delivery. A task that comes again later finds its work done on GitHub. */
const REMEMBER_MS = 3 * 24 * 60 * 60 * 1000;

/** A delivery counts as seen only once its work is finished, so repeating one that failed runs it again. */
export async function enqueue(queue: Queue<Work>, work: Work): Promise<void> {
  const id = idOf(work);
  if ((await queue.board.heldFor(`finished:${id}`)) > 0) return;
  await queue.add({ id, key: taskKey(work.task), group: `${work.task.installationId}`, payload: work });
}

export function markFinished(queue: Queue<Work>, work: Work): Promise<void> {
  return queue.board.hold(`finished:${idOf(work)}`, REMEMBER_MS);
}

function idOf(work: Work): string {
  return `job-${createHash("sha256").update(JSON.stringify(work)).digest("hex").slice(0, 32)}`;
}
