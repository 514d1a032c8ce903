// What a worker does to its own disk and memory: it follows the fleet's notices, and evicts.
import type { Board } from "../../jobs/queue.js";
import type { Store } from "../../store/store.js";
import type { Clients } from "./client/clients.js";
import type { Logger } from "./log.js";
import type { Metrics } from "./metrics.js";

const INTERVAL_MS = 60_000;
const REMOVED = "removed:";
const TOKEN = "token:";

/** With no repository, it is the prefix of all the installation's scopes. */
export function scopeOf(installationId: number, repositoryId?: number): string {
  return `installation-${installationId}-${repositoryId === undefined ? "" : `repository-${repositoryId}-`}`;
}

export const removalNotice = (scope: string): string => REMOVED + scope;
export const tokenNotice = (installationId: number): string => `${TOKEN}${installationId}`;

export class Housekeeping {
  private followed = new Map<string, number>();
  private lastInLine: Promise<void> = Promise.resolve();
  private readonly timer: NodeJS.Timeout;
  private isEvicting = false;
  private nextEvictionAt = 0;

  constructor(private readonly parts: { board: Board; store: Store; clients: Clients; metrics: Metrics; log: Logger }) {
    parts.board.onPost(() => void this.followNotices());
    // An announcement can be missed while Redis is away.
    this.timer = setInterval(() => void this.followNotices().then(() => this.evict()), INTERVAL_MS);
  }

  /** Never rejects: what fails is tried again in the next round. */
  followNotices(): Promise<void> {
    const { board, store, clients, log } = this.parts;
    this.lastInLine = this.lastInLine
      .then(async () => {
        const notices = await board.notices();
        const fresh = [...notices.keys()].filter((notice) => this.followed.get(notice) !== notices.get(notice));
        const named = (kind: string): string[] =>
          fresh.filter((notice) => notice.startsWith(kind)).map((notice) => notice.slice(kind.length));
        for (const id of named(TOKEN)) clients.forgetToken(Number(id));
        if (named(REMOVED).length > 0) await store.remove(named(REMOVED));
        this.followed = notices;
      })
      .catch((err: unknown) => log.error({ err }, "could not delete a removed repository's data"));
    return this.lastInLine;
  }

  /** A job that was queued before its repository was removed may have stored data since. */
  async afterJob(installationId: number, repositoryId: number, queuedAt: number): Promise<void> {
    const scope = scopeOf(installationId, repositoryId);
    const removedAt = [scope, scopeOf(installationId)].map((name) => this.followed.get(removalNotice(name)) ?? 0);
    if (Math.max(...removedAt) >= queuedAt) await this.parts.store.remove([scope]);
    if (Date.now() >= this.nextEvictionAt) void this.evict();
  }

  stop(): void {
    clearInterval(this.timer);
  }

  /** It looks at every scope, so it rests for 100 times as long as it took. */
  private async evict(): Promise<void> {
    if (this.isEvicting) return;
    const { store, metrics, log } = this.parts;
    const startedAt = Date.now();
    this.isEvicting = true;
    try {
      metrics.cacheBytes.set(await store.evict());
    } catch (err) {
      log.error({ err }, "could not evict from the cache");
    }
    this.isEvicting = false;
    this.nextEvictionAt = startedAt + (Date.now() - startedAt) * 100;
  }
}
