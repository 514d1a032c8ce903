// The queue of a fleet, on BullMQ. Any number of processes add jobs and run them.
import { randomUUID } from "node:crypto";
import { type Job as BullJob, Queue as BullQueue, DelayedError, Worker } from "bullmq";
import { Redis } from "ioredis";
import { type Consumer, freshJob, type Job, type NewJob, type Queue, type QueueStats, type Verdict } from "../queue.js";
import { RunningJobs } from "../running.js";
import { RedisBoard } from "./board.js";
import { Slots } from "./slots.js";

/** A process that is silent for this long has lost its jobs. */
const DEFAULT_LEASE_MS = 5000;
/** Well inside the 10 seconds that GitHub waits for an answer to a webhook. */
const COMMAND_TIMEOUT_MS = 4000;
/** A parked job is woken when a slot comes free. It also looks by itself, in case the slot's holder died. */
const PARK_MS = 1000;
const PARK_MS_PER_PLACE = 100;

export interface RedisOptions {
  readonly url: string;
  /** Sets one service's keys apart from another's. */
  readonly namespace: string;
  readonly leaseMs?: number;
  readonly onError: (error: unknown) => void;
  readonly onWarning: (message: string) => void;
}

export async function openRedisQueue<Payload>(options: RedisOptions): Promise<Queue<Payload>> {
  // A webhook has to fail at once while Redis is away, so that GitHub records it for redelivery.
  const redis = await connect(options, { enableOfflineQueue: false, commandTimeout: COMMAND_TIMEOUT_MS });
  const queue = new RedisQueue<Payload>(options, redis, await connect(options, {}));
  await queue.subscribe();
  if ((await redis.info("persistence").catch(() => "")).includes("aof_enabled:0")) {
    options.onWarning("Redis runs without `appendonly yes`, so it loses queued jobs if it crashes.");
  }
  return queue;
}

async function connect(
  { url, onError }: RedisOptions,
  settings: { enableOfflineQueue?: boolean; commandTimeout?: number },
): Promise<Redis> {
  const redis = new Redis(url, { ...settings, lazyConnect: true, maxRetriesPerRequest: null });
  let firstError: Error | undefined;
  const remember = (error: Error): void => void (firstError ??= error);
  redis.on("error", remember);
  try {
    await redis.connect();
  } catch (cause) {
    redis.disconnect();
    throw new Error(`Redis cannot be reached at REDIS_URL: ${(firstError ?? (cause as Error)).message}.`, { cause });
  }
  return redis.off("error", remember).on("error", onError);
}

class RedisQueue<Payload> implements Queue<Payload> {
  readonly board: RedisBoard;
  private readonly prefix: string;
  private readonly leaseMs: number;
  private readonly jobs: BullQueue;
  /** When each job that has left the waiting list was queued. BullMQ orders those by other times. */
  private readonly startedKey: string;
  private readonly addedChannel: string;
  private consuming: { worker: Worker; connection: Redis; running: RunningJobs<Payload> } | undefined;

  constructor(
    private readonly options: RedisOptions,
    private readonly redis: Redis,
    private readonly subscriber: Redis,
  ) {
    // The number is the version of the keys' layout. Each job carries its own as well.
    this.prefix = `${options.namespace}:v1`;
    this.startedKey = `${this.prefix}:started`;
    this.addedChannel = `${this.prefix}:added`;
    this.leaseMs = options.leaseMs ?? DEFAULT_LEASE_MS;
    this.board = new RedisBoard(redis, subscriber, this.prefix);
    this.jobs = new BullQueue("jobs", { connection: redis, prefix: this.prefix, streams: { events: { maxLen: 100 } } });
    // The connection reports the same errors.
    this.jobs.on("error", () => {});
  }

  async subscribe(): Promise<void> {
    this.subscriber.on("message", (channel: string, message: string) => {
      if (channel === this.addedChannel) this.consuming?.running.abortSuperseded(JSON.parse(message) as Job<Payload>);
    });
    await this.subscriber.subscribe(this.addedChannel, this.board.noticesKey);
  }

  async add(newJob: NewJob<Payload>): Promise<void> {
    const job = freshJob(newJob);
    // BullMQ's own retries only see a failure of Redis itself, and must never drop the job.
    const retries = { attempts: Number.MAX_SAFE_INTEGER, backoff: PARK_MS, stackTraceLimit: 1 };
    await this.jobs.add("job", job, { jobId: job.id, removeOnComplete: true, ...retries });
    await this.redis.publish(this.addedChannel, JSON.stringify(job));
  }

  consume(consumer: Consumer<Payload>): void {
    const { url, onError } = this.options;
    const running = new RunningJobs(consumer, onError);
    const slots = new Slots(this.redis, this.prefix, consumer.groupConcurrency, this.leaseMs);
    const connection = new Redis(url, { maxRetriesPerRequest: null }).on("error", () => {});
    const worker = new Worker<Job<Payload>>("jobs", (job, token) => this.process(job, token, running, slots), {
      connection,
      prefix: this.prefix,
      concurrency: consumer.concurrency,
      lockDuration: this.leaseMs,
      lockRenewTime: this.leaseMs / 4,
      stalledInterval: this.leaseMs / 5,
      // The consumer decides when a job has crashed too often, because it has to say so.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      runRetryDelay: PARK_MS,
    });
    worker.on("error", onError);
    this.consuming = { worker, connection, running };
  }

  async stats(): Promise<QueueStats> {
    const [counts, [first], [, started]] = await Promise.all([
      this.jobs.getJobCounts("waiting", "delayed", "active"),
      this.jobs.getJobs("waiting", 0, 0, true),
      this.redis.zrangebyscore(this.startedKey, 0, "+inf", "WITHSCORES", "LIMIT", 0, 1),
    ]);
    const oldest = Math.min(first?.timestamp ?? Infinity, Number(started ?? Infinity));
    return {
      waiting: (counts.waiting ?? 0) + (counts.delayed ?? 0),
      running: counts.active ?? 0,
      oldestQueuedAt: Number.isFinite(oldest) ? oldest : undefined,
    };
  }

  isReady(): boolean {
    return this.redis.status === "ready";
  }

  async drain(graceMs: number): Promise<void> {
    // With Redis away no job can be settled, and waiting for that would never end.
    await this.consuming?.running.drain(this.consuming.worker.close(!this.isReady()), graceMs);
  }

  async close(): Promise<void> {
    await this.drain(0);
    await this.jobs.close();
    for (const connection of [this.redis, this.subscriber, this.consuming?.connection]) connection?.disconnect();
  }

  private async process(
    stored: BullJob<Job<Payload>>,
    token: string | undefined,
    running: RunningJobs<Payload>,
    slots: Slots,
  ): Promise<void> {
    const job = { ...stored.data, crashes: stored.stalledCounter };
    const slotToken = randomUUID();
    const [place] = await Promise.all([
      slots.acquire(job, slotToken),
      this.redis.zadd(this.startedKey, job.queuedAt, job.id),
    ]);
    try {
      if (place !== "acquired") {
        await stored.moveToDelayed(Date.now() + PARK_MS + place * PARK_MS_PER_PLACE, token);
        throw new DelayedError();
      }
      const verdict = await this.runInSlot(job, slotToken, running, slots);
      if (verdict === "done") return void (await this.redis.zrem(this.startedKey, job.id));
      await stored.updateData({ ...job, history: verdict.history });
      await stored.moveToDelayed(Date.now() + Math.ceil(verdict.delayMs), token);
      throw new DelayedError();
    } finally {
      // Also after parking, since the slot may have come free in between.
      await this.wakeParked(job, slots).catch(this.options.onError);
    }
  }

  private async runInSlot(
    job: Job<Payload>,
    token: string,
    running: RunningJobs<Payload>,
    slots: Slots,
  ): Promise<Verdict> {
    const controller = new AbortController();
    const confirm = async (): Promise<void> => {
      if (await slots.renew(job, token).catch(() => false)) return;
      const error = new Error("The lease on the job has ended.");
      controller.abort(error);
      throw error;
    };
    const renewal = setInterval(() => void confirm().catch(() => {}), this.leaseMs / 5);
    const verdict = await running.run(job, { signal: controller.signal, confirm });
    clearInterval(renewal);
    await slots.release(job, token);
    return verdict;
  }

  private async wakeParked(job: Job<Payload>, slots: Slots): Promise<void> {
    const id = await slots.nextParked(job);
    if (id === null) return;
    // This fails if the job is awake already.
    await (await this.jobs.getJob(id))?.promote().catch(() => {});
  }
}
