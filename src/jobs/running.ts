// The jobs that this process is running, whichever queue they came from.
import { type Consumer, type Job, JOB_VERSION, type Lease, type Verdict } from "./queue.js";

/** The pause after a handler broke its promise to answer with a verdict. */
const BROKEN_HANDLER_DELAY_MS = 1000;
const UNKNOWN_FORMAT_DELAY_MS = 60_000;

class SupersededError extends Error {}

export class RunningJobs<Payload> {
  private isDraining = false;
  private readonly running = new Map<AbortController, Job<Payload>>();

  constructor(
    readonly consumer: Consumer<Payload>,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** Never rejects. A job that a newer one interrupts runs again at once, so that the newer one cannot overtake it. */
  async run(job: Job<Payload>, lease: Lease): Promise<Verdict> {
    if (!this.canRead(job)) {
      this.onError(
        new Error(`Job ${job.id} has the format of another release of headerbot, and is kept for that one.`),
      );
      return { delayMs: UNKNOWN_FORMAT_DELAY_MS, history: job.history };
    }
    const controller = new AbortController();
    const signal = AbortSignal.any([controller.signal, lease.signal]);
    this.running.set(controller, job);
    const verdict = await this.handle(job, { ...lease, signal });
    this.running.delete(controller);
    const isSuperseded = signal.reason instanceof SupersededError && !lease.signal.aborted && !this.isDraining;
    if (verdict === "done" || verdict.delayMs > 0 || !isSuperseded) return verdict;
    return this.run({ ...job, history: verdict.history }, lease);
  }

  abortSuperseded(newer: Job<Payload>): void {
    if (!this.canRead(newer)) return;
    for (const [controller, job] of this.running) {
      if (job.key === newer.key && this.consumer.supersedes(newer.payload, job.payload)) {
        controller.abort(new SupersededError("A newer job supersedes this one."));
      }
    }
  }

  /** Waits for `finished`, and aborts what still runs after `graceMs`. */
  async drain(finished: Promise<unknown>, graceMs: number): Promise<void> {
    this.isDraining = true;
    const timer = setTimeout(() => {
      for (const controller of this.running.keys()) controller.abort(new Error("The process is shutting down."));
    }, graceMs);
    await finished.finally(() => clearTimeout(timer));
  }

  private async handle(job: Job<Payload>, lease: Lease): Promise<Verdict> {
    try {
      return await this.consumer.handle(job, lease);
    } catch (error) {
      this.onError(error);
      return { delayMs: BROKEN_HANDLER_DELAY_MS, history: job.history };
    }
  }

  private canRead(job: Job<Payload>): boolean {
    return job.version === JOB_VERSION && this.consumer.canRead(job.payload);
  }
}
