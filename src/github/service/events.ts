// What each verified webhook does. It only stores, so it needs no answer from GitHub.
import type { Probot } from "probot";
import type { Queue } from "../../jobs/queue.js";
import { tasksOf } from "../review/events.js";
import { removalNotice, scopeOf, tokenNotice } from "./housekeeping.js";
import { enqueue, type Work } from "./work.js";

const TASK_EVENTS = [
  "pull_request.opened",
  "pull_request.synchronize",
  "pull_request.reopened",
  "pull_request.ready_for_review",
  "pull_request.edited",
  "check_run.rerequested",
  "check_run.requested_action",
  "check_suite.rerequested",
  "merge_group.checks_requested",
] as const;
const TOKEN_EVENTS = [
  "installation.new_permissions_accepted",
  "installation.suspend",
  "installation.unsuspend",
  "installation_repositories.added",
] as const;

/** As `event.action`. A failed delivery of any other event is not worth repeating. */
export const HANDLED_EVENTS: ReadonlySet<string> = new Set([
  ...TASK_EVENTS,
  ...TOKEN_EVENTS,
  "installation.deleted",
  "installation_repositories.removed",
]);

/** `onPosted` lets this process act on a notice before the webhook is answered. */
export function handleEvents(probot: Probot, queue: Queue<Work>, onPosted: () => Promise<void>): void {
  const post = async (notices: string[]): Promise<void> => {
    await Promise.all(notices.map((notice) => queue.board.post(notice)));
    await onPosted();
  };

  probot.on([...TASK_EVENTS], async ({ id, name, payload }) => {
    for (const task of tasksOf(name, payload)) await enqueue(queue, { delivery: id, task });
  });
  probot.on([...TOKEN_EVENTS], ({ payload }) => post([tokenNotice(payload.installation.id)]));
  probot.on("installation.deleted", ({ payload: { installation } }) =>
    post([removalNotice(scopeOf(installation.id)), tokenNotice(installation.id)]),
  );
  probot.on("installation_repositories.removed", ({ payload: { installation, repositories_removed: removed } }) =>
    post(removed.map(({ id }) => removalNotice(scopeOf(installation.id, id)))),
  );
}
