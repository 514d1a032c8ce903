// The queue of a service that is one process: scheduled in memory, and synced to the data folder at every step.
import { join } from "node:path";
import type { Database, RootDatabase } from "lmdb";
import { openDatabase } from "../../store/database.js";
import { type Consumer, freshJob, type Job, type NewJob, type Queue, type QueueStats } from "../queue.js";
import { RunningJobs } from "../running.js";
import { Schedule } from "../schedule.js";
import { EmbeddedBoard } from "./board.js";
import { own } from "./ownership.js";

/** Its number is the version of the folder's layout. Each job carries its own as well. */
const QUEUE_FOLDER = "queue-v1";
const SWEEP_INTERVAL_MS = 60 * 60 * 1000;

interface StoredJob<Payload> {
  readonly job: Job<Payload>;
  readonly dueAt: number;
  /** Found at the start, this means that the last process died. */
  readonly isRunning: boolean;
}

export interface EmbeddedOptions {
  readonly dataDir: string;
  /** How long to wait for another process to let go of the folder. */
  readonly patienceMs: number;
  readonly onWait: () => void;
  readonly onError: (error: unknown) => void;
}

export async function openEmbeddedQueue<Payload>(options: EmbeddedOptions): Promise<Queue<Payload>> {
  const folder = join(options.dataDir, QUEUE_FOLDER);
  try {
    const letGo = await own(join(folder, "owner"), options.patienceMs, options.onWait);
    return new EmbeddedQueue(openDatabase(folder, { encoding: "json" }), letGo, options.onError);
  } catch (cause) {
    throw new Error(`The queue in ${folder} cannot be opened: ${(cause as Error).message}.`, { cause });
  }
}

class EmbeddedQueue<Payload> implements Queue<Payload> {
  readonly board: EmbeddedBoard;
  private readonly stored: Database<StoredJob<Payload>, string>;
  /** Every unfinished job, oldest first, with the promise of its first write. */
  private readonly unfinished = new Map<string, { queuedAt: number; saved?: Promise<unknown> }>();
  private readonly schedule = new Schedule<Job<Payload>>();
  private readonly timers = new Set<NodeJS.Timeout>();
  private readonly attempts = new Set<Promise<void>>();
  private running: RunningJobs<Payload> | undefined;
  private isDraining = false;

  constructor(
    private readonly root: RootDatabase,
    private readonly letGo: () => Promise<void>,
    private readonly onError: (error: unknown) => void,
  ) {
    this.board = new EmbeddedBoard(root);
    this.stored = root.openDB({ name: "jobs" });
    const found = [...this.stored.getRange().map(({ value }) => value)];
    for (const { job, dueAt, isRunning } of found.sort((a, b) => a.job.queuedAt - b.job.queuedAt)) {
      this.unfinished.set(job.id, { queuedAt: job.queuedAt });
      if (isRunning) {
        const crashed = { ...job, crashes: job.crashes + 1 };
        this.stored.put(job.id, { job: crashed, dueAt, isRunning: false }).catch(onError);
        this.plan(crashed, dueAt);
      } else this.plan(job, dueAt);
    }
    const sweep = (): void => void this.board.removeExpired().catch(onError);
    this.timers.add(setInterval(sweep, SWEEP_INTERVAL_MS).unref());
    sweep();
  }

  async add(newJob: NewJob<Payload>): Promise<void> {
    const known = this.unfinished.get(newJob.id);
    if (known) return void (await known.saved);

    const job = freshJob(newJob);
    const saved = this.stored.put(job.id, { job, dueAt: 0, isRunning: false });
    this.unfinished.set(job.id, { queuedAt: job.queuedAt, saved });
    try {
      await saved;
    } catch (error) {
      this.unfinished.delete(job.id);
      throw error;
    }
    this.running?.abortSuperseded(job);
    this.plan(job, 0);
  }

  consume(consumer: Consumer<Payload>): void {
    this.running = new RunningJobs(consumer, this.onError);
    this.dispatch();
  }

  stats(): Promise<QueueStats> {
    const [oldest] = this.unfinished.values();
    const running = this.attempts.size;
    return Promise.resolve({
      waiting: Math.max(0, this.unfinished.size - running),
      running,
      oldestQueuedAt: oldest?.queuedAt,
    });
  }

  isReady(): boolean {
    return true;
  }

  async drain(graceMs: number): Promise<void> {
    this.isDraining = true;
    await this.running?.drain(Promise.all(this.attempts), graceMs);
  }

  async close(): Promise<void> {
    await this.drain(0);
    for (const timer of this.timers) clearTimeout(timer);
    await this.root.close();
    await this.letGo();
  }

  private plan(job: Job<Payload>, dueAt: number): void {
    if (dueAt <= Date.now()) {
      this.schedule.add(job);
      return this.dispatch();
    }
    const timer = setTimeout(() => {
      this.timers.delete(timer);
      this.plan(job, dueAt);
    }, dueAt - Date.now());
    this.timers.add(timer);
  }

  private dispatch(): void {
    const { running } = this;
    while (running && !this.isDraining && this.attempts.size < running.consumer.concurrency) {
      const job = this.schedule.take(running.consumer.groupConcurrency);
      if (!job) return;
      const attempt = this.attempt(job, running).finally(() => {
        this.attempts.delete(attempt);
        this.schedule.finish(job);
        this.dispatch();
      });
      this.attempts.add(attempt);
    }
  }

  /** A write that fails here loses nothing: the job is on the disk already, and may run twice. */
  private async attempt(job: Job<Payload>, running: RunningJobs<Payload>): Promise<void> {
    await this.stored.put(job.id, { job, dueAt: 0, isRunning: true }).catch(this.onError);
    const verdict = await running.run(job, { signal: new AbortController().signal, confirm: () => Promise.resolve() });
    if (verdict === "done") {
      this.unfinished.delete(job.id);
      await this.stored.remove(job.id).catch(this.onError);
      return;
    }
    const next = { job: { ...job, history: verdict.history }, dueAt: Date.now() + verdict.delayMs, isRunning: false };
    await this.stored.put(job.id, next).catch(this.onError);
    this.plan(next.job, next.dueAt);
  }
}
