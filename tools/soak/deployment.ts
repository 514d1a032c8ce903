// The App under test: one process on the embedded queue, or a receiver and two workers on Redis.
import { type GitHub, type RunningApp, startApp } from "../standin/index.js";
import { startRedis } from "./redis.js";

export type QueueKind = "embedded" | "redis";

export interface Deployment {
  readonly apps: readonly RunningApp[];
  readonly workers: readonly RunningApp[];
  /** Whether the queue holds no job. */
  isIdle(): Promise<boolean>;
  close(): Promise<void>;
}

export async function deploy(github: GitHub, queue: QueueKind, writePauseMs: number): Promise<Deployment> {
  const redis = queue === "redis" ? await startRedis() : undefined;
  const start = (role: string): Promise<RunningApp> =>
    startApp(github, {
      env: { REDIS_URL: redis?.url, HEADERBOT_ROLE: role, HEADERBOT_WRITE_PAUSE_MS: `${writePauseMs}` },
      receives: role !== "worker",
    });
  const front = await start(redis ? "receiver" : "all");
  const workers = redis ? [await start("worker"), await start("worker")] : [front];
  const apps = [...new Set([front, ...workers])];
  return {
    apps,
    workers,
    async isIdle() {
      const metrics = await (await fetch(`${front.url}/metrics`)).text();
      return metrics.match(/^headerbot_queue_depth{.*} 0$/gm)?.length === 2;
    },
    async close() {
      for (const app of apps) await app.close();
      await redis?.close();
    },
  };
}
