// When a job is tried again, and when it is given up.
import type { Job, Lease, Verdict } from "./queue.js";

export const MAX_FAILURES = 8;
/** High, because a crash counts against every job in the process, and most of them are innocent. */
export const MAX_CRASHES = 50;
const CRASHES_WITHOUT_PAUSE = 20;
const MAX_CRASH_PAUSE_MS = 5000;
const MAX_BACKOFF_MS = 5 * 60 * 1000;
/** By then GitHub has marked the check run as stale. */
const MAX_AGE_MS = 14 * 24 * 60 * 60 * 1000;

export interface Attempt {
  run(): Promise<void>;
  /** Tells whoever waits for the job that it has failed. It is retried until it succeeds. */
  giveUp(why: string): Promise<void>;
  /** How long the job has to wait for reasons that are not its own, such as a rate limit. */
  blockedFor(): Promise<number>;
  /** Words an error. A fatal one would come again. */
  explain(error: unknown): { readonly why: string; readonly isFatal: boolean };
  report(event: RetryEvent, error?: unknown): void;
}

export type RetryEvent = "failed" | "postponed" | "interrupted" | "given-up" | "expired";

/** Makes one attempt at a job. `backoffMs` is the first pause after a failure, and each further one doubles it. */
export async function tryJob(job: Job<unknown>, lease: Lease, attempt: Attempt, backoffMs: number): Promise<Verdict> {
  let { history } = job;
  const again = (event: RetryEvent, delayMs: number, error?: unknown): Verdict => {
    attempt.report(event, error);
    return { delayMs, history };
  };
  const excuse = async (): Promise<Verdict | undefined> => {
    if (lease.signal.aborted) return again("interrupted", 0, lease.signal.reason);
    const blockedMs = await attempt.blockedFor();
    return blockedMs > 0 ? again("postponed", blockedMs) : undefined;
  };
  const backOff = (error: unknown): Verdict => {
    // Giving up starts again from a short pause, since a check is open until it succeeds.
    const doublings = history.failures - (history.failures >= MAX_FAILURES ? MAX_FAILURES : 1);
    return again("failed", Math.min(backoffMs * 2 ** doublings, MAX_BACKOFF_MS) * (0.75 + Math.random() / 2), error);
  };

  if (job.crashes >= MAX_CRASHES) {
    history = { ...history, fatal: `the process that ran the job died ${MAX_CRASHES} times` };
  } else if (job.crashes > Math.max(history.pausedCrashes, CRASHES_WITHOUT_PAUSE)) {
    // Random pauses part the job that kills the process from those that only ran beside it.
    history = { ...history, pausedCrashes: job.crashes };
    return again("postponed", Math.random() * MAX_CRASH_PAUSE_MS);
  }

  const early = await excuse();
  if (early) return early;

  let why = history.fatal;
  // Past the last failure the job still runs before each try at giving up, so an outage of any length loses nothing.
  if (why === undefined) {
    try {
      await attempt.run();
      return "done";
    } catch (error) {
      const explanation = attempt.explain(error);
      const excused = explanation.isFatal ? undefined : await excuse();
      if (excused) return excused;
      why = explanation.why;
      if (explanation.isFatal) history = { ...history, fatal: why };
      else if (history.failures + 1 < MAX_FAILURES) {
        history = { ...history, failures: history.failures + 1 };
        return backOff(error);
      }
      attempt.report("failed", error);
    }
  }

  try {
    await attempt.giveUp(why);
    attempt.report("given-up");
    return "done";
  } catch (error) {
    const excused = await excuse();
    if (excused) return excused;
    if (Date.now() - job.queuedAt > MAX_AGE_MS) {
      attempt.report("expired", error);
      return "done";
    }
    history = { ...history, failures: history.failures + 1 };
    return backOff(error);
  }
}
