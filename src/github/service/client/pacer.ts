// Keeps one caller of GitHub's API, an installation or the App itself, to the pace that GitHub asks for.
// What it learns goes on the board, so every process of a fleet keeps to it, and so does a restarted one.
import { setTimeout as sleep } from "node:timers/promises";
import type { Board } from "../../../jobs/queue.js";

/** A longer wait gives the job's slot to another installation. */
const MAX_WAIT_IN_PLACE_MS = 3000;
/** How long a job waits for an older one to take a turn that is free. */
const GIVE_WAY_MS = 5;

export class Pacer {
  /** Refusals by a rate limit since the last request that was served. */
  strikes = 0;
  private readonly line = new Set<{ queuedAt: number }>();

  constructor(
    private readonly board: Board,
    private readonly caller: string,
    private readonly writePauseMs: number,
  ) {}

  limitedFor(): Promise<number> {
    return this.board.heldFor(`limit:${this.caller}`);
  }

  limit(ms: number): Promise<void> {
    return this.board.hold(`limit:${this.caller}`, ms);
  }

  /** Rejects when the wait is a long one. */
  async waitOutLimit(signal?: AbortSignal): Promise<void> {
    for (let ms = await this.limitedFor(); ms > 0; ms = await this.limitedFor()) {
      if (ms > MAX_WAIT_IN_PLACE_MS) throw new Error(`GitHub's rate limit holds for another ${Math.ceil(ms / 1000)} s`);
      await sleep(ms, undefined, { signal });
    }
  }

  /**
   * Within a process the oldest job goes first. Finishing one review before starting on the next keeps checks open for
   * less time, and leaves less to do again after a crash.
   */
  async waitForTurnToWrite(queuedAt: number, signal?: AbortSignal): Promise<void> {
    if (this.writePauseMs === 0) return this.waitOutLimit(signal);
    const name = `write:${this.caller}`;
    const place = { queuedAt };
    this.line.add(place);
    try {
      for (;;) {
        await this.waitOutLimit(signal);
        const isFirst = [...this.line].every((other) => other.queuedAt >= queuedAt);
        if (isFirst && (await this.board.claim(name, this.writePauseMs))) return;
        await sleep(Math.max(await this.board.heldFor(name), isFirst ? 0 : GIVE_WAY_MS), undefined, { signal });
      }
    } finally {
      this.line.delete(place);
    }
  }

  /** The pause counts from the answer, since nobody knows when GitHub saw the request. */
  async endWrite(): Promise<void> {
    if (this.writePauseMs > 0) await this.board.hold(`write:${this.caller}`, this.writePauseMs);
  }
}
