// What the service asks of a queue. The embedded one and the one on Redis pass the same tests.

export const JOB_VERSION = 1;

export interface NewJob<Payload> {
  /** Adding an id that is queued or running changes nothing. It holds no colon. */
  readonly id: string;
  /** Jobs with the same key run one at a time. They are in the same group. */
  readonly key: string;
  /** Groups take turns, and none gets more than its share of the workers. */
  readonly group: string;
  /** Plain JSON. */
  readonly payload: Payload;
}

export interface Job<Payload> extends NewJob<Payload> {
  readonly version: number;
  readonly queuedAt: number;
  /** How often a process died while it ran this job. */
  readonly crashes: number;
  readonly history: History;
}

/** What earlier attempts left for the next one. */
export interface History {
  readonly failures: number;
  /** The crashes that have had their pause. */
  readonly pausedCrashes: number;
  /** Why the job can never succeed, once that is known. */
  readonly fatal?: string;
}

export interface Lease {
  /** Aborted when the job is superseded, when another process has taken it, and at the end of a drain. */
  readonly signal: AbortSignal;
  /** Rejects unless the job is still this process's. Call it before an effect that must not happen twice. */
  confirm(): Promise<void>;
}

export type Verdict = "done" | { readonly delayMs: number; readonly history: History };

export interface Consumer<Payload> {
  readonly concurrency: number;
  /** For all processes together. */
  readonly groupConcurrency: number;
  /** Whether this release knows the payload's format. A job that it does not know is kept for one that does. */
  canRead(payload: Payload): boolean;
  handle(job: Job<Payload>, lease: Lease): Promise<Verdict>;
  /** Whether adding `newer` aborts a running job with the same key. */
  supersedes(newer: Payload, running: Payload): boolean;
}

export interface QueueStats {
  readonly waiting: number;
  readonly running: number;
  readonly oldestQueuedAt: number | undefined;
}

/** The little that processes have to tell each other. */
export interface Board {
  /** Holds a name for at least `ms` from now. A hold of more than a second outlives the process. */
  hold(name: string, ms: number): Promise<void>;
  /** The milliseconds that are left, or 0. */
  heldFor(name: string): Promise<number>;
  /** Holds a name unless it is held, and answers whether it did. */
  claim(name: string, ms: number): Promise<boolean>;
  /** Keeps a notice for `NOTICE_MS`, so that a process that is down now still learns of it. */
  post(notice: string): Promise<void>;
  /** Each notice with the time of its last posting. */
  notices(): Promise<Map<string, number>>;
  onPost(listener: () => void): void;
}

export const NOTICE_MS = 30 * 24 * 60 * 60 * 1000;

export interface Queue<Payload> {
  readonly board: Board;
  /** Resolves once the job is stored. */
  add(job: NewJob<Payload>): Promise<void>;
  consume(consumer: Consumer<Payload>): void;
  stats(): Promise<QueueStats>;
  /** Whether `add` can be expected to work. */
  isReady(): boolean;
  /** Starts no more jobs and waits for the running ones, which are aborted after `graceMs`. */
  drain(graceMs: number): Promise<void>;
  close(): Promise<void>;
}

export function freshJob<Payload>(job: NewJob<Payload>): Job<Payload> {
  return { ...job, version: JOB_VERSION, queuedAt: Date.now(), crashes: 0, history: { failures: 0, pausedCrashes: 0 } };
}
