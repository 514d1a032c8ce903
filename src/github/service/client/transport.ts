// The `fetch` under every Octokit of the service. It stands in for Octokit's retry and throttling plugins, which
// repeat writes, ignore `retry-after`, and make all installations wait in one line.
import { setTimeout as sleep } from "node:timers/promises";
import type { Lease } from "../../../jobs/queue.js";
import type { Metrics } from "../metrics.js";
import { type Answer, exchange } from "./exchange.js";
import type { Pacer } from "./pacer.js";
import { findLimit } from "./rate-limits.js";

/** Octokit sends none, and GitHub's default will move. */
export const API_VERSION = "2022-11-28";
const READ_RETRY_MS = [50, 200];
const MAX_REFUSALS = 3;

export interface TransportOptions {
  readonly pacer: Pacer;
  readonly metrics: Pick<Metrics, "requests" | "rateLimits">;
  readonly requestMs: number;
  /** Of the job that the requests belong to. */
  readonly lease?: Lease;
  readonly queuedAt?: number;
  /** Answers a token, and another than `refused` if that is given. */
  readonly token?: (refused?: string) => Promise<string>;
}

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

export function createTransport(options: TransportOptions): Fetch {
  return async (url, init) => {
    const isGraphql = /^(\/api)?\/graphql$/.test(new URL(url).pathname);
    const isWrite = isGraphql ? isMutation(init) : !isRepeatable(url, init);
    const headers = new Headers(init.headers);
    headers.set("x-github-api-version", API_VERSION);
    let token = await options.token?.();
    const tries = { failed: 0, refused: 0, unauthorised: 0 };

    for (;;) {
      if (token) headers.set("authorization", `token ${token}`);
      await waitForTurn(options, isWrite);
      const answer = await send(options, url, { ...init, headers }, isWrite);

      if (answer instanceof Error || answer.response.status >= 500) {
        // A write that failed may have taken effect. The job's next attempt looks before it writes again.
        const pauseMs = isWrite || options.lease?.signal.aborted ? undefined : READ_RETRY_MS[tries.failed++];
        if (pauseMs !== undefined) await sleep(pauseMs);
        else if (answer instanceof Error) throw answer;
        else return answer.response;
      } else if (await isRateLimited(options, answer, isGraphql)) {
        // Thrown, because a 403 that reached the job would read as a missing permission.
        if (++tries.refused >= MAX_REFUSALS) throw new Error("GitHub's rate limit refused the request");
      } else if (answer.response.status === 401 && options.token) {
        if (tries.unauthorised++ > 0) throw new Error("GitHub does not accept the installation's token");
        token = await options.token(token);
      } else return answer.response;
    }
  };
}

async function waitForTurn({ pacer, lease, queuedAt = 0 }: TransportOptions, isWrite: boolean): Promise<void> {
  if (isWrite) {
    await pacer.waitForTurnToWrite(queuedAt, lease?.signal);
    await lease?.confirm();
  } else await pacer.waitOutLimit(lease?.signal);
  lease?.signal.throwIfAborted();
}

async function send(
  options: TransportOptions,
  url: string,
  init: RequestInit,
  isWrite: boolean,
): Promise<Answer | Error> {
  const { pacer, metrics, lease, requestMs } = options;
  // A write is seen through even if its job is aborted, or it could land after the next attempt has looked.
  const answer = await exchange(
    url,
    { ...init, signal: isWrite ? undefined : lease?.signal },
    isWrite ? requestMs * 2 : requestMs,
  ).catch((error: Error) => error);
  const status = answer instanceof Error ? "error" : answer.response.status;
  metrics.requests.inc({ kind: isWrite ? "write" : "read", status });
  if (isWrite) await pacer.endWrite();
  return answer;
}

async function isRateLimited(
  { pacer, metrics }: TransportOptions,
  answer: Answer,
  isGraphql: boolean,
): Promise<boolean> {
  const limit = findLimit(answer, isGraphql, pacer.strikes);
  if (limit) await pacer.limit(limit.waitMs);
  if (!limit?.isRefused) {
    pacer.strikes = 0;
    return false;
  }
  pacer.strikes++;
  metrics.rateLimits.inc();
  return true;
}

/** Minting a token twice does no harm. */
function isRepeatable(url: string, { method = "GET" }: RequestInit): boolean {
  return method === "GET" || method === "HEAD" || /\/app\/installations\/\d+\/access_tokens$/.test(url);
}

function isMutation({ body }: RequestInit): boolean {
  const { query } = JSON.parse(body as string) as { query: string };
  return /^\s*mutation\b/m.test(query);
}
