// Keeps one caller of GitHub's API, an installation or the App itself, to the pace that GitHub asks for.
// What it learns goes on the board, so every process of a fleet keeps to it, and so does a restarted one.
import { setTimeout as sleep } from "node:timers/promises";
import type { Board } from "../../../jobs/queue.js";

/** A longer wait gives the job's slot to another installation. */
const MAX_WAIT_IN_PLACE_MS = 3000;

export class Pacer {
  /** Refusals by a rate limit since the last request that was served. */
  strikes = 0;
  private lastInLine: Promise<unknown> = Promise.resolve();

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

  /** First come, first served within a process. */
  waitForTurnToWrite(signal?: AbortSignal): Promise<void> {
    if (this.writePauseMs === 0) return this.waitOutLimit(signal);
    const turn = this.lastInLine.then(async () => {
      for (;;) {
        signal?.throwIfAborted();
        await this.waitOutLimit(signal);
        if (await this.board.claim(`write:${this.caller}`, this.writePauseMs)) return;
        await sleep(await this.board.heldFor(`write:${this.caller}`), undefined, { signal });
      }
    });
    this.lastInLine = turn.catch(() => {});
    return turn;
  }

  /** The pause counts from the answer, since nobody knows when GitHub saw the request. */
  async endWrite(): Promise<void> {
    if (this.writePauseMs > 0) await this.board.hold(`write:${this.caller}`, this.writePauseMs);
  }
}
