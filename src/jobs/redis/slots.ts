// What BullMQ's open edition lacks: one job at a time for each key, and a cap for each group.
//
// A group has two sorted sets. `running` holds "key token" until its lease ends, by the server's clock. `parked` holds
// "key id" for the jobs that found no slot, oldest first, so that a job that ends can wake the next.
import type { Redis } from "ioredis";
import type { Job } from "../queue.js";

/** Sets `now`, `count` and `busy` (the running keys), and drops the leases that have ended. */
const PRELUDE = `
  local time = redis.call("TIME")
  local now = time[1] * 1000 + math.floor(time[2] / 1000)
  redis.call("ZREMRANGEBYSCORE", KEYS[1], 0, now)
  local function split(member) return string.match(member, "^(.*) (%S+)$") end
  local count, busy = 0, {}
  for _, member in ipairs(redis.call("ZRANGE", KEYS[1], 0, -1)) do
    count = count + 1
    busy[split(member)] = true
  end`;

const ACQUIRE = `${PRELUDE}
  local key, token, id, queuedAt, limit, leaseMs = unpack(ARGV)
  if busy[key] or count >= tonumber(limit) then
    redis.call("ZADD", KEYS[2], queuedAt, key .. " " .. id)
    return redis.call("ZRANK", KEYS[2], key .. " " .. id)
  end
  redis.call("ZREM", KEYS[2], key .. " " .. id)
  redis.call("ZADD", KEYS[1], now + leaseMs, key .. " " .. token)
  return -1`;

const RENEW = `${PRELUDE}
  if not redis.call("ZSCORE", KEYS[1], ARGV[1]) then return 0 end
  redis.call("ZADD", KEYS[1], now + ARGV[2], ARGV[1])
  return 1`;

const NEXT_PARKED = `${PRELUDE}
  if count >= tonumber(ARGV[1]) then return false end
  for _, member in ipairs(redis.call("ZRANGE", KEYS[2], 0, 99)) do
    local key, id = split(member)
    if not busy[key] then
      redis.call("ZREM", KEYS[2], member)
      return id
    end
  end
  return false`;

type Slotted = Pick<Job<unknown>, "id" | "key" | "group" | "queuedAt">;

export class Slots {
  constructor(
    private readonly redis: Redis,
    private readonly prefix: string,
    private readonly groupConcurrency: number,
    private readonly leaseMs: number,
  ) {}

  /** Takes a slot, or parks the job and answers how many are parked before it. */
  async acquire(job: Slotted, token: string): Promise<"acquired" | number> {
    const { key, id, queuedAt } = job;
    const place = await this.run(ACQUIRE, job, key, token, id, queuedAt, this.groupConcurrency, this.leaseMs);
    return place === -1 ? "acquired" : Number(place);
  }

  /** Answers whether the lease was still good. */
  async renew(job: Slotted, token: string): Promise<boolean> {
    return (await this.run(RENEW, job, `${job.key} ${token}`, this.leaseMs)) === 1;
  }

  async release(job: Slotted, token: string): Promise<void> {
    await this.redis.zrem(`${this.prefix}:running:${job.group}`, `${job.key} ${token}`);
  }

  /** The id of a parked job in the same group that could run now. */
  async nextParked(job: Slotted): Promise<string | null> {
    return (await this.run(NEXT_PARKED, job, this.groupConcurrency)) as string | null;
  }

  private run(script: string, { group }: Slotted, ...values: (string | number)[]): Promise<unknown> {
    return this.redis.eval(script, 2, `${this.prefix}:running:${group}`, `${this.prefix}:parked:${group}`, ...values);
  }
}
