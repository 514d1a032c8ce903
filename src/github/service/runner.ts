// Runs queued tasks: gives each its client, cache, analyser and time limit, and records how it went.
import type { Consumer, Job, Lease, Queue } from "../../jobs/queue.js";
import { type Attempt, tryJob } from "../../jobs/retries.js";
import { messageOf } from "../../sources/github/api.js";
import { type Cache, memoryCache } from "../../store/cache.js";
import type { Store } from "../../store/store.js";
import { abandonTask, runTask } from "../review/run-task.js";
import { PermanentError, supersedes, TASK_VERSION, type TaskContext, type TaskOutcome } from "../review/task.js";
import type { AnalyserPool } from "./analysers/pool.js";
import { type Clients, UninstalledError } from "./client/clients.js";
import { type Housekeeping, scopeOf } from "./housekeeping.js";
import { type Logger, withoutSecrets } from "./log.js";
import type { Metrics } from "./metrics.js";
import type { ServiceSettings } from "./settings.js";
import { enqueue, markFinished, type Work } from "./work.js";

export interface RunnerParts {
  readonly settings: ServiceSettings;
  readonly queue: Queue<Work>;
  readonly store: Store;
  readonly clients: Clients;
  readonly analysers: AnalyserPool;
  readonly housekeeping: Housekeeping;
  readonly metrics: Metrics;
  readonly log: Logger;
}

export function createRunner(parts: RunnerParts): Consumer<Work> {
  const { jobs, jobsPerInstallation, backoffMs } = parts.settings;
  return {
    concurrency: jobs,
    groupConcurrency: jobsPerInstallation,
    supersedes: (newer, running) => supersedes(newer.task, running.task),
    handle: (job, lease) => tryJob(job, lease, attemptAt(job, lease, parts), backoffMs),
    canRead: (work) => work.task.version === TASK_VERSION,
  };
}

function attemptAt(job: Job<Work>, lease: Lease, shared: RunnerParts): Attempt {
  const { delivery, task } = job.payload;
  const log = shared.log.child({ delivery, job: job.key, kind: task.kind, head: task.headSha });
  const parts = { ...shared, log };
  const scope = scopeOf(task.installationId, task.repository.id);
  return {
    async run() {
      const cache = parts.store.cache(scope);
      let outcome: TaskOutcome | undefined;
      try {
        outcome = await withContext(job, lease, parts, cache, (context) => runTask(task, context));
      } finally {
        await parts.store.release(scope);
        await parts.housekeeping.afterJob(task.installationId, task.repository.id, job.queuedAt);
      }
      if (outcome) await record(job, outcome, parts);
    },
    // The disk may be the very thing that failed.
    giveUp: (why) => withContext(job, lease, parts, memoryCache(), (context) => abandonTask(task, context, why)),
    blockedFor: () => parts.clients.limitedFor(task.installationId),
    explain: (error) => ({ why: withoutSecrets(messageOf(error)), isFatal: error instanceof PermanentError }),
    report(event, err) {
      parts.metrics.jobs.inc({ result: event });
      const level = event === "postponed" || event === "interrupted" ? "info" : "warn";
      log[level]({ err, failures: job.history.failures, crashes: job.crashes }, `job ${event}`);
    },
  };
}

/** Answers nothing when the App is no longer installed. */
async function withContext<Result>(
  job: Job<Work>,
  lease: Lease,
  { settings, clients, analysers, metrics, log }: RunnerParts,
  cache: Cache,
  action: (context: TaskContext) => Promise<Result>,
): Promise<Result | undefined> {
  const { installationId, repository } = job.payload.task;
  const scope = scopeOf(installationId, repository.id);
  const controller = new AbortController();
  const { signal } = controller;
  const abort = (): void => controller.abort(lease.signal.reason);
  const overtime = new PermanentError(
    `the job went over its limit of ${settings.jobMs / 1000} s (HEADERBOT_JOB_SECONDS)`,
  );
  lease.signal.throwIfAborted();
  const deadline = setTimeout(() => controller.abort(overtime), settings.jobMs);
  lease.signal.addEventListener("abort", abort);

  const analyse: TaskContext["analyse"] = async (request, onProgress) => {
    await cache.flush();
    return analysers.run(job.group, { dataDir: settings.dataDir, scope, request }, onProgress, signal);
  };

  try {
    const client = await clients.forJob(installationId, { signal, confirm: () => lease.confirm() }, job.queuedAt);
    return await action({ ...client, cache, log, signal, analyse });
  } catch (error) {
    if (!(error instanceof UninstalledError)) throw signal.aborted ? signal.reason : error;
    metrics.jobs.inc({ result: "uninstalled" });
    log.info("job dropped, because the App is uninstalled");
    return undefined;
  } finally {
    clearTimeout(deadline);
    lease.signal.removeEventListener("abort", abort);
    // When one of several parallel requests fails, the others would go on after their job.
    controller.abort(new Error("The attempt is over."));
  }
}

async function record(job: Job<Work>, outcome: TaskOutcome, { queue, metrics, log }: RunnerParts): Promise<void> {
  const { status, review, followUps = [] } = outcome;
  for (const task of followUps) await enqueue(queue, { delivery: job.payload.delivery, task });
  if (status !== "failed" && status !== "superseded") await markFinished(queue, job.payload);

  const seconds = (Date.now() - job.queuedAt) / 1000;
  metrics.jobs.inc({ result: status });
  if (status === "reviewed") metrics.reviewSeconds.observe(seconds);
  if (review) metrics.countReview(review);
  log.info({ status, seconds, findings: review?.findings.length, stats: review?.stats }, "job finished");
}
