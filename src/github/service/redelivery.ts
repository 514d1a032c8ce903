// Asks GitHub to repeat the webhooks that never got through, which it does not do by itself.
import { setTimeout as sleep } from "node:timers/promises";
import type { ProbotOctokit } from "probot";
import type { Board } from "../../jobs/queue.js";
import { isRefusal } from "../../sources/github/api.js";
import { HANDLED_EVENTS } from "./events.js";
import type { Logger } from "./log.js";
import type { Metrics } from "./metrics.js";

const MINUTE_MS = 60_000;
const DAY_MS = 24 * 60 * MINUTE_MS;
/** Deliveries also fail while the process is up, when a proxy or Redis is away. */
const INTERVAL_MS = 10 * MINUTE_MS;
/** A delivery shows in the list some time after it was made. */
const OVERLAP_MS = 15 * MINUTE_MS;
const MAX_ATTEMPTS = 20;

export interface RedeliveryParts {
  readonly octokit: Pick<ProbotOctokit, "rest" | "paginate" | "request">;
  readonly board: Board;
  readonly isEnterprise: boolean;
  readonly metrics: Pick<Metrics, "redeliveries">;
  readonly log: Logger;
  readonly signal: AbortSignal;
}

/** At once, and then from time to time on one receiver of the fleet. It ends with the signal and never rejects. */
export async function keepRedelivering(parts: RedeliveryParts, backoffMs: number): Promise<void> {
  const { board, log, signal } = parts;
  let failures = 0;
  let rounds = 0;
  while (!signal.aborted) {
    try {
      const isDue = rounds < 2 || failures > 0;
      if (isDue || (await board.claim("redelivery-turn", INTERVAL_MS / 2))) await redeliver(parts);
      failures = 0;
    } catch (err) {
      failures = isRefusal(err) ? 0 : failures + 1;
      if (!signal.aborted) log.warn({ err }, "could not ask for failed deliveries");
    }
    if (failures === 0) rounds++;
    // The second round is for what failed just before the start, and was not listed yet.
    const intervalMs = rounds === 1 ? 2 * MINUTE_MS : INTERVAL_MS;
    const pauseMs = failures > 0 ? Math.min(backoffMs * 2 ** failures, INTERVAL_MS) : intervalMs;
    await sleep(pauseMs, undefined, { signal }).catch(() => {});
  }
}

export async function redeliver(parts: RedeliveryParts): Promise<void> {
  const { octokit, board, metrics, log, signal } = parts;
  const windowMs = (parts.isEnterprise ? 7 : 3) * DAY_MS;
  const startedAt = Date.now();
  // What is left of this hold tells when nothing was last missing. The list need not be read further back.
  const cleanAt = startedAt - windowMs + (await board.heldFor("all-delivered"));
  const failed = await fetchFailed(parts, startedAt - windowMs, cleanAt - OVERLAP_MS);

  for (const { guid, id } of failed) {
    signal.throwIfAborted();
    try {
      // The id may be too large for a number.
      await octokit.request("POST /app/hook/deliveries/{delivery_id}/attempts", { delivery_id: `${id}` as never });
      metrics.redeliveries.inc();
      log.info({ delivery: guid }, "asked for a redelivery");
    } catch (err) {
      if (!isRefusal(err)) throw err;
      log.warn({ err, delivery: guid }, "GitHub refused a redelivery");
    }
  }
  if (failed.length === 0) await board.hold("all-delivered", windowMs - (Date.now() - startedAt));
}

interface Delivery {
  readonly guid: string;
  readonly id: number | bigint;
  attempts: number;
  isDelivered: boolean;
}

/** Oldest first. GitHub lists the newest first, and each attempt by itself. */
async function fetchFailed(
  { octokit, signal }: RedeliveryParts,
  notBefore: number,
  readBackTo: number,
): Promise<Delivery[]> {
  const byGuid = new Map<string, Delivery>();
  for await (const { data } of octokit.paginate.iterator(octokit.rest.apps.listWebhookDeliveries, { per_page: 100 })) {
    signal.throwIfAborted();
    for (const { guid, id, event, action, status_code: status, delivered_at: time } of data) {
      if (Date.parse(time) < notBefore || !HANDLED_EVENTS.has(`${event}.${action}`)) continue;
      const delivery = byGuid.get(guid) ?? { guid, id, attempts: 0, isDelivered: false };
      delivery.attempts++;
      delivery.isDelivered ||= status >= 200 && status < 300;
      byGuid.set(guid, delivery);
    }
    if (Date.parse(data.at(-1)?.delivered_at ?? "") < readBackTo) break;
  }
  return [...byGuid.values()].filter(({ isDelivered, attempts }) => !isDelivered && attempts < MAX_ATTEMPTS).reverse();
}
