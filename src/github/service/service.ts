// Puts the service together, and takes it apart in an order that loses nothing.
import type { AddressInfo } from "node:net";
import type { Queue } from "../../jobs/queue.js";
import { openStore } from "../../store/store.js";
import type { Credentials } from "../setup/credentials.js";
import { AnalyserPool } from "./analysers/pool.js";
import { Clients } from "./client/clients.js";
import { handleEvents } from "./events.js";
import { Housekeeping } from "./housekeeping.js";
import type { Logger } from "./log.js";
import { Metrics } from "./metrics.js";
import { keepRedelivering } from "./redelivery.js";
import { createRunner } from "./runner.js";
import { close, listen, type Routes } from "./server.js";
import { type ServiceSettings, StartError } from "./settings.js";
import { WebhookReceiver } from "./webhook.js";
import type { Work } from "./work.js";

export interface ServiceOptions {
  readonly settings: ServiceSettings;
  readonly credentials: Credentials;
  /** The script of an analysis process. */
  readonly analyserScript: string;
  readonly log: Logger;
}

interface Shared extends ServiceOptions {
  readonly queue: Queue<Work>;
  readonly clients: Clients;
  readonly metrics: Metrics;
}

/** Answers a function that drains the service and stops it. */
export async function startService(options: ServiceOptions): Promise<() => Promise<void>> {
  const { settings, credentials, log } = options;
  const metrics = new Metrics();
  const queue = await openQueue(options);
  const clients = new Clients(credentials, settings, queue.board, metrics, log);
  const shared = { ...options, queue, clients, metrics };
  const stopping = new AbortController();

  const probot = await clients.probot.ready();
  let worker: Worker | undefined = undefined;
  handleEvents(probot, queue, async () => worker?.housekeeping.followNotices());
  const server = await listen(routesOf(shared, stopping.signal), settings, log).catch(async (error) => {
    await queue.close();
    throw error;
  });
  if (settings.works) worker = startWorker(shared);

  if (settings.receives) {
    const isEnterprise = credentials.baseUrl.endsWith("/api/v3");
    const parts = { octokit: await probot.auth(), board: queue.board, isEnterprise, metrics, log };
    void keepRedelivering({ ...parts, signal: stopping.signal }, settings.backoffMs);
  }

  const { address, port } = server.address() as AddressInfo;
  const url = `http://${address.includes(":") ? `[${address}]` : address}:${port}`;
  const { receives, works, dataDir } = settings;
  log.info({ url, receives, works, dataDir, queue: settings.redisUrl ? "redis" : "embedded" }, `listening on ${url}`);

  return async () => {
    stopping.abort();
    // Webhooks are still stored while jobs finish, for another process or the next start.
    await queue.drain(settings.drainMs);
    await close(server);
    await worker?.stop();
    await queue.close();
  };
}

interface Worker {
  readonly housekeeping: Housekeeping;
  stop(): Promise<void>;
}

function startWorker(shared: Shared): Worker {
  const { settings, queue, clients, metrics, log } = shared;
  // The analysis runs in another process, so a cache that carried on in memory would be of no use.
  const store = openStore(settings.dataDir, { maxBytes: settings.cacheBytes, onFailure: "throw" });
  const analysers = new AnalyserPool(settings.analysers, {
    script: shared.analyserScript,
    memoryMb: settings.analyserMb,
    timeMs: settings.analysisMs,
    onDeath: (cause) => metrics.analyserDeaths.inc({ cause }),
    onResult: (seconds) => metrics.analysisSeconds.observe(seconds),
  });
  const housekeeping = new Housekeeping({ board: queue.board, store, clients, metrics, log });
  void housekeeping.followNotices();
  // The first request also shows whether the credentials are good.
  clients.ensureSlug().catch((err: unknown) => log.error({ err }, "could not read the App; try `headerbot doctor`"));
  queue.consume(createRunner({ ...shared, store, analysers, housekeeping }));
  return {
    housekeeping,
    async stop() {
      housekeeping.stop();
      analysers.close();
      await store.close();
    },
  };
}

function routesOf({ settings, queue, clients, metrics, log }: Shared, stopping: AbortSignal): Routes {
  const routes = new Map<string, NonNullable<ReturnType<Routes["get"]>>>();
  routes.set("GET /healthz", () => ({ status: 200, body: "ok" }));
  routes.set("GET /readyz", () => {
    if (stopping.aborted) return { status: 503, body: "Draining." };
    return queue.isReady() ? { status: 200, body: "ok" } : { status: 503, body: "The queue cannot be reached." };
  });
  routes.set("GET /metrics", async () => ({
    status: 200,
    ...(await metrics.render(await queue.stats().catch(() => undefined))),
  }));
  const receiver = new WebhookReceiver(clients.probot, metrics, log);
  if (settings.receives) routes.set(`POST ${settings.webhookPath}`, (request) => receiver.receive(request));
  return routes;
}

async function openQueue({ settings, credentials, log }: ServiceOptions): Promise<Queue<Work>> {
  const onError = (err: unknown): void => log.error({ err }, "the queue failed");
  try {
    if (settings.redisUrl) {
      const { openRedisQueue } = await import("../../jobs/redis/queue.js");
      const namespace = `headerbot-${credentials.appId}`;
      return await openRedisQueue({ url: settings.redisUrl, namespace, onError, onWarning: (text) => log.warn(text) });
    }
    const { openEmbeddedQueue } = await import("../../jobs/embedded/queue.js");
    const onWait = (): void => log.warn("waiting for another process to let go of the data folder");
    return await openEmbeddedQueue({ dataDir: settings.dataDir, patienceMs: settings.drainMs, onWait, onError });
  } catch (cause) {
    throw new StartError((cause as Error).message, { cause });
  }
}
