// Webhook events to tasks. It uses no network, so the receiver can answer at once.
import { z } from "zod";
import { shaSchema } from "../../sources/github/api.js";
import { CHECK_NAME, FIX_ACTION, parseRunId, type Subject } from "./run-id.js";
import { type Task, TASK_VERSION } from "./task.js";

const PULL_ACTIONS = new Set(["opened", "synchronize", "reopened", "ready_for_review"]);

const eventSchema = z.object({
  action: z.string(),
  installation: z.object({ id: z.number() }),
  repository: z.object({ id: z.number(), name: z.string(), owner: z.object({ login: z.string() }) }),
});
const pullSchema = z.object({
  before: z.string().optional(),
  changes: z.object({ base: z.unknown().optional() }).nullish(),
  pull_request: z.object({ number: z.number(), updated_at: z.string().nullish(), head: z.object({ sha: shaSchema }) }),
});
const mergeGroupSchema = z.object({ merge_group: z.object({ base_sha: shaSchema, head_sha: shaSchema }) });
const suiteSchema = z.object({ check_suite: z.object({ head_sha: shaSchema }) });
const runSchema = z.object({
  check_run: z.object({ id: z.number(), name: z.string(), head_sha: shaSchema, external_id: z.string().nullish() }),
  requested_action: z.object({ identifier: z.string() }).optional(),
  sender: z.object({ login: z.string() }).optional(),
});

export type TaskOrigin = Pick<Task, "version" | "installationId" | "repository">;

/** An event that asks for no work gives none, and so does one that lacks a field which GitHub always sends. */
export function tasksOf(eventName: string, payload: unknown): Task[] {
  const event = eventSchema.safeParse(payload).data;
  if (!event) return [];
  const { action, installation, repository } = event;
  const origin: TaskOrigin = {
    version: TASK_VERSION,
    installationId: installation.id,
    repository: { id: repository.id, owner: repository.owner.login, name: repository.name },
  };
  if (eventName === "pull_request") return pullTasks(origin, action, payload);
  if (eventName === "check_run") return runTasks(origin, action, payload);
  if (eventName === "merge_group" && action === "checks_requested") {
    const group = mergeGroupSchema.safeParse(payload).data?.merge_group;
    return group ? [{ ...origin, kind: "merge-group", baseSha: group.base_sha, headSha: group.head_sha }] : [];
  }
  if (eventName === "check_suite" && action === "rerequested") {
    const suite = suiteSchema.safeParse(payload).data?.check_suite;
    return suite ? [{ ...origin, kind: "suite", headSha: suite.head_sha }] : [];
  }
  return [];
}

export function rerunTask(origin: TaskOrigin, subject: Subject, headSha: string, rerunOf?: number): Task {
  const { version, installationId, repository } = origin;
  return { version, installationId, repository, ...subject, headSha, rerunOf };
}

function pullTasks(origin: TaskOrigin, action: string, payload: unknown): Task[] {
  const event = pullSchema.safeParse(payload).data;
  if (!event || !(PULL_ACTIONS.has(action) || (action === "edited" && event.changes?.base))) return [];
  const { number, head, updated_at: updatedAt } = event.pull_request;
  return [
    {
      ...origin,
      kind: "pull",
      number,
      headSha: head.sha,
      updatedAt: updatedAt ?? undefined,
      previousSha: event.before,
    },
  ];
}

function runTasks(origin: TaskOrigin, action: string, payload: unknown): Task[] {
  const event = runSchema.safeParse(payload).data;
  if (event?.check_run.name !== CHECK_NAME) return [];
  const { id, head_sha: headSha, external_id: externalId } = event.check_run;
  const subject = parseRunId(externalId)?.subject;
  if (action === "rerequested") {
    return [subject ? rerunTask(origin, subject, headSha, id) : { ...origin, kind: "suite", headSha }];
  }
  const isFix = action === "requested_action" && event.requested_action?.identifier === FIX_ACTION;
  if (!isFix || subject?.kind !== "pull" || !event.sender) return [];
  return [{ ...origin, kind: "fix", number: subject.number, headSha, checkRunId: id, sender: event.sender.login }];
}
