// The hourly quota of each caller, for REST and for GraphQL.
import type { Actor } from "../model/accounts.js";
import { rateLimitRefusal } from "./faults.js";

const HOUR_MS = 3_600_000;

export class Quotas {
  private readonly pools = new Map<string, { used: number; reset: number }>();

  /** Counts one request, and gives the headers that tell what is left. */
  spend(actor: Actor, resource: "core" | "graphql", limit: number): Record<string, string> {
    const key = `${actor.installation?.id ?? actor.login} ${resource}`;
    let pool = this.pools.get(key);
    if (!pool || pool.reset <= Date.now()) this.pools.set(key, (pool = { used: 0, reset: Date.now() + HOUR_MS }));
    if (pool.used >= limit) throw rateLimitRefusal({ limit: "primary" }, pool.reset);
    pool.used++;
    return {
      "x-ratelimit-limit": `${limit}`,
      "x-ratelimit-used": `${pool.used}`,
      "x-ratelimit-remaining": `${limit - pool.used}`,
      "x-ratelimit-reset": `${Math.ceil(pool.reset / 1000)}`,
      "x-ratelimit-resource": resource,
    };
  }
}
