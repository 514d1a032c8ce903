// The board of a fleet.
import type { Redis } from "ioredis";
import { type Board, NOTICE_MS } from "../queue.js";

const HOLD = `
  if redis.call("PTTL", KEYS[1]) < tonumber(ARGV[1]) then redis.call("SET", KEYS[1], 1, "PX", ARGV[1]) end`;

export class RedisBoard implements Board {
  /** The name of the sorted set, and of the channel that announces a change to it. */
  readonly noticesKey: string;

  constructor(
    private readonly redis: Redis,
    private readonly subscriber: Redis,
    private readonly prefix: string,
  ) {
    this.noticesKey = `${prefix}:notices`;
  }

  async hold(name: string, ms: number): Promise<void> {
    await this.redis.eval(HOLD, 1, this.holdKey(name), wholeMs(ms));
  }

  async heldFor(name: string): Promise<number> {
    return Math.max(0, await this.redis.pttl(this.holdKey(name)));
  }

  async claim(name: string, ms: number): Promise<boolean> {
    return (await this.redis.set(this.holdKey(name), 1, "PX", wholeMs(ms), "NX")) === "OK";
  }

  async post(notice: string): Promise<void> {
    await this.redis.zadd(this.noticesKey, Date.now(), notice);
    await this.redis.zremrangebyscore(this.noticesKey, 0, Date.now() - NOTICE_MS);
    await this.redis.publish(this.noticesKey, "");
  }

  async notices(): Promise<Map<string, number>> {
    const flat = await this.redis.zrangebyscore(this.noticesKey, Date.now() - NOTICE_MS, "+inf", "WITHSCORES");
    return new Map(flat.flatMap((name, index) => (index % 2 === 0 ? [[name, Number(flat[index + 1])] as const] : [])));
  }

  onPost(listener: () => void): void {
    this.subscriber.on("message", (channel: string) => {
      if (channel === this.noticesKey) listener();
    });
  }

  private holdKey(name: string): string {
    return `${this.prefix}:hold:${name}`;
  }
}

function wholeMs(ms: number): number {
  return Math.max(1, Math.ceil(ms));
}
