// The jobs that this process is running, whichever queue they came from.
import { type Consumer, type Job, JOB_VERSION, type Verdict } from "./queue.js";

/** The pause after a handler broke its promise to answer with a verdict. */
const BROKEN_HANDLER_DELAY_MS = 1000;
const UNKNOWN_FORMAT_DELAY_MS = 60_000;

export class RunningJobs<Payload> {
  private readonly running = new Map<AbortController, Job<Payload>>();

  constructor(
    readonly consumer: Consumer<Payload>,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** Never rejects. */
  async run(job: Job<Payload>, controller: AbortController, confirm: () => Promise<void>): Promise<Verdict> {
    if (!this.canRead(job)) {
      this.onError(
        new Error(`Job ${job.id} has the format of another release of headerbot, and is kept for that one.`),
      );
      return { delayMs: UNKNOWN_FORMAT_DELAY_MS, history: job.history };
    }
    this.running.set(controller, job);
    try {
      return await this.consumer.handle(job, { signal: controller.signal, confirm });
    } catch (error) {
      this.onError(error);
      return { delayMs: BROKEN_HANDLER_DELAY_MS, history: job.history };
    } finally {
      this.running.delete(controller);
    }
  }

  abortSuperseded(newer: Job<Payload>): void {
    if (!this.canRead(newer)) return;
    for (const [controller, job] of this.running) {
      if (job.key === newer.key && this.consumer.supersedes(newer.payload, job.payload)) {
        controller.abort(new Error("A newer job supersedes this one."));
      }
    }
  }

  /** Waits for `finished`, and aborts what still runs after `graceMs`. */
  async drain(finished: Promise<unknown>, graceMs: number): Promise<void> {
    const timer = setTimeout(() => {
      for (const controller of this.running.keys()) controller.abort(new Error("The process is shutting down."));
    }, graceMs);
    await finished.finally(() => clearTimeout(timer));
  }

  private canRead(job: Job<Payload>): boolean {
    return job.version === JOB_VERSION && this.consumer.canRead(job.payload);
  }
}
