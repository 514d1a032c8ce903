// The check of one head, for a pull request or a merge group. The review is posted before the run is completed, so a
// check that is seen to be done has its comments. An open run is picked up where it stands.
import { renderFailure, SUPERSEDED } from "../../report/markdown/notices.js";
import { messageOf } from "../../sources/github/api.js";
import { fetchComparison } from "../../sources/github/compare.js";
import { completeRun, fetchRuns, type Run, startRun } from "./check-run.js";
import { ensureReview, type Posting } from "./conversation.js";
import { type Job, mayWrite } from "./job.js";
import { withProgress } from "./progress.js";
import { fetchPull, type Pull } from "./pull.js";
import { type Reviewed, reviewComparison, reviewPull } from "./review-change.js";
import { subjectKey } from "./run-id.js";
import type { MergeGroupTask, PullTask, TaskOutcome } from "./task.js";
import { fetchVerdict } from "./verdict.js";

type CheckTask = PullTask | MergeGroupTask;

export async function checkPull(job: Job, task: PullTask): Promise<TaskOutcome> {
  const pull = await fetchPull(job, task.number);
  if (lagsBehind(pull, task)) throw new Error("GitHub does not show the pushed commit on the pull request yet");
  const runs = await fetchOwnRuns(job, task);
  const isCurrent = pull.isOpen && pull.headSha === task.headSha;
  if (!isCurrent && task.rerunOf === undefined) return supersede(job, task, pull, runs);

  const mayComment = isCurrent && !pull.isDraft && mayWrite(job, "pull_requests");
  const settled = settledRun(task, runs, pull.baseKey);
  // A head that has its verdict may still be owed comments: it was a draft's, or the branch has come back to it.
  if (settled && !mayComment) return { status: "unchanged" };

  const run = settled ? undefined : await ensureRun(job, task, runs, pull.baseKey);
  const reviewed = await withProgress(job, run, (onStage) =>
    reviewPull(job, { ...pull, headSha: task.headSha }, onStage),
  );
  const posting = mayComment ? await comment(job, pull, reviewed, run ?? settled) : undefined;
  if (settled && posting !== "posted") return { status: "unchanged" };
  if (run) {
    const mayCommit = isCurrent && posting !== "moved" && !pull.isFork && mayWrite(job, "contents");
    await completeRun(job, run, await fetchVerdict(job, reviewed, mayCommit));
  }
  return { status: posting === "moved" ? "superseded" : "reviewed", review: reviewed.review };
}

export async function checkMergeGroup(job: Job, task: MergeGroupTask): Promise<TaskOutcome> {
  const runs = await fetchOwnRuns(job, task);
  if (settledRun(task, runs, "")) return { status: "unchanged" };
  const run = await ensureRun(job, task, runs, "");
  if (!run) return { status: "refused" };
  const comparison = await fetchComparison(job, task.baseSha, task.headSha);
  const reviewed = await withProgress(job, run, (onStage) => reviewComparison(job, comparison, onStage));
  await completeRun(job, run, await fetchVerdict(job, reviewed, false));
  return { status: "reviewed", review: reviewed.review };
}

/** Ends the task's run as a failure. A run that has its verdict keeps it. */
export async function failCheck(job: Job, task: CheckTask, why: string): Promise<void> {
  const runs = await fetchOwnRuns(job, task);
  let baseKey = runs[0]?.runId.baseKey ?? "";
  if (task.kind === "pull") {
    // Reading the pull request may be the very thing that keeps failing.
    const pull = await fetchPull(job, task.number).catch((error) => {
      job.log.warn({ reason: messageOf(error) }, "could not read the pull request of a failed job");
    });
    baseKey = pull?.baseKey ?? baseKey;
  }
  if (settledRun(task, runs, baseKey)) return;
  const run = await ensureRun(job, task, runs, baseKey);
  if (run) await completeRun(job, run, { conclusion: "failure", output: renderFailure(why) });
}

/** The event is newer than the answer, which then came from a replica that lags. */
function lagsBehind(pull: Pull, task: PullTask): boolean {
  if (pull.headSha === task.headSha || !pull.updatedAt || !task.updatedAt) return false;
  return pull.headSha === task.previousSha && pull.updatedAt < task.updatedAt;
}

async function supersede(job: Job, task: PullTask, pull: Pull, runs: readonly Run[]): Promise<TaskOutcome> {
  // A head that was passed over gets its run too. An event that comes after its successor's changes nothing.
  const isPassedOver =
    runs.length === 0 && pull.isOpen && (await fetchOwnRuns(job, { ...task, headSha: pull.headSha })).length === 0;
  const started = isPassedOver ? await ensureRun(job, task, runs, pull.baseKey) : undefined;
  await cancelRuns(job, started ? [started] : runs);
  return { status: "superseded" };
}

/** The run that already answers this task. */
function settledRun(task: CheckTask, [latest]: readonly Run[], baseKey: string): Run | undefined {
  if (!latest?.isCompleted || latest.conclusion === "cancelled" || latest.id === task.rerunOf) return undefined;
  return latest.runId.baseKey === baseKey ? latest : undefined;
}

async function ensureRun(job: Job, task: CheckTask, runs: readonly Run[], baseKey: string): Promise<Run | undefined> {
  if (!mayWrite(job, "checks")) return undefined;
  const [latest] = runs;
  const resumed = latest && !latest.isCompleted && latest.runId.baseKey === baseKey ? latest : undefined;
  await cancelRuns(
    job,
    runs.filter((run) => run !== resumed),
  );
  return resumed ?? startRun(job, task.headSha, { subject: task, baseKey });
}

/** A neutral or skipped run would satisfy a required check for a commit that nobody looked at. */
async function cancelRuns(job: Job, runs: readonly Run[]): Promise<void> {
  for (const run of runs) {
    if (!run.isCompleted) await completeRun(job, run, { conclusion: "cancelled", output: SUPERSEDED });
  }
}

async function fetchOwnRuns(job: Job, task: CheckTask): Promise<Run[]> {
  if (!mayWrite(job, "checks")) return [];
  const runs = await fetchRuns(job, job.app.id, task.headSha);
  return runs.filter(({ runId }) => subjectKey(runId.subject) === subjectKey(task));
}

function comment(job: Job, pull: Pull, reviewed: Reviewed, run: Run | undefined): Promise<Posting> {
  const account = { login: `${job.app.slug}[bot]`, mayResolve: mayWrite(job, "contents") };
  return ensureReview(job, { account, pull, reviewed, checkUrl: run?.url });
}
