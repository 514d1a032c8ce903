// The fix button: every safe fix as one commit on the pull request's branch.
import { z } from "zod";
import { withFixFailure } from "../../report/markdown/notices.js";
import type { Finding } from "../../review/result.js";
import { expectShape, unlessRefused } from "../../sources/github/api.js";
import { editBytes } from "../../base/edits.js";
import { updateRun } from "./check-run.js";
import { createCommit, type NewCommit } from "./commit.js";
import { type Job, mayWrite } from "./job.js";
import { fetchPull } from "./pull.js";
import { reviewPull } from "./review-change.js";
import type { FixTask, TaskOutcome } from "./task.js";
import { fetchSafeFixes } from "./verdict.js";

const outputSchema = z.object({ output: z.object({ title: z.string().nullable(), summary: z.string().nullable() }) });

export async function commitFixes(job: Job, task: FixTask): Promise<TaskOutcome> {
  if (!mayWrite(job, "contents") || !(await hasWriteAccess(job, task.sender))) return { status: "refused" };
  const pull = await fetchPull(job, task.number);
  if (pull.isFork || !pull.isOpen) return { status: "refused" };
  // That is also how a second click ends, and an attempt after one whose commit went through.
  if (pull.headSha !== task.headSha) return { status: "superseded" };

  const reviewed = await reviewPull(job, pull);
  const { applied, edits, files } = await fetchSafeFixes(job, reviewed);
  if (applied.length === 0) return { status: "unchanged" };
  job.signal.throwIfAborted();
  const isCommitted = await createCommit(job, {
    branch: pull.headRef,
    parent: task.headSha,
    parentRoot: reviewed.roots.head,
    message: commitMessage(applied, task.sender),
    files: new Map([...edits].map(([path, fileEdits]) => [path, editBytes(files.get(path)!, fileEdits)])),
  });
  return { status: isCommitted ? "fixed" : "superseded" };
}

/** Says so above the run's summary, and leaves its verdict alone. */
export async function failFix(job: Job, task: FixTask, why: string): Promise<void> {
  const { data } = await job.octokit.rest.checks.get({ ...job.repo, check_run_id: task.checkRunId });
  const { title, summary } = expectShape(outputSchema, data, "the check run").output;
  await updateRun(job, task.checkRunId, {
    output: withFixFailure({ title: title ?? "", summary: summary ?? "" }, why),
  });
}

async function hasWriteAccess({ octokit, repo }: Job, username: string): Promise<boolean> {
  const answer = await unlessRefused(octokit.rest.repos.getCollaboratorPermissionLevel({ ...repo, username }));
  if (!answer) return false;
  const { permission } = expectShape(z.object({ permission: z.string() }), answer.data, "a permission");
  return permission === "admin" || permission === "write";
}

/** It holds no text from the repository, which could close an issue or skip the workflows. */
function commitMessage(applied: readonly Finding[], sender: string): NewCommit["message"] {
  const rules = [...new Set(applied.map(({ rule }) => rule))].sort();
  return {
    headline: `Apply ${applied.length === 1 ? "a safe fix" : `${applied.length} safe fixes`} from headerbot`,
    body: `Rules: ${rules.join(", ")}.\nRequested by ${sender}.`,
  };
}
